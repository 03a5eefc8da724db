package manage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Targets are simulated as the model says that they wander. The mean of 1/density over those that end in a box is its volume.
func TestTheMotionDensityIsThatOfSimulatedTargets(t *testing.T) {
	const targets, steps, seconds, reach, change = 60_000, 20, 40, 300, 12 // m; m/s
	m, rng := &Manager{Scorer: Scorer{Model: &track.Model{Agility: 4}}}, rand.New(rand.NewPCG(1, 2))
	normal := func(variance float64) models.Vec {
		return models.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(math.Sqrt(variance))
	}
	old, volume := track.Course{Vel: models.Vec{X: 100}, PP: measure.Round(100 * 100), VV: measure.Round(9)}, 0.0
	for range targets {
		way, u := 0, rng.Float64()
		for ; u > wanderings[way].chance; way++ {
			u -= wanderings[way].chance
		}
		pos, vel := normal(old.PP.XX), old.Vel.Add(normal(old.VV.XX))
		for range steps {
			push := normal(wanderings[way].noise * m.Model.StraightNoise() * seconds / steps)
			pos, vel = pos.Add(vel.Add(push.Scale(0.5)).Scale(seconds/steps)), vel.Add(push)
		}
		if max(math.Abs(pos.X-100*seconds), math.Abs(pos.Y)) < reach && max(math.Abs(vel.X-100), math.Abs(vel.Y)) < change {
			var k track.Track
			k.Course = track.Course{Time: seconds, Pos: pos, Vel: vel}
			density, _ := m.motionDensity(&k, &old, models.Sym{})
			volume += 1 / density / targets
		}
	}
	if got := volume / measure.Square(4*reach*change); math.Abs(got-1) > 0.15 {
		t.Errorf("the volume comes out %.2f times what it is", got)
	}
}
