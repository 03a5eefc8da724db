package tracker

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
)

// row is a track in a cluster.
type row struct {
	track  int
	weight float64 // odds that it shows in this pass
}

// link is a track and a plot inside its gate.
type link struct {
	row, entry int
	// ratio is the likelihood of the plot if it is the track's, over that if it
	// is from no known target.
	ratio float64
	split float64 // the same, for a second plot of a target that has one
	takes bool    // the track may take the plot
	twin  bool    // the plot is well inside the gate
}

// resolve gates, assigns and updates one cluster.
func (k *worker) resolve(cluster int) {
	pairs := k.clusters.At(cluster)
	entries := k.window.entries
	if !slices.ContainsFunc(pairs, func(p assoc.Pair) bool { return entries[p.Column].due }) {
		return
	}
	k.link(pairs)
	taken := k.assign()

	// A plot that goes to no track, or to a doubtful one, is still explained
	// in part by the tracks that went without, and as a split plot.
	for _, l := range k.links {
		switch e := &entries[l.entry]; {
		case taken[l.row] == e.column-1 && e.column > 0:
			e.track = k.rows[l.row].track
		case taken[l.row] == assoc.Unassigned && l.ratio > 0:
			e.explained += k.rows[l.row].weight * l.ratio
		default:
			e.explained += l.split
		}
	}
	k.noteTwins(taken)
	for _, l := range k.links {
		if e := &entries[l.entry]; e.due && e.track == k.rows[l.row].track {
			k.take(e, l.ratio/(1+e.explained))
			e.explained += k.rows[l.row].weight * l.ratio
		}
	}
}

var kSplit = knob("split", 0.03)

// link weighs the pairs of a cluster, which come track by track.
func (k *worker) link(pairs []assoc.Pair) {
	s := k.window.sensor
	k.rows, k.links, k.trial.entry = k.rows[:0], k.links[:0], nil
	for _, p := range pairs {
		track, e := &k.tracks[p.Row], &k.window.entries[p.Column]
		again := math.Abs(e.Time-s.passes[p.Row].last) < s.period/2
		if again && !track.confirmed() || !k.try(p.Row, e) {
			continue
		}
		if len(k.rows) == 0 || k.rows[len(k.rows)-1].track != p.Row {
			shows := s.pd * k.existence(track)
			k.rows = append(k.rows, row{p.Row, shows / (1 - shows)})
		}
		if e.strangers == 0 {
			e.strangers = s.strangers(e.spot)
		}
		fit, evidence := &k.trial.fit, k.trial.evidence/e.strangers
		l := link{row: len(k.rows) - 1, entry: p.Column, ratio: fit.Likelihood * evidence}
		if track.confirmed() {
			l.takes = !again && l.ratio*k.rows[l.row].weight > 1
			l.twin = !again && fit.Distance < k.gate && k.trial.evidence > 0.5
			l.split = kSplit * (fit.Likelihood + fit.Stray) * evidence
		} else { // as if it were real, or no doubtful track would ever grow
			l.takes = l.ratio*s.pd > 1-s.pd
		}
		if again {
			l.ratio = 0
		}
		k.links = append(k.links, l)
	}
}

// assign returns the column that each row takes. The cost of a pair is the
// negative logarithm of its odds, so that a doubtful track, whose odds are
// short, cannot rob a confirmed one.
func (k *worker) assign() []int {
	columns := 0
	k.costs = k.costs[:0]
	for _, l := range k.links {
		if e := &k.window.entries[l.entry]; l.takes {
			if e.column == 0 {
				columns++
				e.column = columns
			}
			k.costs = append(k.costs, assoc.Pair{Row: l.row, Column: e.column - 1, Cost: k.rows[l.row].weight * l.ratio})
		}
	}
	if len(k.rows) == 1 && columns == 1 { // the usual case needs no solver
		return firstColumn[:]
	}
	for i, p := range k.costs {
		k.costs[i].Cost = -math.Log1p(min(p.Cost, math.MaxFloat64))
	}
	taken, _ := k.solver.Solve(len(k.rows), columns, k.costs, 0) // the costs are finite, and rows may skip
	return taken
}

var firstColumn = [1]int{0}

// noteTwins counts, for each confirmed track, the passes in a row in which it
// went without because a track that moves just like it took its plot. Two
// tracks of one target show in this way; two targets each get a plot.
func (k *worker) noteTwins(taken []int) {
	if len(k.rows) == 1 {
		return
	}
	for _, l := range k.links {
		e, i := &k.window.entries[l.entry], k.rows[l.row].track
		if !l.twin || !e.due || e.track == none || e.track == i {
			continue
		}
		track, other := &k.tracks[i], &k.tracks[e.track]
		if taken[l.row] != assoc.Unassigned {
			track.eclipses = 0
			continue
		}
		inverse, _ := track.vv.Add(other.vv).Inverse()
		if other.confirmed() && inverse.Along(k.reaches[i].vel.Sub(k.reaches[e.track].vel)) < k.gate {
			if track.number < other.number { // the older number is the one to keep
				track = other
			}
			track.eclipses++
		}
	}
}
