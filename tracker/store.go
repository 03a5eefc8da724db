package tracker

import (
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// usualHistory is how many fixes a track of one sensor needs around a miss.
const usualHistory = 3

// stock is memory for the histories of tracks to come. It is taken from the
// system in ever larger lots, and then passes from track to track.
type stock struct {
	fixes      []fix
	hypotheses imm.Belief
	lot        int
}

// newHistory returns an empty history with room for so many fixes.
func (k *worker) newHistory(size int) []fix {
	const smallestLot, largestLot = 4 * maxHistory, 25_000 // fixes
	s, modes := &k.stock, len(k.config.Motion.Modes)
	if len(s.fixes) < size {
		s.lot = min(max(2*s.lot, smallestLot), largestLot)
		s.fixes, s.hypotheses = make([]fix, s.lot), make(imm.Belief, s.lot*modes)
		cache.Concentrate(s.fixes)
		cache.Concentrate(s.hypotheses)
	}
	history := s.fixes[:size:size]
	for i := range history {
		history[i].belief, s.hypotheses = s.hypotheses[:modes:modes], s.hypotheses[modes:]
	}
	s.fixes = s.fixes[size:]
	return history[:0]
}

// widened returns a full history with room for more. Its beliefs carry over.
func (k *worker) widened(history []fix) []fix {
	return append(k.newHistory(min(2*len(history)+2, maxHistory)), history...)
}

// addTrack appends a blank track, reusing the memory of one that has ended.
func (t *Tracker) addTrack() int {
	i := len(t.tracks)
	t.tracks = extended(t.tracks)
	history := t.tracks[i].history
	if history == nil {
		history = t.crew.lead(t).newHistory(usualHistory)
	}
	t.tracks[i] = track{history: history[:0]}
	t.bounds = append(t.bounds, bound{})
	for _, s := range t.sensors {
		s.addTrack()
	}
	t.fetchBlank()
	return i
}

// extended returns a slice with one more element, which may be an old one.
func extended[T any](s []T) []T {
	if len(s) == cap(s) {
		wider := make([]T, len(s), len(s)+len(s)/2+16)
		cache.Concentrate(wider)
		copy(wider, s)
		s = wider
	}
	return s[:len(s)+1]
}

// removeEnded fills the place of each ended track with the last track.
func (t *Tracker) removeEnded() {
	slices.Sort(t.ended)
	for _, i := range slices.Backward(t.ended) {
		last := len(t.tracks) - 1
		spare := track{history: t.tracks[i].history}
		t.tracks[i] = t.tracks[last]
		t.tracks[last] = spare
		t.tracks = t.tracks[:last]
		t.bounds = fillWithLast(t.bounds, i)
		for _, s := range t.sensors {
			s.dues, s.passes, s.trails = fillWithLast(s.dues, i), fillWithLast(s.passes, i), fillWithLast(s.trails, i)
		}
	}
	t.ended = t.ended[:0]
}

func fillWithLast[T any](s []T, i int) []T {
	s[i] = s[len(s)-1]
	return s[:len(s)-1]
}
