package tracker

import (
	"math"
	"math/bits"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// measurement is a plot as the filters take it.
type measurement struct {
	time       float64
	height     float64 // m, at which its slant range was corrected
	polar      models.Polar
	wildChance float64
	rate       imm.RangeRate // zero if the plot has none
}

func (z *measurement) hasRate() bool { return z.rate.Variance > 0 }

// measure turns a plot into the trial's measurement of a track, or of a new
// one if that is nil.
func (k *worker) measure(track *track, e *entry) {
	x, s := &k.trial, k.window.sensor
	x.raw = e.raw
	if x.height.value != e.raw.height {
		x.raw = k.place(s, e.sighting, x.height.value)
	}
	z := &x.z
	z.time, z.height, z.wildChance = e.Time, x.raw.height, s.wildChance
	k.window.measure(&z.polar, &x.raw, x.height.variance)
	z.rate = imm.RangeRate{}
	if e.RangeRate.Valid {
		const garbled = 0.02 // of range rates
		level, rise := math.Sqrt(1+square(x.raw.rise)), x.raw.rise
		z.rate = imm.RangeRate{
			Radar:    s.at,
			Value:    e.RangeRate.Value*level - x.height.climb*rise,
			Variance: square(s.SigmaRangeRate*level) + x.height.climbVar*rise*rise,
			Floor:    garbled / (2 * k.config.MaxSpeed),
		}
	}
	if track == nil {
		return
	}

	z.polar.RangeVar += x.height.jump(&x.raw)
	trail := &s.trails[x.track]
	z.polar.RangeVar += s.rangeVar * excess(trail.rangeScale)
	z.polar.BearingVar *= 1 + excess(trail.bearingScale)

	// Until biases are known, sensors disagree by more than their noise.
	others := track.holders &^ s.bit()
	if others != 0 && k.config.EstimateBias {
		const doubtFactor = 1.5 // as the error is the same in plot after plot
		at, other := z.polar.Position(), k.sensors[bits.TrailingZeros64(others)]
		doubt := k.biases.Doubt(learn.ViewOf(s.index, s.at, at), learn.ViewOf(other.index, other.at, at))
		z.polar.RangeVar += doubtFactor * max(doubt.Along(z.polar.Direction), 0)
		z.polar.BearingVar += doubtFactor * max(doubt.Along(z.polar.Direction.Right()), 0) / square(z.polar.Range)
	}
}

// measure sets z to the measurement for a placement whose height has a variance.
func (w *window) measure(z *models.Polar, p *placement, heightVar float64) {
	s, rise2 := w.sensor, p.rise*p.rise
	z.Radar, z.Range, z.Direction = s.at, p.distance, p.direction
	if w.bias != (models.Vec{}) {
		z.Direction = p.direction.Scale(w.unturn.Y).Sub(p.direction.Right().Scale(w.unturn.X))
		z.Range = max(p.distance-w.bias.X*math.Sqrt(1+rise2), minRange)
	}
	z.RangeVar = s.rangeVar*(1+rise2) + heightVar*rise2
	z.BearingVar = s.bearingVar + s.acrossFloor()/square(z.Range)
}

// acrossFloor returns the variance, in m², that bearings have even close by,
// since a target is no point.
func (s *sensor) acrossFloor() float64 { return min(s.rangeVar/2, 25) }
