package imm

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// sigmaPoints is the scaled unscented transform: the mean, and the mean plus
// and minus reach times each column of the covariance's Cholesky factor.
//
// With dᵢ the image of a point less that of the mean, the transform comes to
//
//	shift = weight·Σ dᵢ    covariance = weight·Σ dᵢ·dᵢᵀ + excess·shift·shiftᵀ
//
// which needs no negative weight, and leaves out points whose dᵢ is zero.
type sigmaPoints struct {
	reach, weight, excess float64
}

func newSigmaPoints(u Unscented, states float64) sigmaPoints {
	reach2 := u.Alpha * u.Alpha * (states + u.Kappa)
	// Below this bound the covariance could lose its definiteness.
	excess := max(u.Beta-u.Alpha*u.Alpha, -reach2/states)
	return sigmaPoints{reach: math.Sqrt(reach2), weight: 1 / (2 * reach2), excess: excess}
}

// turn carries s through a coordinated turn, without process noise. It leaves
// s alone and reports false if its covariance has no Cholesky factor.
func (u *sigmaPoints) turn(s *models.State, dt float64) bool {
	_, factor := unpack(s)
	if !cholesky(&factor, 5) {
		return false
	}
	rate := s.Extra.X
	moved, vel := models.Turn(models.Vec{}, s.Vel, rate, dt)
	var (
		sumP, sumV, pw, vw models.Vec
		pp, vv             models.Sym
		pv                 models.Mat
	)
	for i := range 5 {
		c := &factor[i]
		for _, reach := range [2]float64{u.reach, -u.reach} {
			dw := reach * c[4]
			p, v := models.Turn(models.Vec{X: reach * c[0], Y: reach * c[1]},
				s.Vel.Add(models.Vec{X: reach * c[2], Y: reach * c[3]}), rate+dw, dt)
			dp, dv := p.Sub(moved), v.Sub(vel)
			sumP, sumV = sumP.Add(dp), sumV.Add(dv)
			pp, pv, vv = pp.Add(dp.Square()), pv.Add(dp.Outer(dv)), vv.Add(dv.Square())
			pw, vw = pw.Add(dp.Scale(dw)), vw.Add(dv.Scale(dw))
		}
	}
	shiftP, shiftV := sumP.Scale(u.weight), sumV.Scale(u.weight)
	s.Pos, s.Vel = s.Pos.Add(moved).Add(shiftP), vel.Add(shiftV)
	s.PP = pp.Scale(u.weight).Add(shiftP.Square().Scale(u.excess))
	s.PV = pv.Scale(u.weight).Add(shiftP.Outer(shiftV).Scale(u.excess))
	s.VV = vv.Scale(u.weight).Add(shiftV.Square().Scale(u.excess))
	s.PE = models.Mat{XX: pw.X, YX: pw.Y}.Scale(u.weight)
	s.VE = models.Mat{XX: vw.X, YX: vw.Y}.Scale(u.weight)
	return true
}

// measure is the unscented counterpart of mode.linearise. Only the first two
// columns of the Cholesky factor move the position, so four points suffice.
// Their slopes make a Jacobian A, and what A leaves unexplained adds to R.
func (u *sigmaPoints) measure(r *residual, k *models.Kinematics, z *models.Polar) (area float64, ok bool) {
	miss := func(pos models.Vec) models.Vec { // range and bearing, measured less expected
		distance, direction := models.Sight(z.Radar, pos)
		return models.Vec{X: z.Range - distance, Y: z.BearingFrom(direction)}
	}
	l := models.Mat{XX: math.Sqrt(k.PP.XX)}
	l.YX = k.PP.XY / l.XX
	l.YY = math.Sqrt(k.PP.YY - l.YX*l.YX)

	centre := miss(k.Pos)
	var (
		slopes [2]models.Vec
		shift  models.Vec
		noise  = models.Sym{XX: z.RangeVar, YY: z.BearingVar}
	)
	for i, column := range [2]models.Vec{{X: l.XX, Y: l.YX}, {Y: l.YY}} {
		column = column.Scale(u.reach)
		ahead, behind := centre.Sub(miss(k.Pos.Add(column))), centre.Sub(miss(k.Pos.Sub(column)))
		if !(math.Abs(ahead.Y)+math.Abs(behind.Y) < 1) { // the points surround the radar
			return 0, false
		}
		slopes[i] = ahead.Sub(behind).Scale(u.weight * u.reach)
		curve := ahead.Add(behind)
		shift = shift.Add(curve.Scale(u.weight))
		noise = noise.Add(curve.Square().Scale(u.weight / 2))
	}
	noise = noise.Add(shift.Square().Scale(u.excess))

	// The slopes are the columns of A·L, so A⁻¹ = L·(A·L)⁻¹.
	det := slopes[0].X*slopes[1].Y - slopes[1].X*slopes[0].Y
	if !(det < 0) { // clockwise bearings make it negative; rounding may not
		return 0, false
	}
	back := l.Mul(models.Mat{XX: slopes[1].Y, XY: -slopes[1].X, YX: -slopes[0].Y, YY: slopes[0].X}).Scale(1 / det)
	r.shift, r.noise = back.Apply(centre.Sub(shift)), back.Mul(noise.Mat()).Mul(back.T()).Sym()
	return -l.XX * l.YY / (det * z.Range), true
}
