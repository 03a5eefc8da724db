package tracker

import (
	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// fetcher loads tracks, and their plots, a few turns before they are needed. A
// track leads to its fixes and they to their beliefs, so each comes a turn later.
type fetcher struct {
	queue []assoc.Pair // Column is none if there is no plot
	turn  int
}

const lookAhead = 4 // turns

func (f *fetcher) reset() { f.queue, f.turn = f.queue[:0], -lookAhead }

// next says that a turn is about to be taken.
func (f *fetcher) next(t *Tracker, s *sensor) {
	w := &t.window
	for turn := max(f.turn, 0) + 1; f.turn < turn; f.turn++ {
		if p, ok := f.ahead(lookAhead); ok {
			cache.Fetch(&t.tracks[p.Row])
			cache.Fetch(&s.trails[p.Row])
			cache.Fetch(&s.passes[p.Row])
			if p.Column != none {
				cache.Fetch(&w.entries[p.Column])
			}
		}
		if p, ok := f.ahead(lookAhead - 1); ok {
			cache.FetchAll(t.tracks[p.Row].history)
			if p.Column != none {
				cache.Fetch(w.entries[p.Column].sighting)
				s.clutter.Fetch(w.entries[p.Column].spot)
			}
		}
		if p, ok := f.ahead(lookAhead - 2); ok {
			cache.FetchAll(t.tracks[p.Row].latest().belief)
		}
	}
}

func (f *fetcher) ahead(turns int) (assoc.Pair, bool) {
	if at := f.turn + turns; at >= 0 && at < len(f.queue) {
		return f.queue[at], true
	}
	return assoc.Pair{}, false
}

// outputs loads what the next turn will overwrite. It is a call of its own, as
// a processor drops requests when too many come at once.
func (f *fetcher) outputs(t *Tracker) {
	if p, ok := f.ahead(0); ok {
		if history := t.tracks[p.Row].history; len(history) > 1 {
			cache.FetchAll(history[0].belief)
		}
		cache.Fetch(&t.window.hits[p.Column])
	}
}

// fetchBlank loads the memory that the next new track will get.
func (t *Tracker) fetchBlank() {
	if spare := t.tracks[len(t.tracks):cap(t.tracks)]; len(spare) > 1 {
		cache.Fetch(&spare[1])
		if history := spare[0].history; cap(history) > 0 {
			cache.FetchAll(history[:1][0].belief)
		}
	}
}
