package tune

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker"
)

const (
	motionPlots = 12_000 // in the sample that motion is fitted to
	// fewestMotionPlots is about an hour of one aircraft. Less says more about
	// those flights than about the traffic to come.
	fewestMotionPlots = 1000
	// motionSpread is the standard deviation of the logarithm of a setting
	// around the value that the fit starts from.
	motionSpread = 0.7
)

// knob is one setting of one mode.
type knob struct {
	mode  int
	key   string
	value *float64
}

// knobsOf lists the settings that are in use. One that is 0 has been switched off.
func knobsOf(motion *imm.Config) (knobs []knob) {
	for i := range motion.Modes {
		m := &motion.Modes[i]
		knobs = append(knobs, knob{i, "noise", &m.Noise})
		if m.Model != models.CV {
			knobs = append(knobs, knob{i, "onset", &m.Onset}, knob{i, "drift", &m.Drift})
		}
		if motion.Markov == nil && len(motion.Modes) > 1 {
			knobs = append(knobs, knob{i, "mean_time", &m.MeanTime})
		}
	}
	return slices.DeleteFunc(knobs, func(k knob) bool { return *k.value == 0 })
}

// fitMotion sets the modes to those that make a sample most likely, and returns
// notes for each. A setting that the plots do not move by two standard errors
// stays as it was, and the rest are fitted again without it.
func fitMotion(ctx context.Context, motion *imm.Config, s *sample, noiseOf func(int) noise) []notes {
	all := make([]notes, len(motion.Modes))
	for i := range all {
		all[i] = notes{}
	}
	knobs := knobsOf(motion)
	var moved []knob
	for i, f := range fitKnobs(ctx, motion, knobs, s, noiseOf) {
		k := knobs[i]
		switch {
		case math.Abs(math.Log(f.value / *k.value)) > 2*f.doubt:
			moved = append(moved, k)
		case f.doubt > motionSpread/2:
			all[k.mode][k.key] = "kept: the plots do not determine it"
		default:
			all[k.mode][k.key] = fmt.Sprintf("kept: the plots agree, with %s ± %.0f%%", brief(f.value), 100*f.doubt)
		}
	}
	for i, f := range fitKnobs(ctx, motion, moved, s, noiseOf) {
		k := moved[i]
		all[k.mode][k.key] = fmt.Sprintf("± %.0f%%; was %g", math.Ceil(100*f.doubt), *k.value)
		*k.value = rounded(f.value, 3)
	}
	return all
}

// fitKnobs returns the best values for some settings of a motion, which it
// leaves as it found it.
func fitKnobs(ctx context.Context, motion *imm.Config, knobs []knob, s *sample, noiseOf func(int) noise) []fitted {
	if len(knobs) == 0 {
		return nil
	}
	set := func(values []float64) {
		for i, k := range knobs {
			*k.value = values[i]
		}
	}
	p := posterior{spread: motionSpread, likelihoods: func(values []float64) []float64 {
		set(values)
		return s.likelihoods(*motion, noiseOf)
	}}
	for _, k := range knobs {
		p.priors = append(p.priors, *k.value)
	}
	defer set(p.priors)
	return p.maximise(ctx)
}

// choosePreset names the kind of the targets, and gives the reason. Speed
// decides where it can, and else the likelihood of the plots.
func choosePreset(found []evidence, s *sample, noiseOf func(int) noise) (tracker.Preset, string) {
	const most = 0.97 // the rest may be false tracks
	var speeds []float64
	for _, e := range found {
		for _, trail := range e.trails {
			for _, seen := range trail[min(shortestRun-1, len(trail)):] {
				speeds = append(speeds, seen.speed)
			}
		}
	}
	speed := quantile(speeds, most)
	reason := fmt.Sprintf("%.0f%% of tracked plots are below %.0f m/s", 100*most, math.Ceil(speed))
	civil, agile := tracker.Civil.Config(), tracker.Agile.Config()
	switch {
	case speed < tracker.Surface.Config().MaxSpeed:
		return tracker.Surface, reason
	case speed > civil.MaxSpeed:
		return tracker.Agile, reason
	case floats.Sum(s.likelihoods(agile.Motion, noiseOf)) > floats.Sum(s.likelihoods(civil.Motion, noiseOf)):
		return tracker.Agile, reason + ", and it fits their manoeuvres better than civil"
	}
	return tracker.Civil, reason + ", and it fits their manoeuvres better than agile"
}
