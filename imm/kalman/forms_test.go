package kalman_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm/kalman"
)

// Two nearly equal, very precise measurements: δ is well above the machine's
// precision, and δ² is below it.
func TestSquareRootSurvivesIllConditioning(t *testing.T) {
	const delta = 1e-9
	prior := kalman.Gaussian{Mean: vec(0, 0, 0), Cov: kalman.Diagonal(1, 1, 1)}
	// The limit of (I + Hᵀ H / δ²)⁻¹ as δ goes to 0.
	want := vec(0.625, -0.375, -0.25, -0.375, 0.625, -0.25, -0.25, -0.25, 0.5)

	naive, inTurn := mat.DenseCopyOf(prior.Cov), must(kalman.NewSquareRoot(prior))
	for _, h := range []*mat.Dense{matrix(1, 1, 1, 1), matrix(1, 1, 1, 1+delta)} {
		s := product(h, naive, h.T()).At(0, 0) + delta*delta
		naive.Sub(naive, product(naive, h.T(), matrix(1, 1/s), h, naive))
		must(inTurn.Update(kalman.LinearSensor{H: h, R: kalman.Diagonal(delta * delta)}, vec(0)))
	}
	if mat.EqualApprox(naive, matrix(3, want...), 0.05) {
		t.Errorf("the naive update gives %v, so the case is too easy", elements(naive))
	}
	near(t, "covariance, in turn", elements(inTurn.State().Cov), want, 1e-6)

	both := kalman.LinearSensor{H: matrix(2, 1, 1, 1, 1, 1, 1+delta), R: kalman.Diagonal(delta*delta, delta*delta)}
	atOnce := must(kalman.NewSquareRoot(prior))
	must(atOnce.Update(both, vec(0, 0)))
	near(t, "covariance, at once", elements(atOnce.State().Cov), want, 1e-6)
	if _, err := must(kalman.NewLinear(prior)).Update(both, vec(0, 0)); !errors.Is(err, kalman.ErrSingular) {
		t.Errorf("the plain filter gives %v, want ErrSingular", err)
	}
}

func TestUninformedStartIsTwoPointDifferencing(t *testing.T) {
	const r, q, dt = 4.0, 0.3, 5.0
	for _, guess := range [][]float64{{0, 0}, {-7000, 300}} {
		f := must(kalman.NewUninformed(guess))
		ok(t, f.Predict(cruise(q), dt))
		innovation := must(f.Update(position(r), vec(10)))
		ok(t, f.Predict(cruise(q), dt))
		if innovation.Residual != nil || f.State().Mean != nil {
			t.Fatalf("one position gives %v and %v, want zero values", innovation, f.State())
		}
		must(f.Update(position(r), vec(40)))
		cov := mat.NewSymDense(2, vec(r, r/dt, r/dt, 2*r/dt/dt+q*dt/3))
		nearGaussian(t, f.State(), kalman.Gaussian{Mean: vec(40, 6), Cov: cov}, 1e-9)
	}
}

func TestUninformedDoesNotMistakeRoundingForKnowledge(t *testing.T) {
	f := must(kalman.NewUninformed(vec(0, 0)))
	still := kalman.LinearMotion{F: kalman.Diagonal(1, 1), Q: kalman.Diagonal(0.3, 0.07)}
	sum := kalman.LinearSensor{H: matrix(1, 0.3, 0.7), R: kalman.Diagonal(0.11)}
	run(t, f, still, sum, slices.Repeat([][]float64{{1}}, 10_000)...)
	if got := f.State(); got.Mean != nil {
		t.Errorf("one sum of two states gives %v, want no estimate", got.Mean)
	}
}

func TestFuseEqualsOneStackedSensor(t *testing.T) {
	rng := seeded(3)
	prior, h, z := kalman.Gaussian{Mean: randomVector(rng, 3), Cov: randomCov(rng, 3)}, randomMatrix(rng, 5, 3), randomVector(rng, 5)
	variances := vec(1, 2, 3, 4, 5)
	stacked := must(kalman.NewLinear(prior))
	must(stacked.Update(kalman.LinearSensor{H: h, R: kalman.Diagonal(variances...)}, z))
	var readings []kalman.Reading
	for i, r := range variances {
		readings = append(readings, kalman.Reading{Sensor: kalman.LinearSensor{H: h.RowView(i).T(), R: kalman.Diagonal(r)}, Z: z[i : i+1]})
	}
	for _, name := range []string{"linear", "cubature", "square root", "information"} {
		f := must(gaussianFilters[name](prior))
		ok(t, f.Fuse(readings...))
		nearGaussian(t, f.State(), stacked.State(), 1e-9)
	}
}

func TestInformationFusesBearingsInAnyOrder(t *testing.T) {
	var readings []kalman.Reading
	for _, site := range vec(0, 500, 2000) {
		bearing := func(x []float64) []float64 { return vec(math.Atan2(x[0]-site, x[1])) }
		sensor := sensorFunc{h: bearing, r: kalman.Diagonal(1e-4), angles: []int{0}}
		readings = append(readings, kalman.Reading{Sensor: sensor, Z: bearing(vec(1000, 1000))})
	}
	forward, backward := must(kalman.NewUninformed(vec(1020, 970))), must(kalman.NewUninformed(vec(1020, 970)))
	ok(t, forward.Fuse(readings...))
	slices.Reverse(readings)
	ok(t, backward.Fuse(readings...))
	near(t, "position", forward.State().Mean, vec(1000, 1000), 2)
	nearGaussian(t, backward.State(), forward.State(), 1e-9)
}
