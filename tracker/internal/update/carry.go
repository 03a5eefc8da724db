package update

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Carry moves a track from another plane into the network's. It keeps its
// estimate, but not its past.
func (u *Updater) Carry(i int, from *models.Plane) {
	k, to := u.window.Store.Tracks[i], &u.window.Network.Plane
	k.History = u.window.Store.Arena.Retire(k.History, len(k.History)-1)
	u.unmix(k)
	was := from.Place(k.Pos)
	is := to.Project(was.Lat, was.Lon)
	back := to.Place(is).ToTrue() // a turn and a stretch, so its transpose undoes it up to a factor
	turn := back.T().Mul(was.ToTrue()).Scale(1 / (back.XX*back.XX + back.XY*back.XY))
	carry := func(m models.Mat) models.Mat { return turn.Mul(m).Mul(turn.T()) }
	moved := func(at models.Vec) models.Vec { return is.Add(turn.Apply(at.Sub(k.Pos))) }

	latest := k.Latest()
	latest.Polar.Radar, latest.Polar.Direction = moved(latest.Polar.Radar), turn.Apply(latest.Polar.Direction)
	latest.Rate, latest.VelocityVar = imm.RangeRate{}, 0
	for m := range latest.Belief {
		h := &latest.Belief[m]
		h.Pos, h.Vel = moved(h.Pos), turn.Apply(h.Vel)
		h.PP, h.PV, h.VV = carry(h.PP.Mat()).Sym(), carry(h.PV), carry(h.VV.Mat()).Sym()
		h.PE, h.VE = turn.Mul(h.PE), turn.Mul(h.VE) // an acceleration keeps its old axes, and soon learns the new
	}
	for contact := range k.All() {
		contact.ForgetPoints()
	}
	latest.Spread, k.Birth.At, k.Extent = carry(latest.Spread.Mat()).Sym(), moved(k.Birth.At), track.Extent{}
	e := u.window.Model.Estimate(k, 0, nil)
	u.window.Refresh(i, &e)
}
