// Package tracklet finds new targets in heavy clutter. There nearly every plot is
// false, and a whole track for each would take nearly all of the tracker's time.
//
// A tracklet is a straight line through some plots of one radar, with one Kalman
// filter and the odds that it is a target's. Tracklets do not compete for plots: at
// each look one branches into every way that it may go on. Those whose odds fall are
// forgotten, and one whose odds have risen far enough becomes a tentative track.
package tracklet

import (
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Tracklet is what may be a target, as of its last plot.
type Tracklet struct {
	models.Kinematics
	Time        float64
	Odds        float64
	Hits, Scans int
	Born        float64    // time of its first plot
	From        models.Vec // and where that lay

	looked  float64    // time of its last look, with a plot or without
	giveUp  float64    // odds
	Density float64    // per m², of all else at its last plot
	noise   models.Sym // of that plot
	plot    int        // its index in the set during a review, or none
}

const none = -1

// Plot is a bare echo that no known target explains.
type Plot struct {
	Polar   models.Polar
	Height  float64 // m, at which it was placed
	Time    float64
	Density float64 // per m², of all else that may have caused it
}

func (t *Tracklet) at(time float64) models.Vec { return t.Pos.Add(t.Vel.Scale(time - t.Time)) }

// spread returns the covariance of a plot of the tracklet so many seconds later.
// The noise is that of white acceleration, in m²/s³.
func (t *Tracklet) spread(dt, noise float64) models.Sym {
	stray := noise * dt * dt * dt / 3
	pv := models.Sym{XX: 2 * t.PV.XX, XY: t.PV.XY + t.PV.YX, YY: 2 * t.PV.YY}
	return t.PP.Add(pv.Add(t.VV.Scale(dt)).Scale(dt)).Add(t.noise).Add(models.Sym{XX: stray, YY: stray})
}

// likelihood returns the density, per m², of a plot of the tracklet at a time and a point.
func (t *Tracklet) likelihood(time float64, at models.Vec, r *Rules) float64 {
	dt, miss := time-t.Time, at.Sub(t.at(time))
	density := measure.Gaussian(miss, t.spread(dt, r.Noise))
	if t.Hits > 1 || r.SlowSigma == 0 {
		return density
	}
	reach := r.SlowSigma * r.SlowSigma * dt * dt
	return (density + measure.Gaussian(miss, t.noise.Scale(2).Add(models.Sym{XX: reach, YY: reach}))) / 2
}

// update is the Kalman filter's step to a position with a covariance, at a time.
func (t *Tracklet) update(time float64, at models.Vec, cov models.Sym, noise float64) {
	t.PredictCV(time-t.Time, noise)
	inverse, _ := t.PP.Add(cov).Inverse()
	pull, keep := inverse.Mat().Apply(at.Sub(t.Pos)), cov.Mat().Mul(inverse.Mat())
	t.Pos, t.Vel = t.Pos.Add(t.PP.Mat().Apply(pull)), t.Vel.Add(t.PV.T().Apply(pull))
	t.VV = t.VV.Sub(t.PV.T().Mul(inverse.Mat()).Mul(t.PV).Sym())
	t.PP, t.PV = keep.Mul(t.PP.Mat()).Sym(), keep.Mul(t.PV)
	t.Time, t.looked, t.noise = time, time, cov
}

func (t *Tracklet) walk(c *snapshot.Codec) {
	c.Record(func() {
		c.Vecs(&t.Pos, &t.Vel)
		c.Syms(&t.PP, &t.VV, &t.noise)
		c.Mats(&t.PV)
		c.Floats(&t.Time, &t.Odds, &t.looked, &t.giveUp, &t.Density)
		snapshot.Ints(c, &t.Hits, &t.Scans)
		c.Retired(3, "iiii")
		if c.Floats(&t.Born); c.Before(3) {
			t.From = t.Pos
		} else {
			c.Vecs(&t.From)
		}
	})
}

func (p *Plot) walk(c *snapshot.Codec) {
	c.Record(func() {
		c.Vecs(&p.Polar.Radar, &p.Polar.Direction)
		c.Floats(&p.Polar.Range, &p.Polar.RangeVar, &p.Polar.BearingVar, &p.Height, &p.Density)
		c.Retired(3, "iiii")
		c.Floats(&p.Time)
	})
}
