// Package gate finds the plots that each track might take. A cheap search over
// all tracks leaves a few candidates, and a [Hypothesis] holds each against the
// track's Mahalanobis gate.
package gate

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/scan"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Window is the plots of one step of one sensor, and their candidates.
type Window struct {
	Index
	Sensor *sensor.Sensor
	Cut    float64 // plots before this time are decided now

	// One of each for every plot. They are apart so that each phase reads little.
	Plots  []Plot
	Due    []bool
	points []assoc.Point
	coarse []coarsePlot

	middle, spread float64        // s: the plots' times are middle ± spread
	blur           float64        // m, the largest standard deviation of a plot
	sigmas         float64        // the radius of the coarse gate
	bias           calibrate.Bias // of the sensor, as estimated
	unturn         models.Vec     // the sine and cosine of its bearing part
	biasVar        calibrate.Bias // this sensor's plus the worst other's
	biasReach      float64        // m: the greatest range at which a bearing bias shows

	wedge     store.Wedge
	grid      assoc.Grid
	senders   map[measure.Key]int // the last position with each key
	strays    []assoc.Point
	strayGrid assoc.Grid
	found     [][]assoc.Pair // by each job of the search
	pairs     []assoc.Pair
	clusters  assoc.Clusters
	ripe      [][]assoc.Pair
}

// Plot is a plot in a window.
type Plot struct {
	*measure.Plot
	Replied   bool
	stray     bool        // it is a position whose key no track has
	key       measure.Key // of a position
	sibling   int         // the position before it with its key, or None
	Alignment calibrate.Alignment
	Seen      float64           // its time, less the estimated bias
	Noise     float64           // its variance, as a multiple of the sensor's
	Polar     models.Polar      // at its own or the assumed height, with biases taken off
	density   calibrate.Density // zero until looked up

	// The outcome of association.
	Track      int     // that took it, or None
	Explained  float64 // odds that it is from a known target
	Companions float64 // density, per m², of new targets that show beside known ones
	Fixed      float64 // the part of Explained that is from echoes of what does not move
	Relooks    int     // the confirmed track that it fits, had that not just had a plot; or None
}

// Open fills the window with a sensor's plots up to a cut, and their rivals
// beyond it. It reports whether any is due. Plots that came very late get a
// window of their own first, since a track takes only one plot in a window.
func (w *Window) Open(s *sensor.Sensor, cut float64) bool {
	first, last, farthest, noisiest := math.Inf(1), math.Inf(-1), 0.0, 0.0
	for i := range s.Pending {
		first = min(first, s.Pending[i].Time)
	}
	if first >= cut {
		return false
	}
	w.Sensor, w.Cut, w.Plots = s, min(cut, first+s.Soonest-s.Step()), w.Plots[:0]
	end := w.Cut + s.Step()
	if scanned := s.Scan(); w.large() && (scanned == scan.Clockwise || scanned == scan.Anticlockwise) {
		end = w.Cut + s.Step()/4 // 6° of the beam, which is wider than any gate but those next to the radar
	}
	for i := range s.Pending {
		if p := s.Pending[i]; p.Time < end {
			w.Plots = cache.Extended(w.Plots)
			w.Plots[len(w.Plots)-1].Plot = p
			last, farthest, noisiest = max(last, p.Time), max(farthest, p.Range), max(noisiest, s.NoiseOf(p))
		}
	}
	w.middle, w.spread = (first+last)/2, (last-first)/2
	w.blur = math.Sqrt(noisiest * max(s.RangeVar, s.BearingVar*farthest*farthest))
	w.bias, _ = w.Network.BiasOf(s)
	w.biasVar, w.biasReach = w.Network.Misregistration(s)
	w.unturn.X, w.unturn.Y = math.Sincos(w.bias.Bearing)
	w.sigmas = math.Sqrt(w.coarseGate())
	n := len(w.Plots)
	w.Due, w.points, w.coarse = cache.Resized(w.Due, n), cache.Resized(w.points, n), cache.Resized(w.coarse, n)
	return true
}

// Place works out where a range of the plots lie. Ranges may be placed at once.
func (w *Window) Place(from, to int) {
	s := w.Sensor
	for i := from; i < to; i++ {
		p := &w.Plots[i]
		if p.Ground.Distance == 0 {
			height := p.Altitude.Value
			if !p.Altitude.Valid {
				height = s.AssumedHeight(p.Plot)
			}
			p.Ground = s.Project(p.Plot, height)
		}
		p.Replied, p.Seen, p.Noise = p.Plot.Replied(), p.Time-w.bias.Time, s.NoiseOf(p.Plot)
		p.Track, p.Relooks, p.Explained, p.Companions, p.Fixed, p.density = track.None, track.None, 0, 0, 0, calibrate.Density{}
		z := &p.Polar
		w.measure(z, &p.Ground, 0, p.Noise)

		c := coarsePlot{z.Position(), z.Direction, p.Seen, z.Range, z.RangeVar, z.BearingVar * measure.Square(z.Range)}
		if p.Form == measure.Position {
			c.distance = w.biasReach
		} else if !p.Altitude.Valid {
			c.rangeVar = -c.rangeVar
		}
		if s.Spec.Position {
			p.key = p.Key()
			p.stray = !w.Store.Filed(p.key)
		}
		p.Alignment = s.Multipath.AlignmentOf(z, p.Seen)
		w.Due[i], w.points[i], w.coarse[i] = p.Time < w.Cut, assoc.Point(c.at), c
	}
}

// measure sets z to the measurement for a projection whose height has a variance,
// and whose noise is a multiple of the sensor's.
func (w *Window) measure(z *models.Polar, p *measure.Projection, heightVar, noise float64) {
	s, rise2 := w.Sensor, p.Rise*p.Rise
	z.Radar, z.Range, z.Direction = p.Origin, p.Distance, p.Direction
	if w.bias != (calibrate.Bias{}) {
		z.Direction = p.Direction.Scale(w.unturn.Y).Sub(p.Direction.Right().Scale(w.unturn.X))
		z.Range = max(p.Distance-w.bias.Range*math.Sqrt(1+rise2), measure.MinRange)
	}
	z.RangeVar = noise*s.RangeVar*(1+rise2) + heightVar*rise2
	z.BearingVar = max(noise*s.BearingVar, s.AcrossFloor()/measure.Square(z.Range))
	// Nearly overhead, a small error of slant range moves the plot by much of its
	// ground range, and then no line serves for the circle.
	const steep, widening = 9, 10 // squared tangent of the elevation; of the variance in range
	if rise2 > steep {
		bend := min(z.RangeVar/measure.Square(z.Range), 1)
		z.RangeVar, z.BearingVar = z.RangeVar*(1+widening*bend), z.BearingVar+bend*bend
	}
}

// Near appends the plots within a distance, in m, of one.
func (w *Window) Near(found []int, plot int, distance float64) []int {
	if distance == 0 {
		return found
	}
	return w.grid.Near(found, w.points[plot], distance, maxNear)
}

// Close removes the decided plots from the sensor, and returns their number.
func (w *Window) Close() int { return w.Sensor.Dequeue(w.Cut) }

// large reports whether the picture has so many tracks that speed comes before the last precision.
func (w *Window) large() bool { return len(w.Store.Tracks) >= 2000 }

// Samples reports whether a track's plot, after so many others, is one to learn from. In a large picture one in four is enough.
func (w *Window) Samples(hits int) bool { return !w.large() || hits%4 == 3 }
