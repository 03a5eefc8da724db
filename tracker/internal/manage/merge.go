package manage

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Two sensors see different points of one object: an echo's centre, a near edge,
// an antenna. So each may start a track of its own. Tracks that move together,
// and that no sensor tells apart, are merged.

const (
	sameCourse    = 12 // squared Mahalanobis distance within which velocities, or places, are the same
	sweepInterval = 2  // s between searches for such tracks
	sweepsToMerge = 2  // in a row, that must find them
	// A sensor tells two tracks apart if it has seen both within so many of its revisits.
	tellsApart = 2.5
)

// separation returns where another track lies from a track, at the later of their
// times, and the covariance of that.
func separation(k, other *track.Track) (models.Vec, models.Sym) {
	time := max(k.Time, other.Time)
	here, ours := k.At(time)
	there, theirs := other.At(time)
	return there.Sub(here), ours.Add(theirs)
}

// coincide reports whether two tracks lie and move as two of one object would.
func (m *Manager) coincide(k, other *track.Track) bool {
	d, cov := separation(k, other)
	if a, b := k.OtherHolder(track.None), other.OtherHolder(track.None); a != b && m.Network.Registers() {
		difference := m.Network.Difference(m.Network.Sensors[a], m.Network.Sensors[b], k.Pos, k.Vel)
		cov = cov.Add(m.Network.Registration.Residual(&difference))
	}
	size := measure.Square(min(k.Size(), other.Size())/2) / sameCourse
	place, _ := cov.Add(models.Sym{XX: size, YY: size}).Inverse()
	return place.Along(d) < sameCourse && m.movesAlike(k, other)
}

// movesAlike reports whether two tracks have the same velocity.
func (m *Manager) movesAlike(k, other *track.Track) bool {
	drift := measure.Square(m.Model.Agility*(k.Time-other.Time)) / sameCourse
	pace, _ := k.VV.Add(other.VV).Add(models.Sym{XX: drift, YY: drift}).Inverse()
	return pace.Along(k.Vel.Sub(other.Vel)) < sameCourse
}

// duplicates reports whether two tracks are of one object, as seen by different sensors.
func (m *Manager) duplicates(k, other *track.Track) bool {
	if k.Extent.Large() && other.Extent.Large() { // these get a plot each anyway, but cannot overlap
		d, cov := separation(k, other)
		inverse, _ := cov.Add(k.Extent.Spread(k.Size())).Add(other.Extent.Spread(other.Size())).Inverse()
		return inverse.Along(d) < sameCourse && m.movesAlike(k, other)
	}
	time := max(k.Time, other.Time)
	for ours := range k.All() {
		since := time - tellsApart*m.Network.Sensors[ours.Sensor].Revisit(ours.Interval)
		if min(ours.Last, other.With(ours.Sensor).Last) > since {
			return false
		}
	}
	const agrees = 0.5 // likelihood ratio below which codes or heights speak against it
	codes := other.Identity.Codes()
	return m.coincide(k, other) && k.Identity.Ratio(&codes)*k.Altitude.Ratio(&other.Altitude, m.Model.ClimbNoise()) > agrees
}

// original returns the confirmed track near a track that it duplicates, or None.
// It must be the nearest both ways, as a boat may lie beside a ship.
func (m *Manager) original(i int) int {
	tracks := m.Store.Tracks
	j := m.nearestDuplicate(i, func(k *track.Track) bool { return k.Confirmed() })
	if j == track.None {
		return j
	}
	sensor := tracks[i].OtherHolder(track.None)
	rival := m.nearestDuplicate(j, func(k *track.Track) bool { return k.Hits > 1 && k.With(sensor).Held() })
	if rival != i && rival != track.None && distance2(tracks[j], tracks[rival]) < distance2(tracks[j], tracks[i]) && !m.tooNear(i, rival) {
		return track.None
	}
	return j
}

// tooNear reports whether two tracks may be of the same plots.
func (m *Manager) tooNear(i, j int) bool {
	d, cov := separation(m.Store.Tracks[i], m.Store.Tracks[j])
	inverse, _ := cov.Inverse()
	return inverse.Along(d) < sameCourse/2
}

func (m *Manager) nearestDuplicate(i int, fits func(*track.Track) bool) int {
	k, nearest, least := m.Store.Tracks[i], track.None, math.Inf(1)
	for _, j := range m.near {
		if other := m.Store.Tracks[j]; j != i && !other.Ended && fits(other) && distance2(k, other) < least && m.duplicates(k, other) {
			nearest, least = j, distance2(k, other)
		}
	}
	return nearest
}

func distance2(k, other *track.Track) float64 {
	d, _ := separation(k, other)
	return d.Dot(d)
}

// Sweep searches the confirmed tracks for duplicates, if it is time to, and hands
// on each that is to end, with the track to merge it into or None.
func (m *Manager) Sweep(time float64, merge func(duplicate, into int)) {
	if math.Abs(time-m.swept) < sweepInterval || len(m.Network.Sensors) < 2 && m.large < m.swept {
		return
	}
	m.swept, m.points = time, m.points[:0]
	tracks := m.Store.Tracks
	for i := range tracks {
		at := assoc.Point{X: math.NaN()}
		if k := tracks[i]; k.Confirmed() {
			at = assoc.Point(k.Pos.Add(k.Vel.Scale(time - k.Time)))
		}
		m.points = append(m.points, at)
	}
	m.grid.Build(m.points)
	const farthest, mostNear = 3000, 64 // m, that sensors may disagree by; tracks
	for i := range tracks {
		k := tracks[i]
		if !k.Confirmed() || k.Ended {
			continue
		}
		if m.isFalsePosition(i) {
			merge(i, track.None)
			continue
		}
		m.near = m.grid.Near(m.near[:0], m.points[i], min(farthest, 2*k.Radius+k.Size()), mostNear)
		j := m.original(i)
		if j == track.None || tracks[j].Number > k.Number {
			k.Sweeps = 0
		} else if k.Sweeps++; k.Sweeps >= sweepsToMerge {
			merge(i, j)
		}
	}
}

// Merge gives a track the sensors of a duplicate, which the caller ends. How far
// they were apart counts as noise between the sensors from now on.
func (m *Manager) Merge(duplicate, into int) {
	k, older := m.Store.Tracks[duplicate], m.Store.Tracks[into]
	d, _ := separation(k, older)
	apart := d.Dot(d)
	older.Extent.Join(&k.Extent, d)
	for theirs := range k.Holders() {
		if !older.With(theirs.Sensor).Held() {
			contact := older.Meet(theirs.Sensor)
			contact.Last, contact.Interval, contact.Missed = theirs.Last, theirs.Interval, 0
			contact.Mismatch = min(apart, measure.Square(older.Size()/2))
			older.SetHeld(contact, true)
			m.Store.Dues[theirs.Sensor][into], m.Store.Dues[theirs.Sensor][duplicate] = m.Store.Dues[theirs.Sensor][duplicate], store.Never
		}
	}
	codes := k.Identity.Codes()
	older.Identity.Update(&codes)
	m.Store.SetKey(into, older.Identity.Key())
}

// NoteLarge says that a large object had a plot at a time, and so may have more than one track.
func (m *Manager) NoteLarge(time float64) { m.large = time }
