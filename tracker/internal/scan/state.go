package scan

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Walk saves or restores the state.
func (l *Learner) Walk(c *snapshot.Codec) {
	l.pattern.walk(c)
	c.Bools(&l.sure, &l.evident, &l.started)
	c.Floats(&l.newest, &l.time, &l.bearing)
	counts(c, &l.wholeSeconds, &l.stamps)
	l.beams[0].walk(c)
	l.beams[1].walk(c)
	l.sweep.walk(c)
	l.frames.walk(c)
	l.probes.walk(c)
	l.faces.walk(c)
}

func counts(c *snapshot.Codec, values ...*int) {
	for _, v := range values {
		c.Index(v, math.MaxInt32)
	}
}

func (p *Pattern) walk(c *snapshot.Codec) {
	kind := int(p.Kind)
	c.Index(&kind, int(Irregular)+1)
	p.Kind = Kind(kind)
	c.Floats(&p.Period, &p.Soonest)
	c.Require(p.Period >= 0 && p.Soonest >= 0)
}

func (c *consensus) walk(codec *snapshot.Codec) {
	codec.Floats(&c.value, &c.rival)
	counts(codec, &c.backed, &c.trust, &c.rivals, &c.outliers)
	for i := range c.backers {
		codec.Floats(&c.backers[i])
	}
}

func (b *beam) walk(c *snapshot.Codec) {
	b.period.walk(c)
	c.Floats(&b.elapsed, &b.turned)
	snapshot.Ints(c, &b.fits)
	counts(c, &b.tried)
}

func (s *sweep) walk(c *snapshot.Codec) {
	s.period.walk(c)
	c.Bools(&s.toAndFro, &s.falling, &s.timing)
	c.Floats(&s.retreat, &s.turned, &s.elapsed)
	counts(c, &s.stamps[0], &s.stamps[1])
}

func (f *frames) walk(c *snapshot.Codec) {
	f.period.walk(c)
	c.Bools(&f.wide)
	c.Floats(&f.start, &f.pause)
	snapshot.Ints(c, &f.shown, &f.last)
}

func (ps *probes) walk(c *snapshot.Codec) {
	ps.finding.walk(c)
	c.Bools(&ps.steady, &ps.sure)
	c.Floats(&ps.until, &ps.crowding, &ps.wider, &ps.common, &ps.misses, &ps.slowUntil)
	snapshot.Ints(c, &ps.due)
	snapshot.Ints(c, &ps.busy)
	c.Require(ps.busy < 1<<probeCount)
	snapshot.Sparse(c, ps.watching[:], func(set *uint64) { snapshot.Ints(c, set) })
	for i := range ps.all {
		if ps.busy>>i&1 == 1 {
			ps.all[i].walk(c)
		}
	}
}

func (p *probe) walk(c *snapshot.Codec) {
	c.Index(&p.plots, retireAfter+1)
	c.Floats(&p.time, &p.distance, &p.bearing, &p.noise, &p.span)
	c.Vecs(&p.at, &p.velocity)
	counts(c, &p.straight, &p.strikes)
	for i := range min(p.plots-1, gapsKept) {
		c.Floats(&p.gaps[i])
	}
}
