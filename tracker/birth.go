package tracker

import (
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// birth is how a track began.
type birth struct {
	sensor int
	first  bool // in its sensor's first scan
	// Its first plots are on that sensor's clutter map, and are taken off again
	// if it is confirmed.
	marks [2]mark
}

type mark struct {
	spot         learn.Spot
	time, weight float64
}

const (
	// A plot that a track took starts a rival if it is at least this likely to
	// be from a stranger.
	rivalChance = 0.03
	// maxBirthOdds keeps one plot from being nearly proof of a target.
	maxBirthOdds = 5
	// Plots within the stride of a new track: above the first, a second plot
	// may well be a coincidence; above the second, starting is hopeless.
	crowded = 0.02
	jammed  = 30
)

// startTrack starts a tentative track from a plot, as far as no known target
// explains it. So a plot that a doubtful track took starts a rival as well,
// and the plots to come decide between them.
func (t *Tracker) startTrack(s *sensor, e *entry) {
	unexplained := 1 / (1 + e.explained)
	if unexplained < rivalChance && e.track != none || unexplained < 1e-4 {
		return
	}
	local, m := t.strangersAt(e), mark{e.spot, e.Time, unexplained}
	if e.track == none || !t.tracks[e.track].confirmed() {
		s.clutter.Add(m.spot, m.weight)
	}
	if e.track == none {
		s.falseReplies.AddFlag(e.hasReply)
	} else if taker := &t.tracks[e.track]; taker.hits == 2 && taker.birth.sensor == s.index {
		taker.birth.marks[1] = m
	}
	first := s.awake <= firstScan
	switch {
	case t.inZone(s, NoStart, e.polar.Position()):
	case len(t.tracks) >= t.config.MaxTracks:
		t.shed(e, "there are already max_tracks (%d) tracks", t.config.MaxTracks)
	case local.falsePlots*t.stride(s) > jammed && s.clutter.Crowd(e.spot, t.stride(s)) > jammed:
		t.shed(e, "it lies among too many false plots of sensor %q to start a track", s.ID)
	default:
		// In clutter the odds have a floor, or a real target would never get going.
		odds := unexplained * min(max(local.newTargets/local.falsePlots, 0.3*s.newTargets/s.falsePlots), maxBirthOdds)
		if first {
			odds = unexplained // times the sensor's firstOdds, once they are known
			s.firstPlots += unexplained
		}
		t.crew.lead(t).start(e, odds, birth{sensor: s.index, first: first, marks: [2]mark{m}})
	}
}

func (t *Tracker) shed(e *entry, format string, arg any) {
	if e.track == none {
		t.refuse(e.refuse(Overload, format, arg))
	}
}

func (k *worker) start(e *entry, odds float64, b birth) {
	i, x, s := k.addTrack(), &k.trial, k.window.sensor
	track := &k.tracks[i]
	track.odds, track.birth, track.hits, track.scans = odds, b, 1, 1

	x.entry, x.height = nil, k.tryHeight(&track.altitude, e)
	k.measure(nil, e)
	k.insertFix(track, none, e.Time)
	first := track.latest()
	first.measurement = x.z
	k.begin(first.belief, &x.z)
	track.altitude.update(e.Time, &x.height, 0)
	track.identity.update(&e.Plot)

	s.passes[i].last, s.dues[i] = e.Time, e.Time+s.period
	s.trails[i].add(trailPoint{e.Time, s.at.Add(x.raw.direction.Scale(x.raw.distance))})
	track.holders = s.bit()
	estimate := k.bank.Combine(first.belief)
	k.setReach(i, &estimate)
	if k.config.Smooth {
		var report Report
		k.describe(&report, track, &estimate, e.Time)
		report.Status, report.Plot, report.Sensor = Confirmed, e.ID, s.ID
		k.record(track, &report, &x.z)
		track.journal.pages[0].borrowed = e.track != none
	}
}

// trueOdds returns the odds that a track's target exists.
func (t *Tracker) trueOdds(k *track) float64 {
	if k.birth.first && k.hits == 1 {
		return k.odds * min(t.sensors[k.birth.sensor].firstOdds, maxBirthOdds)
	}
	return k.odds
}

// existence returns the chance of being real that a track has in an
// assignment. A confirmed track keeps its claim while it coasts.
func (t *Tracker) existence(k *track) float64 {
	odds := t.trueOdds(k)
	if k.confirmed() {
		odds = max(odds, 1)
	}
	return odds / (1 + odds)
}

// confirmable reports whether a tentative track that has just taken a plot
// meets the rule. Any two plots make a straight line, so in a crowd it takes
// three, unless their codes agree.
func (k *worker) confirmable(track *track, e *entry) bool {
	if e.Time-track.birth.marks[0].time < k.window.sensor.period/4 { // too soon to show a velocity
		return false
	}
	if track.vel.Dot(track.vel) > square(k.config.MaxSpeed)+4*track.vv.Trace() {
		return false
	}
	if rule := k.config.Confirm; rule.M > 0 {
		return track.hits >= rule.M
	}
	alone := e.strangers.unexplained*k.stride(k.window.sensor) < crowded
	return track.odds >= k.confirm && (track.hits > 2 || alone || k.trial.kinship >= sameSquawk)
}

// confirmTrack gives a track its number.
func (t *Tracker) confirmTrack(k *track) uint64 {
	t.lastTrack++
	k.number = t.lastTrack
	s := t.sensors[k.birth.sensor]
	for _, m := range k.birth.marks {
		if m.weight > 0 {
			s.clutter.Retract(m.spot, m.weight, (s.edge-m.time)/s.period)
		}
	}
	if s.awake > startupScans+2 {
		s.clutter.AddBirth(k.birth.marks[0].spot)
	}
	return k.number
}
