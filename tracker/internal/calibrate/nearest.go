package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// events are those of a process in the plane, in a quadtree that finds the nearest to a point.
type events struct {
	count  int
	nodes  []node // the root first
	leaves []leaf
	spare  []event
}

type node struct {
	children [4]int32 // a node, or −1 less a leaf, or 0 if there is none
	tally
}

// tally sums up some events. It is in whole numbers, so that their order does not matter.
type tally struct{ weights, ticks int64 }

func (t *tally) count() float64 { return float64(t.weights) / wholeWeight }

func (t *tally) add(e tag, sign int64) {
	weight := sign * int64(e&wholeWeight)
	t.weights, t.ticks = t.weights+weight, t.ticks+weight*int64(e>>weightBits)
}

type event struct {
	x, y float32 // m
	tag  tag
}

func older(a, b event) int {
	return cmp.Or(cmp.Compare(a.tag, b.tag), cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y))
}

// tag holds when an event happened and what it weighs, so that one comparison orders both.
type tag uint32

const (
	weightBits   = 10
	wholeWeight  = 1<<weightBits - 1
	ticksPerScan = 64
)

func tagOf(scan, weight float64) tag {
	return tag(scan*ticksPerScan)<<weightBits | tag(weight*wholeWeight+0.5)
}

func (t tag) scan() float64   { return float64(t>>weightBits) / ticksPerScan }
func (t tag) weight() float64 { return float64(t&wholeWeight) / wholeWeight }

type leaf struct {
	count  int32
	events [leafSize]event
}

const (
	leafSize = 21 // four cache lines
	// The root reaches so many metres from the origin, beyond any place that is
	// accepted, and the smallest leaves so many.
	rootReach, leastReach = 1 << 24, 1. / 64
	mostEvents            = 1 << 20
)

// square is that of a node or a leaf.
type square struct{ x, y, reach float64 }

// quadrant returns the index of the quarter that holds a point.
func (s square) quadrant(x, y float64) int {
	return int(math.Float64bits(x-s.x)>>63 | math.Float64bits(y-s.y)>>63<<1)
}

func (s square) quarter(i int) square {
	reach := s.reach / 2
	return square{s.x + reach*float64(1-i&1*2), s.y + reach*float64(1-i&2), reach}
}

func (t *events) insert(e event) {
	if t.count >= mostEvents || !(max(e.x, -e.x, e.y, -e.y) < rootReach) {
		return
	}
	if len(t.nodes) == 0 {
		t.nodes = append(t.nodes, node{})
	}
	t.insertBelow(0, square{reach: rootReach}, e)
}

func (t *events) insertBelow(at int32, s square, e event) {
	x, y := float64(e.x), float64(e.y)
	i := s.quadrant(x, y)
	t.nodes[at].add(e.tag, 1)
	for s = s.quarter(i); t.nodes[at].children[i] > 0; s = s.quarter(i) {
		at, i = t.nodes[at].children[i], s.quadrant(x, y)
		t.nodes[at].add(e.tag, 1)
	}
	if t.nodes[at].children[i] == 0 {
		t.leaves = append(t.leaves, leaf{})
		t.nodes[at].children[i] = -int32(len(t.leaves))
	}
	child := t.nodes[at].children[i]
	switch l := &t.leaves[-1-child]; {
	case l.count < leafSize:
		l.events[l.count], l.count, t.count = e, l.count+1, t.count+1
	case s.reach <= leastReach: // one point, again and again
		if slices.SortFunc(l.events[:], older); older(l.events[0], e) < 0 {
			l.events[0], e = e, l.events[0]
		}
		t.untally(e)
	default: // the leaf becomes a node, and its memory goes to the quarter of this event
		full, parent := l.events, int32(len(t.nodes))
		t.nodes, l.count, t.count = append(t.nodes, node{}), 0, t.count-leafSize
		t.nodes[at].children[i], t.nodes[parent].children[s.quadrant(x, y)] = parent, child
		for _, old := range full {
			t.insertBelow(parent, s, old)
		}
		t.insertBelow(parent, s, e)
	}
}

// untally takes an event out of the tallies of the nodes above it.
func (t *events) untally(e event) {
	for at, s := int32(0), (square{reach: rootReach}); at >= 0; {
		t.nodes[at].add(e.tag, -1)
		i := s.quadrant(float64(e.x), float64(e.y))
		at, s = t.nodes[at].children[i], s.quarter(i)
	}
}

// list returns all events, in memory that lasts until the next call.
func (t *events) list() []event {
	t.spare = t.spare[:0]
	for i := range t.leaves {
		t.spare = append(t.spare, t.leaves[i].events[:t.leaves[i].count]...)
	}
	return t.spare
}

// rebuild edits each event, and keeps those for which the edit says so.
func (t *events) rebuild(edit func(*event) bool) {
	all := t.list()
	t.count, t.nodes, t.leaves = 0, t.nodes[:0], t.leaves[:0]
	for i := range all {
		if edit(&all[i]) {
			t.insert(all[i])
		}
	}
}

// visit calls a function for the events of each leaf below a node that comes within a distance of a point.
func (t *events) visit(node int32, s square, at models.Vec, distance float64, do func([]event)) {
	for i, child := range t.nodes[node].children {
		switch q := s.quarter(i); {
		case child == 0 || max(math.Abs(at.X-q.x), math.Abs(at.Y-q.y)) > q.reach+distance:
		case child < 0:
			l := &t.leaves[-1-child]
			do(l.events[:l.count])
		default:
			t.visit(child, q, at, distance, do)
		}
	}
}

// neighbours is how many events a search finds.
const neighbours = 12

// search is one for the events nearest to a point. Those that are both close and
// recent are set aside, and only summed up.
type search struct {
	x, y   float32
	close  float32 // m²
	recent tag

	nearest [neighbours]neighbour // in order
	aside   tally
}

// neighbour holds a squared distance and a tag. That orders all events, so the shape of the tree decides nothing.
type neighbour uint64

const noNeighbour = neighbour(math.MaxUint32>>1&^(1<<23-1)) << 32 // infinitely far

func (n neighbour) distance() float32 { return math.Float32frombits(uint32(n >> 32)) }
func (n neighbour) tag() tag          { return tag(n) }

// nearest searches around a point.
func (t *events) nearest(q *search, at models.Vec) {
	q.x, q.y = float32(at.X), float32(at.Y)
	for i := range q.nearest {
		q.nearest[i] = noNeighbour
	}
	if t.count > 0 {
		t.searchBelow(q, 0, square{reach: rootReach})
	}
}

// searchBelow offers the events below a node, nearest quarter first. It reports
// whether no event outside the node can be nearer.
func (t *events) searchBelow(q *search, node int32, s square) bool {
	x, y := float64(q.x), float64(q.y)
	own, dx, dy := s.quadrant(x, y), float32(x-s.x), float32(y-s.y)
	for turn, distance := range [4]float32{0, dx * dx, dy * dy, dx*dx + dy*dy} {
		switch child := t.nodes[node].children[own^turn]; {
		case child == 0 || distance > q.nearest[neighbours-1].distance() && distance > q.close:
		case child < 0:
			q.offer(&t.leaves[-1-child])
		case t.searchBelow(q, child, s.quarter(own^turn)):
			return true
		}
	}
	room := float32(min(s.reach-math.Abs(x-s.x), s.reach-math.Abs(y-s.y)))
	return room > 0 && room*room > q.nearest[neighbours-1].distance() && room*room > q.close
}

// offer takes the events of a leaf. It avoids branches, which could not be predicted.
func (q *search) offer(l *leaf) {
	var (
		found [32]neighbour
		count uint
	)
	bound := max(q.nearest[neighbours-1], neighbour(math.Float32bits(q.close))<<32)
	for _, e := range l.events[:l.count] {
		next := neighbour(math.Float32bits((e.x-q.x)*(e.x-q.x)+(e.y-q.y)*(e.y-q.y)))<<32 | neighbour(e.tag)
		found[count%32], count = next, count+uint((next-bound)>>63)
	}
	n := &q.nearest
	for _, next := range found[:count] {
		if next.distance() < q.close && next.tag() >= q.recent {
			q.aside.add(next.tag(), 1)
			continue
		}
		n[11], n[10], n[9], n[8] = between(n[10], n[11], next), between(n[9], n[10], next), between(n[8], n[9], next), between(n[7], n[8], next)
		n[7], n[6], n[5], n[4] = between(n[6], n[7], next), between(n[5], n[6], next), between(n[4], n[5], next), between(n[3], n[4], next)
		n[3], n[2], n[1], n[0] = between(n[2], n[3], next), between(n[1], n[2], next), between(n[0], n[1], next), min(n[0], next)
	}
}

func between(low, high, n neighbour) neighbour { return max(low, min(high, n)) }

func (t *events) walk(c *snapshot.Codec) {
	all := t.list()
	slices.SortFunc(all, older)
	snapshot.Slice(c, &all, func(e *event) {
		c.Float32s(&e.x, &e.y)
		if snapshot.Ints(c, &e.tag); c.Reading() {
			t.insert(*e)
		}
	})
}
