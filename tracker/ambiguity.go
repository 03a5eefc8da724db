package tracker

// This file deals with confirmed tracks that want the same plots.

var kDoubtful = knob("doubtful", 0.1)

// maxAbstentions is how many passes in a row a track may leave its plot alone.
const maxAbstentions = 2

// reviewRivals looks at each confirmed track that could have had the plot of
// another. It counts the eclipses of twins, and calls off close decisions
// between tracks that cross: those will be apart again soon, and a scan of
// coasting costs less than a swap.
func (k *worker) reviewRivals() {
	for _, l := range k.links {
		e, rival := &k.window.entries[l.entry], &k.rows[l.row]
		if !l.takes || !e.due || e.row == none || e.row == l.row {
			continue
		}
		winner := &k.rows[e.row]
		if !k.tracks[rival.track].confirmed() || !k.tracks[winner.track].confirmed() {
			continue
		}
		if k.moveAlike(rival.track, winner.track) {
			k.noteTwins(rival, winner, l.inGate)
		} else if k.swapOdds(l, rival, winner) > kDoubtful && k.tracks[winner.track].waited < maxAbstentions {
			winner.abstains = true
			if rival.link == none {
				rival.abstains = true
			}
		}
	}
}

func (t *Tracker) moveAlike(i, j int) bool {
	inverse, _ := t.tracks[i].vv.Add(t.tracks[j].vv).Inverse()
	return inverse.Along(t.reaches[i].vel.Sub(t.reaches[j].vel)) < kAlike
}

var kAlike = knob("alike", 12)

// swapOdds returns the odds that the rival should have had the plot of link l,
// and the winner the rival's plot or none.
func (k *worker) swapOdds(l link, rival, winner *row) float64 {
	odds := l.ratio / k.links[winner.link].ratio
	if rival.link == none {
		return odds * rival.weight / winner.weight
	}
	left := k.links[rival.link]
	back := 1 / winner.weight
	for _, other := range k.links[winner.first:winner.end] {
		if other.entry == left.entry {
			back += other.ratio
		}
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
