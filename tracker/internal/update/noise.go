package update

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Probabilities of being an outlier, from which a plot
const (
	suspiciousOutlier = 0.3 // counts against its target
	likelyOutlier     = 0.5 // is left out of what is learned about its sensor
)

// learnNoise adapts a target's own noise to a plot, and samples the sensor's.
func (u *Updater) learnNoise(i int, p *gate.Plot, r *Residual) {
	const sureOwn = 0.9 // probability of being the track's own, which a plot needs to show it noisy
	h, s := u.hypothesis, u.window.Sensor
	k := u.window.Store.Tracks[i]
	contact := k.Meet(s.Index)
	trail := &contact.Trail
	if r.Own > sureOwn && u.suspectNoise(k, trail, p, r) {
		h.Test(i, p)
	}
	if h.Fit.Wild < likelyOutlier && r.Own > 0.5 {
		point := track.TrailPoint{Time: p.Time, At: h.Ground.Position()}
		if s.Stated.Learn && (u.window.Samples(k.Hits) || trail.Outliers > 0) {
			u.sampleNoise(k, contact, point, p.Noise, r)
		}
		trail.Add(point)
	}
}

// suspectNoise raises a target's own bearing noise at once if the plot is an
// outlier and the track is new, or had another lately. It reports whether it
// did. For those a noisy target is likelier than bad luck.
func (u *Updater) suspectNoise(k *track.Track, trail *track.Trail, p *gate.Plot, r *Residual) bool {
	const (
		young, fade = 5, 0.8 // plots; per plot
		repeated    = 1.5    // outliers, as faded
		sigmas      = 2      // at which the plot is then taken to lie
		steepest    = 10     // times the variance, for each outlier
	)
	if trail.Outliers *= fade; r.Outlier < suspiciousOutlier {
		return false
	}
	trail.Outliers++
	if !u.window.Sensor.Stated.Learn || k.Hits >= young && trail.Outliers < repeated {
		return false
	}
	was, shown := float64(trail.BearingNoise), measure.Square(r.Bearing*models.Degree/sigmas)/p.Polar.BearingVar
	trail.BearingNoise = track.OwnNoise(max(was, min(shown, steepest*max(was, 1)*trail.Outliers, track.MaxOwnNoise)))
	return true
}

// sampleNoise sets the noise samples of a residual, and adapts the target's own noise.
// The plot's variance is a multiple of the sensor's.
func (u *Updater) sampleNoise(k *track.Track, contact *track.Contact, p track.TrailPoint, noise float64, r *Residual) {
	const longestRevisit = 20 // s, beyond which a target's own path is no parabola
	s, ground, trail := u.window.Sensor, &u.hypothesis.Ground, &contact.Trail
	miss, perJerk, ok := trail.Innovation(p, min(s.Revisit(contact.Interval), max(s.Spec.Period, longestRevisit)))
	if !ok {
		return
	}
	if noise != 1 {
		miss, perJerk = miss.Scale(1/math.Sqrt(noise)), perJerk/math.Sqrt(noise)
	}
	const (
		tolerable = 0.3 // share of the variance that a turn may add
		steep     = 0.1 // squared tangent of the elevation, above which errors of height show in range
	)
	// A steady turn has a jerk along the track, of speed times rate squared.
	bend := k.Vel.Scale(measure.Square(k.TurnRate) * perJerk)
	along := ground.Direction
	if measure.Square(bend.Dot(along)) < tolerable*s.RangeVar*(1+trail.RangeNoise.Excess()) && measure.Square(ground.Rise) <= steep {
		r.RangeError = measure.Square(miss.Dot(along))
		trail.RangeNoise.Adapt(r.RangeError / s.RangeVar)
	}
	across, acrossVar := along.Right(), s.BearingVar*measure.Square(ground.Distance)
	if measure.Square(bend.Dot(across)) < tolerable*acrossVar*(1+trail.BearingNoise.Excess()) {
		squared, floor := measure.Square(miss.Dot(across)), s.AcrossFloor()
		if floor < acrossVar/2 {
			r.BearingError = squared / measure.Square(ground.Distance)
		}
		trail.BearingNoise.Adapt(squared / (acrossVar + floor))
	}
}

// learnMismatch follows by how much a radar's plots of a shared track miss it,
// beyond what noise explains.
func (u *Updater) learnMismatch(k *track.Track) {
	const gain, clip = 0.1, 4 // per plot; in NIS, whose mean should be 2
	s, h := u.window.Sensor, u.hypothesis
	if !k.HeldByOthers(s.Index) || !s.Stated.Learn {
		return
	}
	contact, miss := k.Meet(s.Index), h.Fit.Innovation
	if h.Fit.NIS > 0 {
		spread := miss.Dot(miss) / h.Fit.NIS // its variance along the innovation
		contact.Mismatch = min(max(k.Mismatch(contact)+gain*spread*(min(h.Fit.NIS/2, clip)-mismatchSlack), 0), measure.Square(k.Size()/2))
	}
}

// mismatchSlack is how many times their variance innovations must be to show a mismatch.
const mismatchSlack = 1.5

// sampleRate hands on a range rate beside what the track expected, if the track is
// sure enough to judge it.
func (u *Updater) sampleRate(k *track.Track, r *Residual) {
	const sure, share = 3, 0.025 // times the stated error, or of the greatest speed
	w, h := u.window, u.hypothesis
	if h.RateSample.Sigma > max(sure*w.Sensor.Spec.SigmaRangeRate, share*w.Model.MaxSpeed) {
		return
	}
	// A track that wrong rates steer agrees with them, but its plots run away from it.
	if r.Rate = h.RateSample; r.NIS > w.Model.Gate/2 && h.Z.Time > k.Time {
		r.Rate.Expected += r.Range / (h.Z.Time - k.Time)
	}
}
