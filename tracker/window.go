package tracker

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// sighting is a plot that waits in a window, with known biases taken off.
type sighting struct {
	Plot
	raw placement // before the estimated biases are taken off
}

// placement is where a plot lies if its target flies at some height.
type placement struct {
	distance  float64    // m from the radar, along the ground
	direction models.Vec // from the radar
	height    float64    // m
	rise      float64    // tangent of the elevation
}

// enqueue adds a plot to its sensor's window.
func (t *Tracker) enqueue(s *sensor, p *Plot, time float64) {
	if len(s.pending) >= max(2*t.config.MaxTracks, 10_000) {
		t.refuse(p.refuse(Overload, "sensor %q has %d plots within an eighth of a scan", s.ID, len(s.pending)))
		return
	}
	s.pending = slices.Grow(s.pending, 1)[:len(s.pending)+1]
	x := &s.pending[len(s.pending)-1]
	x.Plot = *p
	x.Time, x.Range, x.Bearing = time, max(p.Range-s.RangeBias, minRange), models.WrapDegrees(p.Bearing-s.BearingBias)
	x.raw = placement{}

	s.plots++
	s.farthest = max(s.farthest, x.Range)
	if s.rhythm.Add(time, x.Bearing) && s.Period == 0 {
		s.recalibrate(&t.config)
	}
}

// place locates a plot for a target at a height.
func (t *Tracker) place(s *sensor, x *sighting, height float64) placement {
	const steepest = 0.995 // sine of the elevation, beyond which ground range means nothing
	at, sin := s.site.Locate(&t.plane, x.Range, x.Bearing, height)
	distance, direction := models.Sight(s.at, at)
	sin = min(max(sin, -steepest), steepest)
	return placement{distance, direction, height, sin / math.Sqrt(1-sin*sin)}
}

// assumedHeight returns the height of a target that gives none. Close to the
// radar it bends down smoothly, since no target is higher than it is far.
func (t *Tracker) assumedHeight(s *sensor, slant float64) float64 {
	above := t.config.AssumedAltitude - s.Height
	ratio := square(square(square(above / (0.9 * slant))))
	if ratio < 1e-6 {
		return t.config.AssumedAltitude
	}
	return s.Height + above/math.Sqrt(math.Sqrt(math.Sqrt(1+ratio)))
}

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
			w.entries = slices.Grow(w.entries, 1)[:len(w.entries)+1]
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

// measure sets z to the measurement for a placement whose height has a variance.
func (w *window) measure(z *models.Polar, p *placement, heightVar float64) {
	s, rise2 := w.sensor, p.rise*p.rise
	z.Radar, z.Range, z.Direction = s.at, p.distance, p.direction
	if w.bias != (models.Vec{}) {
		z.Direction = p.direction.Scale(w.unturn.Y).Sub(p.direction.Right().Scale(w.unturn.X))
		z.Range = max(p.distance-w.bias.X*math.Sqrt(1+rise2), minRange)
	}
	z.RangeVar = s.rangeVar*(1+rise2) + heightVar*rise2
	z.BearingVar = s.bearingVar + s.acrossFloor()/square(z.Range)
}

// acrossFloor returns the variance, in m², that bearings have even close by,
// since a target is no point.
func (s *sensor) acrossFloor() float64 { return min(s.rangeVar/2, 25) }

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
