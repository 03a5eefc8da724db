package smooth

import (
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// filterForward returns the belief at each page from the plots up to it. The
// guide, if not nil, holds smoothed beliefs from an earlier round.
func (j *Journal[R]) filterForward(m *track.Model, guide []imm.Belief) []imm.Belief {
	beliefs := newBeliefs(m, len(j.Pages))
	last, lastTime := j.start, j.startTime
	if last == nil { // a track begins with a plot, unless it was tentative for very long
		first := &j.Pages[slices.IndexFunc(j.Pages, func(p Page[R]) bool { return p.HasPlot })]
		last, lastTime = m.Bank.NewBelief(), first.Time
		m.Start(last, &first.Z, m.MaxSpeed)
	}
	for i := range j.Pages {
		p := &j.Pages[i]
		m.Bank.Predict(beliefs[i], last, p.Time-lastTime)
		if p.HasPlot {
			if i > 0 || j.start != nil {
				m.Absorb(beliefs[i], beliefs[i], &p.Z)
			}
			if guide != nil {
				steer(beliefs[i], guide[i])
			}
			last, lastTime = beliefs[i], p.Time
		}
	}
	return beliefs
}

// smoothBackward runs a second filter from the last page to the first, and
// returns its beliefs joined with the forward ones.
func (j *Journal[R]) smoothBackward(m *track.Model, forward, guide []imm.Belief) []imm.Belief {
	smoothed := newBeliefs(m, len(j.Pages))
	later, future := m.Bank.NewBelief(), m.Bank.NewBelief()
	started, laterTime := false, 0.0
	for i := len(j.Pages) - 1; i >= 0; i-- {
		p := &j.Pages[i]
		copy(smoothed[i], forward[i])
		if dt := p.Time - laterTime; started {
			m.Bank.Predict(future, later, dt)
			m.Bank.Join(smoothed[i], forward[i], future, dt)
		}
		if !p.HasPlot {
			continue
		}
		if started {
			m.Absorb(future, future, &p.Z)
		} else {
			m.Start(future, &p.Z, m.MaxSpeed)
		}
		if guide != nil {
			steer(future, guide[min(i+1, len(guide)-1)])
		}
		later, future, started, laterTime = future, later, true, p.Time
	}
	return smoothed
}

// steer moves a belief's mode probabilities towards a guide's.
func steer(belief, guide imm.Belief) {
	const share = 0.75 // not all the way, as the guide has seen the same plots
	for m := range belief {
		belief[m].Probability += share * (guide[m].Probability - belief[m].Probability)
	}
}

func newBeliefs(m *track.Model, count int) []imm.Belief {
	modes := len(m.Bank.NewBelief())
	return slices.Collect(slices.Chunk(make(imm.Belief, modes*count), modes))
}
