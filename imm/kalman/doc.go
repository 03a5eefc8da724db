// Package kalman is a library of Kalman filters for states of any size, on gonum.
//
// A [Motion] says how the state changes over a time dt, and a [Sensor] what is
// measured of it. [LinearMotion], [ContinuousMotion] and [LinearSensor] are
// ready-made; a non-linear model is a type of your own with two methods. Models
// are passed to each step, so one filter takes several sensors, uneven steps
// and changing control inputs:
//
//	f, err := kalman.NewExtended(prior)
//	err = f.Predict(motion, dt)
//	innovation, err := f.Update(radar, z)
//	estimate := f.State()
//
// # Filters
//
// Every Gaussian filter is a [Filter], and all take the same models:
//
//   - [NewLinear] for linear models;
//   - [NewExtended], [NewUnscented] and [NewCubature] for non-linear ones;
//   - [NewSquareRoot] for ill-conditioned problems;
//   - [NewInformation] for many sensors, and [NewUninformed] without a prior;
//   - [NewRobust] against outliers and [NewAdaptive] for unknown noise, on top
//     of any of these.
//
// An [IMM] runs several for a state that switches between kinds of motion.
// [FixedGain] is the steady-state form, which keeps no covariance, and
// [ParticleFilter] serves where one Gaussian will not do.
//
// For recorded data, [Smooth] gives the best estimates after the fact and
// [FitNoise] finds Q and R. [NEES], [Innovation].NIS, [ConsistencyBand] and
// [ObservableRank] check a design.
//
// # Errors
//
// Wrong sizes, nil, NaN and singular matrices, be they in arguments or in what
// a model returns, give an error that wraps one of the Err values and leave the
// filter as it was. A panic inside a model of your own is not caught. No filter
// is safe for concurrent use.
//
// In the examples, must and check stand for your own handling of these errors.
package kalman
