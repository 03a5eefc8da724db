package tracker

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
)

// row is a track in a cluster.
type row struct {
	track      int
	weight     float64 // odds that it shows in this pass
	first, end int     // its links
	link       int     // the one that it is assigned, or none
	abstains   bool    // it leaves that plot alone after all
}

// link is a track and a plot inside its gate.
type link struct {
	row, entry int
	// ratio is the likelihood of the plot if it is the track's, over that if it
	// is from no known target.
	ratio    float64
	split    float64 // the same, for a second plot of a target that has one
	evidence float64 // the part of the ratio that is from codes, altitude and range rate
	takes    bool    // the track may take the plot
	inGate   bool    // without being wild, or at odds with its codes
}

// resolveAll resolves a range of the ripe clusters.
func (k *worker) resolveAll(from, to int) {
	ripe := k.window.ripe[from:to]
	k.fetcher.reset()
	for _, pairs := range ripe {
		k.fetcher.queue = append(k.fetcher.queue, pairs...)
	}
	for _, pairs := range ripe {
		k.resolve(pairs)
	}
}

// resolve gates, assigns and updates one cluster.
func (k *worker) resolve(pairs []assoc.Pair) {
	k.link(pairs)
	k.fetcher.outputs(k.Tracker)
	k.assign()
	if len(k.links) > 1 {
		k.reviewRivals()
	}
	k.explain()
	k.settleAll()
}

// splitChance is how often a target gives a second plot in one pass.
const splitChance = 0.03

// link weighs the pairs of a cluster, which come track by track.
func (k *worker) link(pairs []assoc.Pair) {
	s := k.window.sensor
	k.rows, k.links, k.trial.entry = k.rows[:0], k.links[:0], nil
	for _, p := range pairs {
		k.fetcher.next(k.Tracker, s)
		track, e := &k.tracks[p.Row], &k.window.entries[p.Column]
		again := math.Abs(e.Time-s.passes[p.Row].last) < s.period/2
		if again && !track.confirmed() || !k.try(p.Row, e) {
			continue
		}
		if len(k.rows) == 0 || k.rows[len(k.rows)-1].track != p.Row {
			shows := s.pd * k.existence(track)
			k.rows = append(k.rows, row{track: p.Row, weight: shows / (1 - shows), first: len(k.links), link: none})
		}
		r, fit := &k.rows[len(k.rows)-1], &k.trial.fit
		evidence := k.trial.evidence / k.strangersAt(e).density()
		l := link{row: len(k.rows) - 1, entry: p.Column, evidence: k.trial.evidence}
		if !again {
			l.ratio, l.inGate = fit.Likelihood*evidence, fit.Distance < k.gate && k.trial.evidence > 0.5
		}
		if track.confirmed() {
			l.takes, l.split = l.ratio*r.weight > 1, splitChance*(fit.Likelihood+fit.Stray)*evidence
		} else { // as if it were real, or no doubtful track would ever grow
			l.takes = l.ratio*s.pd > 1-s.pd
		}
		k.links = append(k.links, l)
		r.end = len(k.links)
	}
}

// assign gives each row at most one link, and each plot at most one row. The
// cost of a link is the negative logarithm of its odds, so that a doubtful
// track, whose odds are short, cannot rob a confirmed one.
func (k *worker) assign() {
	entries := k.window.entries
	if len(k.links) == 1 { // the usual case needs no solver
		if l := k.links[0]; l.takes {
			k.rows[0].link, entries[l.entry].row = 0, 0
		}
		return
	}
	columns := 0
	k.costs = k.costs[:0]
	for _, l := range k.links {
		if e := &entries[l.entry]; l.takes {
			if e.column == none {
				e.column = columns
				columns++
			}
			odds := min(k.rows[l.row].weight*l.ratio, math.MaxFloat64)
			k.costs = append(k.costs, assoc.Pair{Row: l.row, Column: e.column, Cost: -math.Log1p(odds)})
		}
	}
	taken, _ := k.solver.Solve(len(k.rows), columns, k.costs, 0) // the costs are finite, and rows may skip
	for i, l := range k.links {
		if e := &entries[l.entry]; l.takes && taken[l.row] == e.column {
			k.rows[l.row].link, e.row = i, l.row
		}
	}
}

// explain adds up for each plot the odds that it is from a track that it was
// not assigned to: one that went without, or one whose plot was split.
func (k *worker) explain() {
	for i, l := range k.links {
		switch r, e := &k.rows[l.row], &k.window.entries[l.entry]; {
		case r.link == i:
		case r.link == none && l.ratio > 0:
			e.explained += r.weight * l.ratio
		default:
			e.explained += l.split
		}
	}
}

// settleAll settles each row. A large cluster has left the cache since it was
// linked, and is fetched again.
func (k *worker) settleAll() {
	const large = 32 // rows
	k.refetcher.reset()
	for _, r := range k.rows {
		if len(k.rows) >= large && r.link != none {
			k.refetcher.queue = append(k.refetcher.queue, assoc.Pair{Row: r.track, Column: k.links[r.link].entry})
		}
	}
	for i := range k.rows {
		if len(k.rows) >= large && k.rows[i].link != none {
			k.refetcher.next(k.Tracker, k.window.sensor)
			k.refetcher.outputs(k.Tracker)
		}
		k.settle(&k.rows[i])
	}
}

// settle updates a track with its plot, if that is due.
func (k *worker) settle(r *row) {
	if r.abstains {
		k.window.sensor.passes[r.track].excused = true
	}
	if r.link == none {
		return
	}
	l := k.links[r.link]
	e := &k.window.entries[l.entry]
	if k.window.due[l.entry] && !r.abstains {
		e.track = r.track
		if track, s := &k.tracks[r.track], k.window.sensor; track.birth.first && track.hits == 1 {
			// Only now is there a map to show whether it began in clutter.
			track.odds *= min(s.falsePlots/s.area/e.strangers.falsePlots, 1)
		}
		k.take(e, &k.window.hits[l.entry], l.ratio/(1+e.explained))
	}
	e.explained += r.weight * l.ratio
}
