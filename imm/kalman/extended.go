package kalman

// NewExtended returns the extended Kalman filter (EKF), which linearises each
// model about the mean: with the model's Jacobian if it has one, otherwise by
// central differences. These step by 6e-6 of an element's size, and at least
// by 6e-6, so give the Jacobian of a model that bends on a finer scale.
func NewExtended(prior Gaussian) (*Filter, error) {
	return newFilter(covariance{}, linearize, prior)
}

// linearize is the rule of the first-order Taylor series.
func linearize(g Gaussian, m model) (image, error) {
	mean, slope, err := m.tangent(g.Mean)
	return image{mean: mean, x: identity(len(g.Mean)), y: slope, w: g.Cov}, err
}
