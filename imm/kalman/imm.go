package kalman

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Mode is one hypothesis of an IMM about how the state moves.
type Mode struct {
	Filter *Filter // of any kind, holding the mode's prior; the IMM runs a copy
	Motion Motion
	// Probability is that of the mode at the start. These sum to 1, or are all
	// 0 for modes that are equally likely.
	Probability float64
}

// IMMConfig describes a bank of modes, whose states may differ in size.
type IMMConfig struct {
	Modes []Mode // at least one
	// Transition returns the probabilities of going from the mode of each row
	// to the mode of each column within dt. Rows sum to 1. See [MeanTimes].
	Transition func(dt float64) mat.Matrix
	// Convert returns the estimate of mode from as one of mode to: it drops the
	// states that to lacks, and gives a prior for those that from lacks. It is
	// called for every two different modes between which there is a transition,
	// and may change and return g. It may be nil if all states are alike.
	Convert func(from, to int, g Gaussian) Gaussian
	// Shared is how many leading states mean the same in every mode. Sensors
	// see these alone, and State returns them. 0 stands for the size of the
	// smallest state.
	Shared int
}

// IMM is the interacting multiple model estimator of Blom and Bar-Shalom. A
// call that fails leaves it as it was, and its error names the mode.
type IMM struct {
	config  IMMConfig
	filters []Filter
	// Probabilities are kept as logs, so that none underflows to a zero from
	// which no evidence could bring it back.
	logProbability []float64
	angles         [][]int // of each mode's state
}

// NewIMM returns an IMM of the given modes.
func NewIMM(config IMMConfig) (*IMM, error) {
	if len(config.Modes) == 0 || config.Transition == nil {
		return nil, fmt.Errorf("%w: an IMM needs Modes and Transition", ErrMissing)
	}
	config.Modes = slices.Clone(config.Modes)
	m := &IMM{config: config}
	var sizes []int
	for i, mode := range config.Modes {
		if err := m.addMode(mode); err != nil {
			return nil, fmt.Errorf("mode %d: %w", i, err)
		}
		sizes = append(sizes, mode.Filter.size())
	}
	smallest := slices.Min(sizes)
	if config.Convert == nil && smallest != slices.Max(sizes) {
		return nil, fmt.Errorf("%w: Convert, for states of sizes %v", ErrMissing, sizes)
	}
	if config.Shared < 0 || config.Shared > smallest {
		return nil, fmt.Errorf("%w: %d shared states, of sizes %v", ErrSize, config.Shared, sizes)
	}
	m.config.Shared = cmp.Or(config.Shared, smallest)
	var err error
	if m.logProbability, err = startingLogs(config.Modes); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *IMM) addMode(mode Mode) error {
	if _, err := mode.Filter.estimate(); err != nil {
		return err
	}
	if isNil(mode.Motion) {
		return fmt.Errorf("%w: motion", ErrMissing)
	}
	angles := anglesOf(mode.Motion)
	m.filters, m.angles = append(m.filters, *mode.Filter), append(m.angles, angles)
	return checkAngles("motion", angles, mode.Filter.size())
}

func (m *IMM) check() error {
	if m == nil || len(m.filters) == 0 {
		return fmt.Errorf("%w: IMM", ErrMissing)
	}
	return nil
}

// Predict mixes the modes' estimates and moves each dt ≥ 0 ahead.
func (m *IMM) Predict(dt float64) error {
	if err := cmp.Or(m.check(), checkStep(dt)); err != nil {
		return err
	}
	transition := m.config.Transition(dt)
	if err := checkTransition(transition, len(m.filters)); err != nil {
		return err
	}
	filters, logs := slices.Clone(m.filters), make([]float64, len(m.filters))
	for to := range filters {
		weights := make([]float64, len(filters))
		for from := range weights {
			weights[from] = m.logProbability[from] + math.Log(transition.At(from, to))
		}
		logs[to] = math.Inf(-1)
		var err error
		if floats.Max(weights) > logs[to] { // a mode that nothing leads to has nothing to mix
			logs[to] = normalizeLogs(weights)
			err = m.mix(&filters[to], to, exponentials(weights))
		}
		if err == nil {
			err = filters[to].Predict(m.config.Modes[to].Motion, dt)
		}
		if err != nil {
			return fmt.Errorf("mode %d: %w", to, err)
		}
	}
	normalizeLogs(logs)
	m.filters, m.logProbability = filters, logs
	return nil
}

// mix sets f to the mixture of the estimates from which mode to is entered.
func (m *IMM) mix(f *Filter, to int, weights []float64) error {
	var parts []Gaussian
	var shares []float64
	for from, weight := range weights {
		if weight == 0 {
			continue
		}
		g := m.filters[from].State()
		if from != to && m.config.Convert != nil {
			g = m.config.Convert(from, to, g)
			if err := g.check("converted", f.size()); err != nil {
				return fmt.Errorf("from mode %d: %w", from, err)
			}
			g = g.clone()
		}
		parts, shares = append(parts, g), append(shares, weight)
	}
	return f.SetState(merge(parts, shares, m.angles[to]))
}

// Update corrects every mode with the measurement z of the shared states, and
// weighs the modes by how well they foresaw it. It returns the natural log of
// the density of z under the whole mixture.
func (m *IMM) Update(sensor Sensor, z []float64) (logLikelihood float64, err error) {
	if err := m.check(); err != nil {
		return 0, err
	}
	shared, err := sensorModel(sensor, m.config.Shared, z)
	if err != nil {
		return 0, err
	}
	filters, logs := slices.Clone(m.filters), slices.Clone(m.logProbability)
	for i := range filters {
		innovation, err := filters[i].update(shared.ofLeading(m.config.Shared), z)
		if err != nil {
			return 0, fmt.Errorf("mode %d: %w", i, err)
		}
		logs[i] += innovation.LogLikelihood
	}
	logLikelihood = normalizeLogs(logs)
	m.filters, m.logProbability = filters, logs
	return logLikelihood, nil
}

// ofLeading returns a model of n states as one of any state that begins with them.
func (m model) ofLeading(n int) model {
	wide := m
	wide.function = func(x []float64) []float64 { return m.function(x[:n]) }
	if m.jacobian == nil {
		return wide
	}
	wide.jacobian = func(x []float64) mat.Matrix {
		narrow := m.jacobian(x[:n])
		if !fits(narrow, m.size, x[:n]) {
			return &mat.Dense{} // for the caller to refuse
		}
		padded := mat.NewDense(m.size, len(x), nil)
		padded.Copy(narrow)
		return padded
	}
	return wide
}

// State returns the combined estimate of the shared states.
func (m *IMM) State() Gaussian {
	if m.check() != nil {
		return Gaussian{}
	}
	n := m.config.Shared
	parts := m.ModeStates()
	for i, part := range parts {
		parts[i] = part.head(n)
	}
	angles := slices.DeleteFunc(slices.Concat(m.angles...), func(i int) bool { return i >= n })
	return merge(parts, m.Probabilities(), angles)
}

// ModeStates returns each mode's own, whole estimate.
func (m *IMM) ModeStates() []Gaussian {
	if m.check() != nil {
		return nil
	}
	states := make([]Gaussian, len(m.filters))
	for i := range states {
		states[i] = m.filters[i].State()
	}
	return states
}

// Probabilities returns the probability of each mode.
func (m *IMM) Probabilities() []float64 {
	if m.check() != nil {
		return nil
	}
	return exponentials(m.logProbability)
}
