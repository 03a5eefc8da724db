package kalman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// MeanTimes returns the Transition of an IMM whose modes last these times on
// average, in the unit of dt, and give way to each of the others alike. It is
// the exact matrix of that continuous-time Markov chain, so two steps equal one
// of their joint length. Unless all times are above 0 the function returns nil,
// which [IMM.Predict] refuses.
func MeanTimes(times ...float64) func(dt float64) mat.Matrix {
	n := len(times)
	if n == 0 || slices.ContainsFunc(times, func(t float64) bool { return t <= 0 }) {
		return func(float64) mat.Matrix { return nil }
	}
	rates := mat.NewDense(n, n, nil)
	for from, time := range times {
		for to := range n {
			if to != from {
				rate := 1 / time / float64(n-1)
				rates.Set(from, to, rate)
				rates.Set(from, from, rates.At(from, from)-rate)
			}
		}
	}
	return func(dt float64) mat.Matrix {
		if checkStep(dt) != nil || !finite(mat.Sum(scale(dt, rates))) {
			return nil
		}
		short, doublings := shortStep(rates, dt)
		p := &mat.Dense{}
		p.Exp(scale(short, rates))
		for range doublings {
			p = mul(p, p)
			for i := range n { // squaring would also square the rounding of each sum
				floats.Scale(1/floats.Sum(p.RawRowView(i)), p.RawRowView(i))
			}
		}
		p.Apply(func(_, _ int, v float64) float64 { return max(v, 0) }, p)
		return p
	}
}

// sumTolerance is how far from 1 the sum of given probabilities may be.
const sumTolerance = 1e-6

func checkDistribution(p []float64) error {
	if !(math.Abs(floats.Sum(p)-1) <= sumTolerance) || floats.Min(p) < 0 {
		return fmt.Errorf("%w: probabilities %v, want none below 0 and a sum of 1", ErrRange, p)
	}
	return nil
}

func checkTransition(transition mat.Matrix, n int) error {
	if err := checkMatrix("transition matrix", transition, n, n); err != nil {
		return err
	}
	for i := range n {
		if err := checkDistribution(mat.Row(nil, i, transition)); err != nil {
			return fmt.Errorf("transition matrix, row %d: %w", i, err)
		}
	}
	return nil
}

// startingLogs returns the logs of the modes' starting probabilities.
func startingLogs(modes []Mode) ([]float64, error) {
	given, logs := make([]float64, len(modes)), make([]float64, len(modes))
	for i, mode := range modes {
		given[i], logs[i] = mode.Probability, math.Log(mode.Probability)
	}
	if floats.Norm(given, 1) == 0 {
		return evenLogs(len(modes)), nil
	}
	normalizeLogs(logs)
	return logs, checkDistribution(given)
}

// evenLogs returns the logs of n equal probabilities.
func evenLogs(n int) []float64 { return slices.Repeat([]float64{-math.Log(float64(n))}, n) }

// normalizeLogs scales weights, given as logs, to a sum of 1, and returns the
// log of their former sum. The largest goes first, lest it absorb the rest.
func normalizeLogs(logs []float64) float64 {
	largest := floats.Max(logs)
	floats.AddConst(-largest, logs)
	rest := floats.LogSumExp(logs)
	floats.AddConst(-rest, logs)
	return largest + rest
}

func exponentials(logs []float64) []float64 {
	values := make([]float64, len(logs))
	for i, v := range logs {
		values[i] = math.Exp(v)
	}
	return values
}
