package tracker

import (
	"cmp"
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// Limits on the work that a crowd can cause.
const (
	maxNear       = 1024 // plots that a track looks at in a step
	maxCandidates = 32   // of those, the nearest that it may take
	maxRivals     = 256  // tracks that one track may displace in an assignment
)

// reach bounds where a track can be. It is kept apart from the track, because
// every step runs through the reaches of all.
type reach struct {
	pos, vel models.Vec
	time     float64
	// The bound is a circle of radius + growth·dt, plus room for a manoeuvre.
	radius, growth float64
	holders        uint64 // the sensors that see the track
}

// coarseGate is the squared distance allowed by the cheap tests that come
// before the gate. They see only the mixture, whose unlikely modes reach further.
func (t *Tracker) coarseGate() float64 { return 1.5 * t.gate }

// setReach refreshes the reach of a track from its latest estimate.
func (t *Tracker) setReach(i int, e *imm.Estimate) {
	k, r := &t.tracks[i], &t.reaches[i]
	r.pos, r.vel, r.time = e.Pos, e.Vel, k.latest().time
	k.pp, k.pv, k.vv, k.turnRate = e.PP, e.PV.Add(e.PV.T()).Sym(), e.VV, e.TurnRate
	r.radius = math.Sqrt(t.coarseGate() * e.PP.Trace())
	r.growth = min(math.Sqrt(t.coarseGate()*e.VV.Trace()), t.config.MaxSpeed+math.Sqrt(e.Vel.Dot(e.Vel)))

	// A plot without altitude is placed as if at the assumed one.
	k.slack = 0
	if height := t.heightOf(k); height != t.config.AssumedAltitude {
		for _, s := range t.sensors {
			d := e.Pos.Sub(s.at)
			lift := math.Abs(square(height-s.Height) - square(t.config.AssumedAltitude-s.Height))
			k.slack = max(k.slack, lift/math.Sqrt(d.Dot(d)+lift+1))
		}
		r.radius += k.slack
	}
}

// tracksPerJob is the share of the search that a worker takes at a time.
const tracksPerJob = 16

// findClusters pairs each track with the plots that it might take, and groups
// the pairs into independent clusters.
func (t *Tracker) findClusters() {
	w := &t.window
	w.pairs = w.pairs[:0]
	t.crew.workers[0].search(0, len(t.tracks))
	_ = t.clusters.Split(len(t.tracks), len(w.entries), w.pairs) // the indices are our own
}

// search finds the candidates of a range of tracks.
func (k *worker) search(from, to int) {
	w, s := &k.window, k.window.sensor
	sigmas := math.Sqrt(k.coarseGate())
	margin := sigmas*w.blur + wildReach(s, s.farthest)
	foreign := sigmas * math.Sqrt(max(w.biasDoubt.X, w.biasDoubt.Y*square(s.farthest)))
	for i := from; i < to; i++ {
		// Between the plots of a pass and those of the next, there are none.
		since := w.middle - s.passes[i].last
		if since > 2*w.spread+s.step() && since < s.period/2-w.spread {
			continue
		}
		r := &k.reaches[i]
		dt := w.middle - r.time
		centre := assoc.Point(r.pos.Add(r.vel.Scale(dt)))
		dt = math.Abs(dt) + w.spread
		radius := r.radius + dt*min(r.growth+dt*sigmas*k.agility/2, 2*k.config.MaxSpeed) +
			w.spread*(math.Abs(r.vel.X)+math.Abs(r.vel.Y))
		if r.holders&^s.bit() != 0 {
			radius += foreign
		}
		if w.grid.MayReach(centre, radius+margin) {
			k.pair(i, centre, radius+sigmas*w.blur)
		}
	}
}

// wildReach returns how far off, in metres, a wild plot at a range may lie.
func wildReach(s *sensor, distance float64) float64 {
	return 3 * math.Sqrt(square(wildSigmas)*(s.rangeVar+s.bearingVar*square(distance))+square(wildBearing*models.Degree*distance))
}

// pair adds the candidates of one track. If the beam is on it and nothing is
// near, it looks further for a wild plot.
func (k *worker) pair(i int, centre assoc.Point, radius float64) {
	w, s := &k.window, k.window.sensor
	first := len(w.pairs)
	k.near = w.grid.Near(k.near[:0], centre, radius, maxNear)
	for _, j := range k.near {
		if distance := k.roughDistance(i, &w.entries[j]); distance < k.coarseGate() {
			w.pairs = append(w.pairs, assoc.Pair{Row: i, Column: j, Cost: distance})
		}
	}
	if len(w.pairs) == first && math.Abs(s.passes[i].due-w.middle) < w.spread+s.step() && k.tracks[i].hits > 1 {
		distance, _ := models.Sight(s.at, models.Vec(centre))
		k.near = w.grid.Near(k.near[:0], centre, radius+wildReach(s, distance), maxNear)
		for _, j := range k.near {
			w.pairs = append(w.pairs, assoc.Pair{Row: i, Column: j, Cost: k.roughDistance(i, &w.entries[j])})
		}
	}
	if len(w.pairs) > first+maxCandidates {
		slices.SortFunc(w.pairs[first:], func(a, b assoc.Pair) int { return cmp.Compare(a.Cost, b.Cost) })
		w.pairs = w.pairs[:first+maxCandidates]
	}
}

// roughDistance is a squared Mahalanobis distance of a plot from a track that
// flies straight on, with room for any manoeuvre.
func (t *Tracker) roughDistance(i int, e *entry) float64 {
	k, r, w := &t.tracks[i], &t.reaches[i], &t.window
	dt := e.Time - r.time
	miss := e.polar.Position().Sub(r.pos.Add(r.vel.Scale(dt)))
	z := e.polar
	if r.holders&^w.sensor.bit() != 0 {
		z.RangeVar += w.biasDoubt.X
		z.BearingVar += w.biasDoubt.Y
	}
	if !e.Altitude.Valid {
		z.RangeVar += square(k.slack)
	}
	manoeuvre := square(t.agility * dt * dt / 2)
	cov := k.pp.Add(k.pv.Scale(dt)).Add(k.vv.Scale(dt * dt)).Add(z.Covariance(z.Range, z.Direction))
	inverse, _ := cov.Add(models.Sym{XX: manoeuvre, YY: manoeuvre}).Inverse()
	return inverse.Along(miss)
}
