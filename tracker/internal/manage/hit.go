package manage

import (
	"github.com/immtrack/immtrack/tracker/internal/associate"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

// Hit books a look in which a track took a plot, and returns how many looks of its
// sensor went without one before.
func (m *Scorer) Hit(s *sensor.Sensor, d *associate.Decision, time float64) (missed int) {
	k := m.Store.Tracks[d.Track]
	k.Look(s, d.Prior, s.Pd, d.Ratios)
	k.Hits, k.Scans, k.Misses, k.Waited = k.Hits+1, k.Scans+1, 0, 0
	contact := k.With(s.Index)
	if time < contact.Last {
		return 0
	}
	// An out-of-sequence plot makes good the miss that was booked for it.
	missed = min(contact.Missed, max(int((time-contact.Last)/s.Period+0.5)-1, 0))
	m.hold(s, d.Track, time)
	return missed
}

// hold notes that a sensor saw a track at a time, and when it should again.
func (m *Scorer) hold(s *sensor.Sensor, i int, time float64) {
	k := m.Store.Tracks[i]
	contact := k.Meet(s.Index)
	if gap := time - contact.Last; gap >= s.Soonest && gap < 2*sensor.LongestInterval {
		const gain = 0.1 // per plot, by which it comes down to shorter ones
		contact.Interval = min(max(gap, contact.Interval+gain*(gap-contact.Interval)), sensor.LongestInterval)
	}
	contact.Last, contact.Missed, contact.Relooks = time, 0, max(contact.Relooks-1, 0)
	k.SetHeld(contact, true)
	m.Store.Dues[s.Index][i] = time + s.Revisit(contact.Interval)
}

// NoteRelook books a plot that no track took, and that came too soon for the track
// that it fits. A run of those shows that the sensor looks more often than was thought.
func (m *Manager) NoteRelook(s *sensor.Sensor, p *gate.Plot) {
	const weight, enough = 2, 4 // against each plot that the track takes
	contact := m.Store.Tracks[p.Relooks].Meet(s.Index)
	if contact.Relooks = min(contact.Relooks+weight, enough); contact.Relooks == enough && p.Time > contact.Last {
		s.NoteRelook(p.Time - contact.Last)
	}
}
