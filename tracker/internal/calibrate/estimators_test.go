package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/models"
)

func near(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %g, want %g within %g%%", name, got, want, 100*share)
	}
}

func TestNoiseFindsTheVarianceOfTheCore(t *testing.T) {
	for name, c := range map[string]struct{ sigma, outliers, step float64 }{
		"as stated":     {1, 0, 0},
		"far smaller":   {0.05, 0, 0},
		"far larger":    {15, 0, 0},
		"with outliers": {2, 0.05, 0},
		"quantised":     {2, 0, 2},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		var n Noise
		for range 3000 {
			miss := c.sigma * rng.NormFloat64()
			if rng.Float64() < c.outliers {
				miss *= 100
			}
			if c.step > 0 {
				miss = c.step * math.Round(miss/c.step)
			}
			n.Add(miss * miss)
		}
		near(t, name, n.Scale(), c.sigma*c.sigma+c.step*c.step/12, 0.12)
	}
}

func TestNoiseForgets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var n Noise
	for _, variance := range []float64{9, 1} {
		for range 30_000 {
			n.Add(variance * math.Pow(rng.NormFloat64(), 2))
		}
		near(t, "the variance", n.Scale(), variance, 0.1)
	}
}

// effect returns how a metre of range and a radian of bearing move a plot.
func effect(at models.Vec) models.Mat {
	distance := math.Hypot(at.X, at.Y)
	return models.Mat{XX: at.X / distance, XY: at.Y, YX: at.Y / distance, YY: -at.X}
}

// The filter must end where weighted least squares over all pairs does.
func TestRegistrationAgreesWithLeastSquares(t *testing.T) {
	const variance = 400 // m², on each axis
	sites := []models.Vec{{}, {X: 60e3}, {Y: 80e3}}
	biases := []models.Vec{{X: 100, Y: 0.002}, {X: -200, Y: 0.001}, {X: 50, Y: -0.003}}
	rng := rand.New(rand.NewPCG(1, 2))
	var r Registration
	normal, sums := mat.NewDense(6, 6, nil), mat.NewVecDense(6, nil)
	for i := range sites {
		prior := models.Mat{XX: 300 * 300, YY: 0.005 * 0.005}
		r.AddSensor(prior)
		normal.Set(2*i, 2*i, 1/prior.XX)
		normal.Set(2*i+1, 2*i+1, 1/prior.YY)
	}
	for n := range 60 {
		target, i, j := models.Vec{X: 50e3 * rng.NormFloat64(), Y: 50e3 * rng.NormFloat64()}, n%3, (n+1)%3
		var d Difference
		r.Include(&d, 1, i, sites[i], target, models.Vec{})
		r.Include(&d, -1, j, sites[j], target, models.Vec{})
		p, q := effect(target.Sub(sites[i])), effect(target.Sub(sites[j]))
		difference := p.Apply(biases[i]).Sub(q.Apply(biases[j])).Add(models.Vec{X: 10 * rng.Float64(), Y: 10 * rng.Float64()})
		r.Observe(&d, difference, models.Sym{XX: variance, YY: variance})

		design := mat.NewDense(2, 6, nil)
		for sensor, e := range map[int]models.Mat{i: p, j: q.Scale(-1)} {
			design.SetCol(2*sensor, []float64{e.XX, e.YX})
			design.SetCol(2*sensor+1, []float64{e.XY, e.YY})
		}
		for axis, value := range []float64{difference.X, difference.Y} {
			row := design.RowView(axis)
			normal.RankOne(normal, 1.0/variance, row, row)
			sums.AddScaledVec(sums, value/variance, row)
		}
	}
	var want mat.VecDense
	if err := want.SolveVec(normal, sums); err != nil {
		t.Fatal(err)
	}
	for i := range sites {
		got, _ := r.Of(i)
		near(t, "a range bias", got.Range, want.AtVec(2*i), 1e-6)
		near(t, "a bearing bias", got.Bearing, want.AtVec(2*i+1), 1e-6)
	}
}
