package kalman

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// NewLinear returns the Kalman filter, which is optimal for a [LinearMotion]
// or [ContinuousMotion] and a [LinearSensor]. Linear models of your own must
// give F and H as their Jacobians, or Predict and Update fail with
// [ErrMissing]. The update is in Joseph form.
func NewLinear(prior Gaussian) (*Filter, error) {
	return newFilter(covariance{}, givenMatrix, prior)
}

func givenMatrix(g Gaussian, m model) (image, error) {
	if m.jacobian == nil {
		return image{}, fmt.Errorf("%w: the linear filter needs the %s's Jacobian", ErrMissing, m.name)
	}
	return linearize(g, m)
}

// A rule carries a Gaussian through a model's function. It is all that sets
// the linear, extended, unscented and cubature filters apart.
type rule func(g Gaussian, m model) (image, error)

// image is the joint Gaussian of x and y = f(x), as weighted deviations:
//
//	cov(x) = X W Xᵀ    cov(y) = Y W Yᵀ    cov(x, y) = X W Yᵀ
//
// With a Jacobian J they are X = I, Y = J and W = P. With sigma points they
// have a column for each point. One Joseph update thus serves both.
type image struct {
	mean    []float64 // of y
	x, y, w mat.Matrix
}

// innovation compares z with the image, and also returns the factor of S.
func (im image) innovation(m model, z []float64) (Innovation, factor, error) {
	s := symmetric(add(sandwich(im.y, im.w), m.noise))
	root, err := cholesky("covariance of the "+m.name+"'s prediction", s)
	if err != nil {
		return Innovation{}, factor{}, err
	}
	innovation, err := newInnovation(minus(z, im.mean, m.angles), s, root)
	return innovation, root, err
}

// covariance is the plain form of a belief.
type covariance Gaussian

func (c covariance) point() []float64              { return c.Mean }
func (c covariance) gaussian() (Gaussian, bool)    { return Gaussian(c), true }
func (covariance) from(g Gaussian) (belief, error) { return covariance(g), nil }

func (c covariance) predict(r rule, motion model) (belief, error) {
	g, err := propagate(r, Gaussian(c), motion)
	return covariance(g), err
}

func (c covariance) update(r rule, sensor model, z []float64) (belief, Innovation, error) {
	result, err := condition(r, Gaussian(c), sensor, z)
	if err != nil {
		return nil, Innovation{}, err
	}
	return covariance(result.posterior), result.innovation, result.posterior.check("updated", len(c.Mean))
}

// propagate returns the Gaussian of f(x) + noise.
func propagate(r rule, g Gaussian, m model) (Gaussian, error) {
	im, err := r(g, m)
	if err != nil {
		return Gaussian{}, err
	}
	next := Gaussian{Mean: im.mean, Cov: symmetric(add(sandwich(im.y, im.w), m.noise))}
	return next, next.check("predicted", m.size)
}

// conditioned is the outcome of a Kalman update.
type conditioned struct {
	posterior  Gaussian
	gain       mat.Matrix
	innovation Innovation
}

// condition returns the Gaussian of x given that f(x) + noise = z.
func condition(r rule, g Gaussian, m model, z []float64) (conditioned, error) {
	im, err := r(g, m)
	if err != nil {
		return conditioned{}, err
	}
	innovation, root, err := im.innovation(m, z)
	if err != nil {
		return conditioned{}, err
	}
	gain := root.solve(mul(mul(im.y, im.w), im.x.T())).T()
	posterior := Gaussian{
		Mean: plus(g.Mean, apply(gain, innovation.Residual)),
		Cov:  symmetric(add(sandwich(sub(im.x, mul(gain, im.y)), im.w), sandwich(gain, m.noise))),
	}
	return conditioned{posterior: posterior, gain: gain, innovation: innovation}, nil
}
