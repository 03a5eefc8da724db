// Package associate weighs the plots of a cluster against its tracks, as JIPDA does
// (Mušicki and Evans, 2004), and decides which track takes which. It changes no track.
package associate

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Decision is what a look has shown of one track.
type Decision struct {
	Track int
	Plot  int     // that it takes now, or None
	Prior float64 // odds that it exists
	Pd    float64 // chance of a plot if it does
	// Options are the plots that may be its own, the one that it takes first.
	Options    []Option
	Ratios     float64 // the sum of theirs
	Echoes     track.Echoes
	Outbid     bool    // it has no plot, and one that fits it well went to another track
	Unresolved bool    // it has no plot, and a target that crosses it has one that fits both
	Disputed   bool    // its plot may well be another confirmed track's
	Splits     float64 // the expected number of second plots that it gave
}

// Option is a plot with its likelihood if it is a track's, over that under all other causes.
type Option struct {
	Plot  int
	Ratio float64
}

// Chance returns the probability that an option is the track's own plot, if it exists.
func (d *Decision) Chance(o Option) float64 { return d.Pd * o.Ratio / (1 - d.Pd + d.Pd*d.Ratios) }

// Associator is one worker's means to decide clusters.
type Associator struct {
	window     *gate.Window
	hypothesis *gate.Hypothesis
	fetcher    *gate.Fetcher

	graph     Graph
	decisions []Decision // one for each track of the graph
	columns   []column   // one for each of its plots
	shapes    []float64  // one for each pair: the density of an echo there, were the object large
	columnOf  []int32    // by plot of the window
	options   []Option
	near      []int
	costs     []assoc.Pair
	solver    assoc.Solver
}

type column struct {
	plot    int     // of the window
	dispute float64 // odds that it is another confirmed track's than its taker's
	taker   int     // the decision that it is assigned to, or none
}

const (
	none         = track.None
	maxDisplaced = 256 // tracks, by one track in an assignment
)

// New returns an associator for the clusters of a window. It takes a turn of the
// fetcher for each pair.
func New(w *gate.Window, h *gate.Hypothesis, f *gate.Fetcher) *Associator {
	return &Associator{window: w, hypothesis: h, fetcher: f, solver: assoc.Solver{MaxSearch: maxDisplaced}}
}

// Decide gates, weighs and assigns a cluster, whose pairs come track by track, and notes
// the outcome in its plots. The decisions last until the next call.
func (a *Associator) Decide(pairs []assoc.Pair) []Decision {
	g := &a.graph
	g.Tracks, g.Plots, g.Pairs = g.Tracks[:0], g.Plots[:0], g.Pairs[:0]
	a.decisions, a.columns, a.shapes, a.options = a.decisions[:0], a.columns[:0], a.shapes[:0], a.options[:0]
	a.columnOf = cache.Resized(a.columnOf, len(a.window.Plots))
	a.hypothesis.Reset()
	for _, pair := range pairs {
		a.fetcher.Next()
		a.weigh(pair.Row, pair.Column, len(pairs) == 1)
	}
	if len(g.Pairs) == 1 && !g.Tracks[0].Served && a.decideAlone() {
		return a.decisions
	}
	g.Propagate()
	a.assign()
	for i, c := range a.columns {
		a.window.Plots[c.plot].Explained += g.Plots[i].Claims / g.Plots[i].Background
	}
	if len(g.Tracks) > 1 {
		a.weighDisputes()
	}
	for i := range a.decisions {
		a.decide(i)
	}
	return a.decisions
}

// takeOdds are those of being its own at which a track may take a plot. They are less than
// even, as a manoeuvre that it does not follow costs more than a false plot.
const takeOdds = 0.4

// assign finds the likeliest assignment by the Hungarian method. The cost of a
// pair follows from its odds, so a doubtful track cannot rob a sure one.
func (a *Associator) assign() {
	g := &a.graph
	a.costs = a.costs[:0]
	for i, t := range g.Tracks {
		d := &a.decisions[i]
		large := a.window.Store.Tracks[d.Track].Extent.Large() && slices.ContainsFunc(g.Pairs[t.First:t.End], a.due)
		for n := t.First; n < t.End; n++ {
			// Any echo of a large object will do, and one that is due keeps its look in one window.
			if p := &g.Pairs[n]; d.Pd*p.Likelihood > takeOdds*(1-d.Pd)*g.Plots[p.Plot].Background && (!large || a.due(*p)) {
				a.costs = append(a.costs, assoc.Pair{Row: i, Column: p.Plot, Cost: min(t.Odds*p.Likelihood/g.Plots[p.Plot].Background, math.MaxFloat64)})
			}
		}
	}
	if len(a.costs) == 1 { // the usual case needs no solver
		a.give(a.costs[0].Row, a.costs[0].Column)
	} else if len(a.costs) > 1 {
		for i := range a.costs {
			a.costs[i].Cost = -math.Log1p(a.costs[i].Cost)
		}
		taken, _ := a.solver.Solve(len(g.Tracks), len(g.Plots), a.costs, 0) // the costs are finite, and rows may skip
		for i, c := range taken {
			if c != assoc.Unassigned {
				a.give(i, c)
			}
		}
	}
}

func (a *Associator) give(decision, column int) {
	a.decisions[decision].Plot, a.columns[column].taker = a.columns[column].plot, decision
}

func (a *Associator) due(p Pair) bool {
	return a.window.Due[a.columns[p.Plot].plot] && p.Likelihood > 0
}

// decide completes a track's decision. One whose plot is not yet due waits for the next window.
func (a *Associator) decide(i int) {
	w, g, d := a.window, &a.graph, &a.decisions[i]
	t, start := &g.Tracks[i], len(a.options)
	waits := d.Plot != none && !w.Due[d.Plot]
	if waits {
		d.Plot = none
	} else if d.Plot != none {
		c := &a.columns[a.columnOf[d.Plot]]
		w.Plots[d.Plot].Track, d.Disputed = d.Track, c.dispute > disputeOdds
	}
	for n := t.First; n < t.End; n++ {
		p, c := &g.Pairs[n], &a.columns[g.Pairs[n].Plot]
		a.noteEcho(w.Store.Tracks[d.Track], p, a.shapes[n])
		if d.Plot != none && c.plot != d.Plot {
			a.addEcho(d, p, a.shapes[n])
		}
		if waits || p.Likelihood == 0 || d.Plot == none && !w.Due[c.plot] {
			continue
		}
		if d.Plot == none && c.taker != none && d.Pd*g.Ratio(p) > fitOdds*(1-d.Pd) {
			d.Outbid, d.Unresolved = true, d.Unresolved || a.crosses(d.Track, a.decisions[c.taker].Track)
		}
		o := Option{Plot: c.plot, Ratio: a.ratio(d, p)}
		if a.options, d.Ratios = append(a.options, o), d.Ratios+o.Ratio; c.plot == d.Plot {
			a.options[start], a.options[len(a.options)-1] = o, a.options[start]
		}
	}
	d.Options = a.options[start:]
}

// disputeOdds are those of being another confirmed track's above which a plot is disputed.
const disputeOdds = 0.1

// weighDisputes adds up, for each plot that a confirmed track takes, the odds that it should change
// plots with another. Belief propagation is too sure of just these, as they form a loop.
func (a *Associator) weighDisputes() {
	confirmed := func(i int) bool { return i != none && a.window.Store.Tracks[a.decisions[i].Track].Confirmed() }
	for i, t := range a.graph.Tracks {
		for _, p := range a.graph.Pairs[t.First:t.End] {
			if c, own := &a.columns[p.Plot], a.decisions[i].Plot; c.taker != i && confirmed(c.taker) && confirmed(i) {
				c.dispute += a.weight(i, c.plot) * a.weight(c.taker, own) / (a.weight(i, own) * a.weight(c.taker, c.plot))
			}
		}
	}
}

// weight returns that of a row taking a plot of the window, against its taking none.
func (a *Associator) weight(i, plot int) float64 {
	if plot == none {
		return 1
	}
	t := &a.graph.Tracks[i]
	for _, p := range a.graph.Pairs[t.First:t.End] {
		if a.columns[p.Plot].plot == plot {
			return t.Odds * p.Likelihood / a.graph.Plots[p.Plot].Background
		}
	}
	return 0
}

// fitOdds are those of being its own at which a plot fits a track well, though another has taken it.
const fitOdds = 0.1

// crosses reports whether a track that has just been missed moves otherwise than another. Two tracks of one target do not.
func (a *Associator) crosses(i, j int) bool {
	k, other := a.window.Store.Tracks[i], a.window.Store.Tracks[j]
	return k.Misses > 0 && k.Confirmed() && other.Confirmed() && !k.MovesAs(&other.Course)
}

// decideAlone is the short path, for a track that has one plot and no rival. It reports whether the track takes that now.
func (a *Associator) decideAlone() bool {
	d, pair, j := &a.decisions[0], &a.graph.Pairs[0], a.columns[0].plot
	ratio, p := pair.Likelihood/a.graph.Plots[0].Background, &a.window.Plots[j]
	if !a.window.Due[j] || d.Pd*ratio <= takeOdds*(1-d.Pd) {
		return false
	}
	p.Track, p.Explained = d.Track, p.Explained+a.graph.Tracks[0].Odds*ratio
	d.Plot, d.Ratios = j, a.ratio(d, pair)
	a.options = append(a.options, Option{j, d.Ratios})
	d.Options = a.options
	return true
}
