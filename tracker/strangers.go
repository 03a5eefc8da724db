package tracker

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// strangers is what may cause a plot besides the known targets, as densities
// per scan and m² for a plot of its kind at its place.
type strangers struct {
	falsePlots, newTargets float64
	unexplained            float64 // all that the map holds there, real or not
}

func (x *strangers) density() float64 { return x.falsePlots + x.newTargets }

// replied reports whether a plot holds a transponder's reply.
func (p *Plot) replied() bool { return p.Altitude.Valid || p.Squawk != "" || p.Address != "" }

// kindShare returns the share of some plots that are of a kind, given how many
// hold a reply. A radar's false plots are mostly bare echoes, and its aircraft
// mostly reply, but neither kind is ever ruled out.
func kindShare(replies *learn.Mean, replied bool) float64 {
	const least = 0.03
	if replied {
		return max(replies.With(1, 5), least)
	}
	return max(1-replies.With(0, 5), least)
}

// strangersAt looks an entry up on the clutter map, once.
func (t *Tracker) strangersAt(e *entry) *strangers {
	s := t.window.sensor
	if x := &e.strangers; x.falsePlots == 0 {
		even := s.falsePlots / s.area
		unexplained, newTargets := s.clutter.Density(e.spot, even, s.newTargets/s.area)
		if rim := t.config.MaxSpeed * s.period; s.MaxRange > 0 && e.Range > s.MaxRange-rim {
			// About half of all new targets fly in over the edge of cover.
			newTargets = max(newTargets, s.newTargets/2/(2*math.Pi*s.MaxRange*rim))
		}
		replied := e.hasReply
		x.unexplained = unexplained + newTargets
		x.falsePlots = max(even, unexplained*s.clutterShare) * kindShare(&s.falseReplies, replied)
		x.newTargets = newTargets * kindShare(&s.trueReplies, replied)
	}
	return &e.strangers
}

// stride returns the area, in m², that a new track can reach in one scan.
func (t *Tracker) stride(s *sensor) float64 { return math.Pi * square(t.config.MaxSpeed*s.period) }
