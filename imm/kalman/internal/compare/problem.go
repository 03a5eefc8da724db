package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
	"github.com/immtrack/immtrack/models"
)

// An aircraft passes a radar at the origin. Its state is x, y, vx, vy.
const (
	period       = 4.0 // s
	scans        = 300
	rangeSigma   = 50.0 // m
	bearingSigma = 0.1 * models.Degree
	calm         = 1.0 // m²/s³ of white acceleration, in truth and in the filters
)

func prior() kalman.Gaussian {
	return kalman.Gaussian{Mean: []float64{-120e3, -60e3, 200, 0}, Cov: kalman.Diagonal(100*100, 100*100, 10*10, 10*10)}
}

// cruise is one period of straight flight under white acceleration.
func cruise(density float64) (kalman.LinearMotion, error) {
	a := mat.NewDense(4, 4, nil)
	a.Set(0, 2, 1)
	a.Set(1, 3, 1)
	return kalman.ContinuousMotion{A: a, Q: kalman.Diagonal(0, 0, density, density)}.Discretize(period)
}

// radar measures range and bearing.
type radar struct{}

func (radar) Measure(x []float64) []float64 {
	return []float64{math.Hypot(x[0], x[1]), math.Atan2(x[0], x[1])}
}

func (radar) Noise() mat.Symmetric {
	return kalman.Diagonal(rangeSigma*rangeSigma, bearingSigma*bearingSigma)
}

func (radar) Angles() []int { return []int{1} }

// analyticRadar also knows its Jacobian.
type analyticRadar struct{ radar }

func (analyticRadar) Jacobian(x []float64) mat.Matrix {
	r := math.Hypot(x[0], x[1])
	return mat.NewDense(2, 4, []float64{x[0] / r, x[1] / r, 0, 0, x[1] / r / r, -x[0] / r / r, 0, 0})
}

// positionSensor measures x and y with errors of covariance r.
func positionSensor(r mat.Symmetric) kalman.LinearSensor {
	return kalman.LinearSensor{H: mat.NewDense(2, 4, []float64{1, 0, 0, 0, 0, 1, 0, 0}), R: r}
}

// cartesian turns a plot into x and y, and a sensor with the errors of these.
func cartesian(plot []float64) (kalman.Sensor, []float64) {
	sin, cos := math.Sincos(plot[1])
	across := plot[0] * bearingSigma
	var r mat.SymDense
	r.SymOuterK(1, mat.NewDense(2, 2, []float64{rangeSigma * sin, across * cos, rangeSigma * cos, -across * sin}))
	return positionSensor(&r), []float64{plot[0] * sin, plot[0] * cos}
}

// variant is a way in which the truth departs from what the filters are told.
type variant struct {
	name     string
	turnRate float64 // rad/s, for 10 scans in 50, to the left and right by turns
	outliers float64 // the share of plots with twenty times the noise
	noise    float64 // factor on the radar's standard deviations
}

func variants() []variant {
	return []variant{
		{name: "As modelled", noise: 1},
		{name: "Turns", noise: 1, turnRate: 2 * models.Degree},
		{name: "Outliers", noise: 1, outliers: 0.05},
		{name: "Noisier", noise: 5},
	}
}

// fly returns the true state and the plot of each scan.
func (v variant) fly(seed uint64) (truth, plots [][]float64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	start := prior()
	x := start.Mean
	for i := range x {
		x[i] += math.Sqrt(start.Cov.At(i, i)) * rng.NormFloat64()
	}
	for scan := range scans {
		var turn float64
		if scan%50 >= 40 {
			turn = v.turnRate * period * float64(1-scan/50%2*2)
		}
		x = advance(x, turn, rng)
		noise := v.noise
		if rng.Float64() < v.outliers {
			noise *= 20
		}
		plot := radar{}.Measure(x)
		plot[0] += noise * rangeSigma * rng.NormFloat64()
		plot[1] += noise * bearingSigma * rng.NormFloat64()
		truth, plots = append(truth, x), append(plots, plot)
	}
	return truth, plots
}

// advance flies one period, during which the velocity turns left by that angle.
func advance(x []float64, turn float64, rng *rand.Rand) []float64 {
	sin, cos := math.Sincos(turn)
	velocity := [2]float64{x[2]*cos - x[3]*sin, x[2]*sin + x[3]*cos}
	next := make([]float64, 4)
	for i, v := range velocity {
		v += math.Sqrt(calm*period) * rng.NormFloat64()
		next[i] = x[i] + (x[i+2]+v)/2*period + math.Sqrt(calm*period*period*period/12)*rng.NormFloat64()
		next[i+2] = v
	}
	return next
}
