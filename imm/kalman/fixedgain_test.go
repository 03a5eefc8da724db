package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

// The optimal α and β follow in closed form from the tracking index.
func TestSteadyStateIsTheAlphaBetaFilter(t *testing.T) {
	const dt, sigma = 4.0, 50.0
	for _, index := range vec(1e-6, 0.01, 1, 100) {
		acceleration := index * sigma / dt / dt
		var q mat.SymDense
		q.SymOuterK(acceleration*acceleration, matrix(2, dt*dt/2, dt))
		root := math.Sqrt(index*index + 8*index)
		alpha, beta := ((index+4)*root-index*index-8*index)/8, (index*index+4*index-index*root)/4

		got := must(kalman.SolveSteadyState(kalman.LinearMotion{F: matrix(2, 1, dt, 0, 1), Q: &q}, position(sigma*sigma)))
		nearRelative(t, "gain", elements(got.Gain), vec(alpha, beta/dt), 1e-8)
		variances := vec(got.Predicted.At(0, 0), got.Updated.At(0, 0))
		nearRelative(t, "position variances", variances, vec(alpha/(1-alpha)*sigma*sigma, alpha*sigma*sigma), 1e-8)
	}
}

func TestFixedGainEqualsTheSettledKalmanFilter(t *testing.T) {
	for seed := range uint64(20) {
		rng := seeded(seed)
		n, m := 1+rng.IntN(5), 1+rng.IntN(3)
		motion := kalman.LinearMotion{F: randomMatrix(rng, n, n), Q: randomCov(rng, n), B: randomMatrix(rng, n, 1), U: vec(1)}
		sensor := kalman.LinearSensor{H: randomMatrix(rng, m, n), R: randomCov(rng, m)}
		steady := must(kalman.SolveSteadyState(motion, sensor))
		full := must(kalman.NewLinear(kalman.Gaussian{Mean: randomVector(rng, n), Cov: randomCov(rng, n)}))
		fixed := must(kalman.NewFixedGain(make([]float64, n), steady.Gain))
		for range 300 {
			z := randomVector(rng, m)
			run(t, full, motion, sensor, z)
			ok(t, fixed.Predict(motion, 1))
			must(fixed.Update(sensor, z))
		}
		nearGaussian(t, kalman.Gaussian{Mean: fixed.Mean(), Cov: steady.Updated}, full.State(), 1e-7)
	}
}
