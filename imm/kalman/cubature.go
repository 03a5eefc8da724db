package kalman

// NewCubature returns the cubature Kalman filter (CKF): the third-degree
// spherical-radial rule, with 2n points of equal weight √n standard deviations
// from the mean. It is the filter of [NewUnscented] with α = 1, β = 0 and
// κ = 0, so it has nothing to tune and no negative weight.
func NewCubature(prior Gaussian) (*Filter, error) {
	return NewUnscented(prior, SigmaPoints{Alpha: 1})
}
