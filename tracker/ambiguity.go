package tracker

import "math"

// This file deals with confirmed tracks that want the same plots.

const (
	closeOdds      = 0.1 // of the second-best assignment, above which a decision is close
	maxAbstentions = 2   // passes in a row in which a track may leave its plot alone
	alike          = 8   // squared Mahalanobis distance within which velocities are the same
)

// reviewRivals looks at each confirmed track that could have had the plot of
// another. It counts the eclipses of twins, and calls off close decisions
// between tracks that cross: those will be apart again soon, and a scan of
// coasting costs less than a swap.
func (k *worker) reviewRivals() {
	for i, l := range k.links {
		e, rival := &k.window.entries[l.entry], &k.rows[l.row]
		if !l.takes || !k.window.due[l.entry] || e.row == none || e.row == l.row {
			continue
		}
		winner := &k.rows[e.row]
		if !k.tracks[rival.track].confirmed() || !k.tracks[winner.track].confirmed() {
			continue
		}
		a, b := &k.tracks[rival.track].earlier, &k.tracks[winner.track].earlier
		switch inverse, _ := a.vv.Add(b.vv).Inverse(); {
		case inverse.Along(a.vel.Sub(b.vel)) < alike:
			k.noteTwins(rival, winner, l.inGate)
			k.keepFormation(i, a, b)
		case k.swapOdds(l, rival, winner) > closeOdds && k.tracks[winner.track].waited < maxAbstentions:
			winner.abstains = true
			rival.abstains = rival.abstains || rival.link == none
		}
	}
}

// keepFormation swaps the plots of two tracks that flew side by side, a and b,
// if that keeps them on their sides. When both turn at once, each filter alone
// would rather have one of them fly straight on and the other leap across.
// The link is from a to b's plot.
func (k *worker) keepFormation(link int, a, b *course) {
	theirs := &k.window.entries[k.links[link].entry]
	rival, winner := &k.rows[k.links[link].row], &k.rows[theirs.row]
	if rival.link == none {
		return
	}
	ours := &k.window.entries[k.links[rival.link].entry]
	back := k.linkTo(winner, k.links[rival.link].entry)
	if back == none || !k.links[back].takes {
		return
	}
	z := &ours.polar
	posA, covA := a.at(ours.Time)
	posB, covB := b.at(ours.Time)
	inverse, _ := covA.Add(covB).Add(z.Covariance(z.Range, z.Direction).Scale(2)).Inverse()
	was, is := posA.Sub(posB), z.Position().Sub(theirs.polar.Position())
	const clearly = 4 // in χ²
	said := k.links[rival.link].evidence * k.links[winner.link].evidence / (k.links[link].evidence * k.links[back].evidence)
	if inverse.Along(is.Add(was))+clearly+2*math.Log(said) < inverse.Along(is.Sub(was)) {
		rival.link, winner.link = link, back
		ours.row, theirs.row = theirs.row, ours.row
	}
}

// linkTo returns a row's link to an entry, or none.
func (k *worker) linkTo(r *row, entry int) int {
	for i := r.first; i < r.end; i++ {
		if k.links[i].entry == entry {
			return i
		}
	}
	return none
}

// swapOdds returns the odds that the rival should have had the plot of link l,
// and the winner the rival's plot or none.
func (k *worker) swapOdds(l link, rival, winner *row) float64 {
	odds := l.ratio / k.links[winner.link].ratio
	if rival.link == none {
		return odds * rival.weight / winner.weight
	}
	left := k.links[rival.link]
	back := 1 / winner.weight
	if i := k.linkTo(winner, left.entry); i != none {
		back += k.links[i].ratio
	}
	return odds * back / left.ratio
}

// maxEclipses is the count at which a twin is dropped.
const maxEclipses = 5

// noteTwins counts the passes in which two tracks that move alike had only one
// plot between them. Two tracks of one target show in this way, while two
// targets in formation mostly get a plot each, which counts down faster.
func (k *worker) noteTwins(rival, winner *row, inGate bool) {
	younger := &k.tracks[rival.track]
	if other := &k.tracks[winner.track]; other.number > younger.number {
		younger = other
	}
	if rival.link != none {
		younger.eclipses = max(younger.eclipses-1, 0)
	} else if inGate {
		younger.eclipses++
	}
}
