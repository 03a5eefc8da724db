package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// A hull that lies aslant the beam spreads its echoes along neither range nor bearing.
func TestASpreadKeepsItsCrossTerm(t *testing.T) {
	bank, err := imm.NewBank(imm.Config{Modes: []imm.Mode{{Model: models.CV, Filter: imm.EKF, Noise: 1, MeanTime: 1}}})
	if err != nil {
		t.Fatal(err)
	}
	rng, predicted := rand.New(rand.NewPCG(1, 2)), bank.NewBelief()
	for trial := range 200 {
		z := Measurement{Polar: models.Polar{Range: 3000, Direction: models.Vec{X: 0.6, Y: 0.8}, RangeVar: 9, BearingVar: 1e-6}, Spread: Round(50)}
		if trial > 0 { // the first is round, and so has no axis
			z.Spread = models.Vec{X: 60 * rng.NormFloat64(), Y: 60 * rng.NormFloat64()}.Square()
		}
		miss := models.Vec{X: 10 * rng.NormFloat64(), Y: 10 * rng.NormFloat64()}
		bank.StartAt(predicted, &models.Kinematics{Pos: z.Position().Sub(miss), PP: Round(30), VV: Round(1)})
		var fit imm.Fit
		z.Compare(bank, &fit, predicted)
		if want := Gaussian(miss, z.Covariance().Add(Round(30))); !(math.Abs(fit.Likelihood/want-1) < 1e-3) {
			t.Fatalf("with %+v: got %g, want %g", z.Spread, fit.Likelihood, want)
		}
	}
}
