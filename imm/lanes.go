package imm

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// laneBank is a bank laid out for the vector kernels, in which each mode has a
// lane of the registers. They serve the usual bank, of one mode for each
// model, and leave the rare cases to the Go code, which is the reference.
// A nil laneBank leaves all cases to it.
//
// The kernels know the order of the fields here, and in Hypothesis, residual
// and models.Polar. See internal/avxgen.
type laneBank struct {
	leaveRate, isCA, isCT, noise, onset2, drift, slow, violent [4]float64
	moves, reach, pointWeight, excess                          [4]float64
	stays, next                                                [laneModes][4]float64

	unscented   int     // modes
	longestStep float64 // s, up to which the kernel's exponential is exact
}

const laneModes = 3

func newLaneBank(modes []mode) *laneBank {
	if !hasLanes || len(modes) != laneModes {
		return nil
	}
	l, kinds := &laneBank{longestStep: math.Inf(1)}, map[kind]bool{}
	for lane := range 4 {
		j := min(lane, laneModes-1) // the spare lane repeats the last
		m := &modes[j]
		kinds[m.kind] = true
		if m.unscented && lane == j {
			l.unscented++
		}
		if !m.needsSigmaPoints() {
			l.moves[lane] = 1
		}
		l.reach[lane], l.pointWeight[lane], l.excess[lane] = m.points.reach, m.points.weight, m.points.excess
		l.leaveRate[lane], l.noise[lane], l.slow[lane], l.stays[j][lane] = m.leaveRate, m.Noise, 1, 1
		l.longestStep = min(l.longestStep, 2/m.leaveRate)
		for i := range modes {
			l.next[i][lane] = modes[i].next[j]
		}
		switch m.kind {
		case straight:
			continue
		case accelerating:
			l.isCA[lane] = 1
		case turning:
			l.isCT[lane] = 1
		}
		l.onset2[lane], l.drift[lane], l.slow[lane], l.violent[lane] = m.Onset*m.Onset, m.Drift, m.slow(), violentShare
	}
	if len(kinds) != laneModes {
		return nil
	}
	return l
}

// Each of these does a step of the Bank, and reports whether it did.

// predict only mixes a mode that needs sigma points.
func (l *laneBank) predict(predicted, belief Belief, dt float64) bool {
	return l != nil && math.Abs(dt) <= l.longestStep &&
		predictLanes((*[laneModes]Hypothesis)(predicted), (*[laneModes]Hypothesis)(belief), l, dt)
}

func (l *laneBank) compare(fit *Fit, predicted Belief, z *models.Polar, wildChance float64) bool {
	switch {
	case l == nil || !(wildChance > 0):
	case l.unscented == 0:
		return compareLanes(&fit.modes, (*[laneModes]Hypothesis)(predicted), l, z, wildChance)
	case l.unscented == laneModes:
		return compareUnscentedLanes(&fit.modes, (*[laneModes]Hypothesis)(predicted), l, z, wildChance)
	}
	return false
}

func (l *laneBank) update(belief, predicted Belief, fit *Fit) bool {
	if l == nil || !(fit.wildWeight > 0) {
		return false
	}
	updateLanes((*[laneModes]Hypothesis)(belief), (*[laneModes]Hypothesis)(predicted), &fit.modes, fit.wildWeight)
	return true
}

func (l *laneBank) blend(to *models.Kinematics, belief Belief) bool {
	if l != nil {
		blendLanes(to, (*[laneModes]Hypothesis)(belief))
	}
	return l != nil
}
