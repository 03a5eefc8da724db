package calibrate

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Detectability is how a sensor sees a target that exists. At each look the target is
// visible or hidden, by a Markov chain, as in VIMMJIPDA (Brekke, Hem and Tokle, 2021).
type Detectability struct {
	Pd     float64 // chance of a plot from a visible target
	Hide   float64 // chance that a visible target is hidden at the next look
	Emerge float64 // chance that a hidden one is visible at the next
}

// gaps learns a detectability from the runs of misses between a target's plots.
// Each is shared between bad luck and hiding by its likelihood under each, which
// is one step of expectation maximisation.
type gaps struct {
	misses  Mean // whether a look at a visible target was one
	hides   Mean // whether a visible target hid
	emerges Mean // whether a hidden one emerged
}

// What is expected of any sensor, and how many looks that expectation is worth.
const (
	pdPrior                  = 100
	usualHide, hidePrior     = 0.002, 300
	usualEmerge, emergePrior = 0.15, 20
	// Nothing is taken as certain, or one scan would settle a track.
	leastPd, mostPd = 0.01, 0.99
)

// estimate returns the detectability of a sensor with a stated Pd.
func (g *gaps) estimate(pd float64) Detectability {
	return Detectability{
		Pd:   min(max(1-g.misses.With(1-pd, pdPrior), leastPd), mostPd),
		Hide: g.hides.With(usualHide, hidePrior), Emerge: g.emerges.With(usualEmerge, emergePrior),
	}
}

// add takes a plot that followed so many misses.
func (g *gaps) add(missed int, d *Detectability) {
	hid, looks := 0.0, float64(missed)
	if missed > 0 {
		hiding := d.Hide * d.Emerge * math.Pow(1-d.Emerge, looks-1)
		hid = hiding / (hiding + math.Pow(1-d.Pd, looks) + math.SmallestNonzeroFloat64)
	}
	unlucky := (1 - hid) * looks
	g.misses.Sum, g.misses.Weight = g.misses.Sum+unlucky, g.misses.Weight+unlucky+1
	g.hides.Sum, g.hides.Weight = g.hides.Sum+hid, g.hides.Weight+unlucky+1
	g.emerges.Sum, g.emerges.Weight = g.emerges.Sum+hid, g.emerges.Weight+hid*looks
}

// rate returns the share of all looks that gave a plot, or a stated one before there are any.
func (g *gaps) rate(stated float64) float64 {
	if looks := g.misses.Weight + g.emerges.Weight; looks > 0 {
		return (g.misses.Weight - g.misses.Sum) / looks
	}
	return stated
}

func (g *gaps) walk(c *snapshot.Codec) {
	g.misses.Walk(c)
	g.hides.Walk(c)
	g.emerges.Walk(c)
}
