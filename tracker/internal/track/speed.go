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
	// The chance that a bound target breaks loose between two plots, and that one that has done so stays so.
	looseChance, staysLoose = 1e-4, 0.7
)

// CodedSpeed is the greatest speed, in m/s, of a new target with a code of its own, whatever MaxSpeed says.
const CodedSpeed = 700

// SpeedLimit returns MaxSpeed at a point of the plane, which stretches it.
func (m *Model) SpeedLimit(at models.Vec) float64 { return m.MaxSpeed * measure.Stretch(at) }

// MaySpeed reports whether an update may bring a track near the wall. Its plot comes so
// many seconds after the last, and misses the prediction by an innovation.
func (m *Model) MaySpeed(k *Track, z *measure.Measurement, innovation models.Vec, dt float64) bool {
	const sigmas = 3
	if room := m.MaxSpeed - k.Growth - sigmas*m.Agility*math.Abs(dt); room > 0 && k.Vel.Dot(k.Vel) < room*room { // as is usual
		return false
	}
	change, spread := math.Sqrt(innovation.Dot(innovation))/math.Abs(dt), k.VV.Trace()
	if k.Hits == 1 {
		spread = min(spread, 2*k.PP.Trace()/(dt*dt))
	} else {
		change = min(2*change, sigmas*(math.Sqrt(spread)+m.Agility*math.Abs(dt)))
	}
	room := m.MaxSpeed - change - sigmas*math.Sqrt(spread/2)
	return !(room > 0 && k.Vel.Dot(k.Vel) < room*room) || z.HasRate() && k.Hits == 1
}

// Restrain updates a belief with the wall, given the probability that the target
// was loose, and returns the likelihood.
func (m *Model) Restrain(belief imm.Belief, loose float64) (likelihood float64) {
	limit := m.SpeedLimit(belief[0].Pos)
	for i := range belief {
		h := &belief[i]
		h.Probability *= restrain(&h.State, limit, looseChance+staysLoose*loose)
		likelihood += h.Probability
	}
	for i := range belief {
		belief[i].Probability /= likelihood
	}
	return likelihood
}

// StillLoose returns the probability that a target is loose, from that before and the wall's likelihood.
func StillLoose(loose, likelihood float64) float64 {
	return min((looseChance+staysLoose*loose)/likelihood, 1)
}

// Outruns reports whether a new track's second plot is further from its first than MaxSpeed allows.
func Outruns(fit *imm.Fit) bool { return fit.NIS*SpeedSigma*SpeedSigma > 1 }

// Unbind makes a new track's prediction over so many seconds that of an aircraft
// which MaxSpeed does not bind, and returns the chance of such a one.
func Unbind(predicted imm.Belief, dt float64) float64 {
	const chance = 0.01
	wide := measure.Round(measure.Square(SpeedSigma * CodedSpeed))
	for i := range predicted {
		h := &predicted[i]
		h.PP, h.PV, h.VV = h.PP.Add(wide.Scale(dt*dt)), h.PV.Add(wide.Scale(dt).Mat()), h.VV.Add(wide)
	}
	return chance
}

// restrain matches the moments of a Gaussian times loose + (1 − loose)·Φ, along
// its velocity, and returns the integral (Minka, 2001).
func restrain(s *models.State, limit, loose float64) float64 {
	const beyond = 4 // standard deviations
	speed, ahead := models.Sight(models.Vec{}, s.Vel)
	spread := math.Sqrt(s.VV.Along(ahead) + measure.Square(wallWidth*limit))
	room := (wallAt*limit - speed) / spread
	if room > beyond {
		return 1
	}
	mass := loose + (1-loose)*math.Erfc(-room/math.Sqrt2)/2
	slope := (1 - loose) * math.Exp(-room*room/2) / (math.Sqrt(2*math.Pi) * mass)
	step, lose := -slope/spread, slope*(slope+room)/(spread*spread)
	pos, vel, extra := s.PV.Apply(ahead), s.VV.Mat().Apply(ahead), s.VE.T().Apply(ahead) // covariances with the speed
	s.Pos, s.Vel, s.Extra = s.Pos.Add(pos.Scale(step)), s.Vel.Add(vel.Scale(step)), s.Extra.Add(extra.Scale(step))
	s.PP, s.VV, s.EE = s.PP.Sub(pos.Square().Scale(lose)), s.VV.Sub(vel.Square().Scale(lose)), s.EE.Sub(extra.Square().Scale(lose))
	s.PV, s.PE, s.VE = s.PV.Sub(pos.Outer(vel).Scale(lose)), s.PE.Sub(pos.Outer(extra).Scale(lose)), s.VE.Sub(vel.Outer(extra).Scale(lose))
	return mass
}

// SlowRatio returns the factor by which the slow half of new targets changes the
// likelihood of a track's second measurement. The belief knows only MaxSpeed.
func (m *Model) SlowRatio(first *Update, second *measure.Measurement, likelihood float64) float64 {
	start := &first.Belief[0]
	if m.SlowSpeed == 0 || start.Vel != (models.Vec{}) { // a measured velocity says more
		return 1
	}
	reach := measure.Square(SpeedSigma * m.SlowSpeed * (second.Time - first.Time))
	slow := measure.Gaussian(second.Position().Sub(start.Pos), start.PP.Add(second.Covariance()).Add(measure.Round(reach)))
	return (1 + slow/likelihood) / 2
}
