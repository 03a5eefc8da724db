package tracklet

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

const (
	gate     = 12  // squared Mahalanobis distance
	mostNear = 256 // plots that a tracklet looks at
)

// branch adds the ways in which a tracklet may go on from its next look: with
// each plot that keeps its odds up, and with none.
func (s *Set) branch(t *Tracklet, r *Rules) {
	due := t.looked + r.Period
	for _, i := range s.candidates(t, due-r.early(), due+slack*r.Period, r) {
		p := &s.plots[i]
		if odds := t.Odds * r.Pd * t.likelihood(p.Time, models.Vec(s.points[i]), r) / p.Density; odds > t.giveUp {
			s.extend(t, i, odds, r)
		}
	}
	if odds := t.Odds * (1 - r.Pd); odds > t.giveUp && len(s.next) < r.Most {
		s.next = push(s.next, t)
		missed := &s.next[len(s.next)-1]
		missed.Odds, missed.Scans, missed.looked, missed.plot = odds, t.Scans+1, due, none
	}
}

// candidates returns the plots between two times that are near enough to keep a tracklet's odds up.
func (s *Set) candidates(t *Tracklet, from, to float64, r *Rules) (found []int) {
	dt := (from+to)/2 - t.Time
	cov := t.spread(dt, r.Noise)
	inverse, det := cov.Inverse()
	half := cov.Trace() / 2
	longest := half + math.Sqrt(max(half*half-1/det, 0)) // the variance along its longer axis

	reach := 2 * math.Log(t.Odds*r.Pd*math.Sqrt(det)/(2*math.Pi*t.Density*t.giveUp)) // as the gate
	if t.Hits == 1 {
		stride := func(speed float64) float64 { return (speed*speed*dt*dt + gate*t.noise.Trace()) / longest }
		if reach = min(reach, stride(r.MaxSpeed)); r.SlowSigma > 0 {
			reach = max(reach, stride(math.Sqrt(gate)*r.SlowSigma))
		}
	}
	if reach = min(reach, gate); !(reach > 0) {
		return nil
	}
	radius := math.Sqrt(reach*longest) + math.Sqrt(t.Vel.Dot(t.Vel))*(to-from)/2
	s.near = s.grid.Near(s.near[:0], assoc.Point(t.at(t.Time+dt)), radius, mostNear)
	found = s.near[:0]
	for _, i := range s.near {
		if time := s.plots[i].Time; time >= from && time <= to && inverse.Along(models.Vec(s.points[i]).Sub(t.at(time))) < reach {
			found = append(found, i)
		}
	}
	return found
}

// extend adds the tracklet that goes on from another with a plot. Any two plots
// make a line, but of the longer ones that end in a plot only the likeliest is kept.
func (s *Set) extend(t *Tracklet, plot int, odds float64, r *Rules) {
	p, at, contends := &s.plots[plot], s.best[plot], t.Hits > 1 || odds >= trackOdds
	switch {
	case contends && at != none && s.next[at].Odds >= odds, len(s.next) >= r.Most:
		return
	case !contends || at == none:
		s.next, at = cache.Extended(s.next), len(s.next)
	}
	if contends {
		s.best[plot] = at
	}
	longer := &s.next[at]
	*longer = *t
	longer.update(p.Time, models.Vec(s.points[plot]), p.Polar.Covariance(p.Polar.Range, p.Polar.Direction), r.Noise)
	longer.Odds, longer.Hits, longer.Scans, longer.Density, longer.plot = odds, t.Hits+1, t.Scans+1, p.Density, plot
}
