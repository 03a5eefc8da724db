package kalman_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

var nan = math.NaN()

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, name string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got error %v, want %v", name, got, want)
	}
}

func plane() kalman.Gaussian { return kalman.Gaussian{Mean: vec(1, 2), Cov: kalman.Diagonal(3, 4)} }

// wrongSlope has a Jacobian of the wrong size.
type wrongSlope struct{ kalman.LinearSensor }

func (wrongSlope) Jacobian([]float64) mat.Matrix { return matrix(1, 1, 0, 0) }

// refusesBadModels steps an estimator of two states with all kinds of faults.
func refusesBadModels(t *testing.T, predict func(kalman.Motion, float64) error, update func(kalman.Sensor, []float64) error) {
	t.Helper()
	one := kalman.Diagonal(1, 1)
	for name, c := range map[string]struct {
		motion kalman.Motion
		dt     float64
		want   error
	}{
		"nil motion":    {nil, 1, kalman.ErrMissing},
		"nil pointer":   {(*kalman.LinearMotion)(nil), 1, kalman.ErrMissing},
		"nil F":         {kalman.LinearMotion{F: (*mat.Dense)(nil), Q: one}, 1, kalman.ErrMissing},
		"nil Q":         {kalman.LinearMotion{F: one}, 1, kalman.ErrMissing},
		"nil A":         {kalman.ContinuousMotion{}, 1, kalman.ErrMissing},
		"U without B":   {kalman.LinearMotion{F: one, Q: one, U: vec(1)}, 1, kalman.ErrMissing},
		"short U":       {kalman.LinearMotion{F: one, Q: one, B: one, U: vec(1)}, 1, kalman.ErrSize},
		"empty F":       {kalman.LinearMotion{F: &mat.Dense{}, Q: one}, 1, kalman.ErrSize},
		"small F":       {walk(1), 1, kalman.ErrSize},
		"small A":       {kalman.ContinuousMotion{A: matrix(1, 0), Q: kalman.Diagonal(1)}, 1, kalman.ErrSize},
		"small model":   {compass{}, 1, kalman.ErrSize},
		"NaN in Q":      {cruise(nan), 1, kalman.ErrNotFinite},
		"indefinite Q":  {kalman.LinearMotion{F: one, Q: mat.NewSymDense(2, vec(1, 2, 2, 1))}, 1, kalman.ErrIndefinite},
		"NaN dt":        {cruise(1), nan, kalman.ErrNotFinite},
		"negative dt":   {cruise(1), -1, kalman.ErrRange},
		"overflowing F": {kalman.ContinuousMotion{A: one, Q: one}, 1e4, kalman.ErrNotFinite},
	} {
		wantError(t, name, predict(c.motion, c.dt), c.want)
	}
	for name, c := range map[string]struct {
		sensor kalman.Sensor
		z      []float64
		want   error
	}{
		"nil sensor":  {nil, vec(1), kalman.ErrMissing},
		"zero sensor": {kalman.LinearSensor{}, vec(1), kalman.ErrMissing},
		"small H":     {gauge(1), vec(1), kalman.ErrSize},
		"large R":     {kalman.LinearSensor{H: matrix(1, 1, 0), R: one}, vec(1), kalman.ErrSize},
		"nil z":       {position(1), nil, kalman.ErrSize},
		"long z":      {position(1), vec(1, 2), kalman.ErrSize},
		"wrong angle": {sensorFunc{r: one, angles: []int{2}}, vec(1, 2), kalman.ErrSize},
		"NaN z":       {position(1), vec(nan), kalman.ErrNotFinite},
		"huge z":      {position(1), vec(1e300), kalman.ErrNotFinite},
		"negative R":  {position(-1), vec(1), kalman.ErrIndefinite},
		"singular S":  {kalman.LinearSensor{H: matrix(2, 1, 0, 1, 0), R: kalman.Diagonal(0, 0)}, vec(1, 1), kalman.ErrSingular},
	} {
		wantError(t, name, update(c.sensor, c.z), c.want)
	}
}

func TestFilterIsUnchangedByBadInput(t *testing.T) {
	forEachFilter(t, func(t *testing.T, build constructor) {
		f := must(build(plane()))
		refusesBadModels(t, f.Predict, func(s kalman.Sensor, z []float64) error { return errorOf(f.Update(s, z)) })
		wantError(t, "Fuse", f.Fuse(kalman.Reading{Sensor: position(1), Z: vec(9)}, kalman.Reading{}), kalman.ErrMissing)
		wantError(t, "SetState", f.SetState(scalar(0, 1)), kalman.ErrSize)
		nearGaussian(t, f.State(), must(build(plane())).State(), 0)

		wantError(t, "zero prior", errorOf(build(kalman.Gaussian{})), kalman.ErrSize)
		wantError(t, "nil covariance", errorOf(build(kalman.Gaussian{Mean: vec(1)})), kalman.ErrMissing)
		wantError(t, "NaN prior", errorOf(build(scalar(nan, 1))), kalman.ErrNotFinite)
		wantError(t, "negative variance", errorOf(build(scalar(0, -1))), kalman.ErrIndefinite)
	})
}

func TestParticleFilterIsUnchangedByBadInput(t *testing.T) {
	f, twin := must(kalman.NewParticleFilter(plane(), 20, 1)), must(kalman.NewParticleFilter(plane(), 20, 1))
	for _, each := range []*kalman.ParticleFilter{f, twin} {
		must(each.Update(position(0.01), vec(1))) // so that Predict resamples
	}
	refusesBadModels(t, f.Predict, func(s kalman.Sensor, z []float64) error { return errorOf(f.Update(s, z)) })
	wantError(t, "nil density", errorOf(f.Weigh(nil)), kalman.ErrMissing)
	for _, density := range vec(nan, math.Inf(1), math.Inf(-1)) {
		wantError(t, "density", errorOf(f.Weigh(func([]float64) float64 { return density })), kalman.ErrNotFinite)
	}
	ok(t, errors.Join(f.Predict(cruise(1), 1), twin.Predict(cruise(1), 1)))
	nearGaussian(t, f.State(), twin.State(), 0)
}

func TestIMMIsUnchangedByBadInput(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*kalman.IMMConfig)
		want  error
	}{
		"no modes":       {func(c *kalman.IMMConfig) { c.Modes = nil }, kalman.ErrMissing},
		"no filter":      {func(c *kalman.IMMConfig) { c.Modes[1].Filter = nil }, kalman.ErrMissing},
		"no motion":      {func(c *kalman.IMMConfig) { c.Modes[1].Motion = nil }, kalman.ErrMissing},
		"no state":       {func(c *kalman.IMMConfig) { c.Modes[0].Filter = must(kalman.NewUninformed(vec(0))) }, kalman.ErrUnobservable},
		"no transition":  {func(c *kalman.IMMConfig) { c.Transition = nil }, kalman.ErrMissing},
		"no conversion":  {func(c *kalman.IMMConfig) { c.Convert = nil }, kalman.ErrMissing},
		"shared":         {func(c *kalman.IMMConfig) { c.Shared = 2 }, kalman.ErrSize},
		"probability":    {func(c *kalman.IMMConfig) { c.Modes[0].Probability = 0.5 }, kalman.ErrRange},
		"NaN at start":   {func(c *kalman.IMMConfig) { c.Modes[0].Probability = nan }, kalman.ErrRange},
		"columns sum":    {func(c *kalman.IMMConfig) { c.Transition = fixed(matrix(2, 0.9, 0.2, 0.1, 0.8)) }, kalman.ErrRange},
		"negative":       {func(c *kalman.IMMConfig) { c.Transition = fixed(matrix(2, 2, -1, 0, 1)) }, kalman.ErrRange},
		"three times":    {func(c *kalman.IMMConfig) { c.Transition = kalman.MeanTimes(1, 2, 3) }, kalman.ErrSize},
		"zero time":      {func(c *kalman.IMMConfig) { c.Transition = kalman.MeanTimes(1, 0) }, kalman.ErrMissing},
		"NaN time":       {func(c *kalman.IMMConfig) { c.Transition = kalman.MeanTimes(1, nan) }, kalman.ErrMissing},
		"last mode only": {func(c *kalman.IMMConfig) { c.Modes[1].Motion = walk(1) }, kalman.ErrSize},
		"conversion": {func(c *kalman.IMMConfig) {
			c.Convert = func(_, _ int, g kalman.Gaussian) kalman.Gaussian { return g }
		}, kalman.ErrSize},
	} {
		config := parkedOrMoving()
		c.spoil(&config)
		bank, err := kalman.NewIMM(config)
		if err == nil {
			err = bank.Predict(1)
			wantError(t, name, errorOf(bank.Update(wrongSlope{gauge(1)}, vec(1))), kalman.ErrSize)
			if fresh := must(kalman.NewIMM(config)); !reflect.DeepEqual(bank.ModeStates(), fresh.ModeStates()) {
				t.Errorf("%s: the modes changed", name)
			}
			near(t, name, bank.Probabilities(), vec(0.5, 0.5), 1e-15)
		}
		wantError(t, name, err, c.want)
	}
}

func TestBadArguments(t *testing.T) {
	f, blank := must(kalman.NewLinear(plane())), must(kalman.NewUninformed(vec(0, 0)))
	first := sensorFunc{h: func(x []float64) []float64 { return x[:1] }, r: kalman.Diagonal(1)}
	adaptive := must(kalman.NewAdaptive(f, kalman.Adaptation{R: true}))
	must(adaptive.Update(position(1), vec(1)))
	one, step, zs := kalman.Diagonal(1, 1), must(cruise(1).Discretize(1)), [][]float64{{1}}
	fixedGain := must(kalman.NewFixedGain(vec(1, 2), matrix(2, 2, 2)))
	for want, got := range map[error][]error{
		kalman.ErrMissing: {
			errorOf(f.Update(first, vec(1))),
			errorOf(kalman.NewRobust(nil, 1)),
			errorOf(kalman.NewAdaptive(nil, kalman.Adaptation{Q: true})),
			errorOf(kalman.NewFixedGain(vec(1), nil)),
			errorOf(fixedGain.Update(nil, vec(1))),
			fixedGain.Predict(nil, 1),
			errorOf(kalman.SolveSteadyState(kalman.LinearMotion{}, position(1))),
			errorOf(kalman.Smooth(f, step, []kalman.Step{{Readings: make([]kalman.Reading, 1)}})),
			errorOf(kalman.FitNoise(f, step, nil, 1, zs, kalman.FitConfig{})),
			errorOf(kalman.ObservableRank(one, nil)),
		},
		kalman.ErrSize: {
			errorOf(f.Update(wrongSlope{position(1)}, vec(1))),
			errorOf(adaptive.Update(kalman.LinearSensor{H: one, R: one}, vec(1, 2))),
			errorOf(kalman.NewUninformed(nil)),
			errorOf(kalman.NewParticleFilterFrom(nil, 1)),
			errorOf(kalman.NewParticleFilterFrom([][]float64{{1}, {1, 2}}, 1)),
			errorOf(fixedGain.Update(gauge(1), vec(1))),
			fixedGain.Predict(compass{}, 1),
			errorOf(kalman.FitNoise(f, step, position(1), 1, [][]float64{nil}, kalman.FitConfig{})),
			errorOf(kalman.NEES(plane(), vec(1))),
			errorOf(kalman.NEES(plane(), vec(1, 2), -1)),
			errorOf(kalman.ObservableRank(matrix(1, 1, 2), one)),
		},
		kalman.ErrNotFinite: {
			errorOf(unscented(nan, 2, 0)(plane())),
			errorOf(fixedGain.Update(position(1), vec(1e308))),
		},
		kalman.ErrRange: {
			errorOf(unscented(0, 2, 0)(plane())),
			errorOf(unscented(1, 2, -2)(plane())),
			errorOf(kalman.NewRobust(f, 0)),
			errorOf(kalman.NewAdaptive(f, kalman.Adaptation{})),
			errorOf(kalman.NewAdaptive(f, kalman.Adaptation{Q: true, Memory: 2})),
			errorOf(kalman.NewParticleFilter(plane(), 0, 1)),
			errorOf(kalman.NewParticleFilter(plane(), math.MaxInt, 1)),
			errorOf(kalman.FitNoise(adaptive, step, position(1), 1, zs, kalman.FitConfig{})),
			errorOf(kalman.FitNoise(f, step, position(1), 1, zs, kalman.FitConfig{MaxIterations: -1})),
			bandError(0, 1, 0.9), bandError(1, 1, 1), bandError(1, 1, nan), bandError(2, math.MaxInt, 0.9),
		},
		kalman.ErrSingular: {
			errorOf(kalman.NewInformation(scalar(0, 0))),
			blank.Predict(kalman.LinearMotion{F: kalman.Diagonal(1, 0), Q: one}, 1),
			errorOf(kalman.NEES(scalar(0, 0), vec(0))),
			errorOf(kalman.SolveSteadyState(step, position(0))),
		},
		kalman.ErrUnobservable: {
			errorOf(kalman.Smooth(blank, step, nil)),
			errorOf(kalman.SolveSteadyState(step, kalman.LinearSensor{H: matrix(1, 0, 1), R: kalman.Diagonal(1)})),
			errorOf(kalman.SolveSteadyState(walk(0), gauge(1))),
			errorOf(kalman.SolveSteadyState(kalman.LinearMotion{F: one, Q: one}, kalman.LinearSensor{H: matrix(1, 0.3, 0.7), R: kalman.Diagonal(1)})),
		},
	} {
		for i, err := range got {
			if !errors.Is(err, want) {
				t.Errorf("call %d: got error %v, want %v", i, err, want)
			}
		}
	}
	near(t, "fixed-gain mean", fixedGain.Mean(), vec(1, 2), 0)
}

func bandError(size, count int, probability float64) error {
	_, _, err := kalman.ConsistencyBand(size, count, probability)
	return err
}

func TestEveryMethodOfANilOrZeroFilter(t *testing.T) {
	for _, pointer := range []any{new(kalman.Filter), new(kalman.IMM), new(kalman.FixedGain), new(kalman.ParticleFilter)} {
		for _, receiver := range []reflect.Value{reflect.ValueOf(pointer), reflect.Zero(reflect.TypeOf(pointer))} {
			for method, bound := range receiver.Methods() {
				var args []reflect.Value
				for in := range bound.Type().Ins() {
					args = append(args, reflect.Zero(in))
				}
				call := bound.Call
				if bound.Type().IsVariadic() {
					call = bound.CallSlice
				}
				results := call(args)
				if last := results[len(results)-1]; last.Type() == reflect.TypeFor[error]() {
					err, _ := last.Interface().(error)
					wantError(t, method.Name, err, kalman.ErrMissing)
				}
			}
		}
	}
}

// extreme draws finite values from all over the range of a float64.
type extreme struct{ *rand.Rand }

func (e extreme) vector(n int) []float64 {
	sizes := vec(0, 1, 1, 1, 1, 1, 2, 0.5, 1e-9, 1e9, 5e-324, 1e-160, 1e160, math.MaxFloat64)
	v := make([]float64, n)
	for i := range v {
		v[i] = sizes[e.IntN(len(sizes))]
	}
	return v
}

func (e extreme) matrix(rows, cols int) *mat.Dense {
	a := matrix(rows, e.vector(rows*cols)...)
	a.Apply(func(_, _ int, v float64) float64 { return math.Copysign(v, e.NormFloat64()) }, a)
	return a
}

func TestExtremeValuesGiveAnErrorOrAFiniteAnswer(t *testing.T) {
	for seed := range uint64(200) {
		e := extreme{seeded(seed)}
		n, m, dt := 1+e.IntN(3), 1+e.IntN(2), e.vector(1)[0]
		prior := kalman.Gaussian{Mean: e.vector(n), Cov: kalman.Diagonal(e.vector(n)...)}
		motion := kalman.LinearMotion{F: e.matrix(n, n), Q: kalman.Diagonal(e.vector(n)...)}
		sensor, z := kalman.LinearSensor{H: e.matrix(m, n), R: kalman.Diagonal(e.vector(m)...)}, e.vector(m)
		finite := func(what string, g kalman.Gaussian) {
			for _, v := range append(elements(g.Cov), g.Mean...) {
				if math.IsNaN(v) || math.IsInf(v, 0) {
					t.Fatalf("seed %d: %s gives %v", seed, what, v)
				}
			}
		}
		if steady, err := kalman.SolveSteadyState(motion, sensor); err == nil {
			finite("steady state", kalman.Gaussian{Mean: elements(steady.Gain), Cov: steady.Updated})
		}
		if rank, err := kalman.ObservableRank(motion.F, sensor.H); err == nil && rank > n {
			t.Fatalf("seed %d: rank %d of %d states", seed, rank, n)
		}
		for name, build := range gaussianFilters {
			f, err := build(prior)
			if err != nil {
				continue
			}
			if fit, err := kalman.FitNoise(f, motion, sensor, 1, [][]float64{z}, kalman.FitConfig{MaxIterations: 1}); err == nil {
				finite(name+" Q", kalman.Gaussian{Cov: fit.Q})
				finite(name+" R", kalman.Gaussian{Cov: fit.R})
			}
			if states, err := kalman.Smooth(f, motion, []kalman.Step{{}, {Readings: []kalman.Reading{{Sensor: sensor, Z: z}}}}); err == nil {
				finite(name+" smoother", states[0])
			}
			_ = f.Predict(kalman.ContinuousMotion{A: motion.F, Q: motion.Q}, dt)
			_, _ = f.Update(sensor, z)
			finite(name, f.State())
		}
	}
}
