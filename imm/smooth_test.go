package imm_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/imm/kalman"
	"github.com/immtrack/immtrack/models"
)

func TestJoinEqualsRauchTungStriebelForOneMode(t *testing.T) {
	mode := imm.Mode{Model: models.CV, Filter: imm.EKF, Noise: 0.3}
	f := newFlight(t, oneMode(mode), ssr, 5, models.Vec{X: 9e4, Y: 2e4}, models.Vec{X: 20, Y: 30})
	f.follow(3, 0)
	filter, err := kalman.NewExtended(gaussian(&f.belief[0].State, 4))
	must(t, err)
	var (
		steps   []kalman.Step
		forward []imm.Belief
	)
	for range 40 {
		z := f.fly(0)
		f.cycle(ssr.polar(z), 0)
		steps, forward = append(steps, kalman.Step{Dt: scan, Readings: []kalman.Reading{{Sensor: ssr, Z: z}}}), append(forward, slices.Clone(f.belief))
	}
	want, err := kalman.Smooth(filter, motion{mode}, steps)
	must(t, err)
	want = want[len(want)-len(steps):]

	smoothed := f.NewBelief()
	f.Start(f.belief, ssr.polar(steps[len(steps)-1].Readings[0].Z), 1000)
	for i := len(steps) - 2; i >= 0; i-- {
		f.Predict(f.predicted, f.belief, -scan)
		f.Join(smoothed, forward[i], f.predicted, -scan)
		requireSame(t, gaussian(&smoothed[0].State, 4), want[i], 0.02) // they linearise at different points
		f.Compare(&f.fit, f.predicted, ssr.polar(steps[i].Readings[0].Z), 0)
		f.Update(f.belief, f.predicted, &f.fit)
	}
}

// doppler measures the rate of the range from the origin.
type doppler struct{}

func (doppler) Noise() mat.Symmetric { return kalman.Diagonal(4) }
func (doppler) Measure(x []float64) []float64 {
	return []float64{(x[0]*x[2] + x[1]*x[3]) / math.Hypot(x[0], x[1])}
}

func TestRangeRateAgainstGonum(t *testing.T) {
	f := newFlight(t, oneMode(threeModes(imm.EKF).Modes[1]), ssr, 6, models.Vec{X: 2e4, Y: 3e4}, models.Vec{X: 150, Y: -40})
	f.follow(6, 0)
	filter, err := kalman.NewExtended(gaussian(&f.belief[0].State, 6))
	must(t, err)
	z := doppler{}.Measure([]float64{f.pos.X, f.pos.Y, f.vel.X, f.vel.Y})
	innovation, err := filter.Update(doppler{}, z)
	must(t, err)

	rate := imm.RangeRate{Value: z[0], Variance: 4, Floor: 1e-12}
	if got := math.Log(rate.Likelihood(f.belief)); math.Abs(got-innovation.LogLikelihood) > 1e-3 {
		t.Errorf("log likelihood %g, want %g", got, innovation.LogLikelihood)
	}
	rate.Update(f.belief)
	requireSame(t, gaussian(&f.belief[0].State, 6), filter.State(), 1e-3)

	before := f.belief[0]
	garbled := imm.RangeRate{Value: z[0] + 300, Variance: 4, Floor: 1e-5}
	if garbled.Update(f.belief); f.belief[0] != before {
		t.Errorf("a garbled range rate changed %+v to %+v", before, f.belief[0])
	}
}
