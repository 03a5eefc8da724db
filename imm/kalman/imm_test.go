package kalman_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/immtrack/immtrack/imm/kalman"
)

func fixed(transition mat.Matrix) func(float64) mat.Matrix {
	return func(float64) mat.Matrix { return transition }
}

// On linear models one cycle has the exact moments of the mixture over all
// pairs of modes, as long as only the prediction is mixed.
func TestIMMCycleAgainstScalarArithmetic(t *testing.T) {
	means, variances, qs, start := vec(0, 3), vec(1, 2), vec(0.1, 5), vec(0.7, 0.3)
	transition := matrix(2, 0.9, 0.1, 0.4, 0.6)
	const z, r = 2.0, 0.5
	var total, first, second float64
	want := make([]float64, 2)
	for to := range 2 {
		var chance, mean, square float64
		for from := range 2 {
			w := start[from] * transition.At(from, to)
			chance, mean, square = chance+w, mean+w*means[from], square+w*(variances[from]+means[from]*means[from])
		}
		mean /= chance
		p := square/chance - mean*mean + qs[to]
		want[to] = chance * distuv.Normal{Mu: mean, Sigma: math.Sqrt(p + r)}.Prob(z)
		x := mean + p/(p+r)*(z-mean)
		total, first, second = total+want[to], first+want[to]*x, second+want[to]*(p*r/(p+r)+x*x)
	}

	forEachFilter(t, func(t *testing.T, build constructor) {
		config := kalman.IMMConfig{Transition: fixed(transition)}
		for i := range 2 {
			f := must(build(scalar(means[i], variances[i])))
			config.Modes = append(config.Modes, kalman.Mode{Filter: f, Motion: walk(qs[i]), Probability: start[i]})
		}
		bank := must(kalman.NewIMM(config))
		ok(t, bank.Predict(1))
		near(t, "log likelihood", vec(must(bank.Update(gauge(r), vec(z)))), vec(math.Log(total)), 1e-9)
		near(t, "probabilities", bank.Probabilities(), vec(want[0]/total, want[1]/total), 1e-9)
		nearGaussian(t, bank.State(), scalar(first/total, second/total-first*first/total/total), 1e-9)
		nearGaussian(t, config.Modes[1].Filter.State(), scalar(means[1], variances[1]), 1e-15)
	})
}

// parkedOrMoving has a mode of position alone and one of position and velocity.
func parkedOrMoving() kalman.IMMConfig {
	return kalman.IMMConfig{
		Modes: []kalman.Mode{
			{Filter: must(kalman.NewLinear(scalar(0, 1))), Motion: walk(0)},
			{Filter: must(kalman.NewLinear(kalman.Gaussian{Mean: vec(0, 4), Cov: kalman.Diagonal(1, 1)})), Motion: cruise(0)},
		},
		Transition: fixed(matrix(2, 0.75, 0.25, 0.25, 0.75)),
		Convert: func(_, to int, g kalman.Gaussian) kalman.Gaussian {
			if to == 0 {
				return scalar(g.Mean[0], g.Cov.At(0, 0))
			}
			return kalman.Gaussian{Mean: vec(g.Mean[0], 8), Cov: kalman.Diagonal(g.Cov.At(0, 0), 9)}
		},
	}
}

func TestIMMModesOfDifferentSizes(t *testing.T) {
	bank := must(kalman.NewIMM(parkedOrMoving()))
	ok(t, bank.Predict(1))
	// The velocity is 3/4 N(4, 1) and 1/4 N(8, 9): mean 5, variance 6.
	nearGaussian(t, bank.ModeStates()[1], kalman.Gaussian{Mean: vec(5, 5), Cov: mat.NewSymDense(2, vec(7, 6, 6, 6))}, 1e-12)
	nearGaussian(t, bank.State(), scalar(2.5, 4+6.25), 1e-12)
	must(bank.Update(gauge(1), vec(13)))
	near(t, "moving mode", bank.ModeStates()[1].Mean, vec(12, 11), 1e-12)
}

func TestIMMModeRecoversFromVanishingProbability(t *testing.T) {
	mode := func(mean float64) kalman.Mode {
		return kalman.Mode{Filter: must(kalman.NewLinear(scalar(mean, 0))), Motion: walk(0)}
	}
	bank := must(kalman.NewIMM(kalman.IMMConfig{Modes: []kalman.Mode{mode(0), mode(70)}, Transition: fixed(kalman.Diagonal(1, 1))}))
	for _, step := range []struct{ z, want float64 }{{0, 0}, {70, 0.5}, {70, 1}} {
		ok(t, bank.Predict(1))
		must(bank.Update(gauge(1), vec(step.z)))
		near(t, "probabilities", bank.Probabilities(), vec(1-step.want, step.want), 1e-9)
	}
}

func TestIMMUnreachableMode(t *testing.T) {
	config := parkedOrMoving()
	config.Transition = fixed(matrix(2, 1, 0, 1, 0))
	bank := must(kalman.NewIMM(config))
	ok(t, bank.Predict(1))
	must(bank.Update(gauge(1), vec(4)))
	near(t, "probabilities", bank.Probabilities(), vec(1, 0), 0)
	nearGaussian(t, bank.State(), scalar(2, 0.5), 1e-12)
}

func TestIMMMixesAnglesAcrossTheSeam(t *testing.T) {
	mode := func(heading float64) kalman.Mode {
		return kalman.Mode{Filter: must(kalman.NewCubature(scalar(heading, 0.01))), Motion: compass{}}
	}
	bank := must(kalman.NewIMM(kalman.IMMConfig{
		Modes: []kalman.Mode{mode(math.Pi - 0.1), mode(-math.Pi + 0.1)}, Transition: kalman.MeanTimes(5, 5),
	}))
	ok(t, bank.Predict(1))
	got := bank.State()
	near(t, "cosine and variance", vec(math.Cos(got.Mean[0]), got.Cov.At(0, 0)), vec(-1, 0.0201), 1e-9)
}

func TestMeanTimesAgainstClosedForm(t *testing.T) {
	const a, b = 1.0 / 30, 1.0 / 10
	for _, dt := range vec(0, 1e-6, 0.1, 4, 7, 100, 1e15) {
		mixed := -math.Expm1(-(a+b)*dt) / (a + b)
		near(t, "transition", elements(kalman.MeanTimes(30, 10)(dt)), vec(1-a*mixed, a*mixed, b*mixed, 1-b*mixed), 1e-13)
	}
	near(t, "one mode", elements(kalman.MeanTimes(5)(3)), vec(1), 0)
}
