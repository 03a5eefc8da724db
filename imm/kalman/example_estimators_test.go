package kalman_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

// noisyWalk returns measurements of a random walk, with Q = 1 and R = 9.
func noisyWalk(steps int) (zs [][]float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for x := 0.0; len(zs) < steps; {
		x += rng.NormFloat64()
		zs = append(zs, []float64{x + 3*rng.NormFloat64()})
	}
	return zs
}

// The models say Q = 10 and R = 1, where the truth is 1 and 9.
func ExampleNewAdaptive() {
	one := kalman.Diagonal(1)
	base := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{0}, Cov: one}))
	f := must(kalman.NewAdaptive(base, kalman.Adaptation{Q: true, R: true, Memory: 300}))
	for _, z := range noisyWalk(3000) {
		check(f.Predict(kalman.LinearMotion{F: one, Q: kalman.Diagonal(10)}, 1))
		must(f.Update(kalman.LinearSensor{H: one, R: one}, z))
	}
	factor, r := f.Adapted()
	fmt.Printf("Q = %.1f, R = %.1f\n", 10*factor, r.At(0, 0))
	// Output: Q = 0.6, R = 9.4
}

// The fit starts from Q = R = 20, where the truth is 1 and 9.
func ExampleFitNoise() {
	one, large := kalman.Diagonal(1), kalman.Diagonal(20)
	f := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{0}, Cov: one}))
	motion, sensor := kalman.LinearMotion{F: one, Q: large}, kalman.LinearSensor{H: one, R: large}

	fit := must(kalman.FitNoise(f, motion, sensor, 1, noisyWalk(300), kalman.FitConfig{}))
	fmt.Printf("Q = %.1f, R = %.1f, converged: %t\n", fit.Q.At(0, 0), fit.R.At(0, 0), fit.Converged)
	// Output: Q = 0.8, R = 9.1, converged: true
}

// The smoother bridges a gap from both ends.
func ExampleSmooth() {
	one := kalman.Diagonal(1)
	seen := func(z float64) []kalman.Reading {
		return []kalman.Reading{{Sensor: kalman.LinearSensor{H: one, R: kalman.Diagonal(0.01)}, Z: []float64{z}}}
	}
	drift := kalman.ContinuousMotion{A: kalman.Diagonal(0), Q: one}
	steps := []kalman.Step{{Dt: 1, Readings: seen(10)}, {Dt: 1}, {Dt: 1}, {Dt: 2, Readings: seen(14)}}

	f := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{0}, Cov: kalman.Diagonal(100)}))
	for _, state := range must(kalman.Smooth(f, drift, steps)) {
		fmt.Printf("%.1f ± %.1f\n", state.Mean[0], math.Sqrt(state.Cov.At(0, 0)))
	}
	// Output:
	// 10.0 ± 0.1
	// 11.0 ± 0.9
	// 12.0 ± 1.0
	// 14.0 ± 0.1
}

// The alpha-beta filter with the best α and β.
func ExampleSolveSteadyState() {
	const dt = 1
	cruise := kalman.ContinuousMotion{A: mat.NewDense(2, 2, []float64{0, 1, 0, 0}), Q: kalman.Diagonal(0, 1)}
	motion := must(cruise.Discretize(dt))
	sensor := kalman.LinearSensor{H: mat.NewDense(1, 2, []float64{1, 0}), R: kalman.Diagonal(25)}

	steady := must(kalman.SolveSteadyState(motion, sensor))
	fmt.Printf("α = %.3f, β = %.3f\n", steady.Gain.At(0, 0), steady.Gain.At(1, 0)*dt)

	f := must(kalman.NewFixedGain([]float64{0, 0}, steady.Gain))
	for t := 1.0; t <= 30; t++ {
		check(f.Predict(motion, dt))
		must(f.Update(sensor, []float64{10 * t}))
	}
	fmt.Printf("%.0f\n", f.Mean())
	// Output:
	// α = 0.469, β = 0.146
	// [300 10]
}

// A complementary filter follows the gyro at once, while the accelerometer
// holds the gyro's bias of 0.1°/s to an error of τ times that.
func ExampleNewFixedGain_complementary() {
	const dt, tau = 0.01, 2
	motion := kalman.LinearMotion{F: kalman.Diagonal(1), B: kalman.Diagonal(dt)}
	accelerometer := kalman.LinearSensor{H: kalman.Diagonal(1)}

	f := must(kalman.NewFixedGain([]float64{0}, kalman.Diagonal(dt/(tau+dt))))
	for step := 1.0; step <= 3000; step++ { // tilting at 1°/s for 30 s
		motion.U = []float64{1.1}
		check(f.Predict(motion, dt))
		must(f.Update(accelerometer, []float64{step * dt}))
	}
	fmt.Printf("%.2f°\n", f.Mean()[0])
	// Output: 30.20°
}

// rangeOnly measures the distance from a beacon, along a line.
type rangeOnly struct{ beacon float64 }

func (s rangeOnly) Measure(x []float64) []float64 { return []float64{math.Abs(x[0] - s.beacon)} }
func (rangeOnly) Noise() mat.Symmetric            { return kalman.Diagonal(0.25) }

// One range leaves two places, and a second settles it.
func ExampleNewParticleFilter() {
	f := must(kalman.NewParticleFilter(kalman.Gaussian{Mean: []float64{0}, Cov: kalman.Diagonal(100)}, 10_000, 1))
	report := func() { fmt.Printf("spread %.1f\n", math.Sqrt(f.State().Cov.At(0, 0))) }

	must(f.Update(rangeOnly{beacon: 0}, []float64{6}))
	report()
	check(f.Predict(kalman.LinearMotion{F: kalman.Diagonal(1), Q: kalman.Diagonal(0.01)}, 1))
	must(f.Update(rangeOnly{beacon: 10}, []float64{16}))
	report()
	fmt.Printf("at %.1f\n", f.State().Mean[0])
	// Output:
	// spread 6.0
	// spread 0.4
	// at -6.0
}

// A car stands, drives off and stops again. Parked, its state is its position
// alone; driving, it also has a velocity.
func ExampleNewIMM() {
	const parked, driving = 0, 1
	convert := func(_, to int, g kalman.Gaussian) kalman.Gaussian {
		x, variance := g.Mean[0], g.Cov.At(0, 0)
		if to == parked {
			return kalman.Gaussian{Mean: []float64{x}, Cov: kalman.Diagonal(variance)}
		}
		return kalman.Gaussian{Mean: []float64{x, 0}, Cov: kalman.Diagonal(variance, 10*10)}
	}
	start := kalman.Gaussian{Mean: []float64{0}, Cov: kalman.Diagonal(1)}
	bank := must(kalman.NewIMM(kalman.IMMConfig{
		Modes: []kalman.Mode{
			parked: {
				Filter: must(kalman.NewLinear(start)),
				Motion: kalman.LinearMotion{F: kalman.Diagonal(1), Q: kalman.Diagonal(0)},
			},
			driving: {
				Filter: must(kalman.NewLinear(convert(parked, driving, start))),
				Motion: kalman.ContinuousMotion{A: mat.NewDense(2, 2, []float64{0, 1, 0, 0}), Q: kalman.Diagonal(0, 1)},
			},
		},
		Transition: kalman.MeanTimes(60, 60),
		Convert:    convert,
	}))

	gps := kalman.LinearSensor{H: kalman.Diagonal(1), R: kalman.Diagonal(1)} // sees the shared position
	for _, z := range []float64{0.3, 0.4, 9.8, 20.3, 29.9, 30.2} {
		check(bank.Predict(1))
		must(bank.Update(gps, []float64{z}))
		fmt.Printf("%.1f m, driving %.2f\n", bank.State().Mean[0], bank.Probabilities()[driving])
	}
	// Output:
	// 0.2 m, driving 0.13
	// 0.2 m, driving 0.05
	// 9.5 m, driving 1.00
	// 20.0 m, driving 1.00
	// 29.9 m, driving 1.00
	// 30.0 m, driving 0.00
}

// The mean NIS tells, without any truth, whether the noise is set rightly.
func ExampleConsistencyBand() {
	one, zs := kalman.Diagonal(1), noisyWalk(500)
	low, high, err := kalman.ConsistencyBand(1, len(zs), 0.95)
	check(err)
	fmt.Printf("want %.2f to %.2f\n", low, high)

	for _, r := range []float64{3, 9} {
		f := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{0}, Cov: one}))
		var sum float64
		for _, z := range zs {
			check(f.Predict(kalman.LinearMotion{F: one, Q: one}, 1))
			sum += must(f.Update(kalman.LinearSensor{H: one, R: kalman.Diagonal(r)}, z)).NIS
		}
		fmt.Printf("R = %g: %.2f\n", r, sum/float64(len(zs)))
	}
	// Output:
	// want 0.88 to 1.13
	// R = 3: 2.41
	// R = 9: 0.97
}

// The errors are one and two standard deviations.
func ExampleNEES() {
	estimate := kalman.Gaussian{Mean: []float64{103, 12}, Cov: kalman.Diagonal(9, 1)}
	fmt.Println(kalman.NEES(estimate, []float64{100, 10}))
	// Output: 5 <nil>
}

// Positions reveal the velocity, but velocities never reveal the position.
func ExampleObservableRank() {
	f := mat.NewDense(2, 2, []float64{1, 1, 0, 1})
	fmt.Println(kalman.ObservableRank(f, mat.NewDense(1, 2, []float64{1, 0})))
	fmt.Println(kalman.ObservableRank(f, mat.NewDense(1, 2, []float64{0, 1})))
	// Output:
	// 2 <nil>
	// 1 <nil>
}
