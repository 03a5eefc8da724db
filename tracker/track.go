package tracker

import (
	"github.com/immtrack/immtrack/imm"
)

// track is one target, or what may be one.
type track struct {
	reach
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

// fix is a measurement and the belief after it. A track keeps those of the
// last Config.MaxDelay seconds, so that a late plot can go in at its own time.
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

// insertFix makes room in the history after an index, and returns the index of
// the new fix. It first retires the fixes that no late plot can still need:
// all but one of those at or before a horizon.
func (k *worker) insertFix(track *track, after int, horizon float64) int {
	h := track.history
	for after >= 1 && (h[1].time <= horizon || len(h) >= maxHistory) {
		spare := h[0].belief
		copy(h, h[1:])
		h[len(h)-1].belief = spare
		h, after = h[:len(h)-1], after-1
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
	memory := k.config.MaxDelay
	if track.mayFlyOver() {
		memory = max(memory, overheadMemory)
	}
	at := k.insertFix(track, x.after, k.window.sensor.edge-memory)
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
