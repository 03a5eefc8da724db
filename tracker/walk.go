package tracker

// The fields of a saved state, in order. See state.go before changing any.

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/tracker/internal/learn"
	"github.com/immtrack/immtrack/tracker/internal/saved"
)

func (s *Sensor) walk(c *saved.Codec) {
	c.Strings(&s.ID)
	c.Floats(&s.Lat, &s.Lon, &s.Height, &s.Period, &s.MaxRange, &s.SigmaRange, &s.SigmaBearing,
		&s.SigmaElevation, &s.SigmaRangeRate, &s.RangeBias, &s.BearingBias, &s.Pd, &s.FalsePlots)
}

func (p *Plot) walk(c *saved.Codec) {
	c.Strings(&p.ID, &p.Sensor, &p.Squawk, &p.Address, &p.Callsign)
	c.Floats(&p.Time, &p.Range, &p.Bearing, &p.Altitude.Value, &p.Elevation.Value, &p.RangeRate.Value)
	c.Bools(&p.Altitude.Valid, &p.Elevation.Valid, &p.RangeRate.Valid)
}

func (k *clock) walk(c *saved.Codec, sensors int) {
	c.Bools(&k.running)
	c.Floats(&k.now, &k.newest, &k.gap)
	k.run.walk(c)
	saved.Slice(c, &k.suspects, func(x *suspect) {
		x.plot.walk(c)
		c.Index(&x.sensor, sensors)
		c.Floats(&x.time, &x.arrived, &x.now)
	})
}

func (r *run) walk(c *saved.Codec) {
	c.Floats(&r.first, &r.last)
	saved.Ints(c, &r.count)
}

func (s *sensor) walk(c *saved.Codec) {
	c.Bools(&s.started)
	c.Floats(&s.edge, &s.newest, &s.behind, &s.lag, &s.offset, &s.awake)
	s.strays.walk(c)
	s.calibration.walk(c)
	saved.Slice(c, &s.pending, func(x *sighting) {
		x.walk(c)
		c.Floats(&x.raw.distance, &x.raw.height, &x.raw.rise)
		c.Vecs(&x.raw.direction)
	})
	saved.Slice(c, &s.dues, func(due *float64) { c.Floats(due) })
	saved.Slice(c, &s.passes, func(p *pass) {
		c.Floats(&p.last, &p.fading)
		saved.Ints(c, &p.missed)
		c.Bools(&p.excused)
	})
	saved.Slice(c, &s.trails, func(l *trail) {
		c.Index(&l.count, len(l.points)+1)
		for i := range l.points[:l.count] {
			c.Floats(&l.points[i].time, &l.points[i].at.X, &l.points[i].at.Y)
		}
		c.Floats(&l.rangeScale, &l.bearingScale, &l.wildness)
	})
}

func (s *calibration) walk(c *saved.Codec) {
	c.Floats(&s.period, &s.rangeVar, &s.bearingVar, &s.wildChance, &s.pd, &s.missAgain,
		&s.area, &s.falsePlots, &s.clutterShare, &s.newTargets, &s.firstOdds, &s.farthest, &s.firstPlots)
	c.Require(within(s.period, minPeriod, maxPeriod))
	saved.Ints(c, &s.plots)
	s.rhythm.Walk(c)
	s.rangeNoise.Walk(c)
	s.bearingNoise.Walk(c)
	s.clutter.Walk(c)
	for _, mean := range []*learn.Mean{&s.traffic, &s.used, &s.nis, &s.wild, &s.gaps, &s.repeats,
		&s.trueReplies, &s.falseReplies, &s.firstLost} {
		mean.Walk(c)
	}
}

func (k *track) walk(c *saved.Codec, t *Tracker) {
	saved.Ints(c, &k.number, &k.holders)
	c.Require(k.holders != 0 && k.holders <= math.MaxUint64>>(maxSensors-len(t.sensors)))
	k.course.walk(c)
	k.earlier.walk(c)
	saved.Ints(c, &k.hits, &k.scans, &k.misses, &k.waited, &k.eclipses)
	c.Floats(&k.odds, &k.radius, &k.growth, &k.turnRate, &k.slack, &k.reported)
	saved.Slice(c, &k.history, func(f *fix) {
		if c.Reading() {
			f.belief = t.bank.NewBelief()
		}
		f.walk(c)
	})
	if c.Require(len(k.history) > 0 && len(k.history) <= maxHistory); c.Reading() {
		k.history = slices.Clip(k.history) // a slot without a belief is no room
	}

	a := &k.altitude
	c.Floats(&a.time, &a.value, &a.climb, &a.hh, &a.hc, &a.cc, &a.doubted, &a.inferred)
	saved.Ints(c, &a.plots, &a.doubts)
	d := &k.identity
	c.Strings(&d.squawk.text, &d.squawk.rival, &d.address.text, &d.address.rival, &d.callsign.text, &d.callsign.rival)

	c.Index(&k.birth.sensor, len(t.sensors))
	c.Bools(&k.birth.first)
	for i := range k.birth.marks {
		m := &k.birth.marks[i]
		m.spot.Walk(c)
		c.Floats(&m.time, &m.weight)
	}
}

func (k *course) walk(c *saved.Codec) {
	c.Floats(&k.time)
	c.Vecs(&k.pos, &k.vel)
	c.Syms(&k.pp, &k.pv, &k.vv)
}

func (f *fix) walk(c *saved.Codec) {
	c.Floats(&f.time, &f.height, &f.wildChance, &f.polar.Range, &f.polar.RangeVar, &f.polar.BearingVar, &f.rate.Variance)
	c.Vecs(&f.polar.Radar, &f.polar.Direction)
	if f.hasRate() {
		c.Floats(&f.rate.Value, &f.rate.Floor, &f.rate.Radar.X, &f.rate.Radar.Y)
	}
	for i := range f.belief {
		h := &f.belief[i]
		c.Floats(&h.Probability)
		c.Vecs(&h.Pos, &h.Vel, &h.Extra)
		c.Syms(&h.PP, &h.VV, &h.EE)
		c.Mats(&h.PV, &h.PE, &h.VE)
	}
}
