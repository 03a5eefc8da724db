package manage

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// This file deals with two tracks that have one address or MMSI.

// relation is what one such track is to the other.
type relation int

const (
	stranger      relation = iota // another target, as far as can be told
	same                          // the same target
	falsePosition                 // the position that the other reports, which the radars contradict
	reflection                    // the other's reply, by way of a building or a hill
)

const (
	// A reflector lies near the radar, so the way round is longer by at most so many metres.
	longestDetour = 15e3
	// A reflection's range changes as its aircraft's does, give or take so many m/s
	// for the way round, and its level is the same within so many m.
	detourRate, sameLevel = 15, 100
	// namesakePlots is how many plots it takes to show a second target with a live track's address.
	namesakePlots = 4
)

// relate says what a track is to a namesake, as seen by a sensor.
func (m *Manager) relate(s *sensor.Sensor, k, other *track.Track) relation {
	switch {
	case m.coincide(k, other):
		return same
	case !m.seenByRadar(k) && m.seenByRadar(other):
		return falsePosition
	case m.reflects(s, k, other):
		return reflection
	}
	return stranger
}

// seenByRadar reports whether a radar at work holds a track.
func (m *Scorer) seenByRadar(k *track.Track) bool {
	for holder := range k.Holders() {
		if s := m.Network.Sensors[holder.Sensor]; !s.Spec.Position && !s.Silent() {
			return true
		}
	}
	return false
}

// isFalsePosition reports whether a confirmed track turns out to be the false position of another.
func (m *Manager) isFalsePosition(i int) bool {
	k := m.Store.Tracks[i]
	m.namesakes = m.Store.Namesakes(m.namesakes, i)
	return !m.seenByRadar(k) && slices.ContainsFunc(m.namesakes, func(j int) bool {
		other := m.Store.Tracks[j]
		return other.Confirmed() && m.Network.AnyRadar(other.Witnesses()) && !m.coincide(k, other)
	})
}

// reflects reports whether a track may be a radar's reflection of another.
func (m *Manager) reflects(s *sensor.Sensor, k, other *track.Track) bool {
	if s.Spec.Position || k.HeldByOthers(s.Index) || other.Waited > namesakePlots {
		return false
	}
	if k.Altitude.Known() && other.Altitude.Known() && math.Abs(k.Altitude.At(k.Time)-other.Altitude.At(k.Time)) > sameLevel {
		return false
	}
	if !other.With(s.Index).Held() && m.movesAlike(k, other) { // a mirror would turn its course; this is a false position
		return false
	}
	pos, cov := other.At(k.Time)
	farther, out := models.Sight(s.At, k.Pos)
	nearer, direct := models.Sight(s.At, pos)
	const sigmas = 2.5
	slack := sigmas * math.Sqrt(k.PP.Along(out)+cov.Along(direct))
	if other.Birth.Time < k.Birth.Time-namesakePlots*s.Period { // it was there first, so only one that is clearly nearer is no reflection
		slack += math.Abs(other.Vel.Dot(direct)) * s.Period / 4
	}
	rate := detourRate + sigmas*math.Sqrt(k.VV.Along(out)+other.VV.Along(direct))
	return farther > nearer-slack && farther < nearer+longestDetour && math.Abs(k.Vel.Dot(out)-other.Vel.Dot(direct)) < rate
}

// reviewNamesakes holds a tentative track against the confirmed ones that have
// its address. It returns a ruling if they settle what becomes of it.
func (m *Manager) reviewNamesakes(s *sensor.Sensor, i int) (Ruling, bool) {
	k := m.Store.Tracks[i]
	m.namesakes = m.Store.Namesakes(m.namesakes, i)
	for _, j := range m.namesakes {
		other := m.Store.Tracks[j]
		if !other.Confirmed() {
			continue
		}
		switch m.relate(s, k, other) {
		case same:
			return Ruling{Action: Merge, Other: j}, true
		case falsePosition:
			other.Contradict(s.Index, k.Time)
			return Ruling{Action: Wait}, true
		case reflection:
			return Ruling{Action: Wait}, true
		case stranger:
		}
		switch mirror := m.relate(s, other, k); {
		case mirror == falsePosition && s.CoverAt(other.Pos, m.Model.HeightOf(other)) == sensor.InView && k.Hits >= namesakePlots,
			mirror == reflection && k.Hits >= namesakePlots:
			return Ruling{Action: TakeOver, Other: j}, true
		case other.Time < k.Birth.Time && k.Hits > 1 && m.withinTravel(k, other):
			return Ruling{Action: TakeOver, Other: j}, true
		case k.Hits < namesakePlots:
			return Ruling{Action: Wait}, true
		}
	}
	return Ruling{}, false
}

// withinTravel reports whether a target can have got from an earlier track to a later one.
func (m *Manager) withinTravel(later, earlier *track.Track) bool {
	distance, _ := models.Sight(earlier.Pos, later.Pos)
	return distance < m.Model.MaxSpeed*(later.Time-earlier.Time)+later.Radius+earlier.Radius
}
