package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/models"
)

func TestCoverageShowsOnlyMissesThatStandOut(t *testing.T) {
	const usual, rise = 0.1, 0.05
	const distance, here = 50e3, 10
	var v Coverage
	look := func(bearing float64, count, missedOneIn int) {
		for i := range count {
			v.Note(distance, bearing, rise, i%missedOneIn == 0)
		}
	}
	look(here, 1, 1)
	near(t, "after one miss, the chance", v.MissChance(distance, here, rise, usual), 0, 0)
	look(here, 100, 9)
	near(t, "after about the usual, the chance", v.MissChance(distance, here, rise, usual), 0, 0)
	look(here, 2000, 1000)
	look(here, 1000, 1)
	near(t, "once it has gone blind, the chance", v.MissChance(distance, here, rise, usual), 1, 0.1)
	near(t, "at another range, the chance", v.MissChance(90e3, here, rise, usual), 0, 0)

	v = Coverage{}
	for bearing := 100.0; bearing < 360; bearing += 12 {
		look(bearing, 1, 1)
	}
	near(t, "where it misses all round, the chance", v.MissChance(distance, here, rise, usual), 0.86, 0.1)
}

func TestGhostsAreExpectedOnlyWellBehindANearTarget(t *testing.T) {
	var m Multipath
	m.NoteReflector(500, Reflector{Number: 1, Pos: models.Vec{X: 500}})
	m.NoteReflector(500, Reflector{Number: 1, Pos: models.Vec{X: -50, Y: 500}, Vel: models.Vec{X: 5}})
	m.NoteReflector(3000, Reflector{Number: 2, Pos: models.Vec{X: -3000}})
	alignmentAt := func(at models.Vec) Alignment {
		distance, direction := models.Sight(models.Vec{}, at)
		return m.AlignmentOf(&models.Polar{Range: distance, Direction: direction}, 10)
	}
	for at, want := range map[models.Vec]Alignment{
		{Y: 1000}: Behind, {X: 45, Y: 1000}: Beside, {X: 200, Y: 1000}: Clear, {Y: 600}: Clear, {Y: -1000}: Clear, {X: 1000}: Clear, {X: -6000}: Clear,
	} {
		if got := alignmentAt(at); got != want {
			t.Errorf("at %v: got %d, want %d", at, got, want)
		}
	}
	if m.Forget(20, 2.5); alignmentAt(models.Vec{Y: 1000}) != Clear {
		t.Error("a target that is gone still has ghosts")
	}
	for _, c := range []struct {
		behind, beside float64
		want           bool
	}{{3, 0, false}, {20, 0, true}, {30, 20, false}} {
		var m Multipath
		m.Count(Behind, c.behind)
		if m.Count(Beside, c.beside); m.MayBeGhost(Behind) != c.want || m.MayBeGhost(Beside) {
			t.Errorf("wrong for %+v", c)
		}
	}
}

func TestWhatASensorOnceShowedFades(t *testing.T) {
	c := Calibration{Stated: Stated{SigmaRange: 1, SigmaBearing: 1, Pd: 0.9}}
	for range 20 {
		c.NoteBirth(models.Vec{}, 0)
		c.NoteFlicker(1)
		c.Multipath.Count(Behind, 1)
	}
	for _, looking := range []bool{false, true} {
		for range 600 {
			c.Age(1, looking)
		}
		c.Refresh()
		if kept := !looking; c.Multipath.MayBeGhost(Behind) != kept || c.FlickerOdds > 1 != kept {
			t.Errorf("looking %t: %+v, flickers %g", looking, c.Multipath, c.FlickerOdds)
		}
	}
}

// judged returns the verdict on range rates that a function makes of true ones.
func judged(given func(rate float64) float64) *RateCheck {
	const span, sigma = 250, 3 // m/s
	rng := rand.New(rand.NewPCG(1, 2))
	var c RateCheck
	for range 200 {
		rate := span * (2*rng.Float64() - 1)
		c.Add(RateSample{Given: given(rate), Expected: rate + sigma*rng.NormFloat64(), Sigma: sigma})
	}
	return &c
}

func TestAFoldIsFoundClosely(t *testing.T) {
	for _, fold := range []float64{60, 100, 170} {
		c := judged(func(rate float64) float64 { return math.Remainder(rate, fold) })
		near(t, "the fold", c.Fold, fold, 0.005)
		if !c.Resolves(9) || c.Resolves(fold*fold/4) {
			t.Errorf("a fold of %g is unfolded by a vague track, or not by a good one", fold)
		}
	}
}

func TestNoFoldIsReadIntoRatesThatSayNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]*RateCheck{
		"small noise": judged(func(float64) float64 { return 8 * (2*rng.Float64() - 1) }),
		"knots":       judged(func(rate float64) float64 { return 1.94 * rate }),
	} {
		if c.Verdict != RatesIgnored {
			t.Errorf("%s: %d, %+v", name, c.Verdict, c.RateReading)
		}
	}
	var c RateCheck
	for i := range 64 { // two targets, at speeds that a fold would explain
		c.Add(RateSample{Expected: float64(100 * (1 + i%2)), Sigma: 3})
	}
	if c.Verdict != RatesIgnored {
		t.Errorf("a constant: %d, %+v", c.Verdict, c.RateReading)
	}
}

func TestAFoldThatFitsMostRatesButNotNearlyAllIsNotTakenUp(t *testing.T) {
	count := 0
	c := judged(func(rate float64) float64 {
		if count++; count%6 == 0 {
			rate += 50
		}
		return math.Remainder(rate, 100)
	})
	if c.Verdict != RatesIgnored {
		t.Errorf("got %d, %+v", c.Verdict, c.RateReading)
	}
}

func TestARadarsBiasIsExpectedToSuitItsErrors(t *testing.T) {
	coarse := (&Stated{MaxRange: 500, SigmaRange: 20, SigmaBearing: 2}).BiasPrior()
	near(t, "the range bias", math.Sqrt(coarse.XX), 20, 0.5)
	near(t, "the bearing bias", math.Sqrt(coarse.YY)/models.Degree, 2, 0.5)
}

func TestAnUnseenBiasStaysWithinItsPrior(t *testing.T) {
	var r Registration
	prior := models.Mat{XX: 100, YY: 1e-4}
	r.AddSensor(prior)
	for range 365 {
		r.Drift(0, prior, 86400)
	}
	_, variance := r.Of(0)
	near(t, "after a year, the variance", variance.Range, prior.XX, 0.1)
}

func TestTargetsThatAreThereAtTheStartAreNoBirths(t *testing.T) {
	c := Calibration{Stated: Stated{MaxRange: 100e3, SigmaRange: 1, SigmaBearing: 1, Pd: 0.9}}
	for _, want := range []bool{false, true} {
		c.Age(1, true)
		for range 100 {
			c.NoteBirth(models.Vec{Y: 50e3}, 0)
		}
		if c.Refresh(); c.newTargets.Sum > 1 != want {
			t.Errorf("after %g scans: %g births", c.awake, c.newTargets.Sum)
		}
		for range 10 {
			c.Age(1, true)
		}
	}
}
