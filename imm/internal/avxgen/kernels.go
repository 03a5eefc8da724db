package main

// The fields of imm's laneBank, each with a value for every mode.
const (
	leaveRate = iota
	isCA      // 1 or 0
	isCT
	noise
	onset2
	drift
	slow
	violent
	moves // 0 for a mode that is only mixed here
	reach // of the sigma points
	pointWeight
	excess
	stays             // three: 1 in the lane of a mode
	next  = stays + 3 // three: where a mode's targets go
)

func bank(field int) value { return lanes("bank", field) }

// predict is Bank.Predict. It fails if a turn is too wide for the series.
func predict() {
	dt := parameter("dt")
	span := dt.atLeast(num(0).minus(dt))
	h, shape := mix(span)
	dt, span = dt.times(bank(moves)), span.times(bank(moves))

	// One transition serves all three models: with a turn rate of zero, B and R
	// are those of a straight line, and Gp and Gv say what the extra states do.
	//
	//	    ⎡I  B  Gp⎤
	//	F = ⎢0  R  Gv⎥
	//	    ⎣0  0  I ⎦
	turnTime, speedTime := bank(isCT).times(dt), bank(isCA).times(dt)
	a := h.extra.x.times(turnTime)
	a2 := a.squared()
	c2 := polynomial(a2, 1./2, -1./24, 1./720, -1./40320, 1./3628800, -1./479001600)
	s3 := polynomial(a2, 1./6, -1./120, 1./5040, -1./362880, 1./39916800, -1./6227020800)
	sinc, cosc := num(1).minus(a2.times(s3)), a.times(c2)
	b, r := rotation(sinc.times(dt), cosc.times(dt)), rotation(num(1).minus(a.times(cosc)), a.times(sinc))

	bend := h.vel.scale(a.times(s3.minus(c2))).add(h.vel.right().scale(sinc.minus(c2))).scale(turnTime.times(dt))
	gain := h.extra.scale(speedTime)
	pos := h.pos.addApply(b, h.vel).add(gain.scale(dt.by(0.5)))
	vel := gain.addApply(r, h.vel)
	gp, gv := effect(bend, speedTime.times(dt).by(0.5)), effect(vel.right().scale(turnTime), speedTime)

	// The second-order terms of a turn.
	short := vel.scale(h.ee.xx.times(turnTime.squared()).atMost(num(1)).by(-0.5))
	twist := h.ve.left().right().scale(turnTime)
	shift := short.add(twist)
	pos, vel = pos.add(short.scale(dt.by(1./3))).add(twist.scale(dt.by(0.5))), vel.add(shift)

	// F·P.
	pp := h.pp.addMul(b, h.pv.t()).addMul(gp, h.pe.t())
	pv := h.pv.addMul(b, h.vv).addMul(gp, h.ve.t())
	pe := h.pe.addMul(b, h.ve).addMul(gp, h.ee)
	pp = pp.addMul(pv, b.t()).addMul(pe, gp.t()).sym()
	pv = pv.mul(r.t()).addMul(pe, gv.t())
	ve := r.mul(h.ve).addMul(gv, h.ee)
	vv := r.mul(h.vv).addMul(gv, h.ve.t()).mul(r.t()).addMul(ve, gv.t()).sym()

	// Q: the drift of the extra states, the second order, and white acceleration.
	qee := shape.scale(bank(drift).times(span))
	qve := gv.mul(qee)
	qvv := qve.mul(gv.t()).sym()
	second, white, dt2 := shift.add(shift).outer(shift).sym(), bank(noise).times(span), dt.squared()
	(&hypothesis{
		probability: h.probability, pos: pos, vel: vel, extra: h.extra,
		pp: pp.add(qvv.scale(dt2.by(1. / 20))).add(second.scale(dt2.by(1. / 9))).addToDiagonal(white.times(dt2.by(1. / 3))),
		pv: pv.add(qvv.scale(dt.by(1. / 8)).add(second.scale(dt.by(1. / 3))).addToDiagonal(white.times(dt.by(0.5)))),
		vv: vv.add(qvv.scale(num(1. / 3))).add(second).addToDiagonal(white),
		pe: pe.add(qve.scale(dt.by(1. / 6))),
		ve: ve.add(qve.scale(num(0.5))),
		ee: h.ee.add(qee),
	}).store("to")
	apply(finish, num(0.25).below(a2))
}

// rotation returns c·I + s·(a quarter turn to the right).
func rotation(c, s value) mat { return mat{c, s, num(0).minus(s), c} }

// effect returns the derivative by the extra states: a column for a turn rate,
// or a multiple of I for an acceleration.
func effect(byRate vec, byAcceleration value) mat {
	return mat{byRate.x.plus(byAcceleration), num(0), byRate.y, byAcceleration}
}

// mix is Bank.switchModes and Bank.mix, for modes whose models all differ.
func mix(span value) (h hypothesis, shape mat) {
	own := eachMode("from")
	x := bank(leaveRate).times(span).by(1. / 8) // a Padé approximant, to the eighth power
	even, odd := polynomial(x.squared(), 120, 12), x.times(x.squared().plus(num(60)))
	stay := own.probability.times(even.minus(odd).over(even.plus(odd)).squared().squared().squared())
	leave := own.probability.minus(stay)

	var weights [3]value
	for i := range weights {
		weights[i] = leave.ofMode(i).times(bank(next + i)).plus(stay.times(bank(stays + i)))
	}
	total := weights[0].plus(weights[1]).plus(weights[2])
	for i := range weights {
		weights[i] = weights[i].times(total.inverse())
	}
	h = blend(weights)
	h.probability = total

	moment := h.vel.square().add(h.vv).sym()
	anyWay := bank(slow).plus(moment.trace().times(bank(isCA).by(0.01)))
	scale := moment.trace().plus(anyWay).inverse()
	shape = moment.addToDiagonal(anyWay).scale(scale.times(bank(isCA)))
	shape.xx = shape.xx.plus(scale.times(bank(isCT)))

	w := stay.times(total.inverse())
	entering := num(1).minus(w)
	h.extra = own.extra.scale(w)
	h.pe = own.pe.scale(w).add(own.pos.sub(h.pos).outer(h.extra))
	h.ve = own.ve.scale(w).add(own.vel.sub(h.vel).outer(h.extra))
	h.ee = own.ee.scale(w).add(own.extra.scale(entering).outer(h.extra)).add(shape.scale(entering.times(bank(onset2)))).sym()
	return h, shape
}

// blend is imm's blend, for the weights of each mode of "from".
func blend(weights [3]value) (h hypothesis) {
	first := oneMode("from", 0)
	h.pos, h.vel = first.pos.scale(weights[0]), first.vel.scale(weights[0])
	for i := 1; i < len(weights); i++ {
		m := oneMode("from", i)
		h.pos, h.vel = h.pos.add(m.pos.scale(weights[i])), h.vel.add(m.vel.scale(weights[i]))
	}
	for i, w := range weights {
		m := oneMode("from", i)
		dp, dv := m.pos.sub(h.pos), m.vel.sub(h.vel)
		pp, pv, vv := m.pp.add(dp.square()).scale(w), m.pv.add(dp.outer(dv)).scale(w), m.vv.add(dv.square()).scale(w)
		if i > 0 {
			pp, pv, vv = h.pp.add(pp), h.pv.add(pv), h.vv.add(vv)
		}
		h.pp, h.pv, h.vv = pp, pv, vv
	}
	return h
}

// combine is the blend of Bank.Combine; "to" is a models.Kinematics.
func combine() {
	h := blend([3]value{at("from", 0), at("from", hypothesisSize), at("from", 2*hypothesisSize)})
	for i, f := range h.fields()[1:15] {
		newValue(recipe{op: storeScalar, args: [3]value{*f}, base: "to", offset: i})
	}
}

// update is Bank.Update, for a fit with wild plots.
func update() {
	h, wild, field := eachMode("from"), parameter("wildWeight"), records{"fit", residualSize}.field
	shift, noise := vec{field(0), field(1)}, mat{xx: field(2), xy: field(3), yy: field(4)}.sym()
	inverse, likelihood := mat{xx: field(5), xy: field(6), yy: field(7)}.sym(), field(8)

	weight := likelihood.plus(wild)
	trust := likelihood.plus(wild.by(0.5).times(num(1).minus(h.probability).squared())).over(weight)
	probability := h.probability.times(weight)
	probability = probability.over(probability.sumOfModes()).atLeast(num(1e-12))
	probability = probability.over(probability.sumOfModes())

	doubt, pull := num(1).minus(trust), inverse.apply(shift)
	step := pull.scale(trust)
	spread := pull.scale(doubt).outer(step).sym()
	gain := spread.sub(inverse.scale(trust)) // the negative of "lose"
	keep := noise.mul(inverse.scale(trust)).addMul(h.pp, spread).addToDiagonal(doubt)

	byVel, byExtra := h.pv.t().mul(gain), h.pe.t().mul(gain)
	(&hypothesis{
		probability: probability,
		pos:         h.pos.addApply(h.pp, step),
		pp:          keep.mul(h.pp),
		vel:         h.vel.addApply(h.pv.t(), step),
		pv:          keep.mul(h.pv),
		vv:          h.vv.addMul(byVel, h.pv),
		extra:       h.extra.addApply(h.pe.t(), step),
		pe:          keep.mul(h.pe),
		ve:          h.ve.addMul(byVel, h.pe),
		ee:          h.ee.addMul(byExtra, h.pe),
	}).store("to")
}
