package manage

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Sweep searches the confirmed tracks for duplicates, if it is time to, and hands
// on each that is to end, with the track to merge it into or None.
func (m *Manager) Sweep(time float64, merge func(duplicate, into int)) {
	const interval, farthest, mostNear = 2, 3000, 64 // s; m, that sensors may disagree by; tracks
	if math.Abs(time-m.swept) < interval || len(m.Network.Sensors) < 2 && m.large < m.swept {
		return
	}
	m.swept, m.points = time, m.points[:0]
	tracks := m.Store.Tracks
	for _, k := range tracks {
		at := assoc.Point{X: math.NaN()}
		if k.Confirmed() {
			at = assoc.Point(k.Pos.Add(k.Vel.Scale(time - k.Time)))
		}
		m.points = append(m.points, at)
	}
	m.grid.Build(m.points)
	for i, k := range tracks {
		if !k.Confirmed() || k.Ended {
			continue
		}
		m.near = m.grid.Near(m.near[:0], m.points[i], min(farthest, 2*k.Radius+k.Size()), mostNear)
		if m.isFalsePosition(i) {
			merge(i, track.None)
		} else if same := m.kinOf(nil, i, nil); same.duplicate && same.number < k.Number {
			merge(i, same.live)
		}
	}
}

// Merge gives a track the sensors of a duplicate, which the caller ends. How far
// they were apart counts as noise between the sensors from now on.
func (m *Manager) Merge(duplicate, into int) {
	k, older := m.Store.Tracks[duplicate], m.Store.Tracks[into]
	apart := older.Offset(&k.Course)
	older.Extent.Join(&k.Extent, apart)
	for theirs := range k.Holders() {
		if !older.With(theirs.Sensor).Held() {
			contact := older.Meet(theirs.Sensor)
			contact.Last, contact.Interval, contact.Missed = theirs.Last, theirs.Interval, 0
			contact.Mismatch = min(apart.Dot(apart), measure.Square(older.Size()/2))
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
