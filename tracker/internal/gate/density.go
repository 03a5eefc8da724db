package gate

import (
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Density returns the clutter and birth density at a plot, which it looks up once.
func (w *Window) Density(p *Plot) *calibrate.Density { return w.density(p, false) }

func (w *Window) density(p *Plot, rough bool) *calibrate.Density {
	if s := w.Sensor; p.density.Clutter == 0 {
		clutter, targets := s.Shares(p.Replied)
		z := &p.Polar
		p.density.Clutter = clutter * s.ClutterAt(s.PlaceOf(p.Plot, z.Position()), z, s.Looks(), rough || w.large())
		p.density.Birth = targets * (s.BirthAt(z.Position(), z, p.density.Clutter, w.Model.MaxSpeed*s.Period) + s.Undetected)
	}
	return &p.density
}

// GuessDensity spares the look-up for a plot that fits a confirmed track well,
// if the density where the track lately was leaves no doubt that it is the track's own.
func (w *Window) GuessDensity(p *Plot, k *track.Track, h *Hypothesis) {
	const sure, near, renewal = 300, 12, 64 // likelihood ratio; squared Mahalanobis distance; plots
	if p.density.Clutter == 0 && w.large() && k.Confirmed() && k.Clutter > 0 && k.Hits%renewal != 0 && h.Fit.NIS < near && h.Likelihood > sure*k.Clutter {
		p.density = calibrate.Density{Clutter: k.Clutter}
	}
}

// LookUp returns the density at a plot that may start a track, and never a guess at it. In
// heavy clutter a rough one does, as only later plots decide whether the track is real.
func (w *Window) LookUp(p *Plot) *calibrate.Density {
	if p.density.Birth == 0 {
		p.density.Clutter = 0
	}
	return w.density(p, w.Sensor.HeavyClutter())
}
