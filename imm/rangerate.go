package imm

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// RangeRate is a measurement of how fast the ground range from a radar grows.
// All filters linearise it.
type RangeRate struct {
	Radar    models.Vec
	Value    float64 // m/s
	Variance float64 // m²/s², above 0
	// Floor is the density, per m/s, of garbled and ambiguous values, times
	// their share. It must be above 0.
	Floor float64
}

// rateResidual is a range rate as one mode sees it.
type rateResidual struct {
	byPos, byVel      models.Vec // H
	withPos, withVel  models.Vec // P·Hᵀ
	shift, innovation float64    // ν and its variance S
	density           float64
}

func (z *RangeRate) residual(k *models.Kinematics) (r rateResidual) {
	distance, direction := models.Sight(z.Radar, k.Pos)
	right := direction.Right()
	r.byPos, r.byVel = right.Scale(k.Vel.Dot(right)/distance), direction
	r.withPos = k.PP.Mat().Apply(r.byPos).Add(k.PV.Apply(r.byVel))
	r.withVel = k.PV.T().Apply(r.byPos).Add(k.VV.Mat().Apply(r.byVel))
	r.shift = z.Value - k.Vel.Dot(direction)
	// The second-order term: an unsure direction times an unsure velocity.
	curvature := k.PP.Along(right) * k.VV.Along(right) / (distance * distance)
	r.innovation = r.byPos.Dot(r.withPos) + r.byVel.Dot(r.withVel) + curvature + z.Variance
	r.density = math.Exp(-r.shift*r.shift/(2*r.innovation)) / math.Sqrt(2*math.Pi*r.innovation)
	return r
}

// Likelihood returns the density of the measurement, per m/s, under a belief.
func (z *RangeRate) Likelihood(belief Belief) float64 {
	total := z.Floor
	for i := range belief {
		total += belief[i].Probability * z.residual(&belief[i].Kinematics).density
	}
	return total
}

// Update corrects a belief, as far as the measurement is not garbled.
func (z *RangeRate) Update(belief Belief) {
	for i := range belief {
		h := &belief[i]
		r := z.residual(&h.Kinematics)
		trust := r.density / (r.density + z.Floor)
		pull := r.shift / r.innovation
		step, lose := trust*pull, trust*(1/r.innovation-(1-trust)*pull*pull)
		withExtra := h.PE.T().Apply(r.byPos).Add(h.VE.T().Apply(r.byVel))

		h.Probability *= r.density + z.Floor
		h.Pos = h.Pos.Add(r.withPos.Scale(step))
		h.Vel = h.Vel.Add(r.withVel.Scale(step))
		h.Extra = h.Extra.Add(withExtra.Scale(step))
		h.PP = h.PP.Sub(r.withPos.Square().Scale(lose))
		h.PV = h.PV.Sub(r.withPos.Outer(r.withVel).Scale(lose))
		h.VV = h.VV.Sub(r.withVel.Square().Scale(lose))
		h.PE = h.PE.Sub(r.withPos.Outer(withExtra).Scale(lose))
		h.VE = h.VE.Sub(r.withVel.Outer(withExtra).Scale(lose))
		h.EE = h.EE.Sub(withExtra.Square().Scale(lose))
	}
	belief.normalise()
}
