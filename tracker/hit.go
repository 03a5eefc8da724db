package tracker

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// hit is what came of a track taking a plot. A worker fills it, and the step
// then applies it to all that tracks share, in the order of the plots. It says
// enough that the usual track need not be fetched from memory again.
type hit struct {
	confirmed   bool // the track was so before
	confirms    bool // it is so from now on
	credible    bool // it is more likely real than not
	shared      bool // other sensors hold it too
	eclipsed    bool // it is another's twin
	secondOfAll bool // it is from the first scan, and showed in the second

	missed       int     // passes of this sensor since the track's last plot
	wild         float64 // probability
	rangeError   float64 // m², a sample of the noise; negative if none
	bearingError float64 // rad², the same
	report       Report
}

// take updates a track with a plot that has a likelihood ratio.
func (k *worker) take(e *entry, h *hit, ratio float64) {
	i, x, s := e.track, &k.trial, k.window.sensor
	if x.track != i || x.entry != e {
		k.try(i, e)
	}
	track, innovation := &k.tracks[i], innovationOf(x)
	h.wild, h.rangeError, h.bearingError = x.fit.Wild, -1, -1
	if k.suspectNoise(i, e, innovation) {
		k.try(i, e)
	}
	if x.fit.Wild < 0.5 || !s.calibrated() {
		point := trailPoint{e.Time, s.at.Add(x.raw.direction.Scale(x.raw.distance))}
		k.sampleNoise(h, i, point, &x.raw)
		s.trails[i].add(point)
	}

	if track.time-track.earlier.time > 0.75*s.period {
		track.earlier = track.course
	}
	k.fold()
	track.altitude.update(e.Time, &x.height, k.climbNoise())
	track.identity.update(&e.Plot)
	h.missed = k.noteHit(s, i, e.Time, ratio)
	estimate := k.bank.Combine(track.latest().belief)
	if estimate.CV < 0.5 && k.inferHeight(s, track, turningProof) {
		estimate = k.bank.Combine(track.latest().belief)
	}
	k.setReach(i, &estimate)

	h.confirmed, h.credible = track.confirmed(), track.odds >= 1
	h.confirms = !h.confirmed && k.confirmable(track, e)
	h.shared, h.eclipsed = track.holders != s.bit(), track.eclipses >= maxEclipses
	h.secondOfAll = track.hits == 2 && track.scans == 2 && track.birth.first
	if h.confirmed || h.confirms || k.config.Smooth {
		if track.reported > track.time { // the plot is late
			estimate = k.estimateAt(track, track.reported)
		}
		track.reported = max(track.reported, track.time)
		k.describe(&h.report, track, &estimate, track.reported)
		h.report.Status, h.report.Plot, h.report.Sensor, h.report.Innovation = Confirmed, e.ID, s.ID, innovation
	}
}

// innovationOf returns a trial's innovation as the radar would see it.
func innovationOf(x *trial) Innovation {
	z, miss := &x.z.polar, x.fit.Innovation
	return Innovation{miss.Dot(z.Direction), miss.Dot(z.Direction.Right()) / (z.Range * models.Degree), x.fit.NIS}
}

// estimateAt predicts a track to a time.
func (k *worker) estimateAt(track *track, time float64) imm.Estimate {
	latest := track.latest()
	k.trial.entry = nil
	k.bank.Predict(k.trial.predicted, latest.belief, time-latest.time)
	return k.bank.Combine(k.trial.predicted)
}

// conclude does for a plot, if it is due, all that touches more than one track.
func (t *Tracker) conclude(index int) {
	w := &t.window
	if !w.due[index] {
		return
	}
	s, e, h := w.sensor, &w.entries[index], &w.hits[index]
	if e.track != none {
		track := &t.tracks[e.track]
		t.learnFrom(s, e, h)
		if h.confirms {
			h.report.Track = t.confirmTrack(track)
		}
		switch {
		case t.config.Smooth:
			t.record(track, &h.report, &track.history[max(track.fixBefore(e.Time), 0)].measurement)
		case h.confirmed || h.confirms:
			t.publish(&h.report)
		}
		if h.eclipsed {
			t.drop(e.track, e.Time)
		}
	}
	s.used.AddFlag(e.track != none && (h.confirmed || h.confirms))
	t.startTrack(s, e)
}

// learnFrom calibrates a sensor by a plot that a track took.
func (t *Tracker) learnFrom(s *sensor, e *entry, h *hit) {
	if h.secondOfAll {
		t.sensors[t.tracks[e.track].birth.sensor].firstLost.Add(0)
	}
	if !h.credible {
		return
	}
	if h.rangeError >= 0 {
		s.rangeNoise.Add(h.rangeError / square(s.SigmaRange))
	}
	if h.bearingError >= 0 {
		s.bearingNoise.Add(h.bearingError / square(s.SigmaBearing*models.Degree))
	}
	if !h.confirmed {
		return
	}
	s.noteRange(e.polar.Range, true)
	s.wild.Add(h.wild)
	s.nis.Add(min(h.report.Innovation.NIS, t.gate))
	s.trueReplies.AddFlag(e.hasReply)
	s.gaps.AddFlag(h.missed > 0)
	s.repeats.Sum += float64(max(h.missed-1, 0))
	s.repeats.Weight += float64(h.missed)
	if t.config.EstimateBias && h.shared && h.wild < 0.5 {
		t.observeBias(s, e.track)
	}
}
