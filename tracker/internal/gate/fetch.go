package gate

import (
	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// Fetcher loads tracks and their plots a few turns before they are needed. It
// changes no result.
type Fetcher struct {
	Window *Window

	queue []assoc.Pair
	turn  int
}

const lookAhead = 4 // turns

// Reset empties the queue.
func (f *Fetcher) Reset() { f.queue, f.turn = f.queue[:0], -lookAhead }

// Queue adds a turn for each pair of a track and a plot.
func (f *Fetcher) Queue(pairs ...assoc.Pair) { f.queue = append(f.queue, pairs...) }

// Next says that a turn is about to be taken.
func (f *Fetcher) Next() {
	w := f.Window
	for turn := max(f.turn, 0) + 1; f.turn < turn; f.turn++ {
		if p, ok := f.ahead(lookAhead); ok {
			w.Store.Fetch(p.Row, 0)
			cache.Fetch(&w.Plots[p.Column])
		}
		if p, ok := f.ahead(lookAhead - 1); ok {
			w.Store.Fetch(p.Row, 1)
			cache.Fetch(w.Plots[p.Column].Plot)
		}
		if p, ok := f.ahead(lookAhead - 2); ok {
			w.Store.Fetch(p.Row, 2)
		}
	}
}

// Outputs loads what the next turn will overwrite, and returns its plot. It is a
// call of its own, as a processor drops requests when too many come at once.
func (f *Fetcher) Outputs() (plot int, ok bool) {
	p, ok := f.ahead(0)
	if ok {
		f.Window.Store.FetchSpare(p.Row)
	}
	return p.Column, ok
}

func (f *Fetcher) ahead(turns int) (assoc.Pair, bool) {
	if at := f.turn + turns; at >= 0 && at < len(f.queue) {
		return f.queue[at], true
	}
	return assoc.Pair{}, false
}
