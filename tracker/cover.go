package tracker

import (
	"math/bits"

	"github.com/immtrack/immtrack/models"
)

// view is what a miss means.
type view int

const (
	inView     view = iota // evidence that the target is gone
	silence                // the sensor sends nothing at all
	abstained              // the track left an ambiguous plot alone
	hidden                 // the target is in a blind zone, or over the radar
	outOfRange             // it has left
)

// coneSlope is the tangent of the elevation, 40°, above which a radar may be blind.
const coneSlope = 0.84

// meaningOfMiss says why a sensor gave no plot of a track that should be at a point.
func (t *Tracker) meaningOfMiss(s *sensor, i int, at models.Vec) view {
	view := t.viewOf(s, &t.tracks[i], at)
	switch {
	case s.passes[i].excused:
		return abstained
	case view == inView && s.silent():
		return silence
	}
	return view
}

// viewOf says whether a sensor can see a track at a point.
func (t *Tracker) viewOf(s *sensor, k *track, at models.Vec) view {
	distance, _ := models.Sight(s.at, at)
	above := t.heightOf(k) - s.Height
	switch slant2 := square(distance) + square(above); {
	// A sensor that has seen beyond its stated range is believed.
	case s.MaxRange > 0 && slant2 > square(s.MaxRange) && s.farthest < 1.05*s.MaxRange:
		return outOfRange
	case !k.confirmed():
		return inView
	case above > distance*coneSlope || t.inZone(s, Blind, at):
		return hidden
	}
	return inView
}

// othersHold reports whether another sensor that is at work holds a track.
func (t *Tracker) othersHold(s *sensor, i int) bool {
	for holders := t.tracks[i].holders &^ s.bit(); holders != 0; holders &= holders - 1 {
		if !t.sensors[bits.TrailingZeros64(holders)].silent() {
			return true
		}
	}
	return false
}

// othersCover reports whether another sensor that is at work may yet see a track.
func (t *Tracker) othersCover(s *sensor, k *track, at models.Vec) bool {
	for _, other := range t.sensors {
		if other != s && !other.silent() && t.viewOf(other, k, at) == inView {
			return true
		}
	}
	return false
}
