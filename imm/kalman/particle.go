package kalman

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ParticleFilter is the bootstrap filter of Gordon, Salmond and Smith, with
// systematic resampling. It can hold a belief of any shape, such as one with two
// peaks. Only the motion's noise parts the copies that resampling makes, so it
// needs some in every direction that is uncertain. Equal seeds give equal
// results, and a call that fails leaves the filter as it was.
type ParticleFilter struct {
	particles  [][]float64 // replaced, never changed
	logWeights []float64
	source     rand.PCG
	angles     []int // as of the last motion
}

// maxParticles keeps a mistaken count from exhausting memory.
const maxParticles = 10_000_000

// NewParticleFilter returns a filter of count particles, from 1 to ten million,
// drawn from the prior.
func NewParticleFilter(prior Gaussian, count int, seed uint64) (*ParticleFilter, error) {
	if err := prior.check("prior", len(prior.Mean)); err != nil {
		return nil, err
	}
	if count < 1 || count > maxParticles {
		return nil, fmt.Errorf("%w: %d particles, want 1 to %d", ErrRange, count, maxParticles)
	}
	root, err := squareRoot("prior covariance", prior.Cov)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 1)) // a stream apart from the filter's
	particles := make([][]float64, count)
	for i := range particles {
		particles[i] = slices.Clone(prior.Mean)
		addNoise(particles[i], root, rng)
	}
	return NewParticleFilterFrom(particles, seed)
}

// NewParticleFilterFrom returns a filter that starts from equally likely
// samples of any prior. There must be at least one, and all of one size.
func NewParticleFilterFrom(samples [][]float64, seed uint64) (*ParticleFilter, error) {
	if len(samples) == 0 {
		return nil, fmt.Errorf("%w: no samples", ErrSize)
	}
	for i, x := range samples {
		if err := checkVector("state", x, len(samples[0])); err != nil {
			return nil, fmt.Errorf("sample %d: %w", i, err)
		}
	}
	return &ParticleFilter{particles: cloneAll(samples), logWeights: evenLogs(len(samples)), source: *rand.NewPCG(seed, 2)}, nil
}

func (f *ParticleFilter) check() error {
	if f == nil || len(f.particles) == 0 {
		return fmt.Errorf("%w: filter", ErrMissing)
	}
	return nil
}

// Predict moves each particle dt ≥ 0 ahead, with a draw of the motion's noise.
// It first resamples if the effective size is below half the count.
func (f *ParticleFilter) Predict(motion Motion, dt float64) error {
	if err := f.check(); err != nil {
		return err
	}
	n := len(f.particles[0])
	motion, err := bindStep(motion, n, dt)
	if err != nil {
		return err
	}
	next := *f
	rng := rand.New(&next.source)
	if f.EffectiveSize() < float64(len(f.particles))/2 {
		next.resample(rng.Float64())
	}
	next.particles, next.angles = cloneAll(next.particles), anglesOf(motion)
	if err := cmp.Or(checkAngles("motion", next.angles, n), moveAll(next.particles, motion, dt, rng)); err != nil {
		return err
	}
	*f = next
	return nil
}

// moveAll moves the particles in place.
func moveAll(particles [][]float64, motion Motion, dt float64, rng *rand.Rand) error {
	var noise *mat.SymDense // factored anew only where it depends on the state
	var root *mat.Dense
	for _, x := range particles {
		if q := motion.Noise(x, dt); noise == nil || isNil(q) || !mat.Equal(q, noise) {
			err := checkMatrix("motion noise", q, len(x), len(x))
			if err != nil {
				return err
			}
			noise = symmetric(q)
			if root, err = squareRoot("motion noise", noise); err != nil {
				return err
			}
		}
		moved := motion.Move(x, dt)
		if err := checkVector("motion result", moved, len(x)); err != nil {
			return err
		}
		copy(x, moved)
		addNoise(x, root, rng)
	}
	return nil
}

// addNoise adds to x a draw from the Gaussian of covariance root rootᵀ.
func addNoise(x []float64, root *mat.Dense, rng *rand.Rand) {
	for j := range x {
		draw := rng.NormFloat64()
		for i := range x {
			x[i] += root.At(i, j) * draw
		}
	}
}

// resample picks particles at even steps along their summed weights, starting
// from an offset in [0, 1) of a step.
func (f *ParticleFilter) resample(offset float64) {
	count, weights := len(f.particles), exponentials(f.logWeights)
	sums := floats.CumSum(weights, weights)
	picked := make([][]float64, count)
	at := 0
	for i := range picked {
		for at < count-1 && sums[at] <= (float64(i)+offset)/float64(count) {
			at++
		}
		picked[i] = f.particles[at]
	}
	f.particles, f.logWeights = picked, evenLogs(count)
}

// Update weighs the particles by the measurement z, and returns the natural log
// of its density. R must be positive definite.
func (f *ParticleFilter) Update(sensor Sensor, z []float64) (logLikelihood float64, err error) {
	if err := f.check(); err != nil {
		return 0, err
	}
	m, err := sensorModel(sensor, len(f.particles[0]), z)
	if err != nil {
		return 0, err
	}
	root, err := cholesky("sensor noise", m.noise)
	if err != nil {
		return 0, err
	}
	peak := root.logPeak()
	return f.weigh(func(x []float64) (float64, error) {
		expected, err := m.at(x)
		if err != nil {
			return 0, err
		}
		return peak - root.distance(minus(z, expected, m.angles))/2, nil
	})
}

// Weigh is Update for evidence that is not Gaussian. logDensity returns the
// natural log of the density of the evidence given the state x, which it must
// not change; -Inf rules x out. Ruling out all fails with [ErrNotFinite].
func (f *ParticleFilter) Weigh(logDensity func(x []float64) float64) (logLikelihood float64, err error) {
	if err := f.check(); err != nil {
		return 0, err
	}
	if logDensity == nil {
		return 0, fmt.Errorf("%w: log density", ErrMissing)
	}
	return f.weigh(func(x []float64) (float64, error) { return logDensity(x), nil })
}

func (f *ParticleFilter) weigh(logDensity func(x []float64) (float64, error)) (float64, error) {
	logs := slices.Clone(f.logWeights)
	for i, x := range f.particles {
		density, err := logDensity(x)
		if err != nil {
			return 0, err
		}
		if math.IsNaN(density) || math.IsInf(density, 1) {
			return 0, fmt.Errorf("%w: the log density at %v is %v", ErrNotFinite, x, density)
		}
		logs[i] += density
	}
	total := normalizeLogs(logs)
	if !finite(total) {
		return 0, fmt.Errorf("%w: the evidence rules out every particle", ErrNotFinite)
	}
	f.logWeights = logs
	return total, nil
}

// State returns the particles' weighted mean and covariance. With several
// peaks the mean may lie between them: see Particles. Which states are angles
// is known from the first Predict on.
func (f *ParticleFilter) State() Gaussian {
	if f.check() != nil {
		return Gaussian{}
	}
	points := make([]Gaussian, len(f.particles))
	for i, x := range f.particles {
		points[i].Mean = x
	}
	return merge(points, exponentials(f.logWeights), f.angles)
}

// Particles returns a copy of the particles, and their weights, which sum to 1.
func (f *ParticleFilter) Particles() (particles [][]float64, weights []float64) {
	if f.check() != nil {
		return nil, nil
	}
	return cloneAll(f.particles), exponentials(f.logWeights)
}

// EffectiveSize returns 1/Σw², the number of particles that still count. If it
// is only a few after an update, the filter needs more, or has lost the state.
func (f *ParticleFilter) EffectiveSize() float64 {
	if f.check() != nil {
		return 0
	}
	weights := exponentials(f.logWeights)
	return 1 / floats.Dot(weights, weights)
}

// cloneAll copies vectors of one size into one allocation.
func cloneAll(vectors [][]float64) [][]float64 {
	return slices.Collect(slices.Chunk(slices.Concat(vectors...), len(vectors[0])))
}
