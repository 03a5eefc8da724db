package gate

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// measure turns a plot into a measurement, at the height that it and a track agree on.
func (h *Hypothesis) measure(k *track.Track, p *Plot) {
	w, z := h.window, &h.Z
	s := w.Sensor
	k.Altitude.Compare(&h.Height, s, p.Plot, w.Model.ClimbNoise())
	h.Ground = p.Ground
	if h.Height.Value != p.Ground.Height {
		h.Ground = s.Project(p.Plot, h.Height.Value)
	}
	z.Time, z.Height, z.OutlierChance = p.Seen, h.Ground.Height, s.OutlierChance
	w.measure(&z.Polar, &h.Ground, h.Height.Variance, p.Noise)
	z.Spread, z.Rate, z.VelocityVar, h.RateSample = models.Sym{}, imm.RangeRate{}, 0, calibrate.RateSample{}
	if p.RangeRate.Valid && p.Form != measure.Position {
		h.measureRate(k, p)
	}
	if p.Speed.Valid && p.Pose.Heading.Valid {
		h.measureVelocity(p)
	}
}

// Shares of garbled range rates. A track's first cannot be checked, and a
// target that is faster than any before may be the first to fold.
const garbledRates, garbledFirstRates = 0.02, 0.3

// measureRate holds a plot's range rate against the track, and adds it to the
// measurement if the sensor's rates are usable.
func (h *Hypothesis) measureRate(k *track.Track, p *Plot) {
	s, ground := h.window.Sensor, &h.Ground
	level, direction := math.Sqrt(1+measure.Square(ground.Rise)), h.Z.Polar.Direction
	climb, climbVar := h.Height.Climb*ground.Rise, h.Height.ClimbVar*ground.Rise*ground.Rise
	noise := measure.Square(s.Spec.SigmaRangeRate*level) + climbVar

	garbled, expectedVar := garbledFirstRates, measure.Square(h.window.Model.MaxSpeed)
	sample := calibrate.RateSample{Given: p.RangeRate.Value, Platform: s.Velocity.Dot(direction) / level}
	if len(k.History) > 0 {
		e := h.window.Model.Bank.Combine(h.Predicted)
		garbled, expectedVar = garbledRates, e.VV.Along(direction)
		sample.Expected, sample.Sigma = (e.Vel.Dot(direction)+climb)/level, math.Sqrt(expectedVar+noise)/level
		h.RateSample = sample
	}
	if rates := &s.Rates; rates.Verdict == calibrate.RatesUsable && rates.Resolves(expectedVar) {
		h.rateSpan = 2 * h.window.Model.MaxSpeed
		if rates.Fold > 0 {
			h.rateSpan = rates.Fold
		}
		h.Z.Rate = imm.RangeRate{
			Radar:    ground.Origin,
			Value:    rates.Unfolded(sample.Given, sample.Expected, sample.Platform)*level - climb,
			Variance: noise, Floor: garbled / h.rateSpan,
		}
	}
}

// measureVelocity adds the velocity that a target reports to the measurement.
func (h *Hypothesis) measureVelocity(p *Plot) {
	// Its error: that of the receiver, and a part of the speed for being up to a second old.
	const least, share = 0.3, 0.015 // m/s
	place := h.window.Network.Plane.Place(h.Z.Polar.Position())
	toTrue := place.ToTrue() // a turn and a stretch, so its transpose undoes it up to a factor
	east, north := math.Sincos(p.Pose.Heading.Value * models.Degree)
	scale := p.Speed.Value / place.Lift(h.Z.Height) / (toTrue.XX*toTrue.XX + toTrue.XY*toTrue.XY)
	h.Z.Velocity, h.Z.VelocityVar = toTrue.T().Apply(models.Vec{X: east, Y: north}).Scale(scale), measure.Square((least+share*p.Speed.Value)*measure.Stretch(h.Z.Position()))
}

// widen adds to the measurement the errors that are a track's own.
func (h *Hypothesis) widen(k *track.Track, p *Plot) {
	s, network, z := h.window.Sensor, h.window.Network, &h.Z.Polar
	contact := k.With(s.Index)
	z.RangeVar += s.RangeVar * p.Noise * contact.RangeNoise.Excess()
	z.BearingVar *= 1 + contact.BearingNoise.Excess()

	if k.Extent.Large() && !p.Replied {
		h.Z.Spread = k.Spread()
	}
	if !k.HeldByOthers(s.Index) {
		return
	}
	h.Z.Spread = h.Z.Spread.Add(measure.Round(k.Mismatch(contact)))

	// Until they are registered, sensors disagree by more than their noise. A
	// position sensor that holds the track has brought it to the truth.
	if network.EstimateBias && (!s.Spec.Position || !contact.Held()) {
		const repeated = 1.5 // as the error is the same in plot after plot
		difference := network.Difference(s, network.Sensors[k.OtherHolder(s.Index)], z.Position(), k.Vel)
		h.Z.Spread = h.Z.Spread.Add(network.Registration.Residual(&difference).Scale(repeated))
	}
}
