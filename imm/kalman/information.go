package kalman

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// NewInformation returns the information filter, which keeps P⁻¹. Each
// measurement adds to it, so [Filter.Fuse] takes many sensors cheaply and in
// any order. P and every R must be positive definite, or a call fails with
// [ErrSingular]. Non-linear models are linearised as by [NewExtended].
func NewInformation(prior Gaussian) (*Filter, error) {
	return newFilter(information{}, linearize, prior)
}

// NewUninformed returns an information filter that knows nothing of the state.
// The guess has no weight: it sets the size, and the place at which non-linear
// models are linearised at first. Until the measurements determine the whole
// state, State and Update return zero values, and Predict needs an invertible F.
func NewUninformed(guess []float64) (*Filter, error) {
	n := len(guess)
	if err := checkVector("guess", guess, n); err != nil {
		return nil, err
	}
	b := information{origin: slices.Clone(guess), matrix: mat.NewSymDense(n, nil), vector: make([]float64, n)}
	return &Filter{belief: b, rule: linearize}, nil
}

// determinedPivot is the least pivot of an information matrix, as a share of
// its diagonal, that is taken for knowledge rather than for piled-up rounding.
const determinedPivot = 1e-12

// information is the inverse form of a belief. The origin moves to the mean
// whenever there is one, which keeps large coordinates from costing digits.
type information struct {
	origin []float64
	matrix *mat.SymDense // P⁻¹
	vector []float64     // P⁻¹ (mean - origin)
	cov    *mat.SymDense // P, or nil while the state is not determined
}

func (b information) point() []float64 { return b.origin }

func (b information) gaussian() (Gaussian, bool) {
	return Gaussian{Mean: b.origin, Cov: b.cov}, b.cov != nil
}

func (information) from(g Gaussian) (belief, error) {
	root, err := cholesky("state covariance", g.Cov)
	if err != nil {
		return nil, err
	}
	n := len(g.Mean)
	b := information{origin: g.Mean, matrix: root.inverse(), vector: make([]float64, n), cov: g.Cov}
	return b, checkMatrix("information matrix", b.matrix, n, n)
}

func (b information) predict(r rule, motion model) (belief, error) {
	g, ok := b.gaussian()
	if !ok {
		return b.predictUndetermined(motion)
	}
	g, err := propagate(r, g, motion)
	if err != nil {
		return nil, err
	}
	return b.from(g)
}

// predictUndetermined inverts neither P⁻¹ nor Q: with M = F⁻ᵀ P⁻¹ F⁻¹, the
// new information matrix is (I + M Q)⁻¹ M.
func (b information) predictUndetermined(motion model) (belief, error) {
	origin, f, err := motion.tangent(b.origin)
	if err != nil {
		return nil, err
	}
	var back mat.Dense
	if back.Inverse(mat.DenseCopyOf(f.T())) != nil {
		return nil, fmt.Errorf("%w: F, while the state is not determined", ErrSingular)
	}
	moved := sandwich(&back, b.matrix)
	fade, ok := invert(add(identity(motion.size), mul(moved, motion.noise)))
	if !ok {
		return nil, fmt.Errorf("%w: predicted information matrix", ErrNotFinite)
	}
	return information{
		origin: origin,
		matrix: symmetric(mul(fade, moved)),
		vector: apply(fade, apply(&back, b.vector)),
	}.settle()
}

func (b information) update(r rule, sensor model, z []float64) (belief, Innovation, error) {
	var innovation Innovation
	if g, ok := b.gaussian(); ok {
		im, err := r(g, sensor)
		if err != nil {
			return nil, Innovation{}, err
		}
		if innovation, _, err = im.innovation(sensor, z); err != nil {
			return nil, Innovation{}, err
		}
	}
	sum, err := b.plus(sensor, z)
	if err != nil {
		return nil, Innovation{}, err
	}
	next, err := sum.settle()
	return next, innovation, err
}

func (b information) fuse(readings []Reading) (belief, error) {
	for i, reading := range readings {
		sensor, err := sensorModel(reading.Sensor, len(b.origin), reading.Z)
		if err == nil {
			b, err = b.plus(sensor, reading.Z)
		}
		if err != nil {
			return nil, fmt.Errorf("reading %d: %w", i, err)
		}
	}
	return b.settle()
}

// plus adds Hᵀ R⁻¹ H and Hᵀ R⁻¹ (z - h). The sum has yet to be settled.
func (b information) plus(sensor model, z []float64) (information, error) {
	expected, h, err := sensor.tangent(b.origin)
	if err != nil {
		return b, err
	}
	root, err := cholesky("sensor noise", sensor.noise)
	if err != nil {
		return b, err
	}
	weighted := root.solve(h).T()
	b.matrix = symmetric(add(b.matrix, mul(weighted, h)))
	b.vector = plus(b.vector, apply(weighted, minus(z, expected, sensor.angles)))
	return b, nil
}

// settle solves for the mean and covariance, if the state is determined.
func (b information) settle() (belief, error) {
	n := len(b.origin)
	err := cmp.Or(checkMatrix("information matrix", b.matrix, n, n), checkVector("information vector", b.vector, n))
	if err != nil {
		return nil, err
	}
	if _, ok := choleskyAbove(determinedPivot, b.matrix); !ok && b.cov == nil {
		return b, nil
	}
	root, err := cholesky("information matrix", b.matrix)
	if err != nil {
		return nil, err
	}
	b.cov = root.inverse()
	b.origin, b.vector = plus(b.origin, apply(b.cov, b.vector)), make([]float64, n)
	return b, Gaussian{Mean: b.origin, Cov: b.cov}.check("updated", n)
}
