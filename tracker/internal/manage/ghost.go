package manage

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// A ghost is a track that a known target causes in another place. It moves as well as a
// target does, so its odds of existing cannot tell, and only its place beside that target can.

const (
	sameLevel = 100 // m
	// namesakePlots is how many plots it takes to show a second target with a live track's address.
	namesakePlots = 4
)

// ruleOnNamesakes holds a sensor's tentative track against the confirmed ones that have its address
// or MMSI, one of which it may be about to succeed. It reports whether they settle what becomes of it.
func (m *Manager) ruleOnNamesakes(s *sensor.Sensor, k *track.Track, succeeds int) (Ruling, bool) {
	for _, j := range m.namesakes {
		switch other := m.Store.Tracks[j]; {
		case !other.Confirmed():
		case !m.seenByRadar(k) && m.seenByRadar(other):
			other.Contradict(s.Index, k.Time)
			return Ruling{Action: Wait}, true
		case k.Hits < namesakePlots && j != succeeds || reflects(s, k, other):
			return Ruling{Action: Wait}, true
		case reflects(s, other, k) || m.seenByRadar(k) && !m.seenByRadar(other) && s.CoverAt(other.Pos, m.Model.HeightOf(other)) == sensor.InView:
			return Ruling{Action: TakeOver, Other: j}, true
		}
	}
	return Ruling{}, false
}

// seenByRadar reports whether a radar at work holds a track.
func (m *Manager) seenByRadar(k *track.Track) bool {
	for holder := range k.Holders() {
		if s := m.Network.Sensors[holder.Sensor]; !s.Spec.Position && !s.Silent() {
			return true
		}
	}
	return false
}

// isFalsePosition reports whether a confirmed track is only reported, and a radar sees its sender elsewhere.
func (m *Manager) isFalsePosition(i int) bool {
	k := m.Store.Tracks[i]
	m.namesakes = m.Store.Namesakes(m.namesakes, i)
	return !m.seenByRadar(k) && slices.ContainsFunc(m.namesakes, func(j int) bool {
		other := m.Store.Tracks[j]
		return other.Confirmed() && m.Network.AnyRadar(other.Witnesses()) && m.duplicateOdds(k, other) < 1
	})
}

// reflects reports whether a track may be another's reply to a radar, by way of a building or a hill.
// A reflector lies near the radar, so the way round is only a little longer, and changes alike.
func reflects(s *sensor.Sensor, k, other *track.Track) bool {
	const longestDetour, detourRate, sigmas = 15e3, 15, 2.5 // m; m/s
	switch {
	case s.Spec.Position || k.HeldByOthers(s.Index) || other.Waited > namesakePlots,
		k.Altitude.Known() && other.Altitude.Known() && math.Abs(k.Altitude.At(k.Time)-other.Altitude.At(k.Time)) > sameLevel,
		!other.With(s.Index).Held() && k.MovesAs(&other.Course): // a reflector would turn its course; this is a false position
		return false
	}
	pos, cov := other.At(k.Time)
	farther, out := models.Sight(s.At, k.Pos)
	nearer, direct := models.Sight(s.At, pos)
	slack := sigmas * math.Sqrt(k.PP.Along(out)+cov.Along(direct))
	if other.Birth.Time < k.Birth.Time-namesakePlots*s.Period { // it was there first, so only one that is clearly nearer is no reflection
		slack += math.Abs(other.Vel.Dot(direct)) * s.Period / 4
	}
	rate := detourRate + sigmas*math.Sqrt(k.VV.Along(out)+other.VV.Along(direct))
	return farther > nearer-slack && farther < nearer+longestDetour && math.Abs(k.Vel.Dot(out)-other.Vel.Dot(direct)) < rate
}

// host returns the only track near a new one if that is most likely its second scattering
// centre, such as a tail or a stern; or None. In a crowd, one more target is no surprise.
func (m *Manager) host(k *track.Track) int {
	found := track.None
	for _, j := range m.near {
		switch other, d := m.Store.Tracks[j], m.Store.Tracks[j].Offset(&k.Course); {
		case !other.Confirmed() || d.Dot(d) > measure.Square(other.Size()):
		case found != track.None:
			return track.None
		default:
			found = j
		}
	}
	if found == track.None || k.Identity.Flies() || m.Rules.M > 0 || !m.isScatterer(k, m.Store.Tracks[found]) {
		return track.None
	}
	return found
}

// isScatterer reports whether a track moves as a part of another, and either a second radar sees only
// that, or it has appeared just ahead or astern. One that stays there, as a boat in tow would, is a target after all.
func (m *Manager) isScatterer(k, host *track.Track) bool {
	const (
		resolved, alone, patience = 3, 20, 60 // plots
		longest, slender          = 130, 6    // m; times as long as wide
	)
	if host.Echoes == 0 || !k.MovesAs(&host.Course) {
		return false
	}
	for sensor := range host.Witnesses() {
		if s := m.Network.Sensors[sensor]; !s.Sparse && !s.Silent() && sensor != k.Birth.Sensor && len(k.With(sensor).Points()) < resolved {
			return true
		}
	}
	d, length := host.Offset(&k.Course), min(host.Size(), longest)
	_, ahead := models.Sight(models.Vec{}, host.Vel)
	return host.Hits > k.Hits+alone && k.Hits < patience && host.Stillness() < 0.1 &&
		math.Abs(d.Dot(ahead)) < length && math.Abs(d.Dot(ahead.Right())) < length/slender+2*math.Sqrt(k.PP.Add(host.PP).Along(ahead.Right()))
}
