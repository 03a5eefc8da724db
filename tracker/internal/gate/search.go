package gate

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Limits on the work that a crowd can cause.
const (
	maxNear       = 1024 // plots that a track looks at in a step
	maxCandidates = 32   // of those, the nearest that it may take
)

// outlierReach is how many times their scale outliers are looked for.
const outlierReach = 3

// Search pairs tracks with the plots that they might take. Each worker has one.
type Search struct {
	Window *Window

	tracks, near []int
	pairs        []assoc.Pair
}

// coarsePlot is what the search needs to know of a plot, in one cache line.
type coarsePlot struct {
	at, direction  models.Vec
	time, distance float64
	rangeVar       float64 // m²; negative if the plot's altitude is not known
	acrossVar      float64 // m²
}

// Reset forgets the pairs of the last window.
func (f *Search) Reset() { f.pairs = f.pairs[:0] }

// Find does a range of the window's jobs.
func (f *Search) Find(from, to int) {
	if from == to {
		return
	}
	const ahead = 12 // tracks
	w := f.Window
	margin := w.outlierRadius(0)
	f.tracks = w.Store.Touching(f.tracks, from*tracksPerJob, min(to*tracksPerJob, len(w.Store.Tracks)), &w.wedge, margin)
	if w.Sensor.Spec.Position {
		f.tracks = slices.DeleteFunc(f.tracks, func(i int) bool { return !w.concerns(i, margin) })
	}
	start := len(f.pairs)
	for n := -ahead; n < len(f.tracks); n++ {
		if n+ahead < len(f.tracks) {
			w.Store.FetchReach(f.tracks[n+ahead])
		}
		if n >= 0 {
			f.pair(f.tracks[n])
		}
	}
	w.found[from] = f.pairs[start:]
}

// pair adds the candidates of one track. If the sensor is looking at it and
// nothing is near, it searches further for an outlier.
func (f *Search) pair(i int) {
	w := f.Window
	s, k := w.Sensor, w.Store.Tracks[i]
	if s.Spec.Position && f.pairByKey(i) {
		return
	}
	long, key := k.CoastsLong(), measure.Key(0)
	if long {
		key = w.Store.KeyOf(i)
	}
	centre, radius := w.circle(k)
	first, least := len(f.pairs), math.Inf(1)
	f.near = w.grid.Near(f.near[:0], assoc.Point(centre), max(radius, k.Echoes), maxNear)
	for _, j := range f.near {
		p := &w.coarse[j]
		distance, _ := w.roughDistance(k, p, long && (key == 0 || key != w.Plots[j].Key()))
		if offset := p.at.Sub(centre); distance < w.coarseGate() || offset.Dot(offset) < k.Echoes*k.Echoes && !w.Plots[j].Replied {
			f.pairs, least = append(f.pairs, assoc.Pair{Row: i, Column: j, Cost: distance}), min(least, distance)
		}
	}
	switch count := len(f.pairs) - first; {
	case least >= w.coarseGate() && w.looksAt(i) && k.Hits > 1 && (!long || key != 0):
		f.pairs = f.pairs[:first]
		f.pairOutliers(i, centre, radius)
	case count > 1 && w.large() && k.Echoes == 0: // a plot that fits a hundred times worse than another only joins clusters up
		const worse = 9.2
		f.pairs = f.pairs[:first+len(slices.DeleteFunc(f.pairs[first:], func(p assoc.Pair) bool { return p.Cost > least+worse }))]
	}
	if len(f.pairs) > first+maxCandidates {
		moveCheapestFirst(f.pairs[first:], maxCandidates)
		f.pairs = f.pairs[:first+maxCandidates]
	}
}

// pairOutliers adds the plots that may be outliers or echoes of a track, whose gate lies within a circle.
func (f *Search) pairOutliers(i int, centre models.Vec, radius float64) {
	w := f.Window
	k := w.Store.Tracks[i]
	distance, _ := models.Sight(w.Sensor.At, centre)
	f.near = w.grid.Near(f.near[:0], assoc.Point(centre), max(radius+w.outlierRadius(distance), k.Echoes), maxNear)
	for _, j := range f.near {
		p := &w.coarse[j]
		if distance, det := w.roughDistance(k, p, false); w.mayBeOutlier(k, &w.Plots[j], distance, det) || p.at.Sub(centre).Dot(p.at.Sub(centre)) < k.Echoes*k.Echoes {
			f.pairs = append(f.pairs, assoc.Pair{Row: i, Column: j, Cost: distance})
		}
	}
}

// pairByKey adds the positions that a track's own target sent, as far as it can
// have got there, and reports whether there are any.
func (f *Search) pairByKey(i int) bool {
	w := f.Window
	k, first := w.Store.Tracks[i], len(f.pairs)
	for j := w.lastFrom(w.Store.KeyOf(i)); j != track.None && len(f.pairs) < first+maxCandidates; j = w.Plots[j].sibling {
		p := &w.coarse[j]
		distance, _ := models.Sight(k.Pos, p.at)
		if distance < k.TopSpeed*math.Abs(p.time-k.Time)+k.Radius+k.Size()+w.outlierRadius(0) {
			f.pairs = append(f.pairs, assoc.Pair{Row: i, Column: j})
		}
	}
	return len(f.pairs) > first
}

// circle returns one that holds every plot of the window that may be in a track's gate.
func (w *Window) circle(k *track.Track) (centre models.Vec, radius float64) {
	dt := w.middle - w.bias.Time - k.Time
	centre = k.Pos.Add(k.Vel.Scale(dt))
	dt = math.Abs(dt) + w.spread
	radius = w.sigmas*w.blur + k.Radius + dt*min(k.Growth+dt*w.sigmas*w.Model.Agility/2, max(k.Growth, beyond*k.TopSpeed+math.Abs(k.Vel.X)+math.Abs(k.Vel.Y))) +
		w.spread*(math.Abs(k.Vel.X)+math.Abs(k.Vel.Y))
	if k.HeldByOthers(w.Sensor.Index) {
		radius += w.sigmas * math.Sqrt(k.Mismatch(k.With(w.Sensor.Index))+max(w.biasVar.Range, w.biasVar.Bearing*measure.Square(w.biasReach))+w.biasVar.Time*k.Vel.Dot(k.Vel))
	}
	return centre, radius
}

// looksAt reports whether the sensor should see a track within the window.
func (w *Window) looksAt(i int) bool {
	s := w.Sensor
	due := w.Store.Dues[s.Index][i]
	if s.Uneven() { // it may at any time; but a key finds its own outliers
		return due != store.Never && (!s.Spec.Position || w.Store.KeyOf(i) == 0)
	}
	return due >= w.middle-w.spread-s.Step() && due <= w.Cut+s.Step()/8
}

// outlierRadius returns how far off, in m, an outlier at a range may lie.
func (w *Window) outlierRadius(distance float64) float64 {
	rangeVar, bearingVar := w.Sensor.OutlierVar()
	return outlierReach * math.Sqrt(rangeVar+bearingVar*measure.Square(distance))
}

// roughDistance is a squared Mahalanobis distance of a plot from a track that
// flies straight on, with room for any manoeuvre unless it must be straight.
func (w *Window) roughDistance(k *track.Track, p *coarsePlot, straight bool) (distance, det float64) {
	dt := p.time - k.Time
	along, across := p.rangeVar, p.acrossVar
	if along < 0 {
		along = measure.Square(k.Slack) - along
	}
	if k.HeldByOthers(w.Sensor.Index) {
		anyWay := w.biasVar.Time*k.Vel.Dot(k.Vel) + k.Mismatch(k.With(w.Sensor.Index))
		along, across = along+w.biasVar.Range+anyWay, across+w.biasVar.Bearing*measure.Square(p.distance)+anyWay
		if w.Sensor.Spec.Position { // the radar may lie any way
			along = max(along, across)
			across = along
		}
	}
	even := across + measure.Square(w.Model.Agility*dt*dt/2)
	if straight {
		even = across + w.Model.Straying(dt)
	}
	pos, cov := k.At(p.time)
	inverse, det := cov.Add(p.direction.Square().Scale(along - across)).Add(models.Sym{XX: even, YY: even}).Inverse()
	return inverse.Along(p.at.Sub(pos)), det
}

// mayBeOutlier reports whether the Cauchy tail of a track's likelihood can matter against the
// clutter, at a plot with a rough distance and the determinant of its inverse covariance.
func (w *Window) mayBeOutlier(k *track.Track, p *Plot, distance, det float64) bool {
	const margin, byReply = 10, 300 // factors: for the roughness, and for what a reply may say
	tail := margin * w.Sensor.OutlierChance * (1 + k.With(w.Sensor.Index).BearingNoise.Excess())
	if p.Replied {
		tail *= byReply
	}
	return tail*tail*det > k.Clutter*k.Clutter*distance*distance*distance
}
