package tracker

import "github.com/immtrack/immtrack/tracker/internal/cache"

// lookAhead is how many turns before its own a track starts to be fetched.
const lookAhead = 3

// fetchAhead loads what the tracks after turn n of so many will need. A track
// leads to its fixes and they to their beliefs, so each comes a turn later.
func (t *Tracker) fetchAhead(s *sensor, n, count int, trackOf func(turn int) int) {
	if turn := n + 3; turn < count {
		i := trackOf(turn)
		cache.Fetch(&t.tracks[i])
		cache.Fetch(&s.trails[i])
		cache.Fetch(&s.passes[i])
	}
	if turn := n + 2; turn >= 0 && turn < count {
		cache.FetchAll(t.tracks[trackOf(turn)].history)
	}
	if turn := n + 1; turn >= 0 && turn < count {
		history := t.tracks[trackOf(turn)].history
		cache.FetchAll(history[len(history)-1].belief)
		cache.FetchAll(history[0].belief) // which the next fix overwrites
	}
}

// fetchPlot loads what is read and written for an entry of the window.
func (t *Tracker) fetchPlot(index int) {
	e := &t.window.entries[index]
	cache.Fetch(e)
	cache.Fetch(e.sighting)
	cache.Fetch(&t.window.hits[index])
}
