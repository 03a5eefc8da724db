package track

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
)

// MaxSpeed is a prior for a track's whole life. The motion models know no limit, so it
// is a further likelihood at every update: a soft wall, the normal distribution
// function of the speed. A few targets are not bound by it, and a track keeps the
// probability that its own is one of them.
const (
	// SpeedSigma is the spread of new targets' velocity on each axis, as a share of MaxSpeed.
	SpeedSigma = 0.4

	wallAt, wallWidth = 1.15, 0.06 // as shares of MaxSpeed
	clearOfWall       = 2.5        // standard deviations, beyond which it changes nothing
	// The chance that a bound target breaks loose between two plots, and that one that has done so stays so.
	looseChance, staysLoose = 1e-4, 0.7
)

// CodedSpeed is the greatest speed, in m/s, of a new target with a code of its own, whatever MaxSpeed says.
const CodedSpeed = 700

// SpeedLimit returns MaxSpeed at a point of the plane, which stretches it.
func (m *Model) SpeedLimit(at models.Vec) float64 { return m.MaxSpeed * measure.Stretch(at) }

// Wall returns the likelihood of the speed that a track would have after an update.
func (m *Model) Wall(k *Track, after *models.Kinematics) float64 {
	if 4*after.Vel.Dot(after.Vel)/3+4*clearOfWall*clearOfWall*after.VV.Trace() < m.MaxSpeed*m.MaxSpeed { // as is usual; (a + b)² ≤ 4a²/3 + 4b²
		return 1
	}
	room, _, _ := roomOf(after, m.SpeedLimit(after.Pos))
	return massOf(room, k.looseNow())
}

// looseNow returns the chance that the wall does not bind the target at its next plot.
func (k *Track) looseNow() float64 { return looseChance + staysLoose*k.Loose }

// massOf returns the share of a Gaussian that the wall leaves, with so much room in standard deviations.
func massOf(room, loose float64) float64 {
	if room > clearOfWall {
		return 1
	}
	return loose + (1-loose)*math.Erfc(-room/math.Sqrt2)/2
}

// Restrain updates a track that has just taken a plot, and its estimate, with the wall.
func (m *Model) Restrain(k *Track, e *imm.Estimate) {
	loose, likelihood := k.looseNow(), m.Wall(k, &e.Kinematics)
	if k.Loose = min(loose/likelihood, 1); likelihood == 1 {
		return
	}
	restrainModes(k.Latest().Belief, m.SpeedLimit(e.Pos), loose)
	for _, c := range k.Mixture {
		restrainModes(c.Belief, m.SpeedLimit(e.Pos), loose)
	}
	*e = m.Estimate(k, 0, nil)
}

// roomOf returns how far a speed is below the wall in standard deviations, one such in m/s, and its direction.
func roomOf(s *models.Kinematics, limit float64) (room, spread float64, ahead models.Vec) {
	speed, ahead := models.Sight(models.Vec{}, s.Vel)
	spread = math.Sqrt(s.VV.Along(ahead) + measure.Square(wallWidth*limit))
	return (wallAt*limit - speed) / spread, spread, ahead
}

func restrainModes(belief imm.Belief, limit, loose float64) {
	total := 0.0
	for i := range belief {
		h := &belief[i]
		h.Probability *= restrain(&h.State, limit, loose)
		total += h.Probability
	}
	for i := range belief {
		belief[i].Probability /= total
	}
}

// restrain matches the moments of a Gaussian times loose + (1 − loose)·Φ, along
// its velocity, and returns the integral (Minka, 2001).
func restrain(s *models.State, limit, loose float64) float64 {
	room, spread, ahead := roomOf(&s.Kinematics, limit)
	if room > clearOfWall {
		return 1
	}
	mass := massOf(room, loose)
	slope := (1 - loose) * math.Exp(-room*room/2) / (math.Sqrt(2*math.Pi) * mass)
	step, lose := -slope/spread, slope*(slope+room)/(spread*spread)
	pos, vel, extra := s.PV.Apply(ahead), s.VV.Mat().Apply(ahead), s.VE.T().Apply(ahead) // covariances with the speed
	s.Pos, s.Vel, s.Extra = s.Pos.Add(pos.Scale(step)), s.Vel.Add(vel.Scale(step)), s.Extra.Add(extra.Scale(step))
	s.PP, s.VV, s.EE = s.PP.Sub(pos.Square().Scale(lose)), s.VV.Sub(vel.Square().Scale(lose)), s.EE.Sub(extra.Square().Scale(lose))
	s.PV, s.PE, s.VE = s.PV.Sub(pos.Outer(vel).Scale(lose)), s.PE.Sub(pos.Outer(extra).Scale(lose)), s.VE.Sub(vel.Outer(extra).Scale(lose))
	return mass
}

// SpeedClass is a share of new targets, and the greatest speed among them in m/s.
type SpeedClass struct{ Share, Speed float64 }

// Classes appends those of a track of one plot: the targets up to MaxSpeed, the slow ones unless
// the plot says more, and the aircraft that MaxSpeed does not bind.
func (m *Model) Classes(classes []SpeedClass, k *Track) []SpeedClass {
	const unbound = 0.01
	if m.SlowSpeed > 0 && k.Vel == (models.Vec{}) {
		classes = append(classes, SpeedClass{0.5, m.MaxSpeed}, SpeedClass{0.5, m.SlowSpeed})
	} else {
		classes = append(classes, SpeedClass{1, m.MaxSpeed})
	}
	if k.Identity.Flies() && m.MaxSpeed < CodedSpeed {
		classes = append(classes, SpeedClass{unbound, CodedSpeed})
	}
	return classes
}

// MayOutrun reports whether a plot at a time, which misses a track's prediction by an innovation, may take it past MaxSpeed.
func (m *Model) MayOutrun(k *Track, innovation models.Vec, time float64) bool {
	room := (m.MaxSpeed - math.Sqrt(k.Vel.Dot(k.Vel))) * math.Abs(time-k.Latest().Time)
	return room < 0 || innovation.Dot(innovation) > room*room
}

// VelocityDensity returns that of a new target's velocity at a course's, per (m/s)². Speeds are spread evenly in each class.
func (m *Model) VelocityDensity(c *Course) float64 {
	speed, perSpeed := math.Sqrt(c.Vel.Dot(c.Vel)+c.VV.Trace()), 1/m.MaxSpeed
	if m.SlowSpeed > 0 {
		perSpeed /= 2
	}
	if speed < m.SlowSpeed {
		perSpeed += 0.5 / m.SlowSpeed
	}
	return perSpeed / (2 * math.Pi * speed)
}

// Speeds reports whether a track has proved faster than MaxSpeed.
func (m *Model) Speeds(k *Track) bool {
	return k.Loose > 0.5 && k.Vel.Dot(k.Vel) > measure.Square(m.SpeedLimit(k.Pos))
}
