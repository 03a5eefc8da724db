package kalman

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// NewRobust returns a copy of base whose update is Huber's M-estimate, found by
// iteratively reweighted least squares. A value that still lies more than
// threshold standard deviations from the updated state is given less weight,
// so that an outlier's pull is bounded however far off it is. The threshold is
// above 0; the usual 1.345 costs 5% of efficiency on Gaussian noise.
//
// R must be positive definite. The prior is trusted, so a state that really
// jumps is followed slowly. Update returns the innovation before reweighting,
// whose NIS shows the outliers; an [IMM] weighs its modes by that one too.
func NewRobust(base *Filter, threshold float64) (*Filter, error) {
	if err := base.check(); err != nil {
		return nil, err
	}
	if !finite(threshold) || threshold <= 0 {
		return nil, fmt.Errorf("%w: threshold is %v, want a finite one above 0", ErrRange, threshold)
	}
	f := *base
	f.huber = threshold
	return &f, nil
}

// Every round lowers Huber's cost, so stopping at the limit does no harm.
const (
	huberRounds    = 100
	huberTolerance = 1e-9
)

// robustUpdate updates with the R under which least squares gives Huber's estimate.
func (f *Filter) robustUpdate(sensor model, z []float64, innovation Innovation) (belief, error) {
	root, err := cholesky("sensor noise", sensor.noise)
	if err != nil {
		return nil, err
	}
	predicted := sub(innovation.Cov, sensor.noise) // H P Hᵀ
	inflation := make([]float64, sensor.size)      // of each whitened variance
	for range huberRounds {
		s, err := cholesky("covariance of the sensor's prediction", symmetric(add(predicted, sensor.noise)))
		if err != nil {
			return nil, err
		}
		// An update would leave the residual R S⁻¹ ν.
		next := root.whiten(apply(s.solve(sensor.noise).T(), innovation.Residual))
		for i, left := range next {
			next[i] = max(1, math.Abs(left)/f.huber)
		}
		sensor.noise = symmetric(sandwich(root.lower, mat.NewDiagDense(len(next), next)))
		if floats.EqualApprox(next, inflation, huberTolerance) {
			break
		}
		inflation = next
	}
	b, _, err := f.belief.update(f.rule, sensor, z)
	return b, err
}
