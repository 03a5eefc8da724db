package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

func bent(x []float64) []float64 { return vec(x[0]*x[1]+x[2], math.Sin(x[0])+x[2]*x[2]) }

// The reference is the usual form: all 2n+1 weights, deviations from the mean,
// and P - K S Kᵀ.
func TestUnscentedUpdateAgainstTheUsualWeights(t *testing.T) {
	const n = 3
	for seed, p := range []kalman.SigmaPoints{{Alpha: 1}, {Alpha: 1, Beta: 2, Kappa: 2}, {Alpha: 0.1, Beta: 2, Kappa: -1}} {
		rng := seeded(uint64(seed))
		prior, r, z := kalman.Gaussian{Mean: randomVector(rng, n), Cov: randomCov(rng, n)}, randomCov(rng, 2), randomVector(rng, 2)
		spread := p.Alpha * p.Alpha * (n + p.Kappa)
		var chol mat.Cholesky
		chol.Factorize(prior.Cov)

		dx, dy, weights := mat.NewDense(n, 2*n+1, nil), mat.NewDense(2, 2*n+1, nil), make([]float64, 2*n+1)
		weights[0] = 1 - n/spread
		for j := range n {
			weights[1+j], weights[1+n+j] = 1/(2*spread), 1/(2*spread)
			for i := range n {
				dx.Set(i, 1+j, math.Sqrt(spread)*chol.RawU().At(j, i))
				dx.Set(i, 1+n+j, -dx.At(i, 1+j))
			}
		}
		for j := range weights {
			dy.SetCol(j, bent(vec(prior.Mean[0]+dx.At(0, j), prior.Mean[1]+dx.At(1, j), prior.Mean[2]+dx.At(2, j))))
		}
		mean := elements(product(dy, matrix(2*n+1, weights...)))
		dy.Apply(func(i, _ int, v float64) float64 { return v - mean[i] }, dy)
		weights[0] += 1 - p.Alpha*p.Alpha + p.Beta
		s := product(dy, kalman.Diagonal(weights...), dy.T())
		s.Add(s, r)
		gain := product(dx, kalman.Diagonal(weights...), dy.T(), inverse(s))
		x, cov := product(gain, matrix(2, z[0]-mean[0], z[1]-mean[1])), product(gain, s, gain.T())
		x.Add(x, matrix(n, prior.Mean...))
		cov.Sub(prior.Cov, cov)

		f := must(kalman.NewUnscented(prior, p))
		must(f.Update(sensorFunc{h: bent, r: r}, z))
		nearGaussian(t, f.State(), kalman.Gaussian{Mean: elements(x), Cov: mat.NewSymDense(n, elements(cov))}, 1e-10)
	}
}

type bentWithJacobian struct{ sensorFunc }

func (bentWithJacobian) Jacobian(x []float64) mat.Matrix {
	return matrix(2, x[1], x[0], 1, math.Cos(x[0]), 0, 2*x[2])
}

func TestNumericJacobianOfASensorThatReusesItsBuffer(t *testing.T) {
	buffer := make([]float64, 2)
	reusing := func(x []float64) []float64 { return append(buffer[:0], bent(x)...) }
	for seed := range uint64(10) {
		rng := seeded(seed)
		sensor, z := sensorFunc{h: reusing, r: randomCov(rng, 2)}, randomVector(rng, 2)
		numeric := must(kalman.NewExtended(kalman.Gaussian{Mean: randomVector(rng, 3), Cov: randomCov(rng, 3)}))
		analytic := *numeric
		must(numeric.Update(sensor, z))
		must(analytic.Update(bentWithJacobian{sensor}, z))
		nearGaussian(t, numeric.State(), analytic.State(), 1e-8)
	}
}

func TestModelThatFailsBesideTheMean(t *testing.T) {
	root := sensorFunc{h: func(x []float64) []float64 { return vec(math.Sqrt(x[0])) }, r: kalman.Diagonal(1)}
	for _, name := range []string{"extended", "unscented", "square root", "information"} {
		f := must(gaussianFilters[name](scalar(0, 1)))
		wantError(t, name, errorOf(f.Update(root, vec(1))), kalman.ErrNotFinite)
		nearGaussian(t, f.State(), scalar(0, 1), 0)
	}
	particles := must(kalman.NewParticleFilter(scalar(0, 1), 100, 1))
	wantError(t, "particles", errorOf(particles.Update(root, vec(1))), kalman.ErrNotFinite)
}
