package scan

const (
	deadband     = 0.002 // share by which a time must move to be worth telling
	samePaceOver = 0.25  // share within which two witnesses speak of one period
)

// decide weighs the witnesses, and reports whether the pattern, or the trust in it, changed.
func (l *Learner) decide() bool {
	wasSure, wasEvident := l.sure, l.evident
	p, sure := l.verdict()
	if p.Period == 0 {
		return l.evident != wasEvident
	}
	old := l.pattern
	if p.Kind == Unknown && p.Period < fastestTurn {
		p.Kind = Staring
	} else if p.Kind == Unknown && old.Kind != Irregular && near(p.Period, old.Period, samePaceOver) {
		p.Kind = old.Kind
	}
	l.sure = sure || l.sure && near(p.Period, old.Period, samePaceOver)
	if p.Kind == old.Kind && near(p.Period, old.Period, deadband) && near(p.Soonest, old.Soonest, deadband) {
		return l.sure != wasSure || l.evident != wasEvident
	}
	l.pattern = p
	return true
}

// verdict returns the pattern of the best witness, or none to leave things as
// they are.
func (l *Learner) verdict() (p Pattern, sure bool) {
	b, kind := l.betterBeam()
	frames, sweep, found := &l.frames.period, &l.sweep.period, l.probes.finding
	if l.faces.evident() && !l.sweeping() && b.tried == fitsKept && 2*b.foretold() < fitsKept && !l.coarse() {
		b, kind = &l.faces, Clockwise
	}
	turning, sweeping := b == &l.faces || l.turning(b), l.sweeping()
	l.evident = !l.coarse() && (turning && b.evident() || sweeping && sweep.trust > fullTrust/2)
	if l.evident && l.probes.busy != 0 {
		l.probes = probes{}
	}
	switch {
	case turning:
		return even(kind, b.period.value), b.period.sure()
	case sweeping:
		return l.swept(b, kind), sweep.trust > firmTrust
	case l.framed() && !l.probes.belie(frames.value):
		return even(Staring, frames.value), frames.sure()
	case found.Period > 0:
		return found, l.probes.sure
	case l.sure:
		return Pattern{}, false
	}
	return l.guess(b), false
}

// betterBeam returns the sense of turning that explains the plots better.
func (l *Learner) betterBeam() (*beam, Kind) {
	with, against := &l.beams[0], &l.beams[1]
	if against.turns() && !with.turns() || against.turns() == with.turns() && against.foretold() > with.foretold() {
		return against, Anticlockwise
	}
	return with, Clockwise
}

func (l *Learner) framed() bool { return l.frames.period.firm() && l.frames.wide }

// turning reports whether a beam is to be believed. A few targets on schedules
// of their own can pass for one by chance, and so can frames under a coarse clock.
func (l *Learner) turning(b *beam) bool {
	found := l.probes.finding
	scheduled := l.probes.steady && found.Kind == Irregular
	if l.coarse() {
		return b.turns() && !scheduled && !l.framed()
	}
	return b.turns() && (!scheduled || l.pattern.Kind != Irregular || found.Period < slower*b.period.value)
}

// swept returns the pattern of a sweep. One that goes one way may be a turning
// beam whose times are jittered, or which is changing its speed.
func (l *Learner) swept(b *beam, sense Kind) Pattern {
	p := l.sweep.pattern()
	switch {
	case l.sweep.toAndFro:
	case near(b.period.value, p.Period, agreement) && b.foretold() > fitsKept/4:
		p.Kind = sense
	case l.pattern.Kind.turns() && l.sweep.period.trust < fullTrust/2:
		p.Kind = l.pattern.Kind
	}
	return p
}

// sweeping reports whether the sweep is to be believed. The first plots of
// frames, too, wander to and fro as targets are missed.
func (l *Learner) sweeping() bool {
	return l.sweep.period.firm() && (!l.framed() || l.frames.period.value > l.sweep.period.value/4)
}

// guess returns a first period, before any witness is firm.
func (l *Learner) guess(b *beam) Pattern {
	switch {
	case 2*b.foretold() > b.tried && (b.period.trust > 0 || b.foretold() >= 3):
		return even(Unknown, b.period.value)
	case l.sweep.period.trust > 0:
		return l.sweep.pattern()
	case l.frames.period.value < fastestTurn: // neighbouring plots of one sweep could pass for it
	case l.frames.period.trust > 0 || l.frames.wide && l.pattern.Period == 0:
		return even(Unknown, l.frames.period.value)
	}
	return Pattern{}
}

// belie reports whether the probes found targets that are not seen once in
// every frame, even allowing for misses.
func (ps *probes) belie(frame float64) bool {
	if ps.steady {
		return ps.finding.Period > slower*frame
	}
	return ps.finding.Kind == Sector || ps.sure && (ps.common > slower*frame || 4*ps.finding.Soonest < frame)
}
