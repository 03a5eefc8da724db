package tracker

import (
	"github.com/immtrack/immtrack/imm"
)

// track is one target, or what may be one.
type track struct {
	reach
	earlier  course  // of a scan before, which a turn or a wrong plot has not yet disturbed
	turnRate float64 // rad/s

	number uint64  // 0 while tentative
	odds   float64 // that the target exists; the score is their logarithm
	hits   int     // plots taken
	scans  int     // passes since its first plot

	history []fix // the latest plots, oldest first

	altitude altitude
	identity identity

	reported float64 // time of its last report
	misses   int     // scans in a row that counted against it
	waited   int     // scans in a row without a plot, for whatever reason
	eclipses int     // passes in which it seemed to be another track's twin

	birth   birth
	journal *journal // only when smoothing
}

// fix is a measurement and the belief after it. A track keeps those that a late
// plot may follow, so that it can go in at its own time.
type fix struct {
	measurement
	belief imm.Belief
}

const maxHistory = 32 // fixes

func (k *track) confirmed() bool { return k.number != 0 }
func (k *track) latest() *fix    { return &k.history[len(k.history)-1] }

// fixBefore returns the index of the last fix that is no later than a time.
func (k *track) fixBefore(time float64) int {
	i := len(k.history) - 1
	for i >= 0 && k.history[i].time > time {
		i--
	}
	return i
}

// canInsert reports whether the history reaches far enough back for a fix to
// go after an index.
func (k *track) canInsert(after int) bool {
	full, whole := len(k.history) >= maxHistory, k.hits == len(k.history)
	return after > 0 || !full && (after == 0 || whole)
}

// insertFix makes room in the history after an index for a fix at a time, and
// returns its index. It first retires the fixes that no late plot can follow.
func (k *worker) insertFix(track *track, after int, time float64) int {
	s, h := k.window.sensor, track.history
	horizon, gapless := s.edge-k.config.MaxDelay, 0.0
	switch {
	case after == none:
	case track.mayFlyOver():
		horizon = min(horizon, s.edge-overheadMemory)
	case len(k.sensors) == 1: // its late plot can only be of a pass that was missed
		gapless = 1.5 * s.period
	}
	for after >= 1 && (h[1].time <= horizon || h[1].time-h[0].time < gapless || len(h) >= maxHistory) {
		spare := h[0].belief
		copy(h, h[1:])
		h[len(h)-1].belief = spare
		h, after = h[:len(h)-1], after-1
	}
	if len(h) == 1 && after == 0 && time-h[0].time < gapless {
		track.history = h
		return 0
	}
	if len(h) == cap(h) {
		h = k.widened(h)
	}
	h = h[:len(h)+1]
	spare := h[len(h)-1].belief // every slot has one
	copy(h[after+2:], h[after+1:])
	h[after+1].belief = spare
	track.history = h
	return after + 1
}

// begin sets a belief from a track's first measurement. The greatest speed is
// 2.5 standard deviations.
func (t *Tracker) begin(belief imm.Belief, z *measurement) {
	t.bank.Start(belief, &z.polar, 0.4*t.config.MaxSpeed)
	if z.hasRate() {
		z.rate.Update(belief)
	}
}

// correct finishes a cycle whose prediction has been compared with z.
func (t *Tracker) correct(belief, predicted imm.Belief, fit *imm.Fit, z *measurement) {
	t.bank.Update(belief, predicted, fit)
	if z.hasRate() {
		z.rate.Update(belief)
	}
}

// fold adds the trial's measurement to its track, and filters again any that
// are later.
func (k *worker) fold() {
	x, track := &k.trial, &k.tracks[k.trial.track]
	at := k.insertFix(track, x.after, x.z.time)
	h := track.history
	h[at].measurement = x.z
	if x.after == none {
		k.begin(h[at].belief, &x.z)
	} else {
		k.correct(h[at].belief, x.predicted, &x.fit, &x.z)
	}
	k.refilter(h[at:])
}

// refilter works out the beliefs of all fixes but the first.
func (k *worker) refilter(h []fix) {
	x := &k.trial
	x.entry = nil
	for at := 1; at < len(h); at++ {
		k.bank.Predict(x.predicted, h[at-1].belief, h[at].time-h[at-1].time)
		k.bank.Compare(&x.fit, x.predicted, &h[at].polar, h[at].wildChance)
		k.correct(h[at].belief, x.predicted, &x.fit, &h[at].measurement)
	}
}
