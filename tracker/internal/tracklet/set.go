package tracklet

import (
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

const (
	// trackOdds are those at which a tracklet becomes a tentative track.
	trackOdds = 0.05
	// A tracklet is forgotten when its odds have fallen to this share of those that it began with.
	giveUpShare = 0.12
	// The plots of a look come within this share of a period of when they are due, unless the radar is uneven.
	slack = 1. / 8
	// reviews is how many times a period the tracklets are reviewed. A new track must be there for its next look.
	reviews = 4
)

// Rules is what tracklets must know of their radar and its targets.
type Rules struct {
	Period, Soonest float64 // s; see timebase.Timeline
	Pd              float64
	MaxSpeed        float64 // m/s
	// Standard deviations of a new target's velocity on each axis, in m/s. Half are slow ones, unless that is 0.
	SpeedSigma, SlowSigma float64
	Noise                 float64 // m²/s³, of white acceleration
	Most                  int     // tracklets, and plots that wait for them
}

// early returns the seconds by which a look may come before a period is over.
func (r *Rules) early() float64 {
	if r.Soonest < r.Period/2 {
		return r.Period - r.Soonest
	}
	return slack * r.Period
}

// Set is the tracklets of one radar, and the plots that they may yet take.
type Set struct {
	tracklets []Tracklet
	plots     []Plot
	reviewed  float64 // time

	// Scratch.
	next   []Tracklet
	best   []int // for each plot, its likeliest tracklet of three plots or more in next; or none
	points []assoc.Point
	near   []int
	grid   assoc.Grid
}

// Len returns the number of tracklets.
func (s *Set) Len() int { return len(s.tracklets) }

// Clear forgets all, after a jump in time or place.
func (s *Set) Clear() { s.tracklets, s.plots, s.reviewed = s.tracklets[:0], s.plots[:0], 0 }

// Offer lets the tracklets take a plot.
func (s *Set) Offer(p *Plot, r *Rules) {
	if len(s.plots) < r.Most {
		s.plots = push(s.plots, p)
	}
}

// Start begins a tracklet at a plot, with some odds, and reports whether there was room.
func (s *Set) Start(p *Plot, odds float64, r *Rules) bool {
	if len(s.tracklets) >= r.Most {
		return false
	}
	z, speed := &p.Polar, r.SpeedSigma*r.SpeedSigma
	noise := z.Covariance(z.Range, z.Direction)
	s.tracklets = push(s.tracklets, &Tracklet{
		Kinematics: models.Kinematics{Pos: z.Position(), PP: noise, VV: models.Sym{XX: speed, YY: speed}},
		Time:       p.Time, Odds: odds, Hits: 1, Scans: 1, Born: p.Time, From: z.Position(),
		looked: p.Time, giveUp: giveUpShare * odds, Density: p.Density, noise: noise,
	})
	return true
}

// Review takes the tracklets through the looks that are over, now that all plots before
// a time have been offered. It hands on each that is to be a track, with its last plot.
func (s *Set) Review(time float64, r *Rules, promote func(*Tracklet, *Plot)) {
	if len(s.tracklets) == 0 {
		s.Clear()
	}
	if len(s.tracklets) == 0 || time < s.reviewed+r.Period/reviews {
		return
	}
	s.reviewed, s.next = time, s.next[:0]
	s.points, s.best = cache.Resized(s.points, len(s.plots)), cache.Resized(s.best, len(s.plots))
	for i := range s.plots {
		s.points[i], s.best[i] = assoc.Point(s.plots[i].Polar.Position()), none
	}
	s.grid.Build(s.points)
	for i := len(s.tracklets) - 1; i >= 0; i-- {
		if t, last := &s.tracklets[i], len(s.tracklets)-1; t.looked+(1+slack)*r.Period < time {
			s.branch(t, r)
			*t, s.tracklets = s.tracklets[last], s.tracklets[:last]
		}
	}
	for i := range s.next {
		switch t := &s.next[i]; {
		case t.plot != none && t.Odds >= trackOdds:
			promote(t, &s.plots[t.plot])
		case t.plot != none && s.best[t.plot] != none && s.next[s.best[t.plot]].Odds >= trackOdds: // its plot is a track's now
		case len(s.tracklets) < r.Most:
			s.tracklets = push(s.tracklets, t)
		}
	}
	oldest := time - slack*r.Period - r.early()
	s.plots = slices.DeleteFunc(s.plots, func(p Plot) bool { return p.Time < oldest })
}

func push[T any](list []T, item *T) []T {
	list = cache.Extended(list)
	list[len(list)-1] = *item
	return list
}

// Walk saves or restores the set.
func (s *Set) Walk(c *snapshot.Codec) {
	c.Record(func() {
		c.Floats(&s.reviewed)
		snapshot.Slice(c, &s.tracklets, func(t *Tracklet) { t.walk(c) })
		snapshot.Slice(c, &s.plots, func(p *Plot) { p.walk(c) })
	})
}
