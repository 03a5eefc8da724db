package tracker

import (
	"cmp"
	"math/bits"

	"github.com/immtrack/immtrack/assoc"
)

// pass is where a track stands with one sensor's beam. Only the sensors that
// hold a track, by having seen it lately, count misses against it.
type pass struct {
	last    float64 // time of the sensor's last plot of the track
	missed  int     // passes in a row without a plot
	excused bool    // it left its plot of this pass alone
	fading  float64 // share of recent plots that followed a miss
}

const (
	deathChance = 0.004 // that a target ends within a scan
	// The odds of existing below which a track ends. A tentative one starts
	// with short odds, and costs nothing while it lives.
	dropOdds, giveUpOdds = 0.1, 1e-4

	fewestMisses = 3    // scans before a confirmed track that is in cover may end
	silentMiss   = 0.18 // likelihood of a miss by a silent sensor: tracks last five scans
	fadingGain   = 0.12
)

// survive allows for the chance that a target ends within a scan.
func survive(odds float64) float64 { return odds / (1 + odds*deathChance) }

// noteHit books a plot of a likelihood ratio, and returns how many passes of
// its sensor went without one before.
func (t *Tracker) noteHit(s *sensor, i int, time, ratio float64) (missed int) {
	k, p := &t.tracks[i], &s.passes[i]
	if k.confirmed() {
		k.odds = survive(k.odds)
	}
	k.odds = min(t.trueOdds(k)*(1-s.pd+s.pd*ratio), 1e30)
	k.hits++
	k.scans++
	k.misses, k.waited = 0, 0
	if time < p.last {
		return 0
	}
	// A late plot makes good the miss that was booked for it.
	missed = min(p.missed, max(int((time-p.last)/s.period+0.5)-1, 0))
	*p = pass{last: time, fading: p.fading + fadingGain*(min(float64(missed), 2)-p.fading)}
	s.dues[i], k.holders = time+s.period, k.holders|s.bit()
	return missed
}

// countMisses deals with the tracks that the beam has passed without a plot.
func (t *Tracker) countMisses(s *sensor) {
	horizon := s.missHorizon()
	f := &t.crew.lead(t).fetcher
	f.reset()
	for i, due := range s.dues {
		if due < horizon {
			f.queue = append(f.queue, assoc.Pair{Row: i, Column: none})
		}
	}
	for _, missed := range f.queue {
		f.next(t, s)
		t.miss(s, missed.Row)
	}
}

// miss coasts or drops a track that a sensor's beam has passed without a plot.
func (t *Tracker) miss(s *sensor, i int) {
	k, p, time := &t.tracks[i], &s.passes[i], s.dues[i]
	if p.missed == 1 && t.crew.lead(t).inferHeight(s, k, missingProof) {
		estimate := t.bank.Combine(k.latest().belief)
		t.setReach(i, &estimate)
	}
	t.setBound(i, time)
	at := k.pos.Add(k.vel.Scale(time - k.time))
	view := t.meaningOfMiss(s, i, at)
	s.dues[i], p.excused = time+s.period, false

	// A sensor that has lost what others still see lets go of the track.
	seenSince := k.time > p.last && k.time > time-2*s.period
	if t.othersHold(s, i) && (view >= hidden || seenSince && p.missed > 0) {
		s.dues[i], p.missed, k.holders = never, 0, k.holders&^s.bit()
		return
	}
	if view == outOfRange && t.othersCover(s, k, at) {
		view = inView
	}

	// With several sensors, a scan is missed when none has reported within it.
	newScan := time > max(k.reported, k.time)+0.75*s.period
	t.noteMiss(s, i, view, newScan)
	switch {
	case view == outOfRange || view == hidden && time-k.time > t.config.Drop.Unseen || t.lost(i, time):
		t.drop(i, time)
	case newScan:
		t.reportMiss(k, Coasting, time)
	}
}

// noteMiss books a miss against a track's odds and counts.
func (t *Tracker) noteMiss(s *sensor, i int, view view, newScan bool) {
	k, p := &t.tracks[i], &s.passes[i]
	if k.hits == 1 && k.scans == 1 && k.birth.first {
		t.sensors[k.birth.sensor].firstLost.Add(1)
	}
	if k.confirmed() {
		k.odds = survive(k.odds)
	}
	switch {
	case view == inView && p.missed == 0:
		k.odds *= max(1-s.pd, s.weakness(i))
	case view == inView:
		// Where misses come in bursts, the longer one lasts the longer it goes on.
		burst := max(s.missAgain-(1-s.pd), 0) * float64(p.missed-1) / 4
		k.odds *= max(min(s.missAgain+burst, 0.9), s.weakness(i))
	case view == silence && !t.othersHold(s, i):
		k.odds *= silentMiss
	}
	k.scans++
	if newScan {
		k.waited++
	}
	if view != hidden && view != abstained {
		p.missed++
		if newScan {
			k.misses++
		}
	}
}

// weakness returns the chance of missing a target whose echo has shown itself
// weak: by noisy plots, by more gaps than chance explains, or by any at the
// edge of cover. For others it is next to 0.
func (s *sensor) weakness(i int) float64 {
	const edge, weakest = 0.85, 0.6 // of the range; chance
	fading, last := s.passes[i].fading, s.trails[i].points[0].at.Sub(s.at)
	weak := excess(s.trails[i].bearingScale) / 100
	switch {
	case fading > 1-s.pd+fadingGain/2 && last.Dot(last) > square(edge*cmp.Or(s.MaxRange, s.farthest)):
		weak = weakest
	case fading > 1-s.pd+2*fadingGain:
		weak = max(weak, fading)
	}
	return min(weak, weakest)
}

// lost reports whether a track that has just been missed should end.
func (t *Tracker) lost(i int, time float64) bool {
	k := &t.tracks[i]
	if !k.confirmed() {
		if rule := t.config.Confirm; rule.M > 0 {
			return k.scans-k.hits > rule.N-rule.M
		}
		return t.trueOdds(k) < giveUpOdds || k.scans-k.hits > k.hits+1 || k.waited > 3
	}
	patience := 1.0
	if k.identity.address.text != "" { // its own plots will be known again
		patience = 10
	}
	if k.misses < t.config.Drop.Misses && (k.odds*patience >= dropOdds || k.misses < fewestMisses) {
		return false
	}
	// A slower sensor that has yet to look may still find it.
	for holders := t.tracks[i].holders; holders != 0; holders &= holders - 1 {
		s := t.sensors[bits.TrailingZeros64(holders)]
		if s.passes[i].missed == 0 && s.dues[i] > time && !s.silent() {
			return false
		}
	}
	return true
}

// drop ends a track at a time.
func (t *Tracker) drop(i int, time float64) {
	t.ended = append(t.ended, i)
	t.reportMiss(&t.tracks[i], Dropped, time)
}

// dropAll decides the plots that wait, and then ends every track.
func (t *Tracker) dropAll() {
	for _, s := range t.sensors {
		for len(s.pending) > 0 {
			t.step(s)
		}
	}
	for i := range t.tracks {
		t.drop(i, t.tracks[i].time)
	}
	t.removeEnded()
}
