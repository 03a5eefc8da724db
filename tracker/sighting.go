package tracker

import (
	"math"

	"github.com/immtrack/immtrack/models"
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
	s.pending = extended(s.pending)
	x := &s.pending[len(s.pending)-1]
	x.Plot = *p
	x.Time, x.Range, x.Bearing = time, max(p.Range-s.RangeBias, minRange), models.WrapDegrees(p.Bearing-s.BearingBias)
	x.raw = placement{}

	s.plots++
	s.noteRange(x.Range, s.awake < startupScans)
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
