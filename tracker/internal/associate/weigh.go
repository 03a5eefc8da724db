package associate

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// weigh adds a track and a plot of the window to the graph, if the plot may be the
// track's own or an echo of it. Alone says that neither has another candidate.
func (a *Associator) weigh(i, j int, alone bool) {
	w, h := a.window, a.hypothesis
	s, k, p := w.Sensor, w.Store.Tracks[i], &w.Plots[j]
	served := math.Abs(p.Time-k.With(s.Index).Last) < s.Soonest
	if !k.Confirmed() && (p.Ghost || p.Repeat || served && k.Hits == 1 && !s.Uneven()) || p.Repeat && !creeps(k, p) {
		return
	}
	var (
		pair  Pair
		shape float64
	)
	gated := h.Test(i, p)
	if !alone || served || !gated { // or else it is the track's only plot
		shape = a.shape(k, p)
		pair.Echo = shape * (track.CompanionChance + s.Split + k.Extent.Further())
	}
	switch {
	case !gated && shape == 0:
		return
	case !gated:
	case a.mayBeNextLook(i, p, served):
		pair.Echo += h.Likelihood * k.Existence()
	default:
		pair.Echo += h.Likelihood * w.Sensor.Split
	}
	if gated && !served {
		pair.Likelihood = a.likelihood(k, p)
	}
	if served {
		pair.Echo *= k.Existence()
	}
	pair.Plot = a.column(j)
	a.row(i, p, served).End++
	a.graph.Pairs, a.shapes = append(a.graph.Pairs, pair), append(a.shapes, shape)
}

// likelihood returns that of the plot that has just passed a track's gate.
func (a *Associator) likelihood(k *track.Track, p *gate.Plot) float64 {
	const signed = 1e3 // the least ratio of a position that the target itself sent, however far off it is
	w, h := a.window, a.hypothesis
	if w.GuessDensity(p, k, h); h.Signed() {
		return max(h.Likelihood, signed*w.Density(p).Total())
	}
	return h.Likelihood
}

// prior returns the odds that a track exists, as it meets a plot. Only now is there a map
// to show whether a track of one plot began in clutter, such as a shower that had just begun.
func (a *Associator) prior(k *track.Track, p *gate.Plot) float64 {
	w := a.window
	odds := k.PriorOdds(w.Network)
	switch s := w.Sensor; {
	case k.Confirmed():
		return max(odds, 0.1) // drop.misses may keep it for longer than its odds would
	case k.Hits > 1 || k.Birth.Sensor != s.Index:
		return odds
	case k.Birth.First: // a crowd of first plots is one of clutter only as far as they are false at all
		return odds * math.Pow(min(s.EvenClutter()/w.Density(p).Clutter, 1), min(2/(1+s.FirstOdds), 1))
	}
	return odds * min(k.Clutter/w.Density(p).Clutter, 1)
}

// mayBeNextLook reports whether a plot in a track's gate may be of its next look
// already, and notes in the plot if that is sooner than its sensor is known to look.
func (a *Associator) mayBeNextLook(i int, p *gate.Plot, served bool) bool {
	s, h, k := a.window.Sensor, a.hypothesis, a.window.Store.Tracks[i]
	if served && k.Confirmed() && h.Fit.Distance < a.window.Model.Gate && !k.Extent.Large() && !h.Signed() &&
		s.IsRelook(p.Time-k.With(s.Index).Last, k.Latest().Polar.Direction, h.Z.Polar.Direction) {
		p.Relooks = i
		return true
	}
	return s.Uneven()
}

// creeps reports whether a track is so slow that its target may well be reported at one place twice.
func creeps(k *track.Track, p *gate.Plot) bool {
	return k.Vel.Dot(k.Vel)*measure.Square(sensor.SameMessage/2) < p.Polar.RangeVar+k.VV.Trace()
}

// row returns that of a track, which is the last or else a new one.
func (a *Associator) row(i int, p *gate.Plot, served bool) *Track {
	g, w := &a.graph, a.window
	if last := len(a.decisions) - 1; last < 0 || a.decisions[last].Track != i {
		k := w.Store.Tracks[i]
		d := Decision{Track: i, Plot: none, Prior: a.prior(k, p), Pd: w.Sensor.Pd * k.With(w.Sensor.Index).Visible(w.Sensor)}
		a.decisions = append(a.decisions, d)
		g.Tracks = append(g.Tracks, Track{Odds: d.Prior * d.Pd / (1 + d.Prior*(1-d.Pd)), First: len(g.Pairs), End: len(g.Pairs)})
	}
	t := &g.Tracks[len(g.Tracks)-1]
	t.Served = served && (t.Served || t.First == t.End)
	return t
}

// column returns that of a plot of the window, which it adds if there is none.
func (a *Associator) column(j int) int {
	if c := int(a.columnOf[j]); c < len(a.columns) && a.columns[c].plot == j {
		return c
	}
	a.columnOf[j], a.columns = int32(len(a.columns)), append(a.columns, column{plot: j, taker: none})
	a.graph.Plots = append(a.graph.Plots, Plot{Background: a.window.Density(&a.window.Plots[j]).Total()})
	return len(a.columns) - 1
}

// ratio returns that of a pair, as evidence that its track exists. Multipath is no Poisson
// clutter: a ghost moves as its target does, and fits a track nearly as well.
func (a *Associator) ratio(d *Decision, pair *Pair) float64 {
	const ghostRatio = 2.5 // by which a target's plots fit better
	w, ratio := a.window, a.graph.Ratio(pair)
	if p := &w.Plots[a.columns[pair.Plot].plot]; !p.Replied && w.Sensor.Multipath.MayBeGhost(p.Alignment) && !w.Store.Tracks[d.Track].Confirmed() {
		return 1 / (1/ratio + 1/ghostRatio)
	}
	return ratio
}
