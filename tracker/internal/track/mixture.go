package track

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// Component is one history of a track: the belief that follows from one choice
// among its recent plots.
type Component struct {
	Weight float64
	Belief imm.Belief
}

// MaxComponents bounds those of a track.
const MaxComponents = 4

// MixedAt reports whether a plot at a time goes on from the track's mixture. One
// that is out of sequence has no place in it.
func (k *Track) MixedAt(time float64) bool { return len(k.Mixture) > 0 && time >= k.Time }

// Estimate returns a track's state as one Gaussian: its latest, or with a scratch
// belief that at a time.
func (m *Model) Estimate(k *Track, time float64, scratch imm.Belief) (e imm.Estimate) {
	if scratch == nil && len(k.Mixture) == 0 { // as is usual
		return m.Bank.Combine(k.Latest().Belief)
	}
	combine := func(belief imm.Belief, from float64) imm.Estimate {
		if scratch == nil {
			return m.Bank.Combine(belief)
		}
		m.Bank.Predict(scratch, belief, time-from)
		return m.Bank.Combine(scratch)
	}
	if len(k.Mixture) == 0 {
		return combine(k.Latest().Belief, k.Latest().Time)
	}
	total := 0.0
	for _, c := range k.Mixture {
		next := combine(c.Belief, k.Time)
		total += c.Weight
		share := c.Weight / total
		mix := func(a *float64, b float64) { *a += share * (b - *a) }
		mergeKinematics(&e.Kinematics, &next.Kinematics, share)
		mix(&e.TurnRate, next.TurnRate)
		mix(&e.CV, next.CV)
		mix(&e.CA, next.CA)
		mix(&e.CT, next.CT)
	}
	return e
}

// Absorb merges another component into this one, so that each mode keeps the
// mean and covariance of the two.
func (c *Component) Absorb(other *Component) {
	total := c.Weight + other.Weight
	for i := range c.Belief {
		a, b := &c.Belief[i], &other.Belief[i]
		theirs := other.Weight * b.Probability
		both := c.Weight*a.Probability + theirs
		share := theirs / both
		dp, dv, de := b.Pos.Sub(a.Pos), b.Vel.Sub(a.Vel), b.Extra.Sub(a.Extra)
		mergeKinematics(&a.Kinematics, &b.Kinematics, share)
		a.Probability, a.Extra = both/total, a.Extra.Add(de.Scale(share))
		a.PE, a.VE, a.EE = merged(a.PE, b.PE, dp, de, share), merged(a.VE, b.VE, dv, de, share), merged(a.EE.Mat(), b.EE.Mat(), de, de, share).Sym()
	}
	c.Weight = total
}

// mergeKinematics sets a to the moments of a mixture in which b has a share.
func mergeKinematics(a, b *models.Kinematics, share float64) {
	dp, dv := b.Pos.Sub(a.Pos), b.Vel.Sub(a.Vel)
	a.Pos, a.Vel = a.Pos.Add(dp.Scale(share)), a.Vel.Add(dv.Scale(share))
	a.PP, a.PV, a.VV = merged(a.PP.Mat(), b.PP.Mat(), dp, dp, share).Sym(), merged(a.PV, b.PV, dp, dv, share), merged(a.VV.Mat(), b.VV.Mat(), dv, dv, share).Sym()
}

// merged returns a block of that mixture's covariance, whose means differ by u in its rows and v in its columns.
func merged(a, b models.Mat, u, v models.Vec, share float64) models.Mat {
	return a.Add(u.Outer(v).Scale(share)).Scale(1 - share).Add(b.Scale(share))
}
