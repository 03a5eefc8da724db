package tracker

import (
	"cmp"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// journal holds the reports of a track that is being smoothed, in order of time.
type journal struct {
	pages []page
	// What the pages already published have left: the belief, and its time.
	start     imm.Belief
	startTime float64
}

// page is a report, and what is needed to work it out again.
type page struct {
	report   Report
	z        measurement // of a confirmed report
	altitude altitude    // as filtered
	// The plot went to a rival too, which may publish it. A plot must not be in
	// two reports, so this track only draws on it.
	borrowed bool
}

// A long track is published in parts, so that memory does not grow with it.
// Each part is smoothed with so much of what follows that more would not show.
const (
	pagesPerPart = 256
	maxPages     = 4096
	smoothingLag = 180 // s
)

// record adds a report to a track's journal, and publishes what is ready.
func (t *Tracker) record(k *track, report *Report, z *measurement) {
	if k.journal == nil {
		k.journal = new(journal)
	}
	j, p := k.journal, page{report: *report, altitude: k.altitude}
	if z != nil {
		p.z, p.report.Time = *z, max(z.time, j.startTime) // a late plot goes in at its own time
	}
	at := len(j.pages)
	for at > 0 && j.pages[at-1].report.Time > p.report.Time {
		at--
	}
	j.pages = slices.Insert(j.pages, at, p)

	switch count := len(j.pages); {
	case !k.confirmed():
		j.pages = slices.Delete(j.pages, 0, max(count-maxPages, 0))
	case report.Status == Dropped:
		t.publishSmoothed(k, count)
	case count >= maxPages:
		t.publishSmoothed(k, count/2)
	case count > pagesPerPart && p.report.Time > j.pages[pagesPerPart].report.Time+smoothingLag:
		t.publishSmoothed(k, pagesPerPart)
	}
}

// publishSmoothed smooths a track's journal, and publishes its first pages.
func (t *Tracker) publishSmoothed(k *track, count int) {
	j := k.journal
	// The second round knows from the first when the target manoeuvred, so its
	// filters need not hedge against manoeuvres that never came.
	forward := t.filterForward(j, nil)
	smoothed := t.smoothBackward(j.pages, forward, nil)
	smoothed = t.smoothBackward(j.pages, t.filterForward(j, smoothed), smoothed)
	t.smoothAltitude(j.pages)
	for i := range j.pages[:count] {
		r, estimate := &j.pages[i].report, t.bank.Combine(smoothed[i])
		t.describeMotion(r, &estimate)
		if r.Track = k.number; !j.pages[i].borrowed {
			t.publish(r)
		}
	}
	j.start, j.startTime = slices.Clone(forward[count-1]), j.pages[count-1].report.Time
	j.pages = slices.Delete(j.pages, 0, count)
}

// filterForward returns the belief at each page from the plots up to it. The
// guide, if not nil, holds smoothed beliefs from an earlier round.
func (t *Tracker) filterForward(j *journal, guide []imm.Belief) []imm.Belief {
	beliefs := t.newBeliefs(len(j.pages))
	last, lastTime := j.start, j.startTime
	if last == nil { // a track begins with a plot, unless it was tentative for very long
		first := slices.IndexFunc(j.pages, func(p page) bool { return p.report.Status == Confirmed })
		last, lastTime = t.bank.NewBelief(), j.pages[first].report.Time
		t.begin(last, &j.pages[first].z)
	}
	for i := range j.pages {
		p := &j.pages[i]
		t.bank.Predict(beliefs[i], last, p.report.Time-lastTime)
		if p.report.Status == Confirmed {
			if i > 0 || j.start != nil {
				t.absorb(beliefs[i], &p.z)
			}
			if guide != nil {
				steer(beliefs[i], guide[i])
			}
			last, lastTime = beliefs[i], p.report.Time
		}
	}
	return beliefs
}

// smoothBackward runs a second filter from the last page to the first, and
// returns its beliefs joined with the forward ones.
func (t *Tracker) smoothBackward(pages []page, forward, guide []imm.Belief) []imm.Belief {
	smoothed := t.newBeliefs(len(pages))
	later, future := t.bank.NewBelief(), t.bank.NewBelief()
	started, laterTime := false, 0.0
	for i := len(pages) - 1; i >= 0; i-- {
		p := &pages[i]
		copy(smoothed[i], forward[i])
		if dt := p.report.Time - laterTime; started {
			t.bank.Predict(future, later, dt)
			t.bank.Join(smoothed[i], forward[i], future, dt)
		}
		if p.report.Status != Confirmed {
			continue
		}
		if started {
			t.absorb(future, &p.z)
		} else {
			t.begin(future, &p.z)
		}
		if guide != nil {
			steer(future, guide[min(i+1, len(guide)-1)])
		}
		later, future, started, laterTime = future, later, true, p.report.Time
	}
	return smoothed
}

// steer moves a belief's mode probabilities most of the way to a guide's.
func steer(belief, guide imm.Belief) {
	for m := range belief {
		belief[m].Probability += 0.75 * (guide[m].Probability - belief[m].Probability)
	}
}

func (t *Tracker) newBeliefs(count int) []imm.Belief {
	modes := len(t.config.Motion.Modes)
	return slices.Collect(slices.Chunk(make(imm.Belief, modes*count), modes))
}

// absorb updates a predicted belief with a measurement.
func (t *Tracker) absorb(belief imm.Belief, z *measurement) {
	var fit imm.Fit
	t.bank.Compare(&fit, belief, &z.polar, z.wildChance)
	t.correct(belief, belief, &fit, z)
}

// smoothAltitude is the Rauch-Tung-Striebel pass for height and climb rate. It
// also hands codes back to the reports from before they were known.
func (t *Tracker) smoothAltitude(pages []page) {
	next := pages[len(pages)-1].altitude
	for i := len(pages) - 2; i >= 0; i-- {
		r, after, a := &pages[i].report, &pages[i+1].report, pages[i].altitude
		r.Squawk, r.Address = cmp.Or(r.Squawk, after.Squawk), cmp.Or(r.Address, after.Address)
		r.Callsign = cmp.Or(r.Callsign, after.Callsign)
		if dt := next.time - a.time; a.known() && next.plots >= a.plots && dt >= 0 {
			p := a.at(next.time, t.climbNoise())
			inverse, _ := models.Sym{XX: p.hh, XY: p.hc, YY: p.cc}.Inverse()
			pull := inverse.Mat().Apply(models.Vec{X: next.value - p.value, Y: next.climb - p.climb})
			a.value += (a.hh+dt*a.hc)*pull.X + a.hc*pull.Y
			a.climb += (a.hc+dt*a.cc)*pull.X + a.cc*pull.Y
			a.plots = next.plots
		}
		a.describe(r)
		next = a
	}
}
