package models

import "math"

// Turn returns where a target that turns at a steady rate, in rad/s to the
// right, has got to after dt seconds, and its velocity there.
func Turn(pos, vel Vec, rate, dt float64) (Vec, Vec) {
	angle := rate * dt
	c, s := turnSeries(angle)
	right := vel.Right()
	chord := vel.Scale(1 - angle*angle*s).Add(right.Scale(angle * c))
	return pos.Add(chord.Scale(dt)), vel.Add(chord.Right().Scale(angle))
}

// turnSeries returns (1 − cos a)/a² and (a − sin a)/a³, from which all the
// terms of a turn follow without a division by the rate.
func turnSeries(a float64) (c, s float64) {
	a2 := a * a
	if a2 > 0.25 {
		sin, cos := math.Sincos(a)
		return (1 - cos) / a2, (a - sin) / (a2 * a)
	}
	a4 := a2 * a2
	return (1./2 - a2*(1./24)) + a4*((1./720-a2*(1./40320))+a4*(1./3628800-a2*(1./479001600))),
		(1./6 - a2*(1./120)) + a4*((1./5040-a2*(1./362880))+a4*(1./39916800-a2*(1./6227020800)))
}

// PredictCT moves the belief by dt seconds through a coordinated turn, as the
// extended Kalman filter does. Drift is the spectral density of the change of
// turn rate, in rad²/s³.
//
//	    ⎡I  B  gp⎤   R turns the velocity by ω·dt, B = ∫R dt,
//	F = ⎢0  R  gv⎥   and gp, gv are the derivatives of the new
//	    ⎣0  0  1 ⎦   position and velocity by ω.
//
// It keeps the second-order terms in ω. Without them an unsure turn would only
// spread the target sideways, when either way round it also falls short, and a
// radar that it flies towards sees just that.
func (s *State) PredictCT(dt, noise, drift float64) {
	a := s.Extra.X * dt
	c2, s3 := turnSeries(a)
	sinc, cosc := 1-a*a*s3, a*c2 // sin(a)/a and (1 − cos a)/a
	b := Mat{dt * sinc, dt * cosc, -dt * cosc, dt * sinc}
	r := Mat{1 - a*cosc, a * sinc, -a * sinc, 1 - a*cosc}

	gp := s.Vel.Scale(a * (s3 - c2)).Add(s.Vel.Right().Scale(sinc - c2)).Scale(dt * dt)
	s.Pos = s.Pos.Add(b.Apply(s.Vel))
	s.Vel = r.Apply(s.Vel)
	gv := s.Vel.Right().Scale(dt)

	// The blocks of F·P; w is the turn rate.
	pw, vw, ww := Vec{s.PE.XX, s.PE.YX}, Vec{s.VE.XX, s.VE.YX}, s.EE.XX
	short, twist := s.Vel.Scale(-min(ww*dt*dt, 1)/2), vw.Right().Scale(dt)
	pp := s.PP.Add(b.Mul(s.PV.T()).Sym()).Add(gp.Outer(pw).Sym())
	pv := s.PV.Add(b.Mul(s.VV.Mat())).Add(gp.Outer(vw))
	vv := r.Mul(s.VV.Mat()).Add(gv.Outer(vw))
	pw = pw.Add(b.Apply(vw)).Add(gp.Scale(ww))
	vw = r.Apply(vw).Add(gv.Scale(ww))

	// (F·P)·Fᵀ.
	s.PP = pp.Add(pv.Mul(b.T()).Sym()).Add(pw.Outer(gp).Sym())
	s.PV = pv.Mul(r.T()).Add(pw.Outer(gv))
	s.VV = vv.Mul(r.T()).Sym().Add(vw.Outer(gv).Sym())
	s.PE, s.VE = Mat{XX: pw.X, YX: pw.Y}, Mat{XX: vw.X, YX: vw.Y}
	s.DiffuseTurn(dt, noise, drift)

	// The second order: a shift of the mean, whose variance is twice its square.
	shift := short.Add(twist)
	s.Pos = s.Pos.Add(short.Scale(dt * (1. / 3))).Add(twist.Scale(dt * (1. / 2)))
	s.Vel = s.Vel.Add(shift)
	spread := shift.Square().Scale(2)
	s.PP = s.PP.Add(spread.Scale(dt * dt * (1. / 9)))
	s.PV = s.PV.Add(spread.Scale(dt * (1. / 3)).Mat())
	s.VV = s.VV.Add(spread)
}

// DiffuseTurn adds the process noise of [State.PredictCT]: that of CV, and a
// turn rate that wanders, which is a jerk across the track.
func (s *State) DiffuseTurn(dt, noise, drift float64) {
	ww := drift * math.Abs(dt)
	right := s.Vel.Right().Scale(dt)
	vv := right.Square().Scale(ww)
	s.PP = s.PP.Add(vv.Scale(dt * dt * (1. / 20)))
	s.PV = s.PV.Add(vv.Scale(dt * (1. / 8)).Mat())
	s.VV = s.VV.Add(vv.Scale(1. / 3))
	vw := right.Scale(ww * (1. / 2))
	s.PE.XX += vw.X * dt * (1. / 3)
	s.PE.YX += vw.Y * dt * (1. / 3)
	s.VE.XX += vw.X
	s.VE.YX += vw.Y
	s.EE.XX += ww
	s.Diffuse(dt, noise)
}
