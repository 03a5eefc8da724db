package tracker

import (
	"math"
	"math/bits"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// trial is a plot held against a track. The update of the usual track, which
// has one candidate, goes on from the trial that gated it.
type trial struct {
	track int
	entry *entry

	after     int // index in the track's history of the fix before the plot, or none
	predicted imm.Belief
	height    heightTrial
	raw       placement
	z         measurement
	fit       imm.Fit
	kinship   float64 // likelihood ratio of its codes
	evidence  float64 // likelihood ratio of all that the plot says besides its position
}

// try fills the worker's trial, and reports whether the plot is in the gate.
func (k *worker) try(i int, e *entry) bool {
	track, x := &k.tracks[i], &k.trial
	x.track, x.entry = i, e
	if x.after = track.fixBefore(e.Time); x.after <= 0 && len(track.history) >= maxHistory || x.after == none && track.hits > len(track.history) {
		return false // older than all that is kept
	}
	from := &track.history[max(x.after, 0)]
	k.bank.Predict(x.predicted, from.belief, e.Time-from.time)

	x.height = k.tryHeight(&track.altitude, e)
	k.measure(track, e)
	k.bank.Compare(&x.fit, x.predicted, &x.z.polar, x.z.wildChance)
	x.kinship = track.identity.evidence(&e.Plot)
	x.evidence = x.height.evidence * x.kinship
	if s := k.window.sensor; e.hasReply || track.altitude.known() {
		x.evidence *= kindShare(&s.trueReplies, e.hasReply)
	}
	if x.z.hasRate() {
		x.evidence *= x.z.rate.Likelihood(x.predicted) * 2 * k.config.MaxSpeed
	}
	if !(x.fit.Likelihood*x.evidence > 0) {
		return false
	}
	if track.hits == 1 {
		step := x.z.polar.Position().Sub(from.polar.Position())
		_, direction := models.Sight(models.Vec{}, step)
		noise := from.belief[0].PP.Add(x.z.polar.Covariance(x.z.polar.Range, x.z.polar.Direction))
		return x.fit.Distance < k.gate &&
			step.Dot(direction) < k.config.MaxSpeed*math.Abs(e.Time-from.time)+3*math.Sqrt(noise.Along(direction))
	}
	if track.waited > longCoast { // its gate is wide enough as it is
		return x.fit.Distance < k.gate && x.height.trusted || x.kinship >= sameAddress
	}
	return x.fit.Distance < manoeuvreGate*k.gate || x.kinship >= sameAddress || k.mayBeWild(x)
}

const (
	longCoast = 3 // scans
	// A hard manoeuvre may lie so many times the gate away, and is then
	// weighed by the tail of its likelihood.
	manoeuvreGate = 3

	// The scale of the wildest errors: so many times the usual ones, and in
	// bearing so many degrees more, which is about half a beam's width.
	wildSigmas  = 8
	wildBearing = 0.6
	// doubtFactor allows for a bias's error being the same in plot after plot.
	doubtFactor = 1.5
)

func wildRangeVar(s *sensor) float64 { return square(wildSigmas) * s.rangeVar }

func wildBearingVar(s *sensor) float64 {
	return square(wildSigmas)*s.bearingVar + square(wildBearing*models.Degree)
}

// mayBeWild reports whether a plot is inside the gate that wild errors would
// give. Those of real radars are mostly in bearing.
func (t *Tracker) mayBeWild(x *trial) bool {
	z, lead := x.z.polar, &x.predicted[0]
	for i := range x.predicted {
		if x.predicted[i].Probability > lead.Probability {
			lead = &x.predicted[i]
		}
	}
	s := t.window.sensor
	z.RangeVar += wildRangeVar(s)
	z.BearingVar += wildBearingVar(s)
	inverse, _ := lead.PP.Add(z.Covariance(z.Range, z.Direction)).Inverse()
	return inverse.Along(z.Position().Sub(lead.Pos)) < t.gate
}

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
		at, other := z.polar.Position(), k.sensors[bits.TrailingZeros64(others)]
		doubt := k.biases.Doubt(learn.ViewOf(s.index, s.at, at), learn.ViewOf(other.index, other.at, at))
		z.polar.RangeVar += doubtFactor * max(doubt.Along(z.polar.Direction), 0)
		z.polar.BearingVar += doubtFactor * max(doubt.Along(z.polar.Direction.Right()), 0) / square(z.polar.Range)
	}
}
