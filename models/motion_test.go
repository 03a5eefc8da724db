package models_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/models"
)

func TestTurnFollowsItsCircle(t *testing.T) {
	const speed = 200
	for _, rate := range []float64{-0.3, -0.05, 1e-3, 0.0499, 0.0501, 0.4} {
		for _, dt := range []float64{-7, 0, 0.1, 10, 500} {
			pos, vel := models.Turn(models.Vec{}, models.Vec{Y: speed}, rate, dt)
			sin, cos := math.Sincos(rate * dt)
			near(t, "x", pos.X, speed/rate*(1-cos), 1e-7)
			near(t, "y", pos.Y, speed/rate*sin, 1e-7)
			near(t, "vx", vel.X, speed*sin, 1e-8)
			near(t, "vy", vel.Y, speed*cos, 1e-8)
		}
	}
	for _, rate := range []float64{0, 1e-300, -1e-12, 1e-7} {
		pos, _ := models.Turn(models.Vec{}, models.Vec{Y: speed}, rate, 4)
		near(t, "x near rate 0", pos.X, speed*rate*8, math.Abs(rate)*1e-6)
		near(t, "y near rate 0", pos.Y, 800, 1e-9)
	}
}

// A belief that is unsure in one direction u alone must come out unsure in the
// direction F·u alone.
func TestTurnJacobianAgainstFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	small := func() float64 { return 1e-7 * rng.NormFloat64() }
	for _, rate := range []float64{0, 1e-9, 0.05, -0.2} {
		for _, dt := range []float64{0.5, 4, -4, 30} {
			dp, dv, dw := models.Vec{X: small(), Y: small()}, models.Vec{X: small(), Y: small()}, models.Vec{X: small()}
			vel := models.Vec{X: 120, Y: -90}
			s := models.State{
				Kinematics: models.Kinematics{Vel: vel, PP: dp.Square(), PV: dp.Outer(dv), VV: dv.Square()},
				Extra:      models.Vec{X: rate}, PE: dp.Outer(dw), VE: dv.Outer(dw), EE: dw.Square(),
			}
			s.PredictCT(dt, 0, 0)
			p1, v1 := models.Turn(dp, vel.Add(dv), rate+dw.X, dt)
			p0, v0 := models.Turn(dp.Scale(-1), vel.Sub(dv), rate-dw.X, dt)
			p, v := p1.Sub(p0).Scale(0.5), v1.Sub(v0).Scale(0.5)
			sameBlock(t, "PP", s.PP.Mat(), p.Outer(p), 1e-4)
			sameBlock(t, "PV", s.PV, p.Outer(v), 1e-4)
			sameBlock(t, "VV", s.VV.Mat(), v.Outer(v), 1e-4)
			sameBlock(t, "PE", s.PE, p.Outer(dw), 1e-4)
			sameBlock(t, "VE", s.VE, v.Outer(dw), 1e-4)
		}
	}
}

func sameBlock(t *testing.T, what string, got, want models.Mat, relative float64) {
	t.Helper()
	size := func(m models.Mat) float64 { return math.Abs(m.XX) + math.Abs(m.XY) + math.Abs(m.YX) + math.Abs(m.YY) }
	if !(size(got.Sub(want)) <= relative*size(want)) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func TestUnsureTurnFallsShortAsSamplesDo(t *testing.T) {
	const sigma, dt, samples = 0.08, 3, 200_000
	rng := rand.New(rand.NewPCG(4, 4))
	var pos, vel, spread float64
	for range samples {
		p, v := models.Turn(models.Vec{}, models.Vec{Y: 300}, sigma*rng.NormFloat64(), dt)
		pos, vel, spread = pos+p.Y/samples, vel+v.Y/samples, spread+v.Y*v.Y/samples
	}
	s := models.State{Kinematics: models.Kinematics{Vel: models.Vec{Y: 300}}, EE: models.Sym{XX: sigma * sigma}}
	s.PredictCT(dt, 0, 0)
	near(t, "distance lost", 900-s.Pos.Y, 900-pos, 0.3)
	near(t, "speed lost", 300-s.Vel.Y, 300-vel, 0.3)
	near(t, "its variance", s.VV.YY, spread-vel*vel, 12)
}

// An exact discretisation gives the same for one step as for any parts of it.
func TestStepsAddUp(t *testing.T) {
	start := models.State{
		Kinematics: models.Kinematics{
			Vel: models.Vec{X: 100, Y: 50}, PP: models.Sym{XX: 90, XY: 5, YY: 70},
			PV: models.Mat{XX: 3, XY: 1, YX: -2, YY: 4}, VV: models.Sym{XX: 9, XY: 1, YY: 8},
		},
		Extra: models.Vec{X: 1, Y: -2}, PE: models.Mat{XX: 0.3, YX: 0.1}, VE: models.Mat{XY: 0.2}, EE: models.Sym{XX: 1, YY: 2},
	}
	for name, predict := range map[string]func(*models.State, float64){
		"cv": func(s *models.State, dt float64) { s.PredictCV(dt, 0.7) },
		"ca": func(s *models.State, dt float64) { s.PredictCA(dt, 0.7, models.Sym{XX: 0.2, XY: 0.1, YY: 0.3}) },
	} {
		for _, sign := range []float64{1, -1} {
			whole, parts := start, start
			predict(&whole, 9*sign)
			for _, dt := range []float64{2, 0, 6.5, 0.5} {
				predict(&parts, dt*sign)
			}
			sameBlock(t, name+" mean", parts.Pos.Outer(parts.Vel), whole.Pos.Outer(whole.Vel), 1e-12)
			sameBlock(t, name+" PP", parts.PP.Mat(), whole.PP.Mat(), 1e-12)
			sameBlock(t, name+" PV", parts.PV, whole.PV, 1e-12)
			sameBlock(t, name+" VV", parts.VV.Mat(), whole.VV.Mat(), 1e-12)
			sameBlock(t, name+" PE", parts.PE, whole.PE, 1e-12)
		}
	}
	turn := start
	turn.Extra.Y, turn.VE, turn.EE.YY = 0, models.Mat{}, 0
	unmoved := turn
	if unmoved.PredictCT(0, 1, 1); unmoved != turn {
		t.Errorf("a turn of no time changed %v to %v", turn, unmoved)
	}
}
