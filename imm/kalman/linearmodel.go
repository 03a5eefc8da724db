package kalman

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// LinearMotion is one fixed step x' = F x + B u + w. It ignores dt: for steps
// of varying length use a [ContinuousMotion].
type LinearMotion struct {
	F mat.Matrix    // n×n
	Q mat.Symmetric // n×n covariance of w
	B mat.Matrix    // n×p, or nil without a control input
	U []float64     // the p control inputs of this step; nil means zero
}

// Move returns F x + B u, or nil if the sizes do not fit.
func (m LinearMotion) Move(x []float64, _ float64) []float64 {
	if !fits(m.F, len(x), x) {
		return nil
	}
	if len(m.U) == 0 {
		return apply(m.F, x)
	}
	if !fits(m.B, len(x), m.U) {
		return nil
	}
	return plus(apply(m.F, x), apply(m.B, m.U))
}

// Jacobian returns F.
func (m LinearMotion) Jacobian([]float64, float64) mat.Matrix { return m.F }

// Noise returns Q.
func (m LinearMotion) Noise([]float64, float64) mat.Symmetric { return m.Q }

func (m LinearMotion) check(n int) error {
	return cmp.Or(checkMatrix("F", m.F, n, n), checkControl(m.B, m.U, n))
}

func checkControl(b mat.Matrix, u []float64, n int) error {
	_, p := dims(b)
	switch {
	case len(u) > 0:
		return cmp.Or(checkMatrix("B", b, n, p), checkVector("U", u, p))
	case !isNil(b):
		return checkMatrix("B", b, n, p)
	}
	return nil
}

// fits reports whether A x exists and has that many rows.
func fits(a mat.Matrix, rows int, x []float64) bool {
	r, c := dims(a)
	return r > 0 && c > 0 && r == rows && c == len(x)
}

// LinearSensor measures z = H x + v.
type LinearSensor struct {
	H mat.Matrix    // m×n
	R mat.Symmetric // m×m covariance of v
}

// Measure returns H x, or nil if the sizes do not fit.
func (s LinearSensor) Measure(x []float64) []float64 {
	if m, _ := dims(s.H); !fits(s.H, m, x) {
		return nil
	}
	return apply(s.H, x)
}

// Jacobian returns H.
func (s LinearSensor) Jacobian([]float64) mat.Matrix { return s.H }

// Noise returns R.
func (s LinearSensor) Noise() mat.Symmetric { return s.R }

func (s LinearSensor) check(n int) error {
	m, _ := dims(s.H)
	return cmp.Or(checkMatrix("H", s.H, m, n), checkMatrix("R", s.R, m, m))
}

// ContinuousMotion is the differential equation dx/dt = A x + B u + w, in
// which w is white noise and u is constant during a step. Filters discretize
// it for each dt; where dt never changes, doing so once is cheaper.
type ContinuousMotion struct {
	A mat.Matrix    // n×n
	Q mat.Symmetric // n×n spectral density of w
	B mat.Matrix    // n×p, or nil without a control input
	U []float64     // the p control inputs of this step; nil means zero
}

// Discretize returns the exact F, Q and B of a step of dt ≥ 0, by Van Loan's
// method. It fails with [ErrNotFinite] if an unstable system overflows.
func (c ContinuousMotion) Discretize(dt float64) (LinearMotion, error) {
	n, _ := dims(c.A)
	err := cmp.Or(checkStep(dt), checkMatrix("A", c.A, n, n), checkCovariance("Q", c.Q, n), checkControl(c.B, c.U, n))
	if err != nil {
		return LinearMotion{}, err
	}
	// The control inputs join the state as constants, which yields B with F.
	_, p := dims(c.B)
	a, density := mat.NewDense(n+p, n+p, nil), mat.NewDense(n+p, n+p, nil)
	a.Copy(c.A)
	density.Copy(c.Q)
	if p > 0 {
		block(a, 0, n, n, p).Copy(c.B)
	}
	if !finite(mat.Norm(a, 1) * dt) {
		return LinearMotion{}, fmt.Errorf("%w: A times dt", ErrNotFinite)
	}
	f, q := vanLoan(a, density, dt)
	step := LinearMotion{F: block(f, 0, 0, n, n), Q: symmetric(block(q, 0, 0, n, n)), U: c.U}
	if p > 0 {
		step.B = block(f, 0, n, n, p)
	}
	if err := cmp.Or(step.check(n), checkMatrix("Q", step.Q, n, n)); err != nil {
		return LinearMotion{}, err
	}
	return step, nil
}

// vanLoan takes the exponential over a short step and doubles that step up to
// dt, since the block -A of a well damped system overflows over a long one.
func vanLoan(a, density *mat.Dense, dt float64) (f, q *mat.Dense) {
	n, _ := a.Dims()
	short, doublings := shortStep(a, dt)
	unit := max(mat.Max(density), 1e-300) // Q is linear in the density

	m := mat.NewDense(2*n, 2*n, nil)
	block(m, 0, 0, n, n).Scale(-short, a)
	block(m, 0, n, n, n).Scale(1/unit, density)
	block(m, n, n, n, n).Copy(scale(short, a).T())
	var e mat.Dense
	e.Exp(m)
	f = mat.DenseCopyOf(block(&e, n, n, n, n).T())
	q = scale(unit*short, mul(f, block(&e, 0, n, n, n)))
	for range doublings {
		f, q = mul(f, f), add(sandwich(f, q), q)
	}
	return f, q
}

// shortStep halves dt until the norm of A dt is below 1.
func shortStep(a mat.Matrix, dt float64) (short float64, halvings int) {
	_, halvings = math.Frexp(mat.Norm(a, 1) * dt)
	halvings = max(halvings, 0)
	return math.Ldexp(dt, -halvings), halvings
}

// Move returns the state dt later, or nil if Discretize fails.
func (c ContinuousMotion) Move(x []float64, dt float64) []float64 { return c.step(dt).Move(x, dt) }

// Jacobian returns the F of a step of dt, or nil if Discretize fails.
func (c ContinuousMotion) Jacobian(_ []float64, dt float64) mat.Matrix { return c.step(dt).F }

// Noise returns the Q of a step of dt, or nil if Discretize fails.
func (c ContinuousMotion) Noise(_ []float64, dt float64) mat.Symmetric { return c.step(dt).Q }

func (c ContinuousMotion) step(dt float64) LinearMotion {
	step, _ := c.Discretize(dt) // the zero LinearMotion answers nil to everything
	return step
}

// bindStep readies a motion for a step of dt with a state of n elements. The
// linear ones are checked here, where an error can name the matrix at fault,
// and are discretized once instead of at every sigma point or particle.
func bindStep(motion Motion, n int, dt float64) (Motion, error) {
	if isNil(motion) {
		return nil, fmt.Errorf("%w: motion", ErrMissing)
	}
	if err := checkStep(dt); err != nil {
		return nil, err
	}
	switch m := motion.(type) {
	case LinearMotion:
		return m, m.check(n)
	case ContinuousMotion:
		step, err := m.Discretize(dt)
		return step, cmp.Or(err, checkMatrix("A", m.A, n, n))
	case *LinearMotion:
		return bindStep(*m, n, dt)
	case *ContinuousMotion:
		return bindStep(*m, n, dt)
	}
	return motion, nil
}
