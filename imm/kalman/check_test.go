package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

func TestMonteCarloConsistency(t *testing.T) {
	const runs = 200
	prior := kalman.Gaussian{Mean: vec(0, 1), Cov: kalman.Diagonal(4, 1)}
	motion := must(cruise(0.2).Discretize(1))
	for _, assumedR := range vec(0.25, 1, 4) {
		rng := seeded(1)
		var nees, nis float64
		for range runs {
			truth, zs := simulate(rng, draw(rng, prior.Mean, prior.Cov), motion, position(1), 10)
			f := must(kalman.NewLinear(prior))
			run(t, f, motion, position(assumedR), zs[:9]...)
			ok(t, f.Predict(motion, 1))
			nis += must(f.Update(position(assumedR), zs[9])).NIS / runs
			nees += must(kalman.NEES(f.State(), truth[9])) / runs
		}
		for size, mean := range map[int]float64{1: nis, 2: nees} {
			low, high, err := kalman.ConsistencyBand(size, runs, 0.99)
			ok(t, err)
			if (mean > high) != (assumedR < 1) || (mean < low) != (assumedR > 1) {
				t.Errorf("R taken as %v for 1: mean of size %d is %v, band %v to %v", assumedR, size, mean, low, high)
			}
		}
	}
}

func TestConsistencyBand(t *testing.T) {
	for _, c := range []struct {
		size, count int
		want        []float64
	}{
		{2, 1, vec(-2*math.Log(0.975), -2*math.Log(0.025))},                   // an exponential
		{1, 1e9, vec(1-1.959964*math.Sqrt(2e-9), 1+1.959964*math.Sqrt(2e-9))}, // all but a Gaussian
	} {
		low, high, err := kalman.ConsistencyBand(c.size, c.count, 0.95)
		ok(t, err)
		near(t, "band", vec(low, high), c.want, 1e-6)
	}
}

func TestNEESOfAnAngle(t *testing.T) {
	near(t, "NEES", vec(must(kalman.NEES(scalar(math.Pi-0.1, 0.01), vec(0.1-math.Pi), 0))), vec(4), 1e-9)
}

func TestObservableRank(t *testing.T) {
	chain := mat.NewDense(8, 8, nil) // eight integrators, at a step of a millisecond
	for i := range 7 {
		chain.Set(i, i+1, 0.001)
	}
	chain.Exp(mat.DenseCopyOf(chain))
	for name, c := range map[string]struct {
		f, h mat.Matrix
		want int
	}{
		"position":          {matrix(2, 1, 1, 0, 1), matrix(1, 1, 0), 2},
		"velocity":          {matrix(2, 1, 1, 0, 1), matrix(1, 0, 1), 1},
		"nothing":           {matrix(2, 1, 1, 0, 1), matrix(1, 0, 0), 0},
		"continuous":        {matrix(2, 0, 1, 0, 0), matrix(1, 1e-20, 0), 2},
		"position and bias": {matrix(3, 1, 0.1, 0, 0, 1, 0, 0, 0, 1), matrix(2, 0.3, 0, 0.7, 0, 1, 0), 2},
		"long chain":        {chain, matrix(1, 1, 0, 0, 0, 0, 0, 0, 0), 8},
	} {
		if got := must(kalman.ObservableRank(c.f, c.h)); got != c.want {
			t.Errorf("%s: rank %d, want %d", name, got, c.want)
		}
	}
}
