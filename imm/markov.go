package imm

import "math"

// setSwitching turns a Markov matrix, or the modes' mean times, into a rate of
// leaving each mode and the shares of where to, which serve for any dt.
func (b *Bank) setSwitching(c *Config) {
	for i := range b.modes {
		m := &b.modes[i]
		total := 0.0
		for j, other := range c.Modes {
			switch {
			case j == i:
			case c.Markov != nil:
				m.next[j] = c.Markov[i][j]
			default: // a manoeuvre mostly ends in the mode that lasts longest
				m.next[j] = other.MeanTime
			}
			total += m.next[j]
		}
		if total == 0 {
			continue
		}
		for j := range c.Modes {
			m.next[j] /= total
		}
		if c.Markov != nil {
			m.leaveRate = -math.Log(max(1-total, minProbability)) / c.MarkovStep
		} else {
			m.leaveRate = 1 / m.MeanTime
		}
	}
	b.setInitial()
}

// setInitial gives new targets the long-run share of each mode.
func (b *Bank) setInitial() {
	fastest := minProbability
	belief := b.NewBelief()
	for i := range b.modes {
		fastest = max(fastest, b.modes[i].leaveRate)
		belief[i].Probability = 1 / float64(len(belief))
	}
	for range 1000 {
		var joint switching
		b.switchModes(&joint, belief, 0.1/fastest)
		for j := range belief {
			belief[j].Probability = 0
			for _, p := range joint[j] {
				belief[j].Probability += p
			}
		}
		belief.normalise()
	}
	for i := range b.modes {
		b.modes[i].initial = belief[i].Probability
	}
}

// switching holds at [j][i] the probability of being in mode i before a step
// and in mode j after it.
type switching [MaxModes][MaxModes]float64

func (b *Bank) switchModes(joint *switching, belief Belief, dt float64) {
	for i := range b.modes {
		m, p := &b.modes[i], belief[i].Probability
		stay := p * decay(m.leaveRate*math.Abs(dt))
		for j := range b.modes {
			joint[j][i] = (p - stay) * m.next[j]
		}
		joint[i][i] = stay
	}
}

// decay returns exp(−x) for x ≥ 0, never 0. Steps are short beside a mode's
// mean time, and there a Padé approximant is exact to 1e-9 and much quicker.
func decay(x float64) float64 {
	if x > 0.25 {
		return math.Exp(-min(x, 30))
	}
	even, odd := 120+12*x*x, x*(60+x*x)
	return (even - odd) / (even + odd)
}
