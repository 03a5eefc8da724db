package tune

import (
	"context"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker"
)

const noisePlots = 5000 // in the sample that one sensor's noise is fitted to

// inUse returns the noise that the tracker had come to by the end of a pass.
func (e *evidence) inUse() noise { return noise{e.health.SigmaRange, e.health.SigmaBearing} }

// fitNoise sets the noise of a sensor to that which makes a sample of its plots
// most likely.
func fitNoise(ctx context.Context, sensor *tracker.Sensor, start noise, s *sample, motion imm.Config) notes {
	p := posterior{
		priors: []float64{start.sigmaRange, start.sigmaBearing}, spread: 1,
		likelihoods: func(values []float64) []float64 {
			return s.likelihoods(motion, func(int) noise { return noise{values[0], values[1]} })
		},
	}
	fits := p.maximise(ctx)
	setNoise(sensor, noise{fits[0].value, fits[1].value})
	return notes{"sigma_range": percent(fits[0].doubt, s.plots), "sigma_bearing": percent(fits[1].doubt, s.plots)}
}

// setNoise keeps to what a config may say.
func setNoise(sensor *tracker.Sensor, n noise) {
	sensor.SigmaRange = min(max(rounded(n.sigmaRange, 3), 1e-3), 10e3)
	sensor.SigmaBearing = min(max(rounded(n.sigmaBearing, 3), 1e-5), 20)
}
