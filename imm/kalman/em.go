package kalman

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// FitConfig steers [FitNoise]. The zero value fits both Q and R.
type FitConfig struct {
	KeepQ, KeepR bool // leave that noise as its model gives it
	// MaxIterations limits the passes over the data; 0 stands for 200.
	MaxIterations int
	// Tolerance ends the fit when an iteration changes the log likelihood by
	// less than this for each measurement; 0 stands for 1e-6.
	Tolerance float64
}

// Fit is the noise that explains a recording best.
type Fit struct {
	Q *mat.SymDense // of one step of dt; nil if kept
	R *mat.SymDense // nil if kept
	// LogLikelihood is that of the recording under Q and R.
	LogLikelihood float64
	Iterations    int
	Converged     bool // false if MaxIterations ended the fit
}

// FitNoise finds the Q and R of greatest likelihood by expectation maximisation
// (Shumway and Stoffer). The measurements zs come from one sensor, each dt after
// the last, with nil for a missing one. f holds the prior and is not changed; it
// must be neither robust nor adaptive. Non-linear models are linearised.
//
// The fit starts from the models' own noise and finds a local maximum. It climbs
// slowly from a start that is much too small, and never from zero, so start large.
func FitNoise(f *Filter, motion Motion, sensor Sensor, dt float64, zs [][]float64, config FitConfig) (Fit, error) {
	e, err := newFitter(f, motion, sensor, dt, zs, config)
	if err != nil {
		return Fit{}, err
	}
	var fit Fit
	for {
		run, logLikelihood, err := e.expect(fit)
		if err != nil {
			return Fit{}, err
		}
		change := (logLikelihood - fit.LogLikelihood) / float64(e.measured)
		fit.Converged = fit.Iterations > 0 && math.Abs(change) < e.Tolerance
		fit.LogLikelihood = logLikelihood
		if fit.Converged || fit.Iterations == e.MaxIterations {
			return fit, nil
		}
		if fit.Q, fit.R, err = e.maximize(run); err != nil {
			return Fit{}, err
		}
		fit.Iterations++
	}
}

// fitter is a checked call of FitNoise.
type fitter struct {
	FitConfig
	prior    Filter
	motion   Motion
	sensor   model
	dt       float64
	zs       [][]float64
	measured int // how many of zs are not missing
}

func newFitter(f *Filter, motion Motion, sensor Sensor, dt float64, zs [][]float64, config FitConfig) (*fitter, error) {
	if _, err := f.estimate(); err != nil {
		return nil, err
	}
	if f.huber > 0 || f.learnt.active() {
		return nil, fmt.Errorf("%w: a robust or adaptive filter cannot fit noise", ErrRange)
	}
	if config.MaxIterations < 0 || !finite(config.Tolerance) || config.Tolerance < 0 || config.KeepQ && config.KeepR {
		return nil, fmt.Errorf("%w: %+v, want finite limits of 0 or more and a noise to fit", ErrRange, config)
	}
	config.MaxIterations, config.Tolerance = cmp.Or(config.MaxIterations, 200), cmp.Or(config.Tolerance, 1e-6)
	motion, err := bindStep(motion, f.size(), dt)
	if err != nil {
		return nil, err
	}
	e := &fitter{FitConfig: config, prior: *f, motion: motion, dt: dt, zs: zs}
	for k, z := range zs {
		if z == nil {
			continue
		}
		if e.sensor, err = sensorModel(sensor, f.size(), z); err != nil {
			return nil, fmt.Errorf("step %d: %w", k, err)
		}
		e.measured++
	}
	if e.measured == 0 {
		return nil, fmt.Errorf("%w: no measurements", ErrSize)
	}
	return e, nil
}

// expect filters the recording with the noise fitted so far.
func (e *fitter) expect(fit Fit) (*pass, float64, error) {
	run := &pass{filter: e.prior}
	var sum float64
	for k, z := range e.zs {
		logLikelihood, err := e.take(run, fit, z)
		if err != nil {
			return nil, 0, fmt.Errorf("iteration %d, step %d: %w", fit.Iterations, k, err)
		}
		sum += logLikelihood
	}
	return run, sum, nil
}

func (e *fitter) take(run *pass, fit Fit, z []float64) (logLikelihood float64, err error) {
	motion, err := motionModel(e.motion, run.filter.belief.point(), e.dt)
	if err != nil {
		return 0, err
	}
	if err := run.predict(motion.withNoise(fit.Q)); err != nil || z == nil {
		return 0, err
	}
	innovation, err := run.filter.update(e.sensor.withNoise(fit.R), z)
	return innovation.LogLikelihood, err
}

// maximize returns the mean squares of both noises, given the whole recording.
func (e *fitter) maximize(run *pass) (q, r *mat.SymDense, err error) {
	states, err := run.backward()
	if err != nil {
		return nil, nil, err
	}
	if !e.KeepQ {
		if q, err = motionSquare(run.links, states); err != nil {
			return nil, nil, err
		}
	}
	if !e.KeepR {
		r, err = e.sensorSquare(states[1:])
	}
	return q, r, err
}

// motionSquare averages w wᵀ for w = x' - f(x). As x = G x' plus an independent
// error, each term is a sum of squares, and Q cannot turn indefinite.
func motionSquare(links []link, states []Gaussian) (*mat.SymDense, error) {
	n := len(states[0].Mean)
	sum := mat.NewDense(n, n, nil)
	for k, l := range links {
		after := states[k+1]
		moved, f, err := l.motion.tangent(states[k].Mean)
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", k, err)
		}
		sum.Add(sum, gram(column(minus(after.Mean, moved, l.motion.angles))))
		sum.Add(sum, sandwich(sub(identity(n), mul(f, l.gain)), after.Cov))
		sum.Add(sum, sandwich(f, l.before.Cov))
	}
	return symmetric(scale(1/float64(len(links)), sum)), nil
}

// sensorSquare averages v vᵀ for v = z - h(x).
func (e *fitter) sensorSquare(states []Gaussian) (*mat.SymDense, error) {
	sum := mat.NewDense(e.sensor.size, e.sensor.size, nil)
	for k, z := range e.zs {
		if z == nil {
			continue
		}
		expected, h, err := e.sensor.tangent(states[k].Mean)
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", k, err)
		}
		sum.Add(sum, gram(column(minus(z, expected, e.sensor.angles))))
		sum.Add(sum, sandwich(h, states[k].Cov))
	}
	return symmetric(scale(1/float64(e.measured), sum)), nil
}

// withNoise returns m with that noise, unless it is nil.
func (m model) withNoise(noise *mat.SymDense) model {
	if noise != nil {
		m.noise = noise
	}
	return m
}
