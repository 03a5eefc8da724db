package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

func TestParticlesConvergeOnTheKalmanAnswer(t *testing.T) {
	prior := kalman.Gaussian{Mean: vec(0, 1), Cov: kalman.Diagonal(2, 1)}
	motion, sensor := must(cruise(0.5).Discretize(1)), position(1)
	_, zs := simulate(seeded(1), prior.Mean, motion, sensor, 15)
	for _, count := range []int{200, 20_000} {
		exact, f := must(kalman.NewLinear(prior)), must(kalman.NewParticleFilter(prior, count, 1))
		tolerance := 8 / math.Sqrt(float64(count))
		for _, z := range zs {
			ok(t, exact.Predict(motion, 1))
			ok(t, f.Predict(motion, 1))
			near(t, "log likelihood", vec(must(f.Update(sensor, z))), vec(must(exact.Update(sensor, z)).LogLikelihood), tolerance)
			nearGaussian(t, f.State(), exact.State(), tolerance)
		}
	}
}

// The sensor sees x², so it cannot tell 5 from -5 until the known drift does.
func TestParticlesSolveTwoPeaksThatTheEKFCannot(t *testing.T) {
	prior, truth := scalar(1, 25), -5.0
	square := sensorFunc{h: func(x []float64) []float64 { return vec(x[0] * x[0]) }, r: kalman.Diagonal(4)}
	drift := kalman.LinearMotion{F: matrix(1, 1), Q: kalman.Diagonal(0.001), B: matrix(1, 1), U: vec(-0.2)}
	f, ekf := must(kalman.NewParticleFilter(prior, 20_000, 1)), must(kalman.NewExtended(prior))
	must(f.Update(square, vec(truth*truth)))
	must(ekf.Update(square, vec(truth*truth)))

	var left, right float64
	particles, weights := f.Particles()
	for i, x := range particles {
		if math.Abs(x[0]+5) < 1 {
			left += weights[i]
		} else if math.Abs(x[0]-5) < 1 {
			right += weights[i]
		}
	}
	odds := math.Exp((6*6 - 4*4) / 50.0) // of the prior at 5 and at -5
	near(t, "weight of each peak", vec(left, right), vec(1/(1+odds), odds/(1+odds)), 0.04)

	for range 10 {
		truth -= 0.2
		ok(t, f.Predict(drift, 1))
		must(f.Update(square, vec(truth*truth)))
		run(t, ekf, drift, square, vec(truth*truth))
	}
	near(t, "particle mean", f.State().Mean, vec(truth), 0.1)
	if got := ekf.State().Mean[0]; math.Abs(got-truth) < 5 {
		t.Errorf("the EKF gives %v, so the case is too easy", got)
	}
}

func TestResamplingCopiesInProportion(t *testing.T) {
	shares := vec(0, 0.625, 0, 0.375, 0, 0, 0, 0)
	for seed := range uint64(10) {
		f := must(kalman.NewParticleFilterFrom([][]float64{{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}}, seed))
		must(f.Weigh(func(x []float64) float64 { return math.Log(shares[int(x[0])]) }))
		ok(t, f.Predict(walk(0), 1))
		got := make([]float64, len(shares))
		particles, weights := f.Particles()
		for i, x := range particles {
			got[int(x[0])] += weights[i]
		}
		near(t, "shares", got, shares, 1e-12)
		near(t, "effective size", vec(f.EffectiveSize()), vec(8), 1e-9)
	}
}

// restless is noisy only where the state is positive.
type restless struct{}

func (restless) Move(x []float64, _ float64) []float64      { return x }
func (restless) Noise(x []float64, _ float64) mat.Symmetric { return kalman.Diagonal(max(x[0], 0)) }

func TestParticleNoiseFollowsEachState(t *testing.T) {
	f := must(kalman.NewParticleFilterFrom([][]float64{{-1}, {1}, {-2}}, 1))
	ok(t, f.Predict(restless{}, 1))
	if got, _ := f.Particles(); got[0][0] != -1 || got[1][0] == 1 || got[2][0] != -2 {
		t.Errorf("particles = %v, want only the second moved", got)
	}
}

func TestParticleMeanAcrossTheSeam(t *testing.T) {
	f := must(kalman.NewParticleFilter(scalar(math.Pi, 0.01), 2000, 1))
	ok(t, f.Predict(compass{}, 1))
	got := f.State()
	near(t, "cosine and variance", vec(math.Cos(got.Mean[0]), got.Cov.At(0, 0)), vec(-1, 0.0101), 1e-3)
}
