package tracker

import (
	"cmp"
	"math"
)

// altitude is a track's height and climb rate: a Kalman filter for a constant
// rate that sets garbled levels aside.
type altitude struct {
	time         float64
	value, climb float64 // m, m/s
	hh, hc, cc   float64 // their covariance; zero if no plot gave a height
	plots        int
	doubted      float64 // m, the last height, if it was set aside
	inferred     float64 // m, from the geometry of a pass over a radar, or zero
	doubts       int     // heights in a row that were, and that agree
}

const (
	levelSigma    = 12    // m: Mode C comes in steps of 30 m
	climbSigma    = 15    // m/s, of a new track
	heightSpan    = 12e3  // m over which the heights of other targets spread
	inferredSigma = 200   // m
	assumedError  = 0.05  // of an assumed height: only the part that is noise from scan to scan
	garbledLevel  = 0.005 // share of altitudes
)

func (a *altitude) known() bool { return a.plots > 0 }

// heightOf returns the best guess at a track's height.
func (t *Tracker) heightOf(k *track) float64 {
	if k.altitude.known() {
		return k.altitude.value
	}
	return cmp.Or(k.altitude.inferred, t.config.AssumedAltitude)
}

// at returns the altitude predicted to a time. The noise is in m²/s³.
func (a altitude) at(time, noise float64) altitude {
	dt := time - a.time
	q := noise * math.Abs(dt)
	a.time, a.value = time, a.value+a.climb*dt
	a.hh += dt * (2*a.hc + dt*(a.cc+q/3))
	a.hc += dt * (a.cc + q/2)
	a.cc += q
	return a
}

// describe sets a report's altitude and climb rate, at the report's time.
func (a *altitude) describe(r *Report) {
	if !a.known() {
		return
	}
	r.Altitude = Some(min(max(a.value+a.climb*(r.Time-a.time), min(a.value, 0)), maxAltitude))
	if a.plots > 1 {
		r.ClimbRate = Some(a.climb)
	}
}

// climbNoise is the spectral density of vertical acceleration.
func (t *Tracker) climbNoise() float64 { return 0.1 * square(t.agility) }

// heightTrial is what a plot and a track say together about height.
type heightTrial struct {
	value, variance float64 // for the slant range
	climb, climbVar float64
	evidence        float64 // likelihood ratio that both are of one target

	measured, noise float64 // the plot's height and its variance, or zero
	trusted         bool
	was             float64 // the height at which the track was placed so far
}

// jump returns the variance, in m², of the step in ground range that a track
// makes when its first height arrives.
func (h *heightTrial) jump(p *placement) float64 {
	return square(min((h.value*h.value-h.was*h.was)/(2*p.distance), h.value-h.was))
}

// tryHeight holds a plot against a track's altitude, which may be unknown.
func (t *Tracker) tryHeight(a *altitude, e *entry) heightTrial {
	s := t.window.sensor
	h := heightTrial{value: e.raw.height, evidence: 1, climbVar: square(climbSigma), trusted: true}
	switch {
	case e.Altitude.Valid:
		h.measured, h.noise = e.Altitude.Value, square(levelSigma)
	case e.Elevation.Valid:
		h.measured = s.site.HeightAt(e.Range, e.Elevation.Value)
		h.noise = square(e.Range*s.SigmaElevation*math.Pi/180) + s.rangeVar*square(math.Sin(e.Elevation.Value*math.Pi/180))
	}
	if !a.known() {
		switch {
		case h.noise > 0:
			h.value, h.variance, h.was = h.measured, h.noise, t.assumedHeight(s, e.Range)
		case a.inferred > 0 && a.inferred-s.Height < e.Range+3*inferredSigma:
			h.value, h.variance, h.was = a.inferred, square(inferredSigma), a.inferred
		default:
			h.trusted = a.inferred == 0 // or the plot is nearer than the track is high
			h.variance, h.was = square(assumedError*(h.value-s.Height)), h.value
		}
		return h
	}

	p := a.at(e.Time, t.climbNoise())
	h.value, h.variance, h.climb, h.climbVar = p.value, p.hh, p.climb, p.cc
	if h.noise > 0 {
		// Student's t with 3 degrees of freedom, as climbs start abruptly.
		miss, spread := h.measured-p.value, p.hh+h.noise
		const peak = 2 / (math.Pi * 1.7320508075688772)
		agreement := peak / (math.Sqrt(spread) * square(1+miss*miss/(3*spread))) * heightSpan
		h.evidence, h.trusted = garbledLevel+agreement, agreement > 20*garbledLevel
		switch {
		case !h.trusted:
		case e.Altitude.Valid:
			h.value, h.variance = h.measured, h.noise
		default:
			h.value, h.variance = p.value+miss*p.hh/spread, h.noise*p.hh/spread
		}
	}
	h.was = h.value
	return h
}

// update takes the height of a plot at a time.
func (a *altitude) update(time float64, h *heightTrial, noise float64) {
	if h.noise == 0 {
		if !h.trusted {
			a.inferred = 0
		}
		return
	}
	if !h.trusted {
		// A level that plot after plot bears out is right after all.
		const patience, agreement = 2, 400 // plots, m
		if math.Abs(h.measured-a.doubted) > agreement+3*math.Sqrt(h.noise) {
			a.doubts = 0
		}
		a.doubted = h.measured
		if a.doubts++; a.doubts <= patience && a.plots > a.doubts {
			return
		}
	}
	if !a.known() || !h.trusted {
		*a = altitude{time: time, value: h.measured, hh: h.noise, cc: square(climbSigma), plots: 1}
		return
	}

	// A late height is carried forward to the filter's time.
	measured, variance := h.measured, h.noise
	if late := a.time - time; late > 0 {
		measured += a.climb * late
		variance += late * late * (a.cc + noise*late/3)
	} else {
		*a = a.at(time, noise)
	}
	miss, spread := measured-a.value, a.hh+variance
	gain, climbGain := a.hh/spread, a.hc/spread
	a.value += gain * miss
	a.climb += climbGain * miss
	a.hh, a.hc, a.cc = gain*variance, climbGain*variance, a.cc-climbGain*a.hc
	a.plots++
	a.doubts = 0
}
