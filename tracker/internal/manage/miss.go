package manage

import (
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

const (
	// dropOdds are those of existing below which a confirmed track ends.
	dropOdds = 0.27
	// However sure a sensor is, two misses in a row happen daily among many targets.
	fewestMisses = 3
	// A tentative one ends below pruneOdds, if that is also below a share of the best that it has had.
	pruneOdds, pruneShare = 0.01, 0.1
)

// Fate is what becomes of a track that a sensor has missed.
type Fate int

// The fates.
const (
	Stays Fate = iota // with nothing new to report
	Coasts
	Ends
)

// Miss books that a sensor has not seen a track by the time that it should have.
func (m *Manager) Miss(s *sensor.Sensor, i int) Fate {
	const (
		mostOfAScan = 0.75 // with several sensors, a scan is missed when none has reported within this much of it
		lately      = 2    // scans
	)
	k, due := m.Store.Tracks[i], &m.Store.Dues[s.Index][i]
	contact, time, seen := k.With(s.Index), *due, k.Latest().Time
	at := k.Pos.Add(k.Vel.Scale(time - k.Time))
	cover, revisit := m.coverOf(s, k, at), s.Revisit(contact.Interval)
	if *due = contact.Last + revisit; *due > time+s.Step() { // the period has turned out longer
		return Stays
	}
	*due = time + revisit
	// A sensor that has lost what others still see lets go of the track.
	if m.othersHold(s, k) && (cover != sensor.InView || contact.Missed > 0 && seen > max(contact.Last, time-lately*revisit)) {
		m.letGo(s, i, at, seen <= contact.Last+revisit)
		return Stays
	}
	if cover == sensor.OutOfRange && m.othersCover(s, k, at) {
		cover = sensor.InView
	}
	newScan := time > max(k.Reported, seen)+mostOfAScan*revisit
	if newScan {
		k.Waited++
	}
	ends := false
	switch {
	case cover == sensor.OutOfRange:
		ends = true
	case cover == sensor.Hidden: // no plot was promised, nor may the next be, and only time tells
		contact.MayHide()
		k.Odds, ends = k.PriorOdds(m.Network), time-seen > m.patience(s, k)
	case s.Silent() && k.Confirmed() && s.Excused(len(m.Network.Sensors) > 1): // it did not look
	default:
		m.bookMiss(s, k, at, newScan)
		ends = m.isLost(s, k) || time-seen > m.Rules.Unseen && m.Rules.Misses == 0 && s.SeesBadly(at, m.Model.HeightOf(k))
	}
	switch {
	case ends:
		m.remember(k, time)
		return Ends
	case !newScan:
		return Stays
	case k.Confirmed():
		m.coasted = time
	}
	return Coasts
}

// letGo ends a sensor's hold on a track at a point. Together says that the others lost it at the same time.
func (m *Manager) letGo(s *sensor.Sensor, i int, at models.Vec, together bool) {
	k := m.Store.Tracks[i]
	if s.Sparse && !s.Silent() && together { // a sender that falls silent just then has most likely gone
		m.bookMiss(s, k, at, true)
	}
	contact := k.With(s.Index)
	m.Store.Dues[s.Index][i], contact.Missed, contact.Hidden, contact.BearingNoise, contact.RangeNoise = store.Never, 0, 0, 0, 0
	k.SetHeld(contact, false)
}

// bookMiss books a look in which a sensor should have seen a track at a point.
func (m *Manager) bookMiss(s *sensor.Sensor, k *track.Track, at models.Vec, newScan bool) {
	if k.Scans++; k.Scans == 2 && k.Hits == 1 && k.Birth.First {
		m.Network.Sensors[k.Birth.Sensor].NoteSecondLook(true)
	}
	prior := k.PriorOdds(m.Network)
	k.Peak = max(k.Peak, prior)
	k.Look(s, prior, s.PdAt(at, m.Model.HeightOf(k)), 0)
	if k.Birth.First = k.Birth.First && k.Hits > 1; newScan {
		k.Misses++
	}
	k.With(s.Index).Missed++
}

// isLost reports whether a track that has just been missed should end.
func (m *Manager) isLost(s *sensor.Sensor, k *track.Track) bool {
	switch rule := &m.Rules; {
	case !k.Confirmed() && rule.M > 0:
		return k.Scans-k.Hits > rule.N-rule.M
	case !k.Confirmed():
		return k.Odds*k.With(s.Index).Visible(s) < min(pruneOdds, pruneShare*k.Peak)
	case rule.Misses > 0:
		return k.Misses >= rule.Misses && !m.awaitsSlowerSensor(k, s)
	}
	return k.Misses >= fewestMisses && k.TargetOdds(m.Network) < dropOdds && !m.awaitsSlowerSensor(k, s)
}

// patience returns the seconds for which a track may coast where a sensor promises no plot.
func (m *Manager) patience(s *sensor.Sensor, k *track.Track) float64 {
	const (
		gap       = 60 // s: reception often fails for less
		intervals = 3  // of a target's own
	)
	interval := k.With(s.Index).Interval
	switch {
	case !s.Sparse:
		return m.Rules.Unseen
	case m.Rules.Misses > 0:
		return (float64(m.Rules.Misses) - 0.5) * s.Revisit(interval)
	case k.Identity.Codes().MMSI != "": // a ship that stops reports only every three minutes
		interval = sensor.LongestInterval
	}
	return max(gap, intervals*interval)
}

// coverOf says whether a sensor can see a track at a point. A tentative track
// gets no benefit of the doubt.
func (m *Manager) coverOf(s *sensor.Sensor, k *track.Track, at models.Vec) sensor.Cover {
	const slowestFlight = 40 // m/s
	height := m.Model.HeightOf(k)
	if !k.Altitude.Known() && k.Vel.Dot(k.Vel) < slowestFlight*slowestFlight { // it has landed, and is not over the radar
		height = s.Height
	}
	cover := s.CoverAt(at, height)
	if cover == sensor.Hidden && !k.Confirmed() {
		return sensor.InView
	}
	return cover
}

// awaitsSlowerSensor reports whether a sensor that has yet to look may still find a track.
func (m *Manager) awaitsSlowerSensor(k *track.Track, missing *sensor.Sensor) bool {
	for holder := range k.Holders() {
		if s := m.Network.Sensors[holder.Sensor]; s != missing && holder.Missed == 0 && (!s.Silent() || s.Sparse) {
			return true
		}
	}
	return false
}

// othersHold reports whether another sensor that is at work holds a track.
func (m *Manager) othersHold(s *sensor.Sensor, k *track.Track) bool {
	for holder := range k.Holders() {
		if holder.Sensor != s.Index && !m.Network.Sensors[holder.Sensor].Silent() {
			return true
		}
	}
	return false
}

// othersCover reports whether another sensor that is at work may yet see a track.
func (m *Manager) othersCover(s *sensor.Sensor, k *track.Track, at models.Vec) bool {
	return slices.ContainsFunc(m.Network.Sensors, func(other *sensor.Sensor) bool {
		return other != s && !other.Sparse && !other.Silent() && m.coverOf(other, k, at) == sensor.InView
	})
}
