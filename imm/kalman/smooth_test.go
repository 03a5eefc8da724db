package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/immtrack/immtrack/imm/kalman"
)

// batch solves for the prior's state and all later ones at once, by the normal
// equations of weighted least squares.
func batch(prior kalman.Gaussian, motion kalman.ContinuousMotion, steps []kalman.Step) []kalman.Gaussian {
	n := len(prior.Mean)
	size := n * (len(steps) + 1)
	normal, right := mat.NewDense(size, size, nil), mat.NewDense(size, 1, nil)
	// observe adds the equation Σ blocks[i] x[first+i] = value.
	observe := func(value []float64, cov mat.Matrix, first int, blocks ...mat.Matrix) {
		a := mat.NewDense(len(value), size, nil)
		for i, block := range blocks {
			a.Slice(0, len(value), (first+i)*n, size).(*mat.Dense).Copy(block)
		}
		normal.Add(normal, product(a.T(), inverse(cov), a))
		right.Add(right, product(a.T(), inverse(cov), matrix(len(value), value...)))
	}
	identity := must(motion.Discretize(0)).F
	observe(prior.Mean, prior.Cov, 0, identity)
	for k, step := range steps {
		linear := must(motion.Discretize(step.Dt))
		var minusF mat.Dense
		minusF.Scale(-1, linear.F)
		observe(linear.Move(make([]float64, n), 0), linear.Q, k, &minusF, identity)
		for _, reading := range step.Readings {
			observe(reading.Z, reading.Sensor.Noise(), k+1, reading.Sensor.(kalman.LinearSensor).H)
		}
	}
	cov := inverse(normal)
	mean := elements(product(cov, right))
	var states []kalman.Gaussian
	for at := n; at < size; at += n {
		states = append(states, kalman.Gaussian{Mean: mean[at : at+n], Cov: mat.NewSymDense(n, elements(cov.Slice(at, at+n, at, at+n)))})
	}
	return states
}

func TestSmootherEqualsBatchLeastSquares(t *testing.T) {
	forEachFilter(t, func(t *testing.T, build constructor) {
		for seed := range uint64(5) {
			rng := seeded(seed)
			n := 1 + rng.IntN(4)
			prior := kalman.Gaussian{Mean: randomVector(rng, n), Cov: randomCov(rng, n)}
			motion := kalman.ContinuousMotion{A: randomMatrix(rng, n, n), Q: randomCov(rng, n), B: randomMatrix(rng, n, 1), U: vec(1)}
			sensor := kalman.LinearSensor{H: randomMatrix(rng, 2, n), R: randomCov(rng, 2)}
			steps := make([]kalman.Step, 12)
			for k := range steps {
				steps[k].Dt = 0.1 + rng.Float64()
				for range rng.IntN(3) {
					steps[k].Readings = append(steps[k].Readings, kalman.Reading{Sensor: sensor, Z: randomVector(rng, 2)})
				}
			}
			f := must(build(prior))
			got := must(kalman.Smooth(f, motion, steps))
			for k, want := range batch(prior, motion, steps) {
				nearGaussian(t, got[k], want, 1e-7)
			}
			nearGaussian(t, f.State(), prior, 1e-12)
		}
	})
}

// Turning everything by half a circle must turn the answer by as much.
func TestSmootherAcrossTheSeam(t *testing.T) {
	heading := sensorFunc{h: func(x []float64) []float64 { return x }, r: kalman.Diagonal(0.01), angles: []int{0}}
	smooth := func(turn float64) []kalman.Gaussian {
		var steps []kalman.Step
		for _, z := range vec(-0.1, 0.15, -0.05, 0.2, 0.1) {
			steps = append(steps, kalman.Step{Dt: 1, Readings: []kalman.Reading{{Sensor: heading, Z: vec(math.Remainder(z+turn, 2*math.Pi))}}})
		}
		return must(kalman.Smooth(must(kalman.NewCubature(scalar(turn-0.1, 0.04))), compass{rate: 0.04}, steps))
	}
	want := smooth(0)
	for k, got := range smooth(math.Pi) {
		got.Mean[0] = math.Remainder(got.Mean[0]-math.Pi, 2*math.Pi)
		nearGaussian(t, got, want[k], 1e-12)
	}
}

func TestFitNoiseFindsTheMaximumOfTheLikelihood(t *testing.T) {
	_, zs := simulate(seeded(2), vec(0), walk(2), gauge(1), 100)
	zs[0], zs[40], zs[41] = nil, nil, nil
	cost := func(logs []float64) (sum float64) {
		x, p, q, r := 0.0, 1.0, math.Exp(logs[0]), math.Exp(logs[1])
		for _, z := range zs {
			if p += q; z != nil {
				s, residual := p+r, z[0]-x
				sum += (math.Log(2*math.Pi*s) + residual*residual/s) / 2
				x, p = x+p/s*residual, p*r/s
			}
		}
		return sum
	}
	best := must(optimize.Minimize(optimize.Problem{Func: cost}, vec(0, 0), nil, &optimize.NelderMead{}))

	config := kalman.FitConfig{Tolerance: 1e-11, MaxIterations: 1000}
	fit := must(kalman.FitNoise(must(kalman.NewLinear(scalar(0, 1))), walk(50), gauge(50), 1, zs, config))
	near(t, "log Q and log R", vec(math.Log(fit.Q.At(0, 0)), math.Log(fit.R.At(0, 0))), best.X, 1e-3)
	near(t, "log likelihood", vec(fit.LogLikelihood), vec(-best.F), 1e-6)
	if !fit.Converged {
		t.Errorf("not converged after %d iterations", fit.Iterations)
	}
}

func TestFitNoiseRecoversFullMatrices(t *testing.T) {
	motion := kalman.LinearMotion{F: matrix(2, 0.9, 0.3, -0.3, 0.8), Q: mat.NewSymDense(2, vec(1, 0.5, 0.5, 1))}
	sensor := kalman.LinearSensor{H: matrix(2, 1, 0, 1, 1), R: mat.NewSymDense(2, vec(1, -0.4, -0.4, 1))}
	_, zs := simulate(seeded(1), vec(0, 0), motion, sensor, 700)
	f := must(kalman.NewLinear(kalman.Gaussian{Mean: vec(0, 0), Cov: kalman.Diagonal(1, 1)}))
	wrongMotion, wrongSensor := motion, sensor
	wrongMotion.Q, wrongSensor.R = kalman.Diagonal(5, 5), kalman.Diagonal(5, 5)

	q := must(kalman.FitNoise(f, wrongMotion, sensor, 1, zs, kalman.FitConfig{KeepR: true, Tolerance: 1e-3}))
	near(t, "Q", elements(q.Q), elements(motion.Q), 0.2)
	r := must(kalman.FitNoise(f, motion, wrongSensor, 1, zs, kalman.FitConfig{KeepQ: true, Tolerance: 1e-3}))
	near(t, "R", elements(r.R), elements(sensor.R), 0.2)
	if q.R != nil || r.Q != nil {
		t.Error("a kept noise was fitted")
	}

	last := math.Inf(-1)
	for limit := 1; limit <= 6; limit++ {
		fit := must(kalman.FitNoise(f, wrongMotion, wrongSensor, 1, zs[:50], kalman.FitConfig{MaxIterations: limit}))
		if fit.LogLikelihood <= last || fit.Iterations != limit || fit.Converged {
			t.Errorf("limit %d gives %+v, want an unfinished fit above %v", limit, fit, last)
		}
		last = fit.LogLikelihood
	}
}
