// Package scan learns the pattern in which a radar looks at its targets, from
// its plots alone and before there is any track.
//
// It asks four witnesses. Three read the stream as a whole, and so need no
// plot to be a target's: a beam that turns, a beam that sweeps a sector, and
// frames. The fourth, the probes, follows a few dozen targets and times their
// revisits. It serves where plots are few, or come in no order.
package scan

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// Kind is a way of looking at the cover.
type Kind uint8

// The kinds. One target that is seen at a steady pace could be under any of
// them: it gives a period, and leaves the kind Unknown.
const (
	Unknown Kind = iota
	Clockwise
	Anticlockwise
	Sector    // a beam that sweeps part of the circle, one way or to and fro
	Staring   // frames that each show all of the cover
	Irregular // each target on a schedule of its own
)

func (k Kind) turns() bool { return k == Clockwise || k == Anticlockwise }

// Pattern says how often a radar comes back to a target.
type Pattern struct {
	Kind Kind
	// Period is the time, in s, within which every target in cover is looked
	// at: a turn, a sweep there and back, a frame, or the slowest usual
	// revisit. It is 0 if unknown.
	Period float64
	// Soonest is the time, in s, within which two plots of one target are of
	// one look: half the shortest usual revisit, and at least Period/200.
	Soonest float64
}

// even returns the pattern of a radar that looks at each target once a period.
func even(kind Kind, period float64) Pattern { return Pattern{kind, period, period / 2} }

// Scale says how far apart two plots of one target can be. The sigmas may be
// ten times wrong.
type Scale struct {
	MaxSpeed     float64 // m/s
	SigmaRange   float64 // m
	SigmaBearing float64 // degrees
}

// Learner finds a Pattern. It is a deterministic function of the plots, has a
// fixed size and never allocates. The zero value is ready.
type Learner struct {
	pattern Pattern
	sure    bool
	evident bool // a beam shows itself so clearly that the probes may rest

	started       bool
	newest        float64 // s, the latest time
	wholeSeconds  int     // times in a row without a fraction, up to coarseAfter
	time, bearing float64 // where the last stride ended
	stamps        int     // distinct times since then

	beams  [2]beam // clockwise and anticlockwise
	faces  beam    // of an antenna with two faces back to back, which turns twice as fast in doubled bearings
	sweep  sweep
	frames frames
	probes probes
}

const (
	// The beams are told of strides rather than of plots, since the bearings
	// of neighbouring plots differ by little more than their noise.
	strideTurn  = 5   // degrees
	fastestTurn = 0.4 // s: no antenna turns faster, so a quicker pace is that of frames

	shortestRevisit = 0.015 // s: a little under a frame at 50 a second
	coarseAfter     = 3     // whole seconds in a row that show a clock without fractions
)

// Add takes the next plot in order of arrival, which may be a little out of
// order in time: its time in s, distance in m, and bearing in degrees from 0 to
// 360. It reports whether the pattern, or the trust in it, changed.
func (l *Learner) Add(time, distance, bearing float64, scale *Scale) (changed bool) {
	news := false
	if time > l.newest || !l.started {
		news = l.advance(time, bearing)
	}
	l.frames.show(bearing)
	if !l.evident && l.probes.add(plot{time, distance, bearing}, scale, l.pattern.Period) {
		l.probes.review(time, l.coarse())
		news = true
	}
	return news && l.decide()
}

// advance takes the first plot of a new time, and reports whether a witness
// has something new to say.
func (l *Learner) advance(time, bearing float64) (news bool) {
	if time != math.Floor(time) {
		l.wholeSeconds = 0
	} else if l.wholeSeconds < coarseAfter {
		l.wholeSeconds++
	}
	if !l.started {
		l.started, l.newest, l.time, l.bearing = true, time, time, bearing
		l.frames.restart(time)
		return false
	}
	news = l.frames.advance(l.newest, time)
	l.newest = time
	l.stamps++
	dt := time - l.time
	if math.Abs(bearing-l.bearing) < strideTurn && dt <= fastestTurn {
		return news
	}
	turn := models.TurnDegrees(l.bearing, bearing)
	news = l.beams[0].add(dt, turn, l.coarse()) || news
	news = l.beams[1].add(dt, -turn, l.coarse()) || news
	news = l.faces.add(dt, models.TurnDegrees(0, 2*turn), l.coarse()) || news
	news = l.sweep.add(dt, turn, l.stamps) || news
	l.time, l.bearing, l.stamps = time, bearing, 0
	return news
}

// coarse reports whether times are given in whole seconds.
func (l *Learner) coarse() bool { return l.wholeSeconds >= coarseAfter }

// Pattern returns what is known so far.
func (l *Learner) Pattern() Pattern { return l.pattern }

// Sure reports whether the pattern rests on several scans.
func (l *Learner) Sure() bool { return l.sure }

// Evident reports whether a beam shows itself so clearly that no target can have a schedule of its own.
func (l *Learner) Evident() bool { return l.evident && l.pattern.Kind.turns() }

// Restart forgets the last plots, after a jump in time, and keeps the pattern.
func (l *Learner) Restart() {
	l.started, l.stamps = false, 0
	l.beams[0].restart()
	l.beams[1].restart()
	l.faces.restart()
	l.sweep.restart()
	l.probes.restart()
}
