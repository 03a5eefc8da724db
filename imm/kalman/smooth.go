package kalman

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Step is one instant of a recording.
type Step struct {
	Dt       float64   // since the step before, or since the prior
	Readings []Reading // none in a gap
}

// Smooth returns the estimate at each step given all steps, by the
// Rauch-Tung-Striebel smoother. It runs a copy of f forward, and linearises
// the way back as f does, so it is also the extended, unscented and cubature
// smoother. f must have a state, and predicted covariances must be invertible.
// An error names the step.
func Smooth(f *Filter, motion Motion, steps []Step) ([]Gaussian, error) {
	if _, err := f.estimate(); err != nil {
		return nil, err
	}
	run := pass{filter: *f}
	for k, step := range steps {
		if err := run.take(motion, step); err != nil {
			return nil, fmt.Errorf("step %d: %w", k, err)
		}
	}
	states, err := run.backward()
	if err != nil {
		return nil, err
	}
	return states[1:], nil
}

// pass is a forward run that remembers the way back.
type pass struct {
	filter Filter
	links  []link
}

// link is the distribution of the state before a step, given the state x after
// it: the mean is before.Mean + gain (x - predicted), the covariance before.Cov.
type link struct {
	motion    model
	predicted []float64
	before    Gaussian
	gain      mat.Matrix
}

func (p *pass) take(motion Motion, step Step) error {
	m, err := motionModel(motion, p.filter.belief.point(), step.Dt)
	if err != nil {
		return err
	}
	if err := p.predict(m); err != nil {
		return err
	}
	return p.filter.Fuse(step.Readings...)
}

// predict adds a link. That is a Kalman update in which the motion plays
// the sensor, and the next state the measurement.
func (p *pass) predict(motion model) error {
	before := p.filter.State()
	if err := p.filter.predict(motion); err != nil {
		return err
	}
	predicted := p.filter.belief.point()
	back, err := condition(p.filter.rule, before, p.filter.learnt.motion(motion), predicted)
	if err != nil {
		return err
	}
	p.links = append(p.links, link{motion: motion, predicted: predicted, before: back.posterior, gain: back.gain})
	return nil
}

// backward returns the smoothed prior, then the smoothed state after each step.
func (p *pass) backward() ([]Gaussian, error) {
	states := make([]Gaussian, len(p.links)+1)
	states[len(p.links)] = p.filter.State()
	for k := len(p.links) - 1; k >= 0; k-- {
		l, after := p.links[k], states[k+1]
		states[k] = Gaussian{
			Mean: plus(l.before.Mean, apply(l.gain, minus(after.Mean, l.predicted, l.motion.angles))),
			Cov:  symmetric(add(l.before.Cov, sandwich(l.gain, after.Cov))),
		}
		if err := states[k].check("smoothed", len(after.Mean)); err != nil {
			return nil, fmt.Errorf("before step %d: %w", k, err)
		}
	}
	return states, nil
}
