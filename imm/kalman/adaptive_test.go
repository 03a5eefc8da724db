package kalman_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/immtrack/immtrack/imm/kalman"
)

func TestAdaptiveLearnsNoise(t *testing.T) {
	const q, r = 0.5, 9.0
	_, zs := simulate(seeded(1), vec(0, 1), must(cruise(q).Discretize(1)), position(r), 4000)
	for name, c := range map[string]struct{ q, r float64 }{
		"Q too small":      {q / 100, r},
		"Q too large":      {q * 100, r},
		"R too small":      {q, r / 100},
		"R too large":      {q, r * 100},
		"both too small":   {q / 30, r / 30},
		"too trusting":     {q * 30, r / 30},
		"too sure of path": {q / 30, r * 30},
	} {
		base := must(kalman.NewLinear(kalman.Gaussian{Mean: vec(0, 0), Cov: kalman.Diagonal(10, 10)}))
		f := must(kalman.NewAdaptive(base, kalman.Adaptation{Q: c.q != q, R: c.r != r}))
		motion := must(cruise(c.q).Discretize(1))
		run(t, f, motion, position(c.r), zs[:2000]...)
		var logQ, logR float64 // mean errors over the second half
		for _, z := range zs[2000:] {
			run(t, f, motion, position(c.r), z)
			factor, learnt := f.Adapted()
			logQ += math.Log(factor*c.q/q) / 2000
			if c.r != r {
				logR += math.Log(learnt.At(0, 0)/r) / 2000
			}
		}
		near(t, name+": log error of Q", vec(logQ), vec(0), 0.5)
		near(t, name+": log error of R", vec(logR), vec(0), 0.15)
	}
}

func TestAdaptiveRecoversFromAStuckSensor(t *testing.T) {
	f := must(kalman.NewAdaptive(must(kalman.NewLinear(scalar(0, 1))), kalman.Adaptation{Q: true, R: true, Memory: 30}))
	run(t, f, walk(1), gauge(4), slices.Repeat([][]float64{{0}}, 5000)...)
	_, zs := simulate(seeded(1), vec(0), walk(1), gauge(4), 1500)
	run(t, f, walk(1), gauge(4), zs...)
	factor, r := f.Adapted()
	near(t, "log errors of Q and R", vec(math.Log(factor), math.Log(r.At(0, 0)/4)), vec(0, 0), 2)
}

// Beyond the threshold k, Huber's cost pulls with the constant force k/σ
// against the prior's spring 1/P.
func TestRobustPullIsBounded(t *testing.T) {
	forEachFilter(t, func(t *testing.T, build constructor) {
		for _, c := range []struct{ z, want float64 }{{1, 0.2}, {3.5, 0.7}, {10, 0.75}, {-1e9, -0.75}} {
			f := must(kalman.NewRobust(must(build(scalar(0, 1))), 1.5))
			innovation := must(f.Update(gauge(4), vec(c.z)))
			near(t, "mean", f.State().Mean, vec(c.want), 1e-6)
			nearRelative(t, "NIS", vec(innovation.NIS), vec(c.z*c.z/5), 1e-9)
		}
	})
}

// At the minimum of a convex cost, no small step lowers it.
func TestRobustUpdateMinimisesHubersCost(t *testing.T) {
	const k = 1.345
	for seed := range uint64(20) {
		rng := seeded(seed)
		sigmas, sensor := vec(1, 2, 3), kalman.LinearSensor{H: randomMatrix(rng, 3, 2), R: kalman.Diagonal(1, 4, 9)}
		z := vec(rng.NormFloat64(), 30*rng.NormFloat64(), 6*rng.NormFloat64())
		cost := func(x []float64) float64 {
			sum := floats.Dot(x, x) / 2
			for i, expected := range sensor.Measure(x) {
				miss := math.Abs(z[i]-expected) / sigmas[i]
				sum += min(miss, k) * (miss - min(miss, k)/2)
			}
			return sum
		}
		f := must(kalman.NewRobust(must(kalman.NewLinear(kalman.Gaussian{Mean: vec(0, 0), Cov: kalman.Diagonal(1, 1)})), k))
		must(f.Update(sensor, z))
		x := f.State().Mean
		for _, step := range [][]float64{{1e-4, 0}, {-1e-4, 0}, {0, 1e-4}, {0, -1e-4}} {
			if floats.Add(step, x); cost(step) < cost(x) {
				t.Errorf("seed %d: %v costs less than the estimate %v", seed, step, x)
			}
		}
	}
}
