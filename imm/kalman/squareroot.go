package kalman

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// NewSquareRoot returns the square-root covariance filter, in array form. It
// keeps L, where P = L Lᵀ, and changes it by orthogonal transformations alone,
// so P cannot turn indefinite and keeps about twice as many digits. Use it
// when measurements are very much more precise than the prior. Non-linear
// models are linearised as by [NewExtended].
func NewSquareRoot(prior Gaussian) (*Filter, error) {
	return newFilter(rooted{}, linearize, prior)
}

// rooted is the square-root form of a belief.
type rooted struct {
	mean []float64
	root *mat.Dense
}

func (s rooted) point() []float64 { return s.mean }

func (s rooted) gaussian() (Gaussian, bool) { return Gaussian{Mean: s.mean, Cov: gram(s.root)}, true }

func (rooted) from(g Gaussian) (belief, error) {
	root, err := squareRoot("state covariance", g.Cov)
	return rooted{mean: g.Mean, root: root}, err
}

func (s rooted) check(name string) error {
	n := len(s.mean)
	return cmp.Or(checkVector(name+" mean", s.mean, n), checkMatrix(name+" covariance", gram(s.root), n, n))
}

// array returns f(x) and [√noise  J L] with that many rows of zeros below it.
func (s rooted) array(m model, below int) ([]float64, *mat.Dense, error) {
	y, slope, err := m.tangent(s.mean)
	if err != nil {
		return nil, nil, err
	}
	noise, err := squareRoot(m.name+" noise", m.noise)
	if err != nil {
		return nil, nil, err
	}
	n := len(s.mean)
	a := mat.NewDense(m.size+below, m.size+n, nil)
	a.Copy(noise)
	block(a, 0, m.size, m.size, n).Mul(slope, s.root)
	return y, a, nil
}

// predict turns [√Q  F L] into [L' 0].
func (s rooted) predict(_ rule, motion model) (belief, error) {
	mean, a, err := s.array(motion, 0)
	if err != nil {
		return nil, err
	}
	next := rooted{mean: mean, root: triangularize(a)}
	return next, next.check("predicted")
}

// update turns the left array into the right one:
//
//	√R  H L        √S    0
//	 0    L       K √S   L'
func (s rooted) update(_ rule, sensor model, z []float64) (belief, Innovation, error) {
	n, m := len(s.mean), sensor.size
	expected, a, err := s.array(sensor, n)
	if err != nil {
		return nil, Innovation{}, err
	}
	block(a, m, m, n, n).Copy(s.root)
	a = triangularize(a)
	for i := range m {
		if math.Abs(a.At(i, i)) <= singularPivot*floats.Norm(a.RawRowView(i), 2) {
			return nil, Innovation{}, fmt.Errorf("%w: covariance of the sensor's prediction", ErrSingular)
		}
	}
	root := factor{block(a, 0, 0, m, m)}
	innovation, err := newInnovation(minus(z, expected, sensor.angles), gram(root.lower), root)
	if err != nil {
		return nil, Innovation{}, err
	}
	correction := apply(block(a, m, 0, n, m), root.whiten(innovation.Residual))
	next := rooted{mean: plus(s.mean, correction), root: block(a, m, m, n, n)}
	return next, innovation, next.check("updated")
}

// triangularize returns the square, lower triangular L with L Lᵀ = A Aᵀ, by LQ
// decomposition. It overwrites A, which is at least as wide as it is high.
func triangularize(a *mat.Dense) *mat.Dense {
	rows, _ := a.Dims()
	lapack64.Gelqf(a.RawMatrix(), make([]float64, rows), make([]float64, rows), rows)
	for i := range rows {
		clear(a.RawRowView(i)[i+1:])
	}
	return block(a, 0, 0, rows, rows)
}
