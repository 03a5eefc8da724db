package kalman_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

type constructor func(kalman.Gaussian) (*kalman.Filter, error)

// gaussianFilters must all be the Kalman filter on a linear problem.
var gaussianFilters = map[string]constructor{
	"linear":                kalman.NewLinear,
	"extended":              kalman.NewExtended,
	"unscented":             unscented(1, 2, 0),
	"unscented, tiny alpha": unscented(0.01, 2, 0),
	"unscented, kappa":      unscented(0.5, 2, 1),
	"cubature":              kalman.NewCubature,
	"square root":           kalman.NewSquareRoot,
	"information":           kalman.NewInformation,
	"robust, no outlier": func(prior kalman.Gaussian) (*kalman.Filter, error) {
		f, err := kalman.NewLinear(prior)
		if err != nil {
			return nil, err
		}
		return kalman.NewRobust(f, 100)
	},
	"adaptive, long memory": func(prior kalman.Gaussian) (*kalman.Filter, error) {
		f, err := kalman.NewLinear(prior)
		if err != nil {
			return nil, err
		}
		return kalman.NewAdaptive(f, kalman.Adaptation{Q: true, R: true, Memory: 1e12})
	},
}

func unscented(alpha, beta, kappa float64) constructor {
	return func(prior kalman.Gaussian) (*kalman.Filter, error) {
		return kalman.NewUnscented(prior, kalman.SigmaPoints{Alpha: alpha, Beta: beta, Kappa: kappa})
	}
}

func forEachFilter(t *testing.T, test func(t *testing.T, build constructor)) {
	t.Helper()
	for name, build := range gaussianFilters {
		t.Run(name, func(t *testing.T) { test(t, build) })
	}
}

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func vec(values ...float64) []float64 { return values }

func matrix(rows int, values ...float64) *mat.Dense {
	return mat.NewDense(rows, len(values)/rows, values)
}

func scalar(mean, variance float64) kalman.Gaussian {
	return kalman.Gaussian{Mean: vec(mean), Cov: kalman.Diagonal(variance)}
}

func walk(q float64) kalman.LinearMotion {
	return kalman.LinearMotion{F: matrix(1, 1), Q: kalman.Diagonal(q)}
}

func gauge(r float64) kalman.LinearSensor {
	return kalman.LinearSensor{H: matrix(1, 1), R: kalman.Diagonal(r)}
}

// cruise is position and velocity under white acceleration of density q.
func cruise(q float64) kalman.ContinuousMotion {
	return kalman.ContinuousMotion{A: matrix(2, 0, 1, 0, 0), Q: kalman.Diagonal(0, q)}
}

func position(r float64) kalman.LinearSensor {
	return kalman.LinearSensor{H: matrix(1, 1, 0), R: kalman.Diagonal(r)}
}

// sensorFunc is a sensor without a Jacobian.
type sensorFunc struct {
	h      func(x []float64) []float64
	r      mat.Symmetric
	angles []int
}

func (s sensorFunc) Measure(x []float64) []float64 { return s.h(x) }
func (s sensorFunc) Noise() mat.Symmetric          { return s.r }
func (s sensorFunc) Angles() []int                 { return s.angles }

// compass is a heading that turns at a steady rate, wrapped to [-π, π].
type compass struct{ rate float64 }

func (c compass) Move(x []float64, dt float64) []float64 {
	return vec(math.Remainder(x[0]+c.rate*dt, 2*math.Pi))
}
func (compass) Noise([]float64, float64) mat.Symmetric { return kalman.Diagonal(1e-4) }
func (compass) Angles() []int                          { return []int{0} }

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s = %v, want %v within %g", what, got, want, tolerance)
	}
}

func elements(a mat.Matrix) []float64 { return mat.DenseCopyOf(a).RawMatrix().Data }

func nearGaussian(t *testing.T, got, want kalman.Gaussian, tolerance float64) {
	t.Helper()
	near(t, "mean", got.Mean, want.Mean, tolerance)
	near(t, "covariance", elements(got.Cov), elements(want.Cov), tolerance)
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func randomMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() / math.Sqrt(float64(cols)) }, a)
	return a
}

func randomVector(rng *rand.Rand, n int) []float64 { return elements(randomMatrix(rng, n, 1)) }

func randomCov(rng *rand.Rand, n int) *mat.SymDense {
	var s mat.SymDense
	s.SymOuterK(1, randomMatrix(rng, n, 2*n+2))
	return &s
}

// draw returns mean plus Gaussian noise of a positive definite covariance.
func draw(rng *rand.Rand, mean []float64, cov mat.Symmetric) []float64 {
	var chol mat.Cholesky
	if !chol.Factorize(cov) {
		panic("covariance is not positive definite")
	}
	x := mat.NewVecDense(len(mean), nil)
	x.MulVec(chol.RawU().T(), mat.NewVecDense(len(mean), randomVector(rng, len(mean))))
	return floats.AddTo(make([]float64, len(mean)), mean, x.RawVector().Data)
}

// simulate returns true states and their measurements, at steps of 1.
func simulate(rng *rand.Rand, x []float64, motion kalman.Motion, sensor kalman.Sensor, steps int) (truth, zs [][]float64) {
	for range steps {
		x = draw(rng, motion.Move(x, 1), motion.Noise(x, 1))
		truth, zs = append(truth, x), append(zs, draw(rng, sensor.Measure(x), sensor.Noise()))
	}
	return truth, zs
}

func run(t *testing.T, f *kalman.Filter, motion kalman.Motion, sensor kalman.Sensor, zs ...[]float64) {
	t.Helper()
	for _, z := range zs {
		ok(t, f.Predict(motion, 1))
		_, err := f.Update(sensor, z)
		ok(t, err)
	}
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func inverse(a mat.Matrix) *mat.Dense {
	var inv mat.Dense
	return must(&inv, inv.Inverse(a))
}
