package kalman

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SigmaPoints places the 2n+1 points of the scaled unscented transform, which
// lie α√(n+κ) standard deviations from the mean. Alpha 1, Beta 2, Kappa 0 is a
// sound start. Covariances stay positive if β + α²κ/n ≥ 0; otherwise a step
// may fail with [ErrIndefinite].
type SigmaPoints struct {
	Alpha float64 // spread; above 0, usually from 0.001 to 1
	Beta  float64 // added weight of the centre in covariances; 2 suits a Gaussian
	Kappa float64 // second spread; above -n
}

// NewUnscented returns the unscented Kalman filter (UKF) for additive noise.
// It needs no Jacobians. Points are drawn afresh for each step, along the
// columns of the covariance's lower Cholesky factor; an angle must not differ
// by half a turn or more between a point and the centre.
func NewUnscented(prior Gaussian, points SigmaPoints) (*Filter, error) {
	f, err := newFilter(covariance{}, points.transform, prior)
	if err != nil {
		return nil, err
	}
	if err := checkVector("(alpha, beta, kappa)", []float64{points.Alpha, points.Beta, points.Kappa}, 3); err != nil {
		return nil, err
	}
	if n := f.size(); points.Alpha <= 0 || float64(n)+points.Kappa <= 0 {
		return nil, fmt.Errorf("%w: sigma points %+v, want alpha above 0 and kappa above %d", ErrRange, points, -n)
	}
	return f, nil
}

// transform is the rule of the unscented transform. Deviations are taken from
// the centre point, not from the mean. The moments are the same, but angles
// average rightly across their seam, and the centre's weight is β - α² in
// place of the huge negative one that a small α gives it.
func (p SigmaPoints) transform(g Gaussian, m model) (image, error) {
	root, err := squareRoot("state covariance", g.Cov)
	if err != nil {
		return image{}, err
	}
	centre, err := m.at(g.Mean)
	if err != nil {
		return image{}, err
	}
	n := len(g.Mean)
	reach := p.Alpha * math.Sqrt(float64(n)+p.Kappa)
	weight := 1 / (2 * reach * reach)
	x, y, w := mat.NewDense(n, 2*n+1, nil), mat.NewDense(m.size, 2*n+1, nil), mat.NewDense(2*n+1, 2*n+1, nil)
	shift := make([]float64, m.size) // of the mean from the centre
	for i := range 2 * n {
		offset := mat.Col(nil, i/2, root)
		floats.Scale(reach*float64(1-i%2*2), offset)
		point, err := m.at(plus(g.Mean, offset))
		if err != nil {
			return image{}, err
		}
		deviation := minus(point, centre, m.angles)
		floats.AddScaled(shift, weight, deviation)
		x.SetCol(i, offset)
		y.SetCol(i, deviation)
		w.Set(i, i, weight)
	}
	y.SetCol(2*n, shift)
	w.Set(2*n, 2*n, p.Beta-p.Alpha*p.Alpha)
	return image{mean: plus(centre, shift), x: x, y: y, w: w}, nil
}
