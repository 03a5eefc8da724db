package calibrate

import (
	"cmp"
	"math"

	"github.com/immtrack/immtrack/tracker/internal/measure"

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
				m.untally(e)
				sum, events[i].tag = sum+e.tag&wholeWeight, e.tag&^wholeWeight
			}
		}
	})
	return float64(sum) / wholeWeight
}

// query says what is known of the events at a point.
type query struct {
	even, cover float64 // the intensity were they spread evenly, and the m² over which
	cell        float64 // m²: events any closer together are at one place
	// A target gives so many events a scan, and its latest lie within a squared distance in m²; or 0.
	target, close float64
	rough         bool // the squares alone will mostly do
}

// at returns the intensity at a point. It starts from the even one, and goes through ever smaller
// squares around the point to its nearest events. Each scale counts as far as it differs
// from the one before by more than chance, so even clutter is known from all of its plots.
func (m *intensity) at(point models.Vec, q *query) float64 {
	const plenty = 300 // events in a square, which leave nothing to learn from a larger one
	if m.count == 0 {
		return q.even
	}
	density, widest := q.even, 0.0
	for at, s := int32(0), (square{reach: rootReach}); at >= 0; {
		n, own, area := &m.nodes[at], s.quadrant(point.X, point.Y), 4*s.reach*s.reach
		if at = n.children[own]; area < q.cover/4 && (at <= 0 || m.nodes[at].count() < plenty) {
			density = m.refine(density, n.tally, max(area, q.cell))
			widest = cmp.Or(widest, density)
		}
		if s = s.quarter(own); at == 0 {
			break
		}
	}
	if q.rough && density > widest/2 { // or else the point may lie at the edge of a patch
		return density
	}
	near, area, clump := m.around(point, q)
	if area < q.cover {
		density = m.refine(density, near, max(area, q.cell))
	}
	if q.target == 0 { // a clump of births may be a true source, such as an airport, or one target lost again and again
		const source = 0.1
		return max(density, source*clump)
	}
	const dense = 300 // times the even intensity, which the echoes of a large object exceed
	if density = max(density, clump); density > dense*q.even && m.isPassing(point, near, area) {
		return q.even
	}
	return density
}

// isPassing reports whether the events nearest to a point, within an area in m², are more likely the
// echoes of a large object that passes. They have come only lately, and are few for a shower.
func (m *intensity) isPassing(point models.Vec, near tally, area float64) bool {
	const watched, young, few, size = 10, 0.4, 10, measure.LongestShip // scans; share of them; events in the last; m
	if m.now < watched || area > size*size || m.span(near) > young*m.now {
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

// around returns the events nearest to a point and the area in m² that holds them, but for the latest of a slow
// target that may be there. Clump is the highest intensity of any few of them, as far as they are more than a target gives.
func (m *intensity) around(point models.Vec, q *query) (near tally, area, clump float64) {
	const recent = 4 // scans
	found := search{close: float32(q.close), recent: tagOf(max(m.now-recent, 0), 0)}
	m.nearest(&found, point)
	all := found.aside
	if scans := m.span(all); all.weights > 0 {
		clump = (all.count() - q.target*scans) / (scans * math.Pi * q.close)
	}
	for i, n := range found.nearest {
		if area = math.Pi * float64(n.distance()); n == noNeighbour {
			break
		}
		if all.add(n.tag(), 1); i < neighbours-1 { // the last only bounds the area
			near.add(n.tag(), 1)
		}
		scans := m.span(all)
		clump = max(clump, (all.count()-q.target*scans-1)/(scans*max(area, q.cell)))
	}
	return near, area, clump
}

// span returns the scans over which some events came, at an even pace.
func (m *intensity) span(t tally) float64 {
	if t.weights == 0 {
		return max(m.now, 1)
	}
	return max(2*(m.now-float64(t.ticks)/float64(t.weights*ticksPerScan))-0.5, 1)
}

// refine moves an intensity towards that of the events in an area in m², as far as their count is
// beyond chance (James and Stein, 1961). One that is too low does the more harm, so a rise needs less proof.
func (m *intensity) refine(density float64, t tally, area float64) float64 {
	const rise, fall, half = 12, 40, 0.5 // fourth powers of standard deviations, which count half; events
	exposure := m.span(t) * area
	count, expected, proof := max(t.count(), half), density*exposure, float64(fall)
	if count > expected {
		proof = rise
	}
	surprise := measure.Square(measure.Square(t.count()-expected) / (expected + half))
	return density + surprise/(surprise+proof)*(count/exposure-density)
}

// scale multiplies the weights of the events between two ages, in scans.
func (m *intensity) scale(oldest, youngest, factor float64) {
	m.rebuild(func(e *event) bool {
		if age := m.now - e.tag.scan(); age <= oldest && age > youngest {
			e.tag = tagOf(e.tag.scan(), e.tag.weight()*factor)
		}
		return true
	})
}

func (m *intensity) walk(c *snapshot.Codec) {
	c.Floats(&m.now)
	m.events.walk(c)
}
