package kalman

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Filter is a Gaussian filter, of the kind that its constructor names. A call
// that fails leaves it as it was. Copying the struct forks it, cheaply.
type Filter struct {
	belief belief
	rule   rule
	huber  float64 // threshold of the robust update, or 0
	learnt adaptation
}

// belief is an estimate in one of its forms: covariance, square root or
// information. It never changes, so a failed step has nothing to undo.
type belief interface {
	// point returns the mean or, while there is none, the place to linearise.
	point() []float64
	// gaussian reports false while the state is not determined.
	gaussian() (Gaussian, bool)
	// from returns a valid Gaussian in the receiver's form.
	from(g Gaussian) (belief, error)
	predict(r rule, motion model) (belief, error)
	update(r rule, sensor model, z []float64) (belief, Innovation, error)
}

// Innovation says how a measurement of m values differed from its prediction.
type Innovation struct {
	Residual []float64     // the measurement minus the predicted one
	Cov      *mat.SymDense // S, the m×m covariance of Residual
	// NIS is the normalised innovation squared. If the models are right it is
	// chi-square with m degrees of freedom: see [ConsistencyBand].
	NIS float64
	// LogLikelihood is the natural log of the density of the measurement.
	LogLikelihood float64
}

func newInnovation(residual []float64, cov *mat.SymDense, root factor) (Innovation, error) {
	nis := root.distance(residual)
	if !finite(nis) {
		return Innovation{}, fmt.Errorf("%w: the NIS of residual %v", ErrNotFinite, residual)
	}
	return Innovation{Residual: residual, Cov: cov, NIS: nis, LogLikelihood: root.logPeak() - nis/2}, nil
}

// Reading is one measurement and the sensor that made it.
type Reading struct {
	Sensor Sensor
	Z      []float64
}

func newFilter(form belief, r rule, prior Gaussian) (*Filter, error) {
	if err := prior.check("prior", len(prior.Mean)); err != nil {
		return nil, err
	}
	b, err := form.from(prior.clone())
	if err != nil {
		return nil, err
	}
	return &Filter{belief: b, rule: r}, nil
}

func (f *Filter) check() error {
	if f == nil || f.belief == nil {
		return fmt.Errorf("%w: filter", ErrMissing)
	}
	return nil
}

func (f *Filter) size() int { return len(f.belief.point()) }

// State returns the estimate. It is the zero Gaussian while a filter from
// [NewUninformed] has not seen enough to determine the state.
func (f *Filter) State() Gaussian {
	g, err := f.estimate()
	if err != nil {
		return Gaussian{}
	}
	return g.clone()
}

// estimate returns the filter's own Gaussian, which must not be changed.
func (f *Filter) estimate() (Gaussian, error) {
	if err := f.check(); err != nil {
		return Gaussian{}, err
	}
	g, ok := f.belief.gaussian()
	if !ok {
		return Gaussian{}, fmt.Errorf("%w: the filter needs more measurements", ErrUnobservable)
	}
	return g, nil
}

// SetState replaces the estimate by another of the same size.
func (f *Filter) SetState(state Gaussian) error {
	if err := f.check(); err != nil {
		return err
	}
	if err := state.check("state", f.size()); err != nil {
		return err
	}
	b, err := f.belief.from(state.clone())
	if err != nil {
		return err
	}
	f.belief = b
	return nil
}

// Predict moves the estimate dt ≥ 0 ahead.
func (f *Filter) Predict(motion Motion, dt float64) error {
	if err := f.check(); err != nil {
		return err
	}
	m, err := motionModel(motion, f.belief.point(), dt)
	if err != nil {
		return err
	}
	return f.predict(m)
}

func (f *Filter) predict(motion model) error {
	b, err := f.belief.predict(f.rule, f.learnt.motion(motion))
	if err != nil {
		return err
	}
	learnt, err := f.learnt.afterPredict(motion, f.belief.point())
	if err != nil {
		return err
	}
	f.belief, f.learnt = b, learnt
	return nil
}

// Update corrects the estimate with the measurement z. It fails with
// [ErrSingular] if the innovation covariance is singular, which a positive
// definite R rules out save for rounding. To gate, update a copy of the filter
// and keep it if the NIS is small enough.
func (f *Filter) Update(sensor Sensor, z []float64) (Innovation, error) {
	if err := f.check(); err != nil {
		return Innovation{}, err
	}
	m, err := sensorModel(sensor, f.size(), z)
	if err != nil {
		return Innovation{}, err
	}
	return f.update(m, z)
}

func (f *Filter) update(sensor model, z []float64) (Innovation, error) {
	sensor, err := f.learnt.sensor(sensor)
	if err != nil {
		return Innovation{}, err
	}
	b, innovation, err := f.belief.update(f.rule, sensor, z)
	if err != nil {
		return Innovation{}, err
	}
	if innovation.Residual == nil { // nothing was predicted, so there is nothing to judge
		f.belief = b
		return innovation, nil
	}
	// No whitened residual is longer than √NIS, so below that all weights are 1.
	if f.huber > 0 && math.Sqrt(innovation.NIS) > f.huber {
		if b, err = f.robustUpdate(sensor, z, innovation); err != nil {
			return Innovation{}, err
		}
	}
	learnt, err := f.learnt.afterUpdate(sensor, innovation, f.belief.point(), b.point())
	if err != nil {
		return Innovation{}, err
	}
	f.belief, f.learnt = b, learnt
	return innovation, nil
}

// Fuse corrects the estimate with readings of one instant whose errors are
// independent: with all of them or, on an error, with none. An information
// filter that is neither robust nor adaptive adds them up about one point, so
// that their order does not matter. Any other takes them in turn.
func (f *Filter) Fuse(readings ...Reading) error {
	if err := f.check(); err != nil {
		return err
	}
	if form, ok := f.belief.(information); ok && f.huber == 0 && !f.learnt.active() {
		b, err := form.fuse(readings)
		if err == nil {
			f.belief = b
		}
		return err
	}
	next := *f
	for i, reading := range readings {
		if _, err := next.Update(reading.Sensor, reading.Z); err != nil {
			return fmt.Errorf("reading %d: %w", i, err)
		}
	}
	*f = next
	return nil
}
