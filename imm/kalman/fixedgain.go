package kalman

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// FixedGain is a filter with a constant gain K and no covariance. With the gain
// from [SolveSteadyState] it is what the Kalman filter settles into when models
// and step never change. A call that fails leaves it as it was.
type FixedGain struct {
	mean []float64
	gain *mat.Dense
}

// NewFixedGain returns a filter of n states and m measured values, with an n×m
// gain. Two classics are of this kind:
//
//   - the alpha-beta filter, of position and velocity, has the gain [α, β/dt]ᵀ;
//   - the complementary filter of time constant τ takes a rate as its control
//     input, with F = 1 and B = dt, and has the gain dt/(τ+dt).
func NewFixedGain(mean []float64, gain mat.Matrix) (*FixedGain, error) {
	_, m := dims(gain)
	if err := cmp.Or(checkVector("mean", mean, len(mean)), checkMatrix("gain", gain, len(mean), m)); err != nil {
		return nil, err
	}
	return &FixedGain{mean: slices.Clone(mean), gain: mat.DenseCopyOf(gain)}, nil
}

func (f *FixedGain) check() error {
	if f == nil || f.gain == nil {
		return fmt.Errorf("%w: filter", ErrMissing)
	}
	return nil
}

// Mean returns the estimate.
func (f *FixedGain) Mean() []float64 {
	if f == nil {
		return nil
	}
	return slices.Clone(f.mean)
}

// Predict moves the estimate dt ≥ 0 ahead. It does not ask for the motion's noise.
func (f *FixedGain) Predict(motion Motion, dt float64) error {
	if err := f.check(); err != nil {
		return err
	}
	motion, err := bindStep(motion, len(f.mean), dt)
	if err != nil {
		return err
	}
	return f.set("motion result", slices.Clone(motion.Move(f.Mean(), dt)))
}

// Update adds K times the residual of the measurement z, and returns that
// residual. It does not ask for the sensor's noise.
func (f *FixedGain) Update(sensor Sensor, z []float64) (residual []float64, err error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if isNil(sensor) {
		return nil, fmt.Errorf("%w: sensor", ErrMissing)
	}
	_, m := f.gain.Dims()
	expected, angles := sensor.Measure(f.Mean()), anglesOf(sensor)
	err = cmp.Or(checkVector("sensor result", expected, m), checkVector("measurement", z, m), checkAngles("sensor", angles, m))
	if err != nil {
		return nil, err
	}
	residual = minus(z, expected, angles)
	if err := f.set("updated mean", plus(f.mean, apply(f.gain, residual))); err != nil {
		return nil, err
	}
	return residual, nil
}

func (f *FixedGain) set(name string, mean []float64) error {
	if err := checkVector(name, mean, len(f.mean)); err != nil {
		return err
	}
	f.mean = mean
	return nil
}

// SteadyState is the limit of the Kalman filter of n states and m measured values.
type SteadyState struct {
	Gain      *mat.Dense    // n×m
	Predicted *mat.SymDense // the covariance before each update
	Updated   *mat.SymDense // the covariance after it
}

// SolveSteadyState solves the discrete algebraic Riccati equation. R must be
// positive definite. It fails with [ErrUnobservable] if there is no gain under
// which errors die away: a part of the state that does not decay by itself is
// either not measured or not driven by Q.
func SolveSteadyState(motion LinearMotion, sensor LinearSensor) (SteadyState, error) {
	n, _ := dims(motion.F)
	if err := cmp.Or(motion.check(n), checkCovariance("Q", motion.Q, n), sensor.check(n)); err != nil {
		return SteadyState{}, err
	}
	root, err := cholesky("R", sensor.R)
	if err != nil {
		return SteadyState{}, err
	}
	predicted, ok := riccati(motion.F, motion.Q, mul(sensor.H.T(), root.solve(sensor.H)))
	if !ok {
		return SteadyState{}, fmt.Errorf("%w: no gain makes the filter stable", ErrUnobservable)
	}
	z := make([]float64, sensor.R.SymmetricDim())
	m, err := sensorModel(sensor, n, z)
	if err != nil {
		return SteadyState{}, err
	}
	update, err := condition(linearize, Gaussian{Mean: make([]float64, n), Cov: predicted}, m, z)
	if err != nil {
		return SteadyState{}, err
	}
	return SteadyState{Gain: mat.DenseCopyOf(update.gain), Predicted: predicted, Updated: update.posterior.Cov}, nil
}

// riccati is the doubling algorithm: round k gives the covariance p after 2ᵏ
// steps, and the matrix f that carries a starting error that far. It has
// converged when f has vanished. seen is Hᵀ R⁻¹ H.
func riccati(f, p, seen mat.Matrix) (*mat.SymDense, bool) {
	const rounds = 48 // many more, and rounding alone could make f vanish
	n, _ := f.Dims()
	for range rounds {
		w, ok := invert(add(identity(n), mul(p, seen)))
		if !ok {
			return nil, false
		}
		fw := mul(f, w)
		p = symmetric(add(p, mul(mul(fw, p), f.T())))
		seen = symmetric(add(seen, sandwich(f.T(), mul(seen, w))))
		if f = mul(fw, f); mat.Norm(f, math.Inf(1)) < epsilon*epsilon {
			return symmetric(p), true
		}
	}
	return nil, false
}
