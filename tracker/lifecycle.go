package tracker

import (
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/manage"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/tracklet"
	"github.com/immtrack/immtrack/tracker/internal/update"
)

// This file carries out what the rules of package manage decide, and reports it.

// conclude does for a plot that a track took all that touches more than that track.
func (e *engine) conclude(p *gate.Plot, h *hit) {
	s := e.window.Sensor
	s.NoteUse(p.Track != track.None && (h.confirmed || h.confirms))
	if p.Relooks != track.None && (p.Track == track.None || !h.confirmed) {
		e.manager.NoteRelook(s, p)
	}
	if p.Track == track.None {
		return
	}
	k := e.store.Tracks[p.Track]
	if e.store.Ended(p.Track) { // another track has just taken its place
		return
	}
	if h.Renamed {
		e.store.SetKey(p.Track, k.Identity.Key())
	}
	e.calibrate(s, k, p, h)
	if h.large {
		e.manager.NoteLarge(p.Time)
	}
	if h.lifted {
		e.smoother.lift(k, s)
	}
	e.reportHit(p.Track, p, h, false)
}

// calibrate teaches a sensor by a plot that a track took.
func (e *engine) calibrate(s *sensor.Sensor, k *track.Track, p *gate.Plot, h *hit) {
	if h.secondOfAll {
		e.network.Sensors[k.Birth.Sensor].NoteSecondLook(false)
	}
	if !h.credible {
		return
	}
	s.NoteNoise(h.RangeError, h.BearingError)
	if !h.confirmed {
		return
	}
	e.ladder.Observe(&e.model, k, h.report.Track)
	missed := h.missed
	if missed > 0 {
		from, height := k.Pos.Sub(k.Vel.Scale(float64(missed+1)*s.Period)), e.model.HeightOf(k)
		if s.SeesBadly(from.Add(k.Pos).Scale(0.5), height) { // the place explains the gap
			missed = 0
		}
		s.NoteGap(from, k.Pos, height, h.missed)
	}
	s.NoteDetection(calibrate.Detection{
		Range: p.Range, Bearing: p.Bearing, Rise: p.Ground.Rise,
		Outlier: h.Outlier * h.Own * h.Own, Splits: h.splits, NIS: min(h.NIS, e.model.Gate), Missed: missed, Replied: p.Replied,
	})
	s.NoteRevisit(h.gap)
	if h.speeding {
		s.NoteSpeeding(h.report.Speed)
	}
	if !p.Replied {
		s.Multipath.NoteReflector(p.Range, h.reflector)
	}
	if h.Rate.Sigma > 0 {
		s.Rates.Add(h.Rate)
	}
	if h.shared {
		e.registrar.Observe(s, k)
	}
}

// initiate starts a tentative track from a plot, if the rules allow.
func (e *engine) initiate(j int) {
	p, h := &e.window.Plots[j], &e.work.hits[j]
	switch verdict, spare := e.manager.Initiate(&e.window, p), p.Track == track.None; {
	case p.Repeat && spare:
		e.refuse(p.Plot, Duplicate, "the very same position came a moment ago, as it does from a second receiver")
	case verdict == manage.TooMany && spare:
		e.refuse(p.Plot, Overload, "there are already max_tracks (%d) tracks", e.config.MaxTracks)
	case verdict == manage.Start:
		i := e.lead.updater.Start(p)
		e.manager.Begin(&e.window, i, p)
		e.lead.updater.Settle(i)
		echoes := e.lead.associator.Company(e.store.Tracks[i], j)
		e.lead.updater.Launch(i, &echoes)
		h.confirmed, h.Residual = false, update.Residual{}
		h.confirms = spare && e.manager.Confirms(e.window.Sensor, e.store.Tracks[i], p)
		e.reportHit(i, p, h, !spare)
	}
}

// promote makes a tentative track of a sensor's tracklet.
func (e *engine) promote(s *sensor.Sensor, t *tracklet.Tracklet, last *tracklet.Plot) {
	i := e.lead.updater.StartFrom(s, t, last)
	e.manager.BeginFrom(s, i, t)
	e.lead.updater.Settle(i)
}

// reportHit confirms a track that has taken a plot, if it is to be, and reports
// it. A borrowed plot is one that another track took.
func (e *engine) reportHit(i int, p *gate.Plot, h *hit, borrowed bool) {
	k := e.store.Tracks[i]
	if h.confirms {
		e.confirm(i)
	}
	if e.store.Ended(i) || !h.confirmed && !k.Confirmed() && e.smoother == nil {
		return
	}
	if !h.confirmed { // no worker has described it
		estimate := e.model.Estimate(k, 0, nil)
		e.lead.describeHit(h, k, p, &estimate)
	}
	if e.smoother != nil {
		e.smoother.record(k, &h.report, &k.History[max(k.UpdateBefore(p.Seen), 0)].Measurement, borrowed)
	} else {
		e.publish(&h.report)
	}
}

func (e *engine) confirm(i int) {
	k, ruling := e.store.Tracks[i], e.manager.Confirm(e.window.Sensor, i)
	if k.Confirmed() {
		e.lead.updater.Settle(i)
	}
	if ruling.VelocityVar > 0 {
		e.lead.updater.Inherit(i, ruling.Velocity, ruling.VelocityVar)
	}
	switch ruling.Action {
	case manage.Merge:
		e.merge(i, ruling.Other)
	case manage.TakeOver:
		e.store.End(ruling.Other)
		e.smoother.takeOver(k, e.store.Tracks[ruling.Other])
	case manage.Publish:
		e.smoother.resume(k, e.window.Sensor.Period)
	case manage.Wait:
	}
}

// merge ends a duplicate track in favour of another, which gets its sensors, or of None.
func (e *engine) merge(duplicate, into int) {
	if into != track.None {
		e.manager.Merge(duplicate, into)
		e.window.Widen(into, e.store.Tracks[duplicate].Time)
	}
	e.drop(duplicate, e.store.Tracks[duplicate].Time)
}

// miss coasts or deletes a track that a sensor has not seen when it should have.
func (e *engine) miss(s *sensor.Sensor, i int) {
	k, time := e.store.Tracks[i], e.store.Dues[s.Index][i]
	if e.lead.updater.ReviewMissing(s, i) {
		e.smoother.lift(k, s)
	}
	fate := e.manager.Miss(s, i)
	e.window.Widen(i, time)
	switch fate {
	case manage.Ends:
		e.drop(i, time)
	case manage.Coasts:
		e.reportMiss(k, Coasting, time)
	case manage.Stays:
	}
}

// drop ends a track at a time.
func (e *engine) drop(i int, time float64) {
	e.store.End(i)
	e.ladder.Release(e.store.Tracks[i].Number)
	e.reportMiss(e.store.Tracks[i], Dropped, time)
}

// reportMiss publishes a track's predicted state.
func (e *engine) reportMiss(k *track.Track, status Status, time float64) {
	k.Reported = max(time, k.Reported, k.Time)
	if !k.Confirmed() && e.smoother == nil {
		return
	}
	var report Report
	estimate := e.lead.updater.Predict(k, k.Reported)
	e.reporter.describe(&report, k, &estimate, k.Reported)
	report.Status = status
	if e.smoother != nil {
		e.smoother.record(k, &report, nil, false)
	} else {
		e.publish(&report)
	}
}
