package kalman

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// NEES returns the normalised estimation error squared, eᵀ P⁻¹ e. If the
// covariance is honest it is chi-square, with as many degrees of freedom as the
// state has elements. P must be positive definite. angles are the indexes of
// the elements that are angles.
func NEES(estimate Gaussian, truth []float64, angles ...int) (float64, error) {
	n := len(estimate.Mean)
	if err := cmp.Or(estimate.check("estimate", n), checkVector("truth", truth, n), checkAngles("truth", angles, n)); err != nil {
		return 0, err
	}
	root, err := cholesky("estimate covariance", estimate.Cov)
	if err != nil {
		return 0, err
	}
	nees := root.distance(minus(estimate.Mean, truth, angles))
	if !finite(nees) {
		return 0, fmt.Errorf("%w: NEES", ErrNotFinite)
	}
	return nees, nil
}

// maxFreedom is as far as the chi-square quantile is reliable.
const maxFreedom = 1e9

// ConsistencyBand returns the interval that holds, with a probability between 0
// and 1, the mean of count independent NIS or NEES values of vectors of that
// size. A mean above it shows an overconfident filter, one below it a timid one.
// NIS values of successive steps are independent; NEES values are not, so take
// each from a run of its own. size times count is at most a thousand million.
func ConsistencyBand(size, count int, probability float64) (low, high float64, err error) {
	freedom := float64(size) * float64(count)
	if size < 1 || count < 1 || freedom > maxFreedom {
		return 0, 0, fmt.Errorf("%w: size %d and count %d, want 1 or more and a product up to %g", ErrRange, size, count, maxFreedom)
	}
	if !finite(probability) || probability <= 0 || probability >= 1 {
		return 0, 0, fmt.Errorf("%w: probability is %v, want one between 0 and 1", ErrRange, probability)
	}
	sum := distuv.ChiSquared{K: freedom}
	return sum.Quantile((1-probability)/2) / float64(count), sum.Quantile((1+probability)/2) / float64(count), nil
}

// ObservableRank returns the rank of [H; H F; …; H Fⁿ⁻¹] for an n×n F and an m×n
// H. The measurements determine the whole state if it is n. F may as well be the
// A of a [ContinuousMotion], and both may be Jacobians, for a local answer.
//
// It grows an orthonormal basis of the rows, since the powers of F would soon
// all look alike. A part of a row below 1e-11 of its length counts as none.
func ObservableRank(f, h mat.Matrix) (int, error) {
	n, _ := dims(f)
	m, _ := dims(h)
	if err := cmp.Or(checkMatrix("F", f, n, n), checkMatrix("H", h, m, n)); err != nil {
		return 0, err
	}
	var basis [][]float64
	for i := range m {
		basis = extend(basis, mat.Row(nil, i, h))
	}
	for i := 0; i < len(basis) && len(basis) < n; i++ {
		basis = extend(basis, apply(f.T(), basis[i]))
	}
	return len(basis), nil
}

// extend adds to an orthonormal basis the part of v that it lacks, if any. It
// overwrites v.
func extend(basis [][]float64, v []float64) [][]float64 {
	const tolerance = 1e-11
	length := floats.Norm(v, 2)
	for range 2 { // Gram-Schmidt twice is enough to be orthogonal to rounding
		for _, b := range basis {
			floats.AddScaled(v, -floats.Dot(v, b), b)
		}
	}
	if rest := floats.Norm(v, 2); rest > tolerance*length {
		floats.Scale(1/rest, v)
		return append(basis, v)
	}
	return basis
}
