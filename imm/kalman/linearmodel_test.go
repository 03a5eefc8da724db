package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/immtrack/immtrack/imm/kalman"
)

func nearRelative(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b)+1e-300 }) {
		t.Errorf("%s = %v, want %v within a share of %g", what, got, want, tolerance)
	}
}

func TestDiscretizeWhiteJerk(t *testing.T) {
	for _, q := range vec(0, 1e-9, 3, 1e12) {
		jerk := kalman.ContinuousMotion{A: matrix(3, 0, 1, 0, 0, 0, 1, 0, 0, 0), Q: kalman.Diagonal(0, 0, q), B: matrix(3, 0, 0, 1)}
		for _, dt := range vec(0, 1e-6, 0.01, 1, 4.7, 1e4) {
			power := func(k, divisor float64) float64 { return math.Pow(dt, k) / divisor }
			want := vec(power(5, 20), power(4, 8), power(3, 6), power(4, 8), power(3, 3), power(2, 2), power(3, 6), power(2, 2), dt)
			floats.Scale(q, want)
			got := must(jerk.Discretize(dt))
			nearRelative(t, "F", elements(got.F), vec(1, dt, power(2, 2), 0, 1, dt, 0, 0, 1), 1e-12)
			nearRelative(t, "B", elements(got.B), vec(power(3, 6), power(2, 2), dt), 1e-12)
			nearRelative(t, "Q", elements(got.Q), want, 1e-12)
		}
	}
}

func TestDiscretizeDampedSystemOverLongSteps(t *testing.T) {
	const rate, q = 50.0, 3.0
	damped := kalman.ContinuousMotion{A: matrix(1, -rate), Q: kalman.Diagonal(q), B: matrix(1, 1), U: vec(100)}
	for _, dt := range vec(0.001, 0.1, 1000) {
		left := math.Exp(-rate * dt)
		f := must(kalman.NewLinear(scalar(7, 0)))
		ok(t, f.Predict(&damped, dt))
		want := scalar(7*left+100*(1-left)/rate, q*(1-left*left)/(2*rate))
		nearGaussian(t, f.State(), want, 1e-12)
		near(t, "Move", damped.Move(vec(7), dt), want.Mean, 1e-12)
		near(t, "Jacobian", elements(damped.Jacobian(nil, dt)), vec(left), 1e-12)
	}
}

func TestDiscretizedStepsCompose(t *testing.T) {
	for seed := range uint64(20) {
		rng := seeded(seed)
		n := 1 + rng.IntN(5)
		motion := kalman.ContinuousMotion{A: randomMatrix(rng, n, n), Q: randomCov(rng, n), B: randomMatrix(rng, n, 1), U: vec(2)}
		whole := must(kalman.NewLinear(kalman.Gaussian{Mean: randomVector(rng, n), Cov: randomCov(rng, n)}))
		parts := *whole
		ok(t, whole.Predict(motion, 1.3))
		ok(t, parts.Predict(motion, 0.4))
		ok(t, parts.Predict(motion, 0.9))
		nearGaussian(t, parts.State(), whole.State(), 1e-9)
	}
}
