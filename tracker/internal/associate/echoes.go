package associate

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// This file weighs plots as the further echoes of an object that is larger than a cell.

// shape returns the density, per m², with which an echo of a track would lie at a plot if the
// object were large; or 0 if it cannot.
func (a *Associator) shape(k *track.Track, p *gate.Plot) float64 {
	if k.Echoes == 0 || p.Replied || !k.With(a.window.Sensor.Index).Held() {
		return 0
	}
	z := &p.Polar
	pos, cov := k.At(p.Seen)
	offset := z.Position().Sub(pos)
	if offset.Dot(offset) > k.Echoes*k.Echoes {
		return 0
	}
	return measure.Gaussian(offset, cov.Add(z.Covariance(z.Range, z.Direction)).Add(k.Extent.Spread(k.Size())))
}

// addEcho weighs a plot near the one that a track takes as an echo of a large object.
func (a *Associator) addEcho(d *Decision, pair *Pair, shape float64) {
	w := a.window
	p := &w.Plots[a.columns[pair.Plot].plot]
	split := w.Sensor.Split * (pair.Likelihood + shape)
	if d.Splits += split / (a.graph.Others(pair) + max(pair.Echo, split)); shape == 0 || w.Sensor.Multipath.MayBeGhost(p.Alignment) {
		return
	}
	k := w.Store.Tracks[d.Track]
	others := max(a.graph.Others(pair), a.crowd(d.Plot, k.Echoes))
	d.Echoes.Add(p.Polar.Position().Sub(w.Plots[d.Plot].Polar.Position()), k.Extent.Rate()*shape, split, others+track.CompanionChance*shape)
}

// patchChance returns the probability that a track's further echoes are a patch of clutter. A track
// wanders within a patch, so it takes a clear motion to rule that out.
func (a *Associator) patchChance(k *track.Track) float64 {
	if !k.Confirmed() && !k.Extent.Large() { // or the first plots of a shower would explain each other
		return 1
	}
	return math.Sqrt(k.Stillness()) * a.window.Sensor.PatchChance(1+k.Extent.Rate())
}

// Company weighs the plots near the one that has just started a track, and that no track took, as
// its further echoes. They are decided after it, and so start little if it is likely to be large.
func (a *Associator) Company(k *track.Track, j int) (echoes track.Echoes) {
	w := a.window
	crowd := a.crowd(j, k.Echoes)
	a.near = slices.DeleteFunc(w.Near(a.near[:0], j, 2*k.Echoes), func(n int) bool { return n <= j || w.Plots[n].Track != none })
	for _, n := range a.near {
		p := &w.Plots[n]
		if shape := a.shape(k, p); shape > 0 {
			others := max(w.Density(p).Total()*(1+p.Explained), crowd) + track.CompanionChance*shape
			echoes.Add(p.Polar.Position().Sub(k.Pos), k.Extent.Rate()*shape, 0, others)
		}
	}
	k.Extent.Look(&echoes)
	for _, n := range a.near {
		p := &w.Plots[n]
		shape := k.Existence() * a.shape(k, p)
		claim := shape * (track.CompanionChance + k.Extent.Further()) / w.Density(p).Total()
		p.Explained, p.Fixed, p.Companions = p.Explained+claim, p.Fixed+claim*a.patchChance(k), p.Companions+shape*track.CompanionChance
	}
	return echoes
}

// noteEcho notes in a pair's plot how far it may be a new target beside the track, and how far it is a patch of clutter.
func (a *Associator) noteEcho(k *track.Track, pair *Pair, shape float64) {
	if pair.Busy*pair.Echo == 0 {
		return
	}
	p := &a.window.Plots[a.columns[pair.Plot].plot]
	if k.Confirmed() {
		p.Companions += track.CompanionChance * pair.Busy * shape
	}
	if shape > 0 || !k.Confirmed() {
		p.Fixed += a.patchChance(k) * pair.Busy * pair.Echo / a.graph.Plots[pair.Plot].Background
	}
}

// crowd returns the density, per m², of the plots in a ring around one, beyond the reach in m of its
// object's echoes. That shows a shower which has just begun, before the clutter map does.
func (a *Associator) crowd(j int, reach float64) float64 {
	a.near = a.window.Near(a.near[:0], j, 3*reach)
	outer := len(a.near)
	if outer < 3 { // one may be another target
		return 0
	}
	a.near = a.window.Near(a.near[:0], j, 1.5*reach)
	return float64(outer-len(a.near)-1) / (math.Pi * (9 - 1.5*1.5) * reach * reach)
}
