package assoc

import (
	"math"
	"slices"
)

// Point is a position in a plane.
type Point struct{ X, Y float64 }

// Grid is a spatial index that is built in linear time. Its queries are safe
// for concurrent use.
type Grid struct {
	low, high     Point
	perCell       float64 // cells per unit of length
	columns, rows int
	starts        []int32 // for each cell, where its entries begin
	entries       []gridEntry
}

type gridEntry struct {
	Point
	index int
}

// Build replaces the contents of the grid. Points that are not finite are
// left out.
func (g *Grid) Build(points []Point) {
	g.low, g.high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	count := 0
	for _, p := range points {
		if p.finite() {
			g.low = Point{min(g.low.X, p.X), min(g.low.Y, p.Y)}
			g.high = Point{max(g.high.X, p.X), max(g.high.Y, p.Y)}
			count++
		}
	}
	g.entries = resize(g.entries, count)
	if count == 0 {
		return
	}

	// About two cells a point, whatever the shape of the bounding box.
	width, height, cells := g.high.X-g.low.X, g.high.Y-g.low.Y, float64(2*count)
	g.perCell = 1 / max(math.Sqrt(width*height/cells), max(width, height)/cells, 1e-100)
	g.columns, g.rows = int(width*g.perCell)+1, int(height*g.perCell)+1

	// A counting sort by cell, which leaves starts[c] at the beginning of c.
	g.starts = resize(g.starts, g.columns*g.rows+1)
	clear(g.starts)
	for _, p := range points {
		if p.finite() {
			g.starts[g.cell(p)]++
		}
	}
	for c := 1; c < len(g.starts); c++ {
		g.starts[c] += g.starts[c-1]
	}
	for i, p := range slices.Backward(points) {
		if p.finite() {
			c := g.cell(p)
			g.starts[c]--
			g.entries[g.starts[c]] = gridEntry{p, i}
		}
	}
}

func (p Point) finite() bool { return math.Abs(p.X)+math.Abs(p.Y) < 1e100 }

func (g *Grid) cell(p Point) int {
	return g.step(p.Y-g.low.Y, g.rows)*g.columns + g.step(p.X-g.low.X, g.columns)
}

// step returns which of so many rows or columns holds an offset.
func (g *Grid) step(offset float64, count int) int {
	switch at := offset * g.perCell; {
	case at >= float64(count):
		return count - 1
	case at > 0:
		return int(at)
	}
	return 0
}

// touches reports whether a circle may touch the bounding box of the points.
func (g *Grid) touches(centre Point, radius float64) bool {
	return centre.X+radius >= g.low.X && centre.X-radius <= g.high.X &&
		centre.Y+radius >= g.low.Y && centre.Y-radius <= g.high.Y
}

// Near appends to found the indices of the points within a radius of a centre,
// and stops once it has appended limit of them.
func (g *Grid) Near(found []int, centre Point, radius float64, limit int) []int {
	if len(g.entries) == 0 || radius < 0 || limit <= 0 || !g.touches(centre, radius) {
		return found
	}
	x, y := centre.X-g.low.X, centre.Y-g.low.Y
	left, right := g.step(x-radius, g.columns), g.step(x+radius, g.columns)
	for row, last := g.step(y-radius, g.rows), g.step(y+radius, g.rows); row <= last; row++ {
		cells := g.starts[row*g.columns:]
		for _, e := range g.entries[cells[left]:cells[right+1]] {
			if dx, dy := e.X-centre.X, e.Y-centre.Y; dx*dx+dy*dy <= radius*radius {
				found = append(found, e.index)
				if limit--; limit == 0 {
					return found
				}
			}
		}
	}
	return found
}

// resize returns a slice of length n with unspecified contents, reusing s.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
