package tracker

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// trail is the last three plots that one sensor gave one track, as measured.
//
// Noise is learned from the innovation of the next plot against the parabola
// through them. Unlike the filter's own innovation, that does not depend on
// the noise assumed so far, on a steady manoeuvre, or on the bias of any sensor.
type trail struct {
	points [3]trailPoint // newest first
	count  int
	// How much noisier than the sensor's other targets this one is, in
	// variance, less one. Weak and old transponders can be far worse.
	rangeScale, bearingScale float64
	wildness                 float64 // its recent wild plots, fading
}

type trailPoint struct {
	time float64
	at   models.Vec
}

// add takes the next plot, unless it is late.
func (l *trail) add(p trailPoint) {
	if l.count == 0 || p.time > l.points[0].time {
		l.points = [3]trailPoint{p, l.points[0], l.points[1]}
		l.count = min(l.count+1, len(l.points))
	}
}

// innovation returns how far a plot lies from the parabola, scaled to the noise
// of one plot, and the error that a jerk of 1 m/s³ would cause in it.
func (l *trail) innovation(p trailPoint, period float64) (miss models.Vec, perJerk float64, ok bool) {
	a, b, c := p.time-l.points[0].time, p.time-l.points[1].time, p.time-l.points[2].time
	if l.count < len(l.points) || a <= 0 || c > 4.5*period {
		return miss, 0, false
	}
	// Lagrange's weights, all times (b−a)(c−a)(c−b).
	wa, wb, wc := b*c*(c-b), -a*c*(c-a), a*b*(b-a)
	whole := wa + wb + wc
	scale := 1 / math.Sqrt(whole*whole+wa*wa+wb*wb+wc*wc)
	miss = p.at.Sub(l.points[0].at).Scale(wa).Add(p.at.Sub(l.points[1].at).Scale(wb)).Add(p.at.Sub(l.points[2].at).Scale(wc))
	return miss.Scale(scale), a * b * c / 6 * whole * scale, true
}

// ownSlack is how far a target's own noise scale strays by chance.
const ownSlack = 2

// adapt moves a target's own noise scale towards a squared error in units of
// the sensor's variance. One wild plot moves it only a little.
func adapt(scale *float64, squared float64) {
	const gain, clip = 0.15, 8
	*scale += gain * (min(squared, clip*max(1+*scale, 1), maxOwnScale) - 1 - *scale)
}

const maxOwnScale = 1e4

// excess returns the part of a target's own noise scale that is beyond chance.
func excess(scale float64) float64 { return max(scale-ownSlack, 0) }

// suspectNoise raises a target's own bearing noise at once if the trial's plot
// is wild and the track is new, or had another lately. It reports whether it
// did. For those a noisy target is likelier than bad luck.
func (k *worker) suspectNoise(i int, e *entry, miss Innovation) bool {
	const young, fade = 5, 0.8 // plots; per plot
	l := &k.window.sensor.trails[i]
	if l.wildness *= fade; k.trial.fit.Wild < 0.3 {
		return false
	}
	l.wildness++
	if !k.config.SelfCalibrate || k.tracks[i].hits >= young && l.wildness < 1.5 {
		return false
	}
	l.bearingScale = max(l.bearingScale, min(square(miss.Bearing*models.Degree/2)/e.polar.BearingVar, 10*max(l.bearingScale, 1)*l.wildness, maxOwnScale))
	return true
}

// sampleNoise sets the noise samples of a hit, and adapts the target's own noise.
func (k *worker) sampleNoise(h *hit, i int, p trailPoint, raw *placement) {
	s := k.window.sensor
	l := &s.trails[i]
	miss, perJerk, ok := l.innovation(p, s.period)
	if !ok || !k.config.SelfCalibrate {
		return
	}
	const tolerable = 0.3 // of the variance
	// A steady turn has a jerk along the track, of speed times rate squared.
	bend := k.tracks[i].vel.Scale(square(k.tracks[i].turnRate) * perJerk)
	steep := square(raw.rise) > 0.1
	if along := raw.direction; square(bend.Dot(along)) < tolerable*s.rangeVar*(1+excess(l.rangeScale)) && !steep {
		squared := square(miss.Dot(along))
		h.rangeError = squared
		adapt(&l.rangeScale, squared/s.rangeVar)
	}
	acrossVar := s.bearingVar * square(raw.distance)
	if across := raw.direction.Right(); square(bend.Dot(across)) < tolerable*acrossVar*(1+excess(l.bearingScale)) {
		squared := square(miss.Dot(across))
		floor := s.acrossFloor()
		if floor < acrossVar/2 {
			h.bearingError = squared / square(raw.distance)
		}
		adapt(&l.bearingScale, squared/(acrossVar+floor))
	}
}
