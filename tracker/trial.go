package tracker

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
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
	if x.after = track.fixBefore(e.Time); !track.canInsert(x.after) {
		return false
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
	return x.fit.Likelihood*x.evidence > 0 && k.inGate(track, x)
}

func (t *Tracker) inGate(k *track, x *trial) bool {
	switch {
	case k.hits == 1:
		return x.fit.Distance < t.gate && t.withinStride(k.latest(), &x.z)
	case x.kinship >= sameAddress:
		return true
	case k.waited > longCoast: // its gate is wide enough as it is
		return x.fit.Distance < t.gate && x.height.trusted
	}
	return x.fit.Distance < manoeuvreGate*t.gate || t.mayBeWild(x)
}

// withinStride reports whether a target can get from a first plot to a second.
func (t *Tracker) withinStride(first *fix, second *measurement) bool {
	z := &second.polar
	distance, direction := models.Sight(first.polar.Position(), z.Position())
	noise := first.belief[0].PP.Add(z.Covariance(z.Range, z.Direction)).Along(direction)
	return distance < t.config.MaxSpeed*math.Abs(second.time-first.time)+3*math.Sqrt(noise)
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
