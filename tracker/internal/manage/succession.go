package manage

import (
	"cmp"
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// A track that is about to be confirmed may be a target that was lost. If the old
// track still coasts, the new one takes over its number. If it has been dropped,
// the new one says that it continues it.

// lostTrack is what is remembered of a track that has no plots.
type lostTrack struct {
	number   uint64
	seen     float64     // time of its last plot
	key      measure.Key // its own, or else that of a track that it succeeded
	expires  float64     // when it can no longer be continued, once it is dropped
	course   track.Course
	altitude track.Altitude
	identity track.Identity
}

func lostOf(k *track.Track) lostTrack {
	return lostTrack{number: k.Number, seen: k.Latest().Time, key: cmp.Or(k.Identity.Key(), k.FormerKey), course: k.Course, altitude: k.Altitude, identity: k.Identity}
}

const (
	maxLost = 4096
	// A dropped track may be continued for two minutes after its last plot, and one
	// after it was dropped, not counting a rest of the sensor. By then an operator
	// has let it go.
	afterLastPlot, afterDrop = 120, 60 // s
	// LongestRest is the most seconds of a rest, and so of a whole absence, that are bridged.
	LongestRest = 1200

	returnChance = 0.3 // that a lost target is seen again
	usualAbsence = 30  // s, the median until it is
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
	lost := lostOf(k)
	if lost.expires = max(lost.seen+afterLastPlot, time+afterDrop); k.MayFlyOver() { // it may be in the cone of silence after all
		lost.expires = max(lost.expires, lost.seen+m.Rules.Unseen)
	}
	m.lost = append(m.lost, lost)
}

// Forget lets go of the dropped tracks, after a jump in time or place.
func (m *Manager) Forget() { m.lost = m.lost[:0] }

// predecessor is a track that a tentative one may succeed.
type predecessor struct {
	lostTrack
	coasting, lost int     // its index among the live tracks, or else among the lost ones; or None
	odds           float64 // that they are one target; 1 if there is none
}

// predecessorOf returns the likeliest for a track that has just taken a plot.
func (m *Manager) predecessorOf(w *gate.Window, k *track.Track, p *gate.Plot) predecessor {
	best := predecessor{coasting: track.None, lost: track.None, odds: 1}
	for _, j := range m.near {
		if live := m.Store.Tracks[j]; live.Confirmed() && live.Waited > 0 {
			old := lostOf(live)
			if odds := m.successionOdds(w, k, p, &old); odds > best.odds {
				best = predecessor{old, j, track.None, odds}
			}
		}
	}
	for j := range m.lost {
		old := &m.lost[j]
		if k.Birth.Time-w.Sensor.SilenceSince(old.seen) < old.expires && k.Time-old.course.Time < LongestRest {
			if odds := m.successionOdds(w, k, p, old); odds > best.odds {
				best = predecessor{*old, track.None, j, odds}
			}
		}
	}
	return best
}

// successionOdds returns the odds that a tentative track, which has just taken a
// plot, is a target that was lost, rather than a new one.
func (m *Manager) successionOdds(w *gate.Window, k *track.Track, p *gate.Plot, old *lostTrack) float64 {
	s, absence, elapsed := w.Sensor, k.Birth.Time-old.seen, k.Time-old.seen
	d, stride := k.Pos.Sub(old.course.Pos), 2*m.Model.MaxSpeed*elapsed+k.Radius
	if absence < -s.Period || elapsed <= 0 || d.Dot(d) > stride*stride {
		return 0
	}
	if key := k.Identity.Key(); key != 0 && old.key != 0 && key != old.key { // it has been heard too often to be garbled
		return 0
	}
	// Time in which the sensor sent nothing does not count.
	absence = max(absence-s.SilenceSince(old.seen), 0)
	returns := returnChance * s.Period * usualAbsence / measure.Square(usualAbsence+absence)

	// A new target's speed is spread evenly.
	speed := math.Sqrt(k.Vel.Dot(k.Vel) + k.VV.Trace())
	stranger := s.BirthAt(k.Birth.At, &p.Polar, 0, m.Model.MaxSpeed*s.Period) / (2 * math.Pi * speed * m.Model.MaxSpeed)
	motion, _ := m.motionDensity(k, &old.course, m.heightDoubt(k, p, &old.altitude))
	codes := k.Identity.Codes()
	level := old.altitude.Ratio(&k.Altitude, m.Model.ClimbNoise())
	if m.Model.HeightOf(k) < s.Height+sameLevel { // where many others are too
		level = min(level, 1)
	}
	return returns * motion / stranger * old.identity.Ratio(&codes) * level
}

// heightDoubt returns the covariance that an unknown height adds to the step between two tracks.
func (m *Manager) heightDoubt(k *track.Track, p *gate.Plot, old *track.Altitude) models.Sym {
	if p.Form != measure.Slant || k.Altitude.Known() && old.Known() {
		return models.Sym{}
	}
	height := 3 * m.Model.AssumedAltitude // as high as one may be
	return p.Polar.Direction.Square().Scale(measure.Square(height * height / (2 * max(p.Range, height))))
}

// wanderings are how a target may move while it is not seen: each is white
// acceleration, as a multiple of that of going straight.
var wanderings = [...]struct{ chance, noise float64 }{{0.5, 1}, {0.3, 60}, {0.2, 2000}}

// motionDensity returns that of a track's position and velocity, per m² and
// (m/s)², given an earlier course and a further covariance of position; and by how
// much the velocity is then expected to have wandered, in m²/s².
func (m *Manager) motionDensity(k *track.Track, old *track.Course, doubt models.Sym) (density, wander float64) {
	dt := max(k.Time-old.Time, 0)
	pos, pp := old.At(k.Time)
	dp, dv := k.Pos.Sub(pos), k.Vel.Sub(old.Vel)
	for _, way := range wanderings {
		q := way.noise * m.Model.StraightNoise() * dt
		white := models.Sym{XX: q, YY: q}
		// Velocity first, and then position given that.
		inverse, det := old.VV.Add(k.VV).Add(white).Inverse()
		cross := old.PV.Add(k.PV).Scale(0.5).Add(old.VV.Scale(dt)).Add(white.Scale(dt / 2)).Mat()
		gain := cross.Mul(inverse.Mat())
		rest, restDet := pp.Add(k.PP).Add(doubt).Add(white.Scale(dt * dt / 3)).Sub(gain.Mul(cross).Sym()).Inverse()
		if distance := inverse.Along(dv) + rest.Along(dp.Sub(gain.Apply(dv))); restDet > 0 && distance >= 0 {
			part := way.chance * math.Exp(-distance/2) * math.Sqrt(det*restDet) / (4 * math.Pi * math.Pi)
			density, wander = density+part, wander+part*q
		}
	}
	return density, wander / max(density, math.SmallestNonzeroFloat64)
}

// inheritance returns the mean velocity of a track since an earlier course, and
// its variance as a measurement of the present one, or 0 if it is none.
func (m *Manager) inheritance(k *track.Track, old *track.Course) (vel models.Vec, variance float64) {
	_, wander := m.motionDensity(k, old, models.Sym{})
	if wander == 0 {
		return vel, 0
	}
	dt := k.Time - old.Time
	return k.Pos.Sub(old.Pos).Scale(1 / dt), k.PP.Add(old.PP).Trace()/(2*dt*dt) + wander/3
}

func (m *Manager) walkLost(c *snapshot.Codec) {
	snapshot.Slice(c, &m.lost, func(l *lostTrack) {
		c.Record(func() {
			snapshot.Ints(c, &l.number)
			c.Retired(3, "i")
			snapshot.Ints(c, &l.key)
			c.Floats(&l.expires)
			l.course.Walk(c)
			l.altitude.Walk(c)
			if l.identity.Walk(c); c.Before(3) {
				l.seen = l.course.Time
			}
			c.Floats(&l.seen)
		})
	})
}
