package imm_test

import (
	"fmt"
	"log"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// One target flies straight for a minute, and then turns right at 2° a second.
func ExampleBank() {
	bank, err := imm.NewBank(imm.Config{Modes: []imm.Mode{
		{Model: models.CV, Filter: imm.EKF, Noise: 0.02, MeanTime: 300},
		{Model: models.CT, Filter: imm.EKF, Noise: 0.5, Onset: 3, MeanTime: 60},
	}})
	if err != nil {
		log.Fatal(err)
	}
	pos, vel := models.Vec{X: 30e3}, models.Vec{Y: 120}
	plot := models.Polar{RangeVar: 20 * 20, BearingVar: 1e-6}
	plot.Range, plot.Direction = models.Sight(plot.Radar, pos)

	belief, predicted := bank.NewBelief(), bank.NewBelief()
	bank.Start(belief, &plot, 150)
	for _, rate := range []float64{0, 2 * models.Degree} {
		for range 15 {
			pos, vel = models.Turn(pos, vel, rate, 4)
			plot.Range, plot.Direction = models.Sight(plot.Radar, pos)

			var fit imm.Fit
			bank.Predict(predicted, belief, 4)
			bank.Compare(&fit, predicted, &plot, 0)
			bank.Update(belief, predicted, &fit)
		}
		estimate := bank.Combine(belief)
		fmt.Printf("turning with probability %.1f\n", estimate.CT)
	}
	// Output:
	// turning with probability 0.0
	// turning with probability 1.0
}
