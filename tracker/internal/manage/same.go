package manage

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Two tracks may be of one target. It may have been lost and found again, or two sensors may each
// have started a track on their own part of it: an echo's centre, a near edge, an antenna. One ratio
// weighs all such pairs: the density of the later track's state, codes and height given the
// earlier's, over that for another target (Blackman and Popoli, 1999, on track-to-track association).

const (
	returnChance, usualAbsence = 0.3, 30 // that a lost target is seen again; s, the median until it is
	// duplicateChance is that, in a scan, of a second track of a target that has one.
	duplicateChance = 1e-4
)

// kin is a track that another may be the same target as.
type kin struct {
	record
	live, lost int     // its index among the live tracks, or else among the lost ones; or None
	odds       float64 // that they are one target; 1 if there is none
	duplicate  bool    // it still has plots
}

// kinOf returns the likeliest for a track, among the live ones nearby and some lost ones.
func (m *Manager) kinOf(s *sensor.Sensor, i int, lost []record) kin {
	k, best := m.Store.Tracks[i], kin{live: track.None, lost: track.None, odds: 1}
	for _, j := range m.near {
		other := m.Store.Tracks[j]
		if j == i || !other.Confirmed() || other.Ended {
			continue
		}
		found := kin{record: recordOf(other), live: j, lost: track.None, odds: m.duplicateOdds(k, other), duplicate: true}
		if found.odds > best.odds && !m.outbid(i, j, found.odds) {
			best = found
		}
		if other.Waited == 0 || k.Confirmed() {
			continue
		}
		if found.odds, found.duplicate = m.returnOdds(s, k, &found.record), false; found.odds > best.odds {
			best = found
		}
	}
	for j := range lost {
		if old := &lost[j]; k.Birth.Time-s.SilenceSince(old.seen) < old.expires && k.Time-old.course.Time < LongestRest {
			if odds := m.returnOdds(s, k, old); odds > best.odds {
				best = kin{record: *old, live: track.None, lost: j, odds: odds}
			}
		}
	}
	return best
}

// outbid reports whether a track is less likely a duplicate of another, at some odds, than
// a third of its sensor clearly is: a boat may lie beside a ship.
func (m *Manager) outbid(i, j int, odds float64) bool {
	const clearly = 3
	k := m.Store.Tracks[i]
	return slices.ContainsFunc(m.near, func(n int) bool {
		third := m.Store.Tracks[n]
		return n != i && n != j && !third.Ended && third.Hits > 1 && third.With(k.Birth.Sensor).Held() && m.duplicateOdds(third, m.Store.Tracks[j]) > clearly*odds
	})
}

// returnOdds returns those that a sensor's tentative track is a target that was lost.
func (m *Manager) returnOdds(s *sensor.Sensor, k *track.Track, old *record) float64 {
	absence, elapsed := k.Birth.Time-old.seen, k.Time-old.seen
	distance, _ := models.Sight(old.course.Pos, k.Pos)
	travel := m.Model.SpeedLimit(k.Pos)*elapsed + k.Radius
	named := old.key != 0 && old.key == k.Identity.Key()
	if absence < -s.Period && !named || elapsed <= 0 || distance > 2*travel {
		return 0
	}
	// Time in which the sensor sent nothing does not count.
	chance := returnChance * s.Period * usualAbsence / measure.Square(usualAbsence+max(absence-s.SilenceSince(old.seen), 0))
	var doubt models.Sym
	if z := &k.Latest().Polar; s.ShowsHeight() && (!k.Altitude.Known() || !old.altitude.Known()) {
		height := 3 * m.Model.AssumedAltitude // as high as one may be
		doubt = z.Direction.Square().Scale(measure.Square(height * height / (2 * max(z.Range, height))))
	}
	odds := chance * m.sameRatio(k, old, doubt)
	if named && distance < travel { // it says so itself, however it got there
		return max(odds, chance*track.SameAddress)
	}
	return odds
}

// duplicateOdds returns those that two tracks which both have plots are of one object.
func (m *Manager) duplicateOdds(k, other *track.Track) float64 {
	doubt := measure.Round(measure.Square(min(k.Size(), other.Size()) / track.SizeSigmas))
	switch key, codes := k.Identity.Key(), k.Identity.Codes(); {
	case other.Identity.Ratio(&codes) < 1: // both have been heard too often to be garbled
		return 0
	case k.Extent.Further()+other.Extent.Further() > 0.5: // there are echoes for both, but objects cannot overlap
		doubt = k.Spread().Add(other.Spread())
	case (key == 0 || key != other.Identity.Key()) && m.toldApart(k, other):
		return 0
	}
	if a, b := k.OtherHolder(track.None), other.OtherHolder(track.None); a != b && m.Network.Registers() {
		difference := m.Network.Difference(m.Network.Sensors[a], m.Network.Sensors[b], k.Pos, k.Vel)
		doubt = doubt.Add(m.Network.Registration.Residual(&difference))
	}
	if k.Time < other.Time {
		k, other = other, k
	}
	old := recordOf(other)
	return duplicateChance * m.sameRatio(k, &old, doubt)
}

// toldApart reports whether any sensor has lately seen both of two tracks.
func (m *Manager) toldApart(k, other *track.Track) bool {
	const lately = 2.5 // revisits
	for ours := range k.All() {
		if min(ours.Last, other.With(ours.Sensor).Last) > max(k.Time, other.Time)-lately*m.Network.Sensors[ours.Sensor].Revisit(ours.Interval) {
			return true
		}
	}
	return false
}

// sameRatio returns the likelihood of a track if it is an earlier one's target, over that of a new
// target in a scan. Their positions may differ by a further covariance.
func (m *Manager) sameRatio(k *track.Track, old *record, doubt models.Sym) float64 {
	if key := k.Identity.Key(); key != 0 && old.key != 0 && key != old.key { // it has been heard too often to be garbled
		return 0
	}
	motion, _ := m.motionDensity(k, &old.course, doubt)
	if motion == 0 {
		return 0
	}
	s, codes := m.Network.Sensors[k.Birth.Sensor], k.Identity.Codes()
	level := old.altitude.Ratio(&k.Altitude, m.Model.ClimbNoise())
	if m.Model.HeightOf(k) < s.Height+sameLevel { // where many others are too
		level = min(level, 1)
	}
	stranger := s.BirthAt(k.Birth.At, &k.Latest().Polar, 0, m.Model.MaxSpeed*s.Period) * m.Model.VelocityDensity(&k.Course)
	return motion / stranger * old.identity.Ratio(&codes) * level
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
		white := measure.Round(q)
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
