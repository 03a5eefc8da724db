package associate

import (
	"math"
)

// Graph is an association problem: each track has at most one plot, and may give
// further echoes if it has one. Each plot has one cause.
type Graph struct {
	Tracks []Track
	Plots  []Plot
	Pairs  []Pair // track by track
}

// Track is a row of the problem.
type Track struct {
	Odds       float64 // that it gives a plot in this look
	Served     bool    // it has had its plot of this look, and can give only echoes
	First, End int     // its pairs
}

// Plot is a column of the problem. All densities are per m².
type Plot struct {
	Background float64 // density of false plots and new targets
	Claims     float64 // the sum of its pairs' claims
}

// Pair is a track and a plot near it.
type Pair struct {
	Plot       int
	Likelihood float64 // density of the plot if it is the track's
	Echo       float64 // density of the track's further echoes there

	Claim float64 // density with which the track explains the plot, given its other plots
	Busy  float64 // probability that the track has another plot, were this one not there
}

// Others returns the density of a pair's plot under all causes but its track.
func (g *Graph) Others(p *Pair) float64 {
	plot := &g.Plots[p.Plot]
	return plot.Background + max(plot.Claims-p.Claim, 0)
}

// Ratio returns the likelihood of a pair's plot if it is the track's, over that if it is not.
// The marginal probability of the pair is odds·ratio / (1 + odds·Σ ratios) over the track's pairs.
func (g *Graph) Ratio(p *Pair) float64 { return p.Likelihood / g.Others(p) }

// Propagate finds the claims by loopy belief propagation (Williams and Lau, 2014). It is
// exact where the pairs form a small tree. In a loop each pass leans further towards the best
// assignment than the truth does, so there are only a few.
func (g *Graph) Propagate() {
	const passes, settled = 3, 0.01 // the most; share by which a claim may still move
	for pass, moved := 0, true; moved && pass < passes; pass++ {
		moved = false
		for i := range g.Tracks {
			moved = g.claim(&g.Tracks[i], settled) || moved
		}
		if len(g.Tracks) == 1 {
			return
		}
		for i := range g.Plots { // anew, or what is left of a huge claim would be rounding
			g.Plots[i].Claims = 0
		}
		for _, p := range g.Pairs {
			g.Plots[p.Plot].Claims += p.Claim
		}
	}
}

// claim renews a track's claims, and reports whether any has moved by more than a share of its plot's density.
func (g *Graph) claim(t *Track, share float64) (moved bool) {
	pairs, sum := g.Pairs[t.First:t.End], 0.0
	for i := range pairs {
		pairs[i].Busy = t.Odds * g.Ratio(&pairs[i])
		sum += pairs[i].Busy
	}
	for i := range pairs {
		p, plot := &pairs[i], &g.Plots[pairs[i].Plot]
		idle := 1 / (1 + max(sum-p.Busy, 0))
		if t.Served {
			idle = 0
		}
		claim := idle*t.Odds*p.Likelihood + (1-idle)*p.Echo
		moved = moved || math.Abs(claim-p.Claim) > share*(plot.Background+plot.Claims)
		plot.Claims, p.Claim, p.Busy = plot.Claims+claim-p.Claim, claim, 1-idle
	}
	return moved
}
