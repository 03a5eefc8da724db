package kalman

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Motion says how a state of n elements changes: x' = f(x, dt) + w. It may
// also be a [MotionJacobian] and [Angular]. Methods must not change x.
type Motion interface {
	// Move returns f(x, dt), the n elements of the state dt later.
	Move(x []float64, dt float64) []float64
	// Noise returns Q, the n×n covariance of w for that step. It may be singular.
	Noise(x []float64, dt float64) mat.Symmetric
}

// Sensor says which m values are seen of a state: z = h(x) + v. It may also be
// a [SensorJacobian] and [Angular]. Methods must not change x.
type Sensor interface {
	// Measure returns h(x), the m values that a noiseless sensor would give.
	Measure(x []float64) []float64
	// Noise returns R, the m×m covariance of v.
	Noise() mat.Symmetric
}

// MotionJacobian is a Motion that knows its derivative. Filters that need one
// take central differences of a Motion that does not.
type MotionJacobian interface {
	Motion
	// Jacobian returns F = ∂f/∂x, n×n.
	Jacobian(x []float64, dt float64) mat.Matrix
}

// SensorJacobian is a Sensor that knows its derivative. Filters that need one
// take central differences of a Sensor that does not.
type SensorJacobian interface {
	Sensor
	// Jacobian returns H = ∂h/∂x, m×n.
	Jacobian(x []float64) mat.Matrix
}

// Angular is a Motion or Sensor that returns angles, in radians. They are
// subtracted and averaged the shorter way round, so the model may wrap them to
// any interval or not at all. An estimated angle may lie outside that interval.
type Angular interface {
	// Angles returns the indexes of the angles in the result of Move or Measure.
	Angles() []int
}

// model is one step of a Motion, or a Sensor: y = f(x) + noise. Filters see
// both through it, so each way of linearising is written once.
type model struct {
	name     string
	size     int // of y
	function func(x []float64) []float64
	jacobian func(x []float64) mat.Matrix // nil if not known
	noise    mat.Symmetric
	angles   []int
}

// motionModel checks a motion and binds it to a step of dt from x.
func motionModel(motion Motion, x []float64, dt float64) (model, error) {
	motion, err := bindStep(motion, len(x), dt)
	if err != nil {
		return model{}, err
	}
	m := model{
		name:     "motion",
		size:     len(x),
		function: func(x []float64) []float64 { return motion.Move(x, dt) },
		noise:    motion.Noise(slices.Clone(x), dt),
		angles:   anglesOf(motion),
	}
	if known, ok := motion.(MotionJacobian); ok {
		m.jacobian = func(x []float64) mat.Matrix { return known.Jacobian(x, dt) }
	}
	return m.checked()
}

// sensorModel checks a sensor of a state of n elements, and its measurement z.
func sensorModel(sensor Sensor, n int, z []float64) (model, error) {
	if isNil(sensor) {
		return model{}, fmt.Errorf("%w: sensor", ErrMissing)
	}
	if linear, ok := sensor.(LinearSensor); ok {
		if err := linear.check(n); err != nil {
			return model{}, err
		}
	}
	m := model{name: "sensor", function: sensor.Measure, noise: sensor.Noise(), angles: anglesOf(sensor)}
	m.size, _ = dims(m.noise)
	if known, ok := sensor.(SensorJacobian); ok {
		m.jacobian = known.Jacobian
	}
	m, err := m.checked()
	if err != nil {
		return model{}, err
	}
	return m, checkVector("measurement", z, m.size)
}

func anglesOf(motionOrSensor any) []int {
	if angular, ok := motionOrSensor.(Angular); ok {
		return slices.Clone(angular.Angles())
	}
	return nil
}

func checkAngles(name string, angles []int, n int) error {
	for _, i := range angles {
		if i < 0 || i >= n {
			return fmt.Errorf("%w: %s has %d values, but an angle at %d", ErrSize, name, n, i)
		}
	}
	return nil
}

// checked returns m with its own copy of the noise, which the user may reuse.
func (m model) checked() (model, error) {
	if err := checkCovariance(m.name+" noise", m.noise, m.size); err != nil {
		return model{}, err
	}
	m.noise = symmetric(m.noise)
	return m, checkAngles(m.name, m.angles, m.size)
}

// at returns f(x). The copies let a model reuse its buffers.
func (m model) at(x []float64) ([]float64, error) {
	y := slices.Clone(m.function(slices.Clone(x)))
	if err := checkVector("result", y, m.size); err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	return y, nil
}

// tangent returns f(x) and ∂f/∂x.
func (m model) tangent(x []float64) (y []float64, slope mat.Matrix, err error) {
	if y, err = m.at(x); err != nil {
		return nil, nil, err
	}
	if m.jacobian != nil {
		slope = m.jacobian(slices.Clone(x))
	} else if slope, err = m.centralDifferences(x); err != nil {
		return nil, nil, err
	}
	return y, slope, checkMatrix(m.name+" Jacobian", slope, m.size, len(x))
}

// centralDifferences uses the step that balances truncation against rounding,
// for a function that varies on the scale of x or of 1, whichever is larger.
func (m model) centralDifferences(x []float64) (*mat.Dense, error) {
	slope := mat.NewDense(m.size, len(x), nil)
	for j := range x {
		step := math.Cbrt(epsilon) * max(1, math.Abs(x[j]))
		above, below := slices.Clone(x), slices.Clone(x)
		above[j] += step
		below[j] -= step
		high, err := m.at(above)
		if err != nil {
			return nil, err
		}
		low, err := m.at(below)
		if err != nil {
			return nil, err
		}
		rise := minus(high, low, m.angles)
		floats.Scale(1/(above[j]-below[j]), rise)
		slope.SetCol(j, rise)
	}
	return slope, nil
}
