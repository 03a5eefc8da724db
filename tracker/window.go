package tracker

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// window is the plots of one step, and what becomes of them.
type window struct {
	sensor *sensor
	cut    float64 // plots before this time are decided now
	// One of each for every plot. They are apart so that each phase reads little.
	entries []entry
	due     []bool
	points  []assoc.Point
	blips   []blip
	hits    []hit

	middle, spread float64    // s: the plots' times are middle ± spread
	blur           float64    // m, the largest standard deviation of a plot
	sigmas         float64    // the radius of the coarse gate
	bias           models.Vec // of the sensor, as estimated
	unturn         models.Vec // the sine and cosine of its bearing part
	biasDoubt      models.Vec // variance of a bias, this sensor's plus the worst other's
	biasSamples    int        // taken in this step

	wedge wedge
	grid  assoc.Grid
	found [][]assoc.Pair // by each job of the search
	pairs []assoc.Pair
	ripe  [][]assoc.Pair // the clusters that have a plot that is due
}

// entry is a plot in a step.
type entry struct {
	*sighting
	hasReply  bool
	polar     models.Polar
	spot      learn.Spot
	strangers strangers // zero until looked up

	// The outcome.
	row, column int     // in its cluster's assignment, or none
	track       int     // that took it, or none
	explained   float64 // odds that it is from a known target
}

const none = -1

// open fills the window with a sensor's plots up to a cut, and their rivals
// beyond it. It reports whether any is due. Plots that came very late get a
// window of their own first, since a track takes only one plot in a window.
func (t *Tracker) open(s *sensor, cut float64) bool {
	first, last, farthest := math.Inf(1), math.Inf(-1), 0.0
	for i := range s.pending {
		first = min(first, s.pending[i].Time)
	}
	if first >= cut {
		return false
	}
	w, end := &t.window, first+s.period/2
	w.sensor, w.cut, w.entries = s, min(cut, end-s.step()), w.entries[:0]
	for i := range s.pending {
		if x := &s.pending[i]; x.Time < end {
			w.entries = extended(w.entries)
			w.entries[len(w.entries)-1].sighting = x
			last, farthest = max(last, x.Time), max(farthest, x.Range)
		}
	}
	w.middle, w.spread = (first+last)/2, (last-first)/2
	w.blur = math.Sqrt(max(s.rangeVar, s.bearingVar*farthest*farthest))
	w.bias, w.biasDoubt = t.biasOf(s)
	w.biasSamples = 0
	w.unturn.X, w.unturn.Y = math.Sincos(w.bias.Y)
	w.sigmas = math.Sqrt(t.coarseGate())
	n := len(w.entries)
	w.due, w.points, w.blips, w.hits = resize(w.due, n), resize(w.points, n), resize(w.blips, n), resize(w.hits, n)
	t.crew.share(t, n, (*worker).prepare)
	w.grid.Build(w.points)
	w.wedge = wedgeOf(w)
	return true
}

// resize returns a slice of length n with unspecified contents, reusing s.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// prepare fills some entries of the window.
func (k *worker) prepare(from, to int) {
	w, s := &k.window, k.window.sensor
	for i := from; i < to; i++ {
		e := &w.entries[i]
		if e.raw.distance == 0 {
			height := e.Altitude.Value
			if !e.Altitude.Valid {
				height = k.assumedHeight(s, e.Range)
			}
			e.raw = k.place(s, e.sighting, height)
		}
		e.hasReply, e.spot = e.replied(), learn.SpotAt(e.Range, e.Bearing)
		e.row, e.column, e.track, e.explained, e.strangers = none, none, none, 0, strangers{}
		z := &e.polar
		w.measure(z, &e.raw, 0)

		b := blip{z.Position(), z.Direction, e.Time, z.Range, z.RangeVar, z.BearingVar * square(z.Range)}
		if !e.Altitude.Valid {
			b.rangeVar = -b.rangeVar
		}
		w.due[i], w.points[i], w.blips[i] = e.Time < w.cut, assoc.Point(b.at), b
	}
}

// close removes the decided plots from the sensor, and returns their number.
func (w *window) close() int {
	pending, kept := w.sensor.pending, 0
	for i := range pending {
		if pending[i].Time >= w.cut {
			pending[kept] = pending[i]
			kept++
		}
	}
	w.sensor.pending = pending[:kept]
	return len(pending) - kept
}
