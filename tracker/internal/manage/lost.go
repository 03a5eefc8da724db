package manage

import (
	"cmp"
	"slices"

	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// record is what a later track is compared with, and what is remembered of a dropped one.
type record struct {
	number   uint64
	seen     float64     // time of its last plot
	key      measure.Key // its own, or else that of a track that it succeeded
	expires  float64     // when it can no longer be continued, once it is dropped
	course   track.Course
	altitude track.Altitude
	identity track.Identity
}

func recordOf(k *track.Track) record {
	return record{number: k.Number, seen: k.Latest().Time, key: cmp.Or(k.Identity.Key(), k.FormerKey), course: k.Course, altitude: k.Altitude, identity: k.Identity}
}

const (
	maxLost = 4096
	// A dropped track may be continued for two minutes after its last plot, and one
	// after it was dropped, not counting a rest of the sensor. By then an operator
	// has let it go.
	afterLastPlot, afterDrop = 120, 60 // s
	// LongestRest is the most seconds of a rest, and so of a whole absence, that are bridged.
	LongestRest = 1200
)

// remember notes a confirmed track that is dropped for want of plots at a time.
func (m *Manager) remember(k *track.Track, time float64) {
	if !k.Confirmed() {
		return
	}
	m.Network.Sensors[k.Birth.Sensor].NoteFlicker(k.Flickered(m.Network))
	if len(m.lost) > 0 && (len(m.lost) >= maxLost || time-m.lost[0].course.Time > LongestRest) {
		m.lost = slices.Delete(m.lost, 0, 1+len(m.lost)/maxLost*maxLost/8)
	}
	lost := recordOf(k)
	if lost.expires = max(lost.seen+afterLastPlot, time+afterDrop); k.MayFlyOver() { // it may be in the cone of silence after all
		lost.expires = max(lost.expires, lost.seen+m.Rules.Unseen)
	}
	m.lost = cache.Extended(m.lost)
	m.lost[len(m.lost)-1] = lost
}

// Forget lets go of the dropped tracks, after a jump in time or place.
func (m *Manager) Forget() { m.lost = m.lost[:0] }

func (r *record) walk(c *snapshot.Codec) {
	c.Record(func() {
		snapshot.Ints(c, &r.number)
		c.Retired(3, "i")
		snapshot.Ints(c, &r.key)
		c.Floats(&r.expires)
		r.course.Walk(c)
		r.altitude.Walk(c)
		if r.identity.Walk(c); c.Before(3) {
			r.seen = r.course.Time
		}
		c.Floats(&r.seen)
	})
}
