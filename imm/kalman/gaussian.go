package kalman

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Gaussian is an estimate of a state of n elements. Filters copy the ones they
// are given, and the ones they return belong to the caller.
type Gaussian struct {
	Mean []float64     // n, at least 1
	Cov  *mat.SymDense // n×n, positive semi-definite
}

// Diagonal returns the covariance of independent errors with these variances.
func Diagonal(variances ...float64) *mat.SymDense {
	if len(variances) == 0 {
		return &mat.SymDense{}
	}
	s := mat.NewSymDense(len(variances), nil)
	for i, v := range variances {
		s.SetSym(i, i, v)
	}
	return s
}

// check requires a valid Gaussian of n elements.
func (g Gaussian) check(name string, n int) error {
	if err := checkVector(name+" mean", g.Mean, n); err != nil {
		return err
	}
	return checkCovariance(name+" covariance", g.Cov, n)
}

// head returns a copy of the marginal of the first n elements.
func (g Gaussian) head(n int) Gaussian {
	cov := mat.NewSymDense(n, nil)
	cov.CopySym(g.Cov)
	return Gaussian{Mean: slices.Clone(g.Mean[:n]), Cov: cov}
}

func (g Gaussian) clone() Gaussian { return g.head(len(g.Mean)) }

// merge returns the mean and covariance of a mixture whose weights sum to 1.
// A part without a covariance is a point. Angles are averaged as offsets from
// the heaviest part.
func merge(parts []Gaussian, weights []float64, angles []int) Gaussian {
	centre := parts[floats.MaxIdx(weights)].Mean
	n := len(centre)
	mean := slices.Clone(centre)
	for i, part := range parts {
		floats.AddScaled(mean, weights[i], minus(part.Mean, centre, angles))
	}
	cov := mat.NewSymDense(n, nil)
	var weighted mat.SymDense
	for i, part := range parts {
		cov.SymRankOne(cov, weights[i], mat.NewVecDense(n, minus(part.Mean, mean, angles)))
		if part.Cov != nil {
			weighted.ScaleSym(weights[i], part.Cov)
			cov.AddSym(cov, &weighted)
		}
	}
	return Gaussian{Mean: mean, Cov: cov}
}
