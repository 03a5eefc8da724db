package calibrate

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Noise estimates the variance of the Gaussian core of a measurement error,
// as a multiple of the stated variance. It keeps a histogram of squared errors
// with one bin an octave, so that the estimate does not depend on where it
// started, and outliers and the onsets of manoeuvres can be cut off.
type Noise struct {
	bins  [noiseBins]Mean
	count float64
}

const (
	noiseBins     = 32
	noiseLowest   = -20       // exponent of the first bin
	noiseMemory   = 4000      // samples
	noisePrior    = 12        // samples that the stated value is worth
	noiseProof    = 40        // samples that it takes to half believe a variance that is e times the stated one
	smallestNoise = 1. / 2500 // of the stated variance: σ/50
	largestNoise  = 400       // 20 σ
)

// Add takes a squared error in units of the stated variance.
func (n *Noise) Add(squared float64) {
	exponent := int(math.Float64bits(squared)>>52&0x7ff) - 1023
	n.bins[min(max(exponent-noiseLowest, 0), noiseBins-1)].Add(squared)
	if n.count++; n.count > noiseMemory {
		const fade = 0.9
		n.count *= fade
		for i := range n.bins {
			n.bins[i].Fade(fade)
		}
	}
}

// Scale returns the estimate, which is 1 until there are samples.
func (n *Noise) Scale() float64 {
	if n.count == 0 {
		return 1
	}
	// Take the smallest three quarters, as quantised errors are often zero,
	// and then all that lies within about 3.5 σ of what has been taken.
	var core Mean
	for _, bin := range n.bins {
		if bin.Weight == 0 {
			continue
		}
		if core.Weight >= 0.75*n.count && bin.Sum*core.Weight > 12*core.Sum*bin.Weight {
			break
		}
		core.Sum += bin.Sum
		core.Weight += bin.Weight
	}
	measured := min(max(core.Sum/core.Weight, smallestNoise), largestNoise)
	// A data sheet is often right, so one that is within the error of the estimate is kept to
	// (James and Stein, 1961).
	errors := measure.Square(math.Log(measured)) * n.count / noiseProof
	return math.Pow(measured, n.count/(n.count+noisePrior)*errors/(errors+1))
}

// Walk saves or restores the state.
func (n *Noise) Walk(c *snapshot.Codec) {
	c.Floats(&n.count)
	for i := range n.bins {
		n.bins[i].Walk(c)
	}
}
