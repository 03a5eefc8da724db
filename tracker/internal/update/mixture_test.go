package update

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

func updaterFor(t *testing.T, components int) *Updater {
	t.Helper()
	bank, err := imm.NewBank(imm.Config{Modes: []imm.Mode{
		{Model: models.CV, Filter: imm.EKF, Noise: 1, MeanTime: 50}, {Model: models.CA, Filter: imm.EKF, Noise: 1, Onset: 1, MeanTime: 10},
	}})
	if err != nil {
		t.Fatal(err)
	}
	w := &gate.Window{Index: gate.Index{Model: &track.Model{Bank: bank, Components: components}}}
	return New(w, gate.NewHypothesis(w))
}

func (u *Updater) addAt(weight float64, pos, vel models.Vec) {
	u.window.Model.Bank.StartAt(u.add(weight), &models.Kinematics{Pos: pos, Vel: vel, PP: measure.Round(100), VV: measure.Round(4)})
}

func TestReductionKeepsTheMeanAndTheCovariance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		u := updaterFor(t, 2+trial%(track.MaxComponents-1))
		var (
			total    float64
			pos, vel models.Vec
			squares  models.Sym
			cross    models.Mat
		)
		for range 8 {
			w, p, v := 1+rng.Float64(), models.Vec{X: 50 * rng.NormFloat64(), Y: 50 * rng.NormFloat64()}, models.Vec{X: rng.NormFloat64(), Y: 5}
			u.addAt(w, p, v)
			total, pos, vel = total+w, pos.Add(p.Scale(w)), vel.Add(v.Scale(w))
			squares, cross = squares.Add(p.Square().Add(measure.Round(100)).Scale(w)), cross.Add(p.Outer(v).Scale(w))
		}
		pos, vel = pos.Scale(1/total), vel.Scale(1/total)
		pp, pv := squares.Scale(1/total).Sub(pos.Square()), cross.Scale(1/total).Sub(pos.Outer(vel))

		u.reduce()
		var k track.Track
		for _, b := range u.branches {
			k.Mixture = append(k.Mixture, b.Component)
		}
		got := u.window.Model.Estimate(&k, 0, nil)
		off := math.Abs(got.Pos.X-pos.X) + math.Abs(got.Vel.X-vel.X) + math.Abs(got.PP.XX-pp.XX) + math.Abs(got.PP.XY-pp.XY) + math.Abs(got.PV.YX-pv.YX)
		if !(off < 1e-6) || len(k.Mixture) > u.window.Model.Components {
			t.Fatalf("%d components give %+v, want %v, %v, %v and %v", len(k.Mixture), got.Kinematics, pos, vel, pp, pv)
		}
	}
}

func TestReductionKeepsApartOnlyWhatDiffersAndMatters(t *testing.T) {
	u := updaterFor(t, 4)
	u.addAt(0.3, models.Vec{}, models.Vec{})
	u.addAt(0.4, models.Vec{X: 100}, models.Vec{})
	u.addAt(0.3, models.Vec{X: 2}, models.Vec{})
	u.addAt(0.001, models.Vec{Y: 500}, models.Vec{})
	u.reduce()
	if b := u.branches; len(b) != 2 || math.Abs(b[0].Weight-0.6) > 1e-9 || math.Abs(b[0].Belief[0].Pos.X-1) > 1e-9 || b[1].Belief[0].Pos.X != 100 {
		t.Errorf("got %+v", b)
	}
}
