package kalman_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

// A thermometer in a room whose temperature drifts.
func Example() {
	one := kalman.Diagonal(1)
	room := kalman.LinearMotion{F: one, Q: kalman.Diagonal(0.04)}
	thermometer := kalman.LinearSensor{H: one, R: kalman.Diagonal(0.25)}

	f, err := kalman.NewLinear(kalman.Gaussian{Mean: []float64{20}, Cov: one})
	if err != nil {
		log.Fatal(err)
	}
	if err := f.Predict(room, 1); err != nil {
		log.Fatal(err)
	}
	if _, err := f.Update(thermometer, []float64{21}); err != nil {
		log.Fatal(err)
	}
	state := f.State()
	fmt.Printf("%.3f, variance %.3f\n", state.Mean[0], state.Cov.At(0, 0))
	// Output: 20.806, variance 0.202
}

// A falling stone, seen at uneven times, with gravity as the control input.
func ExampleNewLinear() {
	fall := kalman.ContinuousMotion{
		A: mat.NewDense(2, 2, []float64{0, 1, 0, 0}), // height, and its rate
		Q: kalman.Diagonal(0, 0.01),
		B: mat.NewDense(2, 1, []float64{0, 1}),
		U: []float64{-9.8},
	}
	height := kalman.LinearSensor{H: mat.NewDense(1, 2, []float64{1, 0}), R: kalman.Diagonal(0.25)}

	f := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{100, 0}, Cov: kalman.Diagonal(25, 1)}))
	for _, seen := range []struct{ dt, z float64 }{{1, 95.3}, {0.5, 88.8}, {1.5, 55.9}} {
		check(f.Predict(fall, seen.dt))
		must(f.Update(height, []float64{seen.z}))
	}
	fmt.Printf("%.1f\n", f.State().Mean)
	// Output: [55.9 -29.4]
}

// ship sails straight on. Its state is x, y, vx, vy.
type ship struct{}

func (ship) Move(x []float64, dt float64) []float64 {
	return []float64{x[0] + x[2]*dt, x[1] + x[3]*dt, x[2], x[3]}
}

func (ship) Noise(_ []float64, dt float64) mat.Symmetric {
	return kalman.Diagonal(0, 0, 0.01*dt, 0.01*dt)
}

// radar measures range, and bearing from north.
type radar struct{}

func (radar) Measure(x []float64) []float64 {
	return []float64{math.Hypot(x[0], x[1]), math.Atan2(x[0], x[1])}
}
func (radar) Noise() mat.Symmetric { return kalman.Diagonal(10*10, 0.002*0.002) }
func (radar) Angles() []int        { return []int{1} }

// A ship passes due south of a radar, where the bearing jumps from -π to π.
// Neither model has a Jacobian, so the filter takes numeric ones.
func ExampleNewExtended() {
	prior := kalman.Gaussian{Mean: []float64{-150, -5000, 0, 0}, Cov: kalman.Diagonal(100, 100, 100, 100)}
	f := must(kalman.NewExtended(prior))
	for _, z := range [][]float64{{5000, -3.132}, {5000, 3.132}, {5002, 3.112}} {
		check(f.Predict(ship{}, 10))
		must(f.Update(radar{}, z))
	}
	fmt.Printf("%.0f\n", f.State().Mean)
	// Output: [148 -5000 10 0]
}

// With a vague position, sigma points see that the mean range exceeds the
// range of the mean, which a Jacobian cannot.
func ExampleNewUnscented() {
	prior := kalman.Gaussian{Mean: []float64{0, 5000}, Cov: kalman.Diagonal(1000*1000, 100)}
	f := must(kalman.NewUnscented(prior, kalman.SigmaPoints{Alpha: 1, Beta: 2, Kappa: 1}))
	innovation := must(f.Update(radar{}, []float64{5000, 0}))
	fmt.Printf("expected range %.0f m\n", 5000-innovation.Residual[0])
	// Output: expected range 5097 m
}

// A copy of the filter tries each plot, and is kept if the plot is in the gate.
func ExampleNewCubature() {
	prior := kalman.Gaussian{Mean: []float64{0, 5000, 0, 10}, Cov: kalman.Diagonal(100, 100, 1, 1)}
	f := must(kalman.NewCubature(prior))
	for _, z := range [][]float64{{5110, 0.001}, {5900, 0}, {5295, -0.002}} {
		check(f.Predict(ship{}, 10))
		trial := *f
		inGate := must(trial.Update(radar{}, z)).NIS < 13.8 // 99.9% of two degrees of freedom
		if inGate {
			*f = trial
		}
		fmt.Printf("%t, y = %.0f m\n", inGate, f.State().Mean[1])
	}
	// Output:
	// true, y = 5107 m
	// false, y = 5210 m
	// true, y = 5298 m
}

// Two sensors are almost alike, and a billion times more precise than the prior.
func ExampleNewSquareRoot() {
	prior := kalman.Gaussian{Mean: []float64{0, 0}, Cov: kalman.Diagonal(1, 1)}
	pair := kalman.LinearSensor{H: mat.NewDense(2, 2, []float64{1, 1, 1, 1 + 1e-9}), R: kalman.Diagonal(1e-18, 1e-18)}

	_, err := must(kalman.NewLinear(prior)).Update(pair, []float64{2, 2 + 1e-9})
	fmt.Println(err)

	f := must(kalman.NewSquareRoot(prior))
	must(f.Update(pair, []float64{2, 2 + 1e-9}))
	fmt.Printf("%.3f\n", f.State().Mean)
	// Output:
	// kalman: singular matrix: covariance of the sensor's prediction
	// [1.000 1.000]
}

// A good and a poor altimeter are read at once.
func ExampleNewInformation() {
	altimeter := func(variance float64) kalman.Sensor {
		return kalman.LinearSensor{H: kalman.Diagonal(1), R: kalman.Diagonal(variance)}
	}
	f := must(kalman.NewInformation(kalman.Gaussian{Mean: []float64{500}, Cov: kalman.Diagonal(1e4)}))
	check(f.Fuse(
		kalman.Reading{Sensor: altimeter(1), Z: []float64{520}},
		kalman.Reading{Sensor: altimeter(4), Z: []float64{525}},
	))
	fmt.Printf("%.1f, variance %.1f\n", f.State().Mean[0], f.State().Cov.At(0, 0))
	// Output: 521.0, variance 0.8
}

// Without a prior, it takes two positions to know position and velocity.
func ExampleNewUninformed() {
	motion := kalman.ContinuousMotion{A: mat.NewDense(2, 2, []float64{0, 1, 0, 0}), Q: kalman.Diagonal(0, 0.1)}
	sensor := kalman.LinearSensor{H: mat.NewDense(1, 2, []float64{1, 0}), R: kalman.Diagonal(1)}

	f := must(kalman.NewUninformed(make([]float64, 2)))
	for _, z := range []float64{100, 130} {
		check(f.Predict(motion, 2))
		must(f.Update(sensor, []float64{z}))
		fmt.Printf("%.0f\n", f.State().Mean)
	}
	// Output:
	// []
	// [130 15]
}

// One reading in five is wild.
func ExampleNewRobust() {
	one := kalman.Diagonal(1)
	plain := must(kalman.NewLinear(kalman.Gaussian{Mean: []float64{20}, Cov: one}))
	robust := must(kalman.NewRobust(plain, 1.345))
	for _, f := range []*kalman.Filter{plain, robust} {
		for _, z := range []float64{20.3, 19.8, 20.1, 85, 19.9} {
			must(f.Update(kalman.LinearSensor{H: one, R: one}, []float64{z}))
		}
		fmt.Printf("%.1f\n", f.State().Mean)
	}
	// Output:
	// [30.8]
	// [20.3]
}

// must and check stand in for error handling, to keep the examples short.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
