package main

import (
	"errors"

	"github.com/immtrack/immtrack/imm/kalman"
)

// An estimator returns an estimate for each plot of a flight.
type estimator func(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error)

type entrant struct {
	name     string
	estimate estimator
}

func entrants() []entrant {
	analytic := func(plot []float64) (kalman.Sensor, []float64) { return analyticRadar{}, plot }
	numeric := func(plot []float64) (kalman.Sensor, []float64) { return radar{}, plot }
	return []entrant{
		{"Fixed gain, plots as x and y", fixedGain},
		{"Linear, plots as x and y", gaussian(kalman.NewLinear, cartesian)},
		{"Extended", gaussian(kalman.NewExtended, analytic)},
		{"Extended, numeric H", gaussian(kalman.NewExtended, numeric)},
		{"Unscented", gaussian(unscented, numeric)},
		{"Cubature", gaussian(kalman.NewCubature, numeric)},
		{"Square root", gaussian(kalman.NewSquareRoot, analytic)},
		{"Information", gaussian(kalman.NewInformation, analytic)},
		{"Robust extended", gaussian(robust, analytic)},
		{"Adaptive extended", gaussian(adaptive, analytic)},
		{"IMM of two extended", twoModes},
		{"1,000 particles", particles},
		{"Smoothed extended", smoothed},
	}
}

func unscented(start kalman.Gaussian) (*kalman.Filter, error) {
	return kalman.NewUnscented(start, kalman.SigmaPoints{Alpha: 1, Beta: 2})
}

func robust(start kalman.Gaussian) (*kalman.Filter, error) {
	base, err := kalman.NewExtended(start)
	if err != nil {
		return nil, err
	}
	return kalman.NewRobust(base, 1.345)
}

func adaptive(start kalman.Gaussian) (*kalman.Filter, error) {
	base, err := kalman.NewExtended(start)
	if err != nil {
		return nil, err
	}
	return kalman.NewAdaptive(base, kalman.Adaptation{Q: true, R: true, Memory: 30})
}

// follow collects the state after each plot.
func follow(plots [][]float64, step func(plot []float64) error, state func() kalman.Gaussian) ([]kalman.Gaussian, error) {
	states := make([]kalman.Gaussian, len(plots))
	for k, plot := range plots {
		if err := step(plot); err != nil {
			return nil, err
		}
		states[k] = state()
	}
	return states, nil
}

func errorOf[T any](_ T, err error) error { return err }

func gaussian(build func(kalman.Gaussian) (*kalman.Filter, error), read func([]float64) (kalman.Sensor, []float64)) estimator {
	return func(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error) {
		f, err := build(prior())
		if err != nil {
			return nil, err
		}
		return follow(plots, func(plot []float64) error {
			return errors.Join(f.Predict(motion, period), errorOf(f.Update(read(plot))))
		}, f.State)
	}
}

// fixedGain takes the plots' errors as round, and as 110 m at every range.
func fixedGain(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error) {
	steady, err := kalman.SolveSteadyState(motion, positionSensor(kalman.Diagonal(110*110, 110*110)))
	if err != nil {
		return nil, err
	}
	f, err := kalman.NewFixedGain(prior().Mean, steady.Gain)
	if err != nil {
		return nil, err
	}
	return follow(plots, func(plot []float64) error {
		return errors.Join(f.Predict(motion, period), errorOf(f.Update(cartesian(plot))))
	}, func() kalman.Gaussian { return kalman.Gaussian{Mean: f.Mean(), Cov: steady.Updated} })
}

// twoModes adds a mode with two hundred times the process noise.
func twoModes(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error) {
	agile, err := cruise(200 * calm)
	if err != nil {
		return nil, err
	}
	f, err := kalman.NewExtended(prior())
	if err != nil {
		return nil, err
	}
	bank, err := kalman.NewIMM(kalman.IMMConfig{
		Modes:      []kalman.Mode{{Filter: f, Motion: motion}, {Filter: f, Motion: agile}},
		Transition: kalman.MeanTimes(160, 40),
	})
	if err != nil {
		return nil, err
	}
	return follow(plots, func(plot []float64) error {
		return errors.Join(bank.Predict(period), errorOf(bank.Update(analyticRadar{}, plot)))
	}, bank.State)
}

func particles(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error) {
	f, err := kalman.NewParticleFilter(prior(), 1000, 1)
	if err != nil {
		return nil, err
	}
	return follow(plots, func(plot []float64) error {
		return errors.Join(f.Predict(motion, period), errorOf(f.Update(radar{}, plot)))
	}, f.State)
}

func smoothed(motion kalman.LinearMotion, plots [][]float64) ([]kalman.Gaussian, error) {
	f, err := kalman.NewExtended(prior())
	if err != nil {
		return nil, err
	}
	steps := make([]kalman.Step, len(plots))
	for k, plot := range plots {
		steps[k] = kalman.Step{Dt: period, Readings: []kalman.Reading{{Sensor: analyticRadar{}, Z: plot}}}
	}
	return kalman.Smooth(f, motion, steps)
}
