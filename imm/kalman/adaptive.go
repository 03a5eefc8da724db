package kalman

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Adaptation says which noises an adaptive filter learns, and how fast.
type Adaptation struct {
	// Q learns a factor, from 1e-6 to 1e6, on the motion's noise, which keeps
	// its shape and its dependence on dt.
	Q bool
	// R learns the whole covariance of the sensor's noise, starting from the
	// sensor's own. All updates must then come from one sensor.
	R bool
	// Memory is about how many updates the estimates rest on: at least 10, or
	// 0 for 100. A longer one is steadier. Noise that is far off takes several
	// times that many updates to learn.
	Memory float64
}

// NewAdaptive returns a copy of base that learns its noise as it runs. R comes
// from covariance matching of the residuals. Q comes from innovation
// correlation: it grows while measurements keep pulling the way that the last
// one did, and shrinks while they pull back. The two are thus told apart, which
// the size of the innovations alone cannot do.
//
// It is for noise that is unknown or drifts slowly. A sudden manoeuvre is taken
// for sensor noise at first, and calls for an [IMM]. For recorded data see
// [FitNoise].
func NewAdaptive(base *Filter, learn Adaptation) (*Filter, error) {
	if err := base.check(); err != nil {
		return nil, err
	}
	if learn.Memory == 0 {
		learn.Memory = 100
	}
	if !finite(learn.Memory) || learn.Memory < 10 {
		return nil, fmt.Errorf("%w: memory is %v, want a finite one of 10 or more", ErrRange, learn.Memory)
	}
	if !learn.Q && !learn.R {
		return nil, fmt.Errorf("%w: adaptation of neither Q nor R", ErrRange)
	}
	f := *base
	f.learnt = adaptation{Adaptation: learn}
	return &f, nil
}

// Adapted returns what an adaptive filter has learnt: the factor on Q, which is
// 1 if it has learnt none, and R, which is nil if it has learnt none.
func (f *Filter) Adapted() (qFactor float64, r *mat.SymDense) {
	if f == nil {
		return 1, nil
	}
	if f.learnt.r != nil {
		r = symmetric(f.learnt.r)
	}
	return math.Exp(f.learnt.logFactor), r
}

const (
	// maxFactor bounds how far Q can move either way, so that the filter
	// recovers from a spell of noiseless data.
	maxFactor = 1e6
	// factorGain makes up for how weakly the correlation depends on Q.
	factorGain = 4
)

// adaptation is what has been learnt. The zero value learns and changes nothing.
type adaptation struct {
	Adaptation
	logFactor float64
	r         *mat.SymDense
	// correction is what the last update added to the mean, carried to now.
	correction []float64
}

func (a adaptation) active() bool { return a.Q || a.R }

// motion returns the model with the learnt noise.
func (a adaptation) motion(m model) model {
	if a.Q {
		m.noise = symmetric(scale(math.Exp(a.logFactor), m.noise))
	}
	return m
}

// sensor returns the model with the learnt noise.
func (a adaptation) sensor(m model) (model, error) {
	if a.r == nil {
		return m, nil
	}
	m.noise = a.r
	return m, checkMatrix("learnt R", a.r, m.size, m.size)
}

// effect returns how much of f(x) is due to the last correction.
func (a adaptation) effect(m model, x []float64) ([]float64, error) {
	_, slope, err := m.tangent(x)
	if err != nil {
		return nil, err
	}
	return apply(slope, a.correction), nil
}

func (a adaptation) afterPredict(motion model, from []float64) (adaptation, error) {
	var err error
	if a.correction != nil {
		a.correction, err = a.effect(motion, from)
	}
	return a, err
}

func (a adaptation) afterUpdate(sensor model, innovation Innovation, before, after []float64) (adaptation, error) {
	if !a.active() {
		return a, nil
	}
	s, err := cholesky("covariance of the sensor's prediction", innovation.Cov)
	if err != nil {
		return a, err
	}
	if a.correction != nil {
		effect, err := a.effect(sensor, before)
		if err != nil {
			return a, err
		}
		// The innovations of an optimal filter are independent of its past.
		a.logFactor += factorGain / a.Memory * cosine(s.whiten(effect), s.whiten(innovation.Residual))
		a.logFactor = min(max(a.logFactor, -math.Log(maxFactor)), math.Log(maxFactor))
	}
	if a.Q {
		a.correction = minus(after, before, nil)
	}
	if a.R {
		a.r = matchResidual(sensor.noise, innovation, s, 1/a.Memory)
	}
	return a, nil
}

// matchResidual moves R by a share towards e eᵀ + H P Hᵀ, of the residual and
// covariance after the update. That is R + R S⁻¹ (ν νᵀ - S) S⁻¹ R, and is
// positive definite as R is.
func matchResidual(r mat.Symmetric, innovation Innovation, s factor, share float64) *mat.SymDense {
	weight := min(1, maxSurprise(len(innovation.Residual))/innovation.NIS)
	excess := sub(scale(weight, gram(column(innovation.Residual))), innovation.Cov)
	return symmetric(add(r, scale(share, sandwich(s.solve(r).T(), excess))))
}

// maxSurprise caps the NIS that R learns from, so that one wild measurement does
// not blind the filter. It is near the 99.9% point of chi-square for m values.
func maxSurprise(m int) float64 { return float64(m) + 4.4*math.Sqrt(float64(m)) + 5.5 }

// cosine returns that of the angle between a and b, or 0 if there is none.
func cosine(a, b []float64) float64 {
	if c := floats.Dot(a, b) / floats.Norm(a, 2) / floats.Norm(b, 2); finite(c) {
		return c
	}
	return 0
}
