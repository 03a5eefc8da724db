package calibrate

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// intensity estimates that of a Poisson process in the plane, per m² and scan, from
// its nearest events (Loftsgaarden and Quesenberry, 1965). It needs no cell size,
// and the ages of those events show whether they have only just begun to come.
type intensity struct {
	events
	now float64 // scans since the oldest event that may be kept
}

// pass lets so many scans go by. Once the events span a memory, in scans, the
// older half are forgotten. Where there are many, a few scans show all there is to see.
func (m *intensity) pass(scans, memory float64) {
	const many, few = 1 << 14, 8 // events; scans
	if m.now += scans; m.now > memory || m.count > many && m.now > few || m.count >= mostEvents {
		half := tagOf(m.now/2, 0)
		m.now -= half.scan()
		m.rebuild(func(e *event) (kept bool) {
			kept, e.tag = e.tag >= half, e.tag-half
			return kept
		})
	}
}

// add notes an event that happens now, or a share of one.
func (m *intensity) add(at models.Vec, share float64) {
	m.insert(event{float32(at.X), float32(at.Y), tagOf(m.now, share)})
}

// retract takes the weight off the events within a distance, in m, of a point that are about so many scans old, and returns it.
func (m *intensity) retract(at models.Vec, distance, age float64) (weight float64) {
	if m.count == 0 {
		return 0
	}
	var sum tag
	m.visit(0, square{reach: rootReach}, at, distance, func(events []event) {
		for i, e := range events {
			if d := at.Sub(models.Vec{X: float64(e.x), Y: float64(e.y)}); d.Dot(d) < distance*distance && math.Abs(m.now-e.tag.scan()-age) < 0.5 {
				sum, events[i].tag = sum+e.tag&wholeWeight, e.tag&^wholeWeight
			}
		}
	})
	return float64(sum) / wholeWeight
}

// query says what is known of the events at a point.
type query struct {
	cell float64 // m²: events any closer together are at one place
	// A target gives so many events a scan, and its latest lie within a squared distance in m².
	target, close float64
	// Events older than so many scans count for only a share.
	age, share float64
	// Above a density, a clump within a size in m may be a large object; or 0.
	dense, size float64
}

// at returns the intensity at a point, or 0 if there are too few events to tell. Clump is that
// from fewer events, as far as they are more than a target could give.
func (m *intensity) at(point models.Vec, q *query) (all, clump float64) {
	const recent = 4 // scans, in which the first plots of a slow target must not hide its next
	if m.count < 2 {
		return 0, 0
	}
	s := search{close: float32(q.close), recent: tagOf(max(m.now-recent, 0), 0)}
	m.nearest(&s, point)
	var weights, ages float64
	if s.asideWeight > 0 {
		scans, weight := max(m.now-s.oldest.scan(), 1), float64(s.asideWeight)/wholeWeight
		if scans > q.age {
			weight -= weight * (1 - q.share) / scans
		}
		weights = max(weight-q.target*scans, 0)
		clump = weights / (scans * math.Pi * q.close)
	}
	for i, near := range s.nearest {
		if near == noNeighbour {
			break
		}
		age, weight := m.now-near.tag().scan(), near.tag().weight()
		if age > q.age {
			weight *= q.share
		}
		ages += age
		scans := max(2*ages*reciprocals[i]-0.5, 1) // over which they came, at an even pace
		if excess, last := weights+weight-max(q.target*scans, 1), i == neighbours-1; excess > 0 || last {
			exposure := scans * max(math.Pi*float64(near.distance()), q.cell)
			if clump = max(clump, excess/exposure); last { // which only bounds the area
				all = weights / exposure
			}
		}
		weights += weight
	}
	if float64(s.nearest[neighbours-1].distance()) < q.size*q.size/4 && all > q.dense && m.isPassing(point, ages/neighbours, q.size) {
		return 0, 0
	}
	return all, clump
}

// roughlyAt returns the intensity at a point from the counts in its leaf and those beside it, whichever is
// more. It takes a fifth of the time. The shape of the tree follows from the events, so a restore keeps it.
func (m *intensity) roughlyAt(point models.Vec, q *query) float64 {
	const fewest = 4 // events in the leaf
	if m.count == 0 {
		return 0
	}
	node, own, area := m.nodeAt(point)
	if node[own] == 0 || m.leaves[-1-node[own]].count < fewest {
		return 0
	}
	var weights, first, ticks, around tag
	l, old := &m.leaves[-1-node[own]], tagOf(max(m.now-q.age, 0), 0)
	for _, e := range l.events[:l.count] {
		if weights, ticks = weights+e.tag&wholeWeight, ticks+e.tag>>weightBits; e.tag < old {
			first += e.tag & wholeWeight
		}
	}
	for _, child := range node {
		if child < 0 {
			around += tag(m.leaves[-1-child].count)
		} else if child > 0 {
			around += 2 * leafSize
		}
	}
	count := float64(l.count)
	scans := max(2*(m.now-float64(ticks)/ticksPerScan/count)-0.5, 1)
	return (float64(weights) - (1-q.share)*float64(first)) * max(float64(around)/4/count, 1) / (wholeWeight * scans * max(area, q.cell))
}

// isPassing reports whether events of a mean age in scans are more likely the echoes of an object of
// at most a size in m, which passes a point. They have come only lately, and are few for a shower.
func (m *intensity) isPassing(point models.Vec, age, size float64) bool {
	const watched, young, few = 10, 0.2, 10 // scans; share of them; events in the last
	if m.now < watched || age > young*m.now {
		return false
	}
	count, since := 0, tagOf(m.now-1, 0)
	m.visit(0, square{reach: rootReach}, point, size, func(events []event) {
		for _, e := range events {
			if e.tag >= since && max(math.Abs(float64(e.x)-point.X), math.Abs(float64(e.y)-point.Y)) < size {
				count++
			}
		}
	})
	return count <= few
}

var reciprocals = func() (r [neighbours]float64) {
	for i := range r {
		r[i] = 1 / float64(i+1)
	}
	return r
}()

func (m *intensity) walk(c *snapshot.Codec) {
	c.Floats(&m.now)
	m.events.walk(c)
}
