package tracker

import (
	"cmp"
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// Limits on the work that a crowd can cause.
const (
	maxNear       = 1024 // plots that a track looks at in a step
	maxCandidates = 32   // of those, the nearest that it may take
	maxRivals     = 256  // tracks that one track may displace in an assignment
)

const tracksPerJob = 32

// findClusters pairs each track with the plots that it might take, and groups
// the pairs into independent clusters. It returns how many have a plot that is due.
func (t *Tracker) findClusters() int {
	w := &t.window
	jobs := (len(t.tracks) + tracksPerJob - 1) / tracksPerJob
	w.found = slices.Grow(w.found[:0], jobs)[:jobs]
	clear(w.found)
	for _, k := range t.crew.workers {
		k.pairs = k.pairs[:0]
	}
	t.crew.share(t, jobs, (*worker).search)
	w.pairs = w.pairs[:0]
	for _, pairs := range w.found {
		w.pairs = append(w.pairs, pairs...)
	}

	_ = t.clusters.Split(len(t.tracks), len(w.entries), w.pairs) // the indices are our own
	w.ripe = w.ripe[:0]
	for c := range t.clusters.Len() {
		for _, p := range t.clusters.At(c) {
			if w.due[p.Column] {
				w.ripe = append(w.ripe, t.clusters.At(c))
				break
			}
		}
	}
	return len(w.ripe)
}

// search finds the candidates of some blocks of tracks.
func (k *worker) search(from, to int) {
	if from == to {
		return
	}
	const ahead = 12 // tracks
	w, s := &k.window, k.window.sensor
	first, end := from*tracksPerJob, min(to*tracksPerJob, len(k.tracks))
	k.nearby = w.wedge.touching(k.nearby, k.bounds[first:end], first, wildReach(s, 0))
	start := len(k.pairs)
	for n := -ahead; n < len(k.nearby); n++ {
		if n+ahead < len(k.nearby) {
			cache.Fetch(&k.tracks[k.nearby[n+ahead]].reach)
			cache.Fetch(&s.passes[k.nearby[n+ahead]])
		}
		if n >= 0 {
			k.pair(k.nearby[n])
		}
	}
	w.found[from] = k.pairs[start:]
}

// pair adds the candidates of one track. If the beam is on it and nothing is
// near, it looks further for a wild plot.
func (k *worker) pair(i int) {
	w, s, r := &k.window, k.window.sensor, &k.tracks[i].reach
	// Between the plots of one pass and those of the next, there are none.
	if since := w.middle - s.passes[i].last; since > 2*w.spread+s.step() && since < s.period/2-w.spread {
		return
	}
	dt := w.middle - r.time
	centre := r.pos.Add(r.vel.Scale(dt))
	dt = math.Abs(dt) + w.spread
	radius := w.sigmas*w.blur + r.radius + dt*min(r.growth+dt*w.sigmas*k.agility/2, 2*k.config.MaxSpeed) +
		w.spread*(math.Abs(r.vel.X)+math.Abs(r.vel.Y))
	if r.holders&^s.bit() != 0 {
		radius += w.sigmas * math.Sqrt(max(w.biasDoubt.X, w.biasDoubt.Y*square(s.farthest)))
	}

	first := len(k.pairs)
	k.near = w.grid.Near(k.near[:0], assoc.Point(centre), radius, maxNear)
	for _, j := range k.near {
		if distance := k.roughDistance(r, &w.blips[j]); distance < k.coarseGate() {
			k.pairs = append(k.pairs, assoc.Pair{Row: i, Column: j, Cost: distance})
		}
	}
	if len(k.pairs) == first && within(s.dues[i], w.middle-w.spread-s.step(), w.cut+s.step()/8) && k.tracks[i].hits > 1 {
		distance, _ := models.Sight(s.at, centre)
		k.near = w.grid.Near(k.near[:0], assoc.Point(centre), radius+wildReach(s, distance), maxNear)
		for _, j := range k.near {
			if e := &w.blips[j]; k.roughlyWild(r, e) {
				k.pairs = append(k.pairs, assoc.Pair{Row: i, Column: j, Cost: k.roughDistance(r, e)})
			}
		}
	}
	if len(k.pairs) > first+maxCandidates {
		slices.SortFunc(k.pairs[first:], func(a, b assoc.Pair) int { return cmp.Compare(a.Cost, b.Cost) })
		k.pairs = k.pairs[:first+maxCandidates]
	}
}

// wildReach returns how far off, in metres, a wild plot at a range may lie.
func wildReach(s *sensor, distance float64) float64 {
	return 3 * math.Sqrt(wildRangeVar(s)+wildBearingVar(s)*square(distance))
}

// blip is what the search needs to know of a plot, in one cache line.
type blip struct {
	at, direction  models.Vec
	time, distance float64
	rangeVar       float64 // m²; negative if the plot's altitude is not known
	acrossVar      float64 // m²
}

// roughDistance is a squared Mahalanobis distance of a plot from a track that
// flies straight on, with room for any manoeuvre.
func (t *Tracker) roughDistance(r *reach, b *blip) float64 {
	w, dt := &t.window, b.time-r.time
	along, across := b.rangeVar, b.acrossVar
	if along < 0 {
		along = square(r.slack) - along
	}
	if r.holders&^w.sensor.bit() != 0 {
		along += w.biasDoubt.X
		across += w.biasDoubt.Y * square(b.distance)
	}
	even := across + square(t.agility*dt*dt/2)
	pos, cov := r.at(b.time)
	inverse, _ := cov.Add(b.direction.Square().Scale(along - across)).Add(models.Sym{XX: even, YY: even}).Inverse()
	return inverse.Along(b.at.Sub(pos))
}

// roughlyWild reports whether a plot may be a wild one of a track.
func (t *Tracker) roughlyWild(r *reach, b *blip) bool {
	wild, s := *b, t.window.sensor
	wild.rangeVar += math.Copysign(wildRangeVar(s), b.rangeVar)
	wild.acrossVar += wildBearingVar(s) * square(b.distance)
	return t.roughDistance(r, &wild) < manoeuvreGate*t.coarseGate()
}
