package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/immtrack/immtrack/imm/kalman"
)

func TestTextbookAnswers(t *testing.T) {
	cases := []struct {
		name           string
		prior          kalman.Gaussian
		motion         kalman.Motion
		sensor         kalman.Sensor
		zs             [][]float64
		mean, variance []float64
	}{
		{"thermometer", scalar(20, 1), walk(0.04), gauge(0.25), [][]float64{{21}}, vec(20.806), vec(0.202)},
		{
			"constant acceleration",
			kalman.Gaussian{Mean: vec(0, 300, 5), Cov: kalman.Diagonal(4, 4, 1)},
			kalman.LinearMotion{F: matrix(3, 1, 1, 0.5, 0, 1, 1, 0, 0, 1), Q: kalman.Diagonal(0.01, 0.01, 0.001)},
			kalman.LinearSensor{H: matrix(1, 1, 0, 0), R: kalman.Diagonal(1)},
			[][]float64{{305}, {610}},
			vec(610.520, 308.756, 4.460), vec(0.852, 1.640, 0.725),
		},
	}
	forEachFilter(t, func(t *testing.T, build constructor) {
		for _, c := range cases {
			f := must(build(c.prior))
			run(t, f, c.motion, c.sensor, c.zs...)
			got := f.State()
			near(t, c.name+" mean", got.Mean, c.mean, 5e-4)
			for i, want := range c.variance {
				near(t, c.name+" variance", vec(got.Cov.At(i, i)), vec(want), 5e-4)
			}
		}
	})
}

// The reference is the textbook's equations with explicit inverses.
func TestRandomLinearSystems(t *testing.T) {
	forEachFilter(t, func(t *testing.T, build constructor) {
		for seed := range uint64(30) {
			rng := seeded(seed)
			n, m := 1+rng.IntN(7), 1+rng.IntN(4)
			prior := kalman.Gaussian{Mean: randomVector(rng, n), Cov: randomCov(rng, n)}
			motion := kalman.LinearMotion{F: randomMatrix(rng, n, n), Q: randomCov(rng, n), B: randomMatrix(rng, n, 2), U: vec(1, -2)}
			sensor := kalman.LinearSensor{H: randomMatrix(rng, m, n), R: randomCov(rng, m)}
			z := randomVector(rng, m)

			x := product(motion.F, matrix(n, prior.Mean...))
			x.Add(x, product(motion.B, matrix(2, motion.U...)))
			p := product(motion.F, prior.Cov, motion.F.T())
			p.Add(p, motion.Q)
			s := product(sensor.H, p, sensor.H.T())
			s.Add(s, sensor.R)
			gain, residual := product(p, sensor.H.T(), inverse(s)), product(sensor.H, x)
			residual.Sub(matrix(m, z...), residual)
			x.Add(x, product(gain, residual))
			p.Sub(p, product(gain, s, gain.T()))
			density, _ := distmv.NewNormal(make([]float64, m), mat.NewSymDense(m, elements(s)), nil)

			f := must(build(prior))
			ok(t, f.Predict(motion, 1))
			got := must(f.Update(sensor, z))
			nearGaussian(t, f.State(), kalman.Gaussian{Mean: elements(x), Cov: mat.NewSymDense(n, elements(p))}, 1e-8)
			near(t, "residual", got.Residual, elements(residual), 1e-8)
			near(t, "S", elements(got.Cov), elements(s), 1e-8)
			near(t, "NIS", vec(got.NIS), elements(product(residual.T(), inverse(s), residual)), 1e-8)
			near(t, "log likelihood", vec(got.LogLikelihood), vec(density.LogProb(elements(residual))), 1e-8)
		}
	})
}

func TestSingularPriorAndNoiseAreAllowed(t *testing.T) {
	for _, name := range []string{"linear", "unscented", "cubature", "square root"} {
		f := must(gaussianFilters[name](kalman.Gaussian{Mean: vec(0, 0), Cov: kalman.Diagonal(0, 4)}))
		run(t, f, cruise(0), position(0), vec(3))
		nearGaussian(t, f.State(), kalman.Gaussian{Mean: vec(3, 3), Cov: kalman.Diagonal(0, 0)}, 1e-12)
	}
}

// For x ~ N(μ, σ²), x² has mean μ² + σ² and variance 4μ²σ² + 2σ⁴.
func TestMomentsOfASquare(t *testing.T) {
	square := sensorFunc{h: func(x []float64) []float64 { return vec(x[0] * x[0]) }, r: kalman.Diagonal(0)}
	for name, c := range map[string]struct {
		build          constructor
		mean, variance float64
	}{
		"beta 2 is exact":                {unscented(1, 2, 0), 13, 176},
		"so it is with a small alpha":    {unscented(0.01, 2, 0), 13, 176},
		"n + kappa = 3 is exact":         {unscented(1, 0, 2), 13, 176},
		"cubature lacks the 4th moment":  {kalman.NewCubature, 13, 144},
		"extended lacks the 2nd as well": {kalman.NewExtended, 9, 144},
	} {
		got := must(must(c.build(scalar(3, 4))).Update(square, vec(0)))
		near(t, name, vec(-got.Residual[0], got.Cov.At(0, 0)), vec(c.mean, c.variance), 1e-7)
	}
}

func TestAnglesAcrossTheSeam(t *testing.T) {
	heading := sensorFunc{
		h:      func(x []float64) []float64 { return vec(math.Remainder(x[0], 2*math.Pi)) },
		r:      kalman.Diagonal(0.0101),
		angles: []int{0},
	}
	for _, name := range []string{"extended", "unscented", "unscented, tiny alpha", "cubature", "square root", "information"} {
		f := must(gaussianFilters[name](scalar(math.Pi-0.1, 0.01)))
		run(t, f, compass{rate: 0.1}, heading, vec(-math.Pi+0.2))
		got := f.State()
		near(t, name, vec(math.Remainder(got.Mean[0], 2*math.Pi), got.Cov.At(0, 0)), vec(-math.Pi+0.1, 0.00505), 1e-8)
	}
}

func TestCallerAndFilterShareNothing(t *testing.T) {
	forEachFilter(t, func(t *testing.T, build constructor) {
		prior := scalar(1, 4)
		f := must(build(prior))
		for _, g := range []kalman.Gaussian{prior, f.State()} {
			g.Mean[0] = 9
			g.Cov.SetSym(0, 0, 9)
		}
		fork := *f
		run(t, &fork, walk(1), gauge(1), vec(5))
		nearGaussian(t, f.State(), scalar(1, 4), 0)
	})
}
