package track

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

func radarWith(d calibrate.Detectability) (*sensor.Network, *sensor.Sensor) {
	network := new(sensor.Network)
	s := network.Add(sensor.Spec{ID: "r", Period: 4, SigmaRange: 10, SigmaBearing: 0.1, Pd: d.Pd})
	s.Detectability = d
	return network, s
}

// The oracle is the forward algorithm over three states: gone, visible and hidden.
func TestExistenceAndVisibilityFollowBayesRule(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	network, s := radarWith(calibrate.Detectability{Pd: 0.8, Hide: 0.05, Emerge: 0.3})
	k := Track{Odds: 1, Hits: 2}
	gone, visible, hidden := 0.5, 0.5, 0.0
	for look := range 200 {
		ratios := float64(rng.IntN(2)) * math.Exp(2*rng.NormFloat64())
		k.Look(s, k.PriorOdds(network), s.Pd, ratios)

		gone, visible, hidden = gone+deathChance*(visible+hidden), (1-deathChance)*visible, (1-deathChance)*hidden
		visible, hidden = visible*(1-s.Hide)+hidden*s.Emerge, visible*s.Hide+hidden*(1-s.Emerge)
		visible *= 1 - s.Pd + s.Pd*ratios
		total := gone + visible + hidden
		gone, visible, hidden = gone/total, visible/total, hidden/total
		if math.Abs(k.Existence()-(1-gone)) > 1e-9 || math.Abs(k.With(0).Hidden-hidden/(visible+hidden)) > 1e-9 {
			t.Fatalf("look %d: got %g and %g, want %g and %g", look, k.Existence(), k.With(0).Hidden, 1-gone, hidden/(visible+hidden))
		}
	}
}

func TestAHintAndAMissMakeALook(t *testing.T) {
	_, s := radarWith(calibrate.Detectability{Pd: 0.8})
	whole, parts := Track{Odds: 3}, Track{Odds: 3}
	whole.Look(s, whole.Odds, s.Pd, 0.07)
	parts.Hint(s, 0.07)
	if parts.Look(s, parts.Odds, s.Pd, 0); math.Abs(parts.Odds-whole.Odds) > 1e-12 {
		t.Errorf("got %g, want %g", parts.Odds, whole.Odds)
	}
}

func TestTheWallOnSpeedAgreesWithQuadrature(t *testing.T) {
	const limit, loose, sigma = 100, 0.01, 25
	for _, speed := range []float64{20, 90, 130, 200} {
		var mass, mean, square float64
		for v := speed - 8*sigma; v < speed+8*sigma; v += 0.01 {
			wall := loose + (1-loose)*math.Erfc((v-wallAt*limit)/(wallWidth*limit*math.Sqrt2))/2
			weight := 0.01 * wall * math.Exp(-measure.Square((v-speed)/sigma)/2) / (sigma * math.Sqrt(2*math.Pi))
			mass, mean, square = mass+weight, mean+weight*v, square+weight*v*v
		}
		mean, square = mean/mass, square/mass
		s := models.State{Kinematics: models.Kinematics{Vel: models.Vec{X: speed}, VV: measure.Round(sigma * sigma)}}
		got := restrain(&s, limit, loose)
		if math.Abs(got/mass-1) > 1e-3 || math.Abs(s.Vel.X-mean) > 0.05 || math.Abs(s.VV.XX/(square-mean*mean)-1) > 0.01 || s.VV.YY != sigma*sigma {
			t.Errorf("at %g m/s: got %g, %g and %+v, want %g, %g and %g", speed, got, s.Vel.X, s.VV, mass, mean, square-mean*mean)
		}
	}
}

func TestAnObjectIsLargeOnlyIfClutterDoesNotExplainItsEchoes(t *testing.T) {
	const size, length = 400, 200 // m
	for name, c := range map[string]struct {
		hull, clutter float64 // further plots a look; per m²
		want          bool
	}{"a ship": {3, 1e-7, true}, "a boat": {0, 1e-7, false}, "a boat in clutter": {0, 5e-5, false}} {
		rng := rand.New(rand.NewPCG(1, 2))
		var e Extent
		for range 100 {
			var seen Echoes
			add := func(at models.Vec) {
				shape := measure.Gaussian(at, e.Spread(size))
				seen.Add(at, e.Rate()*shape, 0, c.clutter+CompanionChance*shape)
			}
			for range int(c.hull) {
				add(models.Vec{X: length * (rng.Float64() - 0.5), Y: 5 * rng.NormFloat64()})
			}
			for range int(c.clutter * size * size) {
				add(models.Vec{X: size * (rng.Float64() - 0.5), Y: size * (rng.Float64() - 0.5)})
			}
			e.Look(&seen)
		}
		if spread := e.Spread(size); e.Large() != c.want || c.want && (math.Abs(e.Rate()-c.hull) > 0.3 || spread.XX < 10*spread.YY) {
			t.Errorf("%s: a chance of %g, %g echoes and a spread of %+v", name, e.Chance(), e.Rate(), spread)
		}
	}
}

func TestTheDensityOfANewTargetsVelocitySumsToOne(t *testing.T) {
	const step = 0.1 // m/s
	for _, m := range []Model{{MaxSpeed: 700}, {MaxSpeed: 700, SlowSpeed: 30}} {
		sum := 0.0
		for speed := step / 2; speed < m.MaxSpeed; speed += step {
			sum += m.VelocityDensity(&Course{Vel: models.Vec{X: speed}}) * 2 * math.Pi * speed * step
		}
		if math.Abs(sum-1) > 0.001 {
			t.Errorf("with a slow speed of %g: %g", m.SlowSpeed, sum)
		}
	}
}
