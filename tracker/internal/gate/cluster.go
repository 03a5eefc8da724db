package gate

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

const tracksPerJob = 32

// StartSearch indexes the plots once they are placed, and returns the number of
// jobs for [Search.Find].
func (w *Window) StartSearch() int {
	w.grid.Build(w.points)
	if w.Sensor.Spec.Position {
		w.indexPositions()
	}
	w.wedge = w.dueWedge()
	w.found = cache.Resized(w.found, (len(w.Store.Tracks)+tracksPerJob-1)/tracksPerJob)
	clear(w.found)
	return len(w.found)
}

// indexPositions files the positions by their keys.
func (w *Window) indexPositions() {
	if w.senders == nil {
		w.senders = map[measure.Key]int{}
	}
	clear(w.senders)
	w.strays = w.strays[:0]
	for i := range w.Plots {
		p := &w.Plots[i]
		if p.sibling = w.lastFrom(p.key); p.key != 0 {
			w.senders[p.key] = i
		}
		if p.stray {
			w.strays = append(w.strays, w.points[i])
		}
	}
	w.strayGrid.Build(w.strays)
}

// concerns reports whether a window of positions may hold one for a track. One
// with a key wants only its own, or a stray: those of other tracks are theirs.
func (w *Window) concerns(i int, margin float64) bool {
	key, b := w.Store.KeyOf(i), &w.Store.Bounds[i]
	if own := w.lastFrom(key); own != track.None {
		cache.Fetch(&w.coarse[own])
		cache.Fetch(&w.Plots[own].sibling)
		return true
	}
	var stray [1]int
	return key == 0 || len(w.strayGrid.Near(stray[:0], assoc.Point{X: float64(b.X), Y: float64(b.Y)}, float64(b.Radius)+margin, 1)) > 0
}

// lastFrom returns the last position of the window with a key, or None.
func (w *Window) lastFrom(key measure.Key) int {
	if i, found := w.senders[key]; found {
		return i
	}
	return track.None
}

// Clusters groups the pairs that the search found, of a track and a plot, into
// independent clusters. It returns those that have a plot which is due.
func (w *Window) Clusters() [][]assoc.Pair {
	w.pairs = w.pairs[:0]
	for _, pairs := range w.found {
		w.pairs = append(w.pairs, pairs...)
	}
	_ = w.clusters.Split(len(w.Store.Tracks), len(w.Plots), w.pairs) // the indices are our own
	w.ripe = w.ripe[:0]
	for c := range w.clusters.Len() {
		for _, p := range w.clusters.At(c) {
			if w.Due[p.Column] {
				w.ripe = append(w.ripe, w.clusters.At(c))
				break
			}
		}
	}
	return w.ripe
}

// dueWedge returns a wedge around the due plots, wide enough for their rivals,
// outliers and unknown biases.
func (w *Window) dueWedge() store.Wedge {
	const widest = 0.1 // cosine of the angle between two plots
	spare := 5.0       // degrees
	if w.large() {
		spare = 1
	}
	s, low, high, farthest := w.Sensor, 0.0, 0.0, 0.0
	if s.Spec.Position {
		return store.Wedge{}
	}
	zero := w.coarse[slices.Index(w.Due, true)].direction
	for i, due := range w.Due {
		farthest = max(farthest, w.coarse[i].distance)
		if d := w.coarse[i].direction; due {
			if d.Dot(zero) < widest {
				return store.Wedge{}
			}
			low, high = min(low, d.Dot(zero.Right())), max(high, d.Dot(zero.Right()))
		}
	}
	low, high = math.Asin(low)/models.Degree, math.Asin(high)/models.Degree
	wider := spare + outlierReach*sensor.OutlierSigmas*math.Sqrt(s.BearingVar)/models.Degree
	if high-low+2*wider >= 180 {
		return store.Wedge{}
	}
	towards := func(degrees float64) models.Vec {
		sin, cos := math.Sincos(degrees * models.Degree)
		return zero.Scale(cos).Add(zero.Right().Scale(sin))
	}
	const past = 1.1 // times the range of the farthest plot
	return store.Wedge{
		Apex: w.Plots[0].Ground.Origin, Left: towards(low - wider + 90), Right: towards(high + wider - 90),
		Axis: towards((low + high) / 2), Length: past*farthest + w.sigmas*math.Sqrt(w.biasVar.Range),
	}
}
