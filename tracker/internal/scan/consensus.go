package scan

import (
	"math"
	"slices"
)

// consensus is the period on which a stream of samples agrees. A sample that
// is a multiple of it may only mean scans without a plot, so it takes more of
// those to change it.
type consensus struct {
	value   float64    // s, or 0
	backers [7]float64 // the latest samples that agreed with it, newest first
	backed  int        // how many have, up to sureBackers
	trust   int        // samples for, less samples against, from 0 to fullTrust

	rival    float64 // the latest sample that disagreed
	rivals   int     // how many in a row have agreed with that one
	outliers int     // how many in a row have disagreed with the value
}

const (
	agreement   = 0.1 // the share by which samples of one period may differ
	firmTrust   = 2
	fullTrust   = 8
	sureBackers = 9 // three turns of a beam, or nine frames

	rivalsToWin   = 3 // samples in a row that show a new period
	missesAtMost  = 6 // samples in a row that are multiples by chance, at a pd of 0.6, once in 250
	longestBlanks = 8 // periods without a plot, beyond which the radar was resting
)

// near reports whether a value is within a share of another.
func near(value, other, share float64) bool { return math.Abs(value-other) <= share*other }

// multiple reports whether a time is one or more periods, to within a share of one.
func multiple(time, period, share float64) bool {
	count := time / period
	return count > 0.5 && math.Abs(count-math.Round(count)) <= share
}

// add takes a sample that may be off by a share of itself.
func (c *consensus) add(sample, share float64) {
	if near(sample, c.value, share) {
		c.trust, c.rivals, c.outliers = min(c.trust+1, fullTrust), 0, 0
		c.back(sample)
		return
	}
	if !near(sample, c.rival, share) {
		c.rivals = 0
	}
	c.rival, c.rivals, c.outliers = sample, min(c.rivals+1, rivalsToWin), min(c.outliers+1, missesAtMost)
	excused := c.trust > 0 && c.outliers < missesAtMost && multiple(sample, c.value, 2*share)
	if excused {
		return
	}
	if c.trust--; c.trust < 0 || c.rivals == rivalsToWin {
		*c = consensus{trust: c.rivals - 1}
		c.back(sample)
	}
}

// back makes the value the mean of the middle backers: a median that is not
// held to the steps of a coarse clock.
func (c *consensus) back(sample float64) {
	copy(c.backers[1:], c.backers[:])
	c.backers[0], c.backed = sample, min(c.backed+1, sureBackers)
	sorted := c.backers
	known := sorted[:min(c.backed, len(sorted))]
	slices.Sort(known)
	trim := len(known) / 3
	c.value = mean(known[trim : len(known)-trim])
}

func (c *consensus) firm() bool { return c.trust >= firmTrust }
func (c *consensus) sure() bool { return c.firm() && c.backed >= sureBackers }

// rested reports whether a pause is too long to be scans without a plot.
func (c *consensus) rested(pause float64) bool { return c.firm() && pause > longestBlanks*c.value }

func mean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}
