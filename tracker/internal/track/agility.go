package track

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Ladder learns how agile the targets of a picture are: a tanker turns a tenth as hard as a
// launch, though one preset serves both. Each rung is the preset's bank at another scale. A few
// tracks are filtered on every rung, and the one under which their plots are likeliest serves all
// tracks (Magill, IEEE Trans. AC 10(4), 1965). The zero value learns nothing.
type Ladder struct {
	banks    []*imm.Bank
	evidence [len(rungs)]float64 // log likelihood, fading
	probes   [probes]probe
	scratch  imm.Belief
}

// probe is a track that is filtered on every rung.
type probe struct {
	number  uint64 // or 0
	time    float64
	beliefs [len(rungs)]imm.Belief
}

// rung is how many times as hard as a preset's its manoeuvres are, and how many times as quickly
// they come and go. Gentle ones last longer, and drones change their minds often.
type rung struct {
	scale, pace float64
	doubt       float64 // log odds against it at first
}

var rungs = [...]rung{{1, 1, 0}, {2, 1.4, 1}, {0.5, 0.7, 1}, {0.25, 0.5, 2}, {0.125, 0.35, 3}, {0.0625, 0.25, 4}, {1, 4, 2}}

const probes = 16

// NewLadder returns one around the bank of a preset.
func NewLadder(preset imm.Config) (l Ladder) {
	for n, r := range rungs {
		bank, _ := imm.NewBank(r.of(preset)) // as valid as the preset
		l.banks, l.scratch = append(l.banks, bank), bank.NewBelief()
		for i := range l.probes {
			l.probes[i].beliefs[n] = bank.NewBelief()
		}
	}
	return l
}

// of returns the rung's version of a bank. The hardest manoeuvre of all and the hardest change
// of speed never shrink: a calm hour says nothing of what a target can do.
func (r rung) of(bank imm.Config) imm.Config {
	modes := bank.Modes
	bank.Modes = slices.Clone(modes)
	for i := range bank.Modes {
		m, scale, pace := &bank.Modes[i], r.scale, r.pace
		if !slices.ContainsFunc(modes, func(other imm.Mode) bool {
			return other.Onset > m.Onset && (m.Model != models.CA || other.Model == models.CA)
		}) {
			scale, pace = max(scale, 1), max(pace, 1)
		}
		m.Onset, m.Noise, m.Jitter, m.Drift = m.Onset*scale, m.Noise*scale*scale, m.Jitter*scale*scale, m.Drift*scale*scale*pace
		m.MeanTime, m.Damping = m.MeanTime/pace, m.Damping*pace
	}
	return bank
}

// Observe learns from the latest plot of a confirmed track with a number, if that is a probe or there is room for it.
func (l *Ladder) Observe(m *Model, k *Track, number uint64) {
	p := &l.probes[number%probes]
	if l.banks == nil || p.number != number && p.number != 0 {
		return
	}
	latest := k.Latest()
	if p.number == 0 || !l.weigh(m, p, latest) {
		for _, belief := range p.beliefs {
			copy(belief, latest.Belief)
		}
	}
	p.number, p.time = number, latest.Time
}

// Release makes room where a track that has ended was a probe.
func (l *Ladder) Release(number uint64) {
	if p := &l.probes[number%probes]; p.number == number {
		p.number = 0
	}
}

// weigh takes a probe to an update on every rung, and reports whether any could follow it.
func (l *Ladder) weigh(m *Model, p *probe, next *Update) (followed bool) {
	const memory = 3000. // plots
	var fit imm.Fit
	evidence := l.evidence
	for n, bank := range l.banks {
		bank.Predict(l.scratch, p.beliefs[n], next.Time-p.time)
		next.Compare(bank, &fit, l.scratch)
		bank.Update(p.beliefs[n], l.scratch, &fit)
		next.UpdateVelocity(p.beliefs[n], m.MaxSpeed)
		evidence[n] += math.Log(fit.Likelihood+math.SmallestNonzeroFloat64) - evidence[n]/memory
		followed = followed || fit.Distance < m.Gate
	}
	if followed = followed && next.Time > p.time; followed {
		l.evidence = evidence
		l.choose(m)
	}
	return followed
}

// choose gives a model the bank of the likeliest rung.
func (l *Ladder) choose(m *Model) {
	most := math.Inf(-1)
	for n, r := range rungs {
		if posterior := l.evidence[n] - r.doubt; posterior > most {
			m.Bank, most = l.banks[n], posterior
		}
	}
}

// Walk saves or restores what has been learned for a model, whose beliefs had so many
// modes. It does not hold for another preset.
func (l *Ladder) Walk(c *snapshot.Codec, m *Model, modes int) {
	c.Record(func() {
		learned, agility := *l, 0.0
		if l.banks != nil && !c.Reading() {
			agility = m.Agility
		}
		if c.Floats(&agility); agility == 0 {
			return
		}
		for n := range learned.evidence {
			c.Floats(&learned.evidence[n])
		}
		for i := range learned.probes {
			p := &learned.probes[i]
			snapshot.Ints(c, &p.number)
			c.Floats(&p.time)
			for n := 0; n < len(rungs) && p.number != 0; n++ {
				walkBelief(c, &p.beliefs[n], modes)
			}
		}
		if c.Reading() && agility == m.Agility && modes == len(l.scratch) {
			*l = learned
			l.choose(m)
		}
	})
}
