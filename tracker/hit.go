package tracker

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// hit is what came of a track taking a plot. A worker fills it, and the step
// then applies it to all that tracks share, in the order of the plots.
type hit struct {
	reportable bool
	report     Report
	z          measurement

	missed       int     // passes of this sensor since the track's last plot
	wild         float64 // probability
	rangeError   float64 // m², a sample of the noise; negative if none
	bearingError float64 // rad², the same
}

// take updates a track with a plot that has a likelihood ratio.
func (k *worker) take(e *entry, ratio float64) {
	i, x, s := e.track, &k.trial, k.window.sensor
	if x.track != i || x.entry != e {
		k.try(i, e)
	}
	track, h := &k.tracks[i], &e.hit
	h.wild, h.rangeError, h.bearingError = x.fit.Wild, -1, -1
	innovation := innovationOf(x)
	if k.suspectNoise(i, e, innovation) {
		k.try(i, e)
	}
	h.z = x.z

	if x.fit.Wild < 0.5 || !s.calibrated() {
		point := trailPoint{e.Time, s.at.Add(x.raw.direction.Scale(x.raw.distance))}
		k.sampleNoise(h, i, point, &x.raw)
		s.trails[i].add(point)
	}

	k.fold()
	track.altitude.update(e.Time, &x.height, k.climbNoise())
	track.identity.update(&e.Plot)
	h.missed = k.noteHit(s, i, e.Time, ratio)
	estimate := k.bank.Combine(track.latest().belief)
	k.setReach(i, &estimate)

	if h.reportable = track.confirmed() || k.confirmable(track, e); h.reportable || k.config.Smooth {
		time := max(track.latest().time, track.reported)
		if time > track.latest().time {
			estimate = k.estimateAt(track, time)
		}
		k.describe(&h.report, track, &estimate, time)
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
func (t *Tracker) conclude(e *entry) {
	if !e.due {
		return
	}
	s := t.window.sensor
	if e.track != none {
		track := &t.tracks[e.track]
		t.learnFrom(s, e)
		if !track.confirmed() && e.hit.reportable {
			t.confirmTrack(track)
		}
		t.reportHit(track, &e.hit)
		if track.eclipses >= maxEclipses {
			t.drop(e.track, e.Time)
		}
	}
	s.used.AddFlag(e.track != none && t.tracks[e.track].confirmed())
	t.startTrack(s, e)
}

// learnFrom calibrates a sensor by a plot that a track took.
func (t *Tracker) learnFrom(s *sensor, e *entry) {
	track, h := &t.tracks[e.track], &e.hit
	if track.hits == 2 && track.scans == 2 && track.birth.first {
		t.sensors[track.birth.sensor].firstLost.Add(0)
	}
	if track.odds < 1 {
		return
	}
	if h.rangeError >= 0 {
		s.rangeNoise.Add(h.rangeError / square(s.SigmaRange))
	}
	if h.bearingError >= 0 {
		s.bearingNoise.Add(h.bearingError / square(s.SigmaBearing*models.Degree))
	}
	if !track.confirmed() {
		return
	}
	s.wild.Add(h.wild)
	s.nis.Add(min(h.report.Innovation.NIS, t.gate))
	s.trueReplies.AddFlag(e.replied())
	s.gaps.AddFlag(h.missed > 0)
	s.repeats.Sum += max(float64(h.missed-1), 0)
	s.repeats.Weight += float64(h.missed)
	if t.config.EstimateBias && h.wild < 0.5 && t.reaches[e.track].holders != s.bit() {
		t.observeBias(s, e.track)
	}
}
