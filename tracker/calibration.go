package tracker

import (
	"cmp"
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// calibration is what has been learned about a sensor.
type calibration struct {
	figures

	rhythm                   learn.Period
	rangeNoise, bearingNoise learn.Noise
	clutter                  learn.Clutter

	plots                     uint64
	farthest                  float64    // m, of its plots
	traffic                   learn.Mean // plots a step
	used                      learn.Mean // whether a plot went to a confirmed track
	nis                       learn.Mean
	wild                      learn.Mean // whether a plot was wild
	gaps                      learn.Mean // whether a confirmed track's plot followed a miss
	repeats                   learn.Mean // whether a miss of a target that came back was followed by another
	trueReplies, falseReplies learn.Mean // whether a plot held a transponder's reply

	// A sensor that starts meets many targets at once.
	firstPlots float64    // tracks that its first scan started
	firstLost  learn.Mean // whether such a track missed its second plot
}

// figures are the values in use, which recalibrate derives from the sensor's
// description and what has been learned.
type figures struct {
	period     float64 // s
	rangeVar   float64 // m²
	bearingVar float64 // rad²
	wildChance float64
	pd         float64
	missAgain  float64 // chance that a miss follows a miss

	area         float64 // m² of cover
	falsePlots   float64 // a scan
	clutterShare float64 // of the plots that bunch on the clutter map: at first they may be a swarm
	newTargets   float64 // a scan
	firstOdds    float64 // that a plot of the first scan is a target
}

const (
	assumedPeriod = 4 // s, until the plots show it

	// The first scan, and the time that its tracks take to be confirmed.
	firstScan    = 1
	startupScans = 3.5
)

// What is expected of any radar, until its plots show otherwise.
const (
	usualWildChance = 0.003
	maxWildChance   = 0.1
	usualBirths     = 0.6  // new targets a scan
	fewestFalse     = 0.05 // false plots a scan
	// Bearings also wander slowly, with multipath and the antenna's encoder,
	// which the jitter from scan to scan does not show. In degrees.
	bearingWander = 0.008
)

// recalibrate refreshes the figures.
func (s *sensor) recalibrate(config *Config) {
	f := &s.figures
	f.period = cmp.Or(s.Period, min(max(cmp.Or(s.rhythm.Value(), assumedPeriod), minPeriod), maxPeriod))
	f.rangeVar, f.bearingVar = square(s.SigmaRange), square(s.SigmaBearing*models.Degree)
	f.wildChance, f.pd, f.missAgain = usualWildChance, s.Pd, 1-s.Pd
	if config.SelfCalibrate {
		f.rangeVar *= s.rangeNoise.Scale()
		jitter := f.bearingVar * s.bearingNoise.Scale()
		f.bearingVar = max(jitter, min(jitter+square(bearingWander*models.Degree), f.bearingVar))
		f.wildChance = min(max(s.wild.With(usualWildChance, 100), 0.001), maxWildChance)
		f.pd = 1 - s.gaps.With(1-s.Pd, 100)
		f.missAgain = s.repeats.With(max(1-s.Pd, 0.15), 10)
	}
	f.pd, f.missAgain = min(max(f.pd, 0.01), 0.99), min(max(f.missAgain, 0.01), 0.99)

	const leastCover = 200 // s of travel at the greatest speed
	f.area = math.Pi * square(cmp.Or(s.MaxRange, max(s.farthest, leastCover*config.MaxSpeed)))
	f.newTargets = s.clutter.BirthRate(usualBirths)

	// Of the first scan's plots, as many are false as the sensor's description
	// says, or as fail to show again.
	expected := max(s.firstPlots/min(max(s.awake, 0.25), firstScan), s.FalsePlots+10)
	lost := (s.firstLost.With(0, 5) - (1 - f.pd)) / f.pd
	falseShare := min(max(s.FalsePlots/expected, lost, 0.02), 0.98)
	f.firstOdds = (1 - falseShare) / falseShare
	if s.awake < startupScans {
		f.falsePlots, f.clutterShare = max(s.FalsePlots, falseShare*expected), min(25*square(falseShare), 1)
	} else {
		f.falsePlots, f.clutterShare = max(s.clutter.FalseRate(s.FalsePlots), fewestFalse), 1
	}
}

// calibrated reports whether a plot that looks wild is so. If many do, it is
// rather the noise that is understated, and they must count in learning it.
func (s *sensor) calibrated() bool { return s.nis.Weight > 50 && s.wildChance < maxWildChance }

// noteRange widens the cover that the sensor has shown. Unless it is trusted,
// one plot moves it only a little.
func (s *sensor) noteRange(distance float64, trusted bool) {
	if !trusted {
		distance = min(distance, 1.02*s.farthest)
	}
	s.farthest = max(s.farthest, distance)
}

// wake notes that the sensor starts, or comes back.
func (s *sensor) wake() { s.awake, s.firstPlots, s.firstLost = 0, 0, learn.Mean{} }

func (s *sensor) forgetNoise() { s.rangeNoise, s.bearingNoise = learn.Noise{}, learn.Noise{} }

// age lets one step pass.
func (s *sensor) age() {
	const (
		quick = 1 - 1./(4*stepsPerScan)   // a memory of 4 scans
		slow  = 1 - 1./(150*stepsPerScan) // and of 150
	)
	s.traffic.Fade(quick)
	s.used.Fade(quick)
	s.lag *= 1 - 1./(20*stepsPerScan)
	if s.silent() && len(s.pending) == 0 {
		return
	}
	s.awake += 1. / stepsPerScan
	if s.MaxRange > 0 && s.farthest > s.MaxRange {
		s.farthest *= slow
	}
	s.clutter.Pass(1. / stepsPerScan)
	for _, mean := range [...]*learn.Mean{&s.nis, &s.wild, &s.gaps, &s.repeats, &s.trueReplies, &s.falseReplies} {
		mean.Fade(slow)
	}
}

func square(x float64) float64 { return x * x }
