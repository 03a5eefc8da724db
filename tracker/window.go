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
	sensor  *sensor
	cut     float64 // plots before this time are decided now
	entries []entry
	points  []assoc.Point
	grid    assoc.Grid

	middle, spread float64    // s: the plots' times are middle ± spread
	blur           float64    // m, the largest standard deviation of a plot
	bias           models.Vec // of the sensor, as estimated
	biasDoubt      models.Vec // variance of a bias, this sensor's plus the worst other's
	biasSamples    int        // taken in this step
	pairs          []assoc.Pair
}

// entry is a plot in a step.
type entry struct {
	*sighting
	due       bool
	polar     models.Polar
	spot      learn.Spot
	strangers strangers // zero until looked up

	// The outcome.
	row, column int     // in its cluster's assignment, or none
	track       int     // that took it, or none
	explained   float64 // odds that it is from a known target
	hit         hit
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
	w.points = slices.Grow(w.points[:0], len(w.entries))[:len(w.entries)]
	t.crew.share(t, len(w.entries), (*worker).prepare)
	w.grid.Build(w.points)
	return true
}

// prepare fills an entry of the window.
func (k *worker) prepare(i int) {
	t := k.Tracker
	w, s := &t.window, t.window.sensor
	e := &w.entries[i]
	x := e.sighting
	if x.raw.distance == 0 {
		height := x.Altitude.Value
		if !x.Altitude.Valid {
			height = t.assumedHeight(s, x.Range)
		}
		x.raw = t.place(s, x, height)
	}
	e.due, e.spot = x.Time < w.cut, learn.SpotAt(x.Range, x.Bearing)
	e.row, e.column, e.track, e.explained, e.strangers = none, none, none, 0, strangers{}
	e.polar = w.polar(&x.raw, 0)
	w.points[i] = assoc.Point(e.polar.Position())
}

// polar returns the measurement for a placement whose height has a variance.
func (w *window) polar(p *placement, heightVar float64) models.Polar {
	s, rise2 := w.sensor, p.rise*p.rise
	z := models.Polar{Radar: s.at, Range: p.distance, Direction: p.direction}
	if w.bias != (models.Vec{}) {
		sin, cos := math.Sincos(w.bias.Y)
		z.Direction = p.direction.Scale(cos).Sub(p.direction.Right().Scale(sin))
		z.Range = max(p.distance-w.bias.X*math.Sqrt(1+rise2), minRange)
	}
	z.RangeVar = s.rangeVar*(1+rise2) + heightVar*rise2
	z.BearingVar = s.bearingVar + s.acrossFloor()/square(z.Range)
	return z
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
