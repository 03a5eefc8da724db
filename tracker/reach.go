package tracker

import (
	"math"
	"math/bits"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// course is an estimate reduced to straight flight.
type course struct {
	time       float64
	pos, vel   models.Vec
	pp, pv, vv models.Sym // the covariance of position is pp + dt·pv + dt²·vv
}

// at returns the position at a time, and its covariance.
func (c *course) at(time float64) (models.Vec, models.Sym) {
	dt := time - c.time
	return c.pos.Add(c.vel.Scale(dt)), c.pp.Add(c.pv.Add(c.vv.Scale(dt)).Scale(dt))
}

// reach is a track's latest estimate, in the form in which the search for
// candidates needs it.
type reach struct {
	course
	// It lies in a circle of radius + growth·dt, plus room for a manoeuvre.
	radius, growth float64
	holders        uint64  // the sensors that see the track
	slack          float64 // m by which a plot without altitude is misplaced
}

// bound is a generous circle around all that a track can reach before its next
// hit or miss. Every step runs through the bounds of all tracks, so they are
// small and lie together.
type bound struct{ x, y, radius float32 }

// coarseGate is the squared distance allowed by the cheap tests that come
// before the gate. They see only the mixture, whose unlikely modes reach further.
func (t *Tracker) coarseGate() float64 { return 1.5 * t.gate }

// setReach refreshes the reach of a track from its latest estimate.
func (t *Tracker) setReach(i int, e *imm.Estimate) {
	k := &t.tracks[i]
	k.pos, k.vel, k.time, k.turnRate = e.Pos, e.Vel, k.latest().time, e.TurnRate
	k.pp, k.pv, k.vv = e.PP, e.PV.Add(e.PV.T()).Sym(), e.VV
	k.growth = min(math.Sqrt(t.coarseGate()*e.VV.Trace()), t.config.MaxSpeed+math.Abs(e.Vel.X)+math.Abs(e.Vel.Y))

	// A plot without altitude is placed as if at the assumed one.
	k.slack = 0
	if height := t.heightOf(k); height != t.config.AssumedAltitude {
		for _, s := range t.sensors {
			d := e.Pos.Sub(s.at)
			lift := math.Abs(square(height-s.Height) - square(t.config.AssumedAltitude-s.Height))
			k.slack = max(k.slack, lift/math.Sqrt(d.Dot(d)+lift+1))
		}
	}
	k.radius = math.Sqrt(t.coarseGate()*e.PP.Trace()) + k.slack
	t.setBound(i, k.time)
}

// setBound refreshes the bound of a track that a beam has passed at a time.
func (t *Tracker) setBound(i int, time float64) {
	k, slowest := &t.tracks[i], 0.0
	for holders := k.holders; holders != 0; holders &= holders - 1 {
		slowest = max(slowest, t.sensors[bits.TrailingZeros64(holders)].period)
	}
	lasts := math.Abs(time-k.time) + 2*(slowest+t.config.MaxDelay)
	speed := t.config.MaxSpeed + math.Abs(k.vel.X) + math.Abs(k.vel.Y)
	t.bounds[i] = bound{float32(k.pos.X), float32(k.pos.Y), float32(k.radius + speed*lasts)}
}

// wedge is the part of the plane between two bearings from a radar.
type wedge struct {
	apex        models.Vec
	left, right models.Vec // the inward normals of its sides; zero for the whole plane
}

// wedgeOf returns a wedge around the due plots of a window, wide enough for
// their rivals, wild plots and unknown biases.
func wedgeOf(w *window) wedge {
	const spare = 5 // degrees
	first, low, high := slices.Index(w.due, true), 0.0, 0.0
	zero := w.blips[first].direction
	for i, due := range w.due {
		if d := w.blips[i].direction; due {
			if d.Dot(zero) < 0.1 {
				return wedge{}
			}
			low, high = min(low, d.Dot(zero.Right())), max(high, d.Dot(zero.Right()))
		}
	}
	low, high = math.Asin(low)/models.Degree, math.Asin(high)/models.Degree
	s := w.sensor
	wider := spare + 3*wildSigmas*math.Sqrt(s.bearingVar)/models.Degree
	if high-low+2*wider >= 180 {
		return wedge{}
	}
	towards := func(degrees float64) models.Vec {
		sin, cos := math.Sincos(degrees * models.Degree)
		return zero.Scale(cos).Add(zero.Right().Scale(sin))
	}
	return wedge{s.at, towards(low - wider + 90), towards(high + wider - 90)}
}

// touching fills found with the indices, from first, of the bounds that may touch the wedge, or come
// within a margin of it.
func (g *wedge) touching(found []int, bounds []bound, first int, margin float64) []int {
	lx, ly, l := float32(g.left.X), float32(g.left.Y), float32(margin-g.left.Dot(g.apex))
	rx, ry, r := float32(g.right.X), float32(g.right.Y), float32(margin-g.right.Dot(g.apex))
	found, count := resize(found, len(bounds)), 0
	for i, b := range bounds { // without a branch, which could not be predicted
		found[count] = first + i
		outside := math.Float32bits(b.x*lx+b.y*ly+b.radius+l) | math.Float32bits(b.x*rx+b.y*ry+b.radius+r)
		count += int(^outside >> 31)
	}
	return found[:count]
}
