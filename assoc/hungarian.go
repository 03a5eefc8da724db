package assoc

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Unassigned is the column of a row that takes none.
const Unassigned = -1

// Errors of [Solver.Solve].
var (
	ErrInfeasible = errors.New("assoc: no assignment gives every row a column")
	ErrBadCost    = errors.New("assoc: cost is NaN or too large")
)

// maxCost leaves room for sums of costs.
const maxCost = 1e150

// Solver solves rectangular, sparse assignment problems by the Hungarian method
// in its shortest-augmenting-path form (Jonker and Volgenant). It adds one row
// at a time, and searches only as far as that row's rivals reach.
type Solver struct {
	// MaxSearch, if above 0, bounds the rows that adding one row may displace
	// or examine. Problems with no more rows than this are solved exactly; in
	// larger ones, a search that gets this far takes the best way it has seen.
	MaxSearch int

	starts   []int // for each row, where its edges begin
	edges    []edge
	columns  []column // the real ones, then one for each row to stay unassigned
	assigned []int    // for each row
	paid     []float64
	touched  []int
	queue    queue
}

type edge struct {
	column int
	cost   float64
}

type column struct {
	price float64 // the dual variable
	row   int     // its owner, or Unassigned

	// The search in progress.
	distance float64
	via      int     // the row from which it was reached
	viaCost  float64 // of that edge
	settled  bool
}

// Solve returns the column of each row, such that no column is used twice and
// the total cost is least. Only the given pairs are allowed, and not those that
// cost +Inf. A row may stay [Unassigned] at the cost of skip; if that is +Inf,
// every row must get a column. Ties are broken the same way on every run. The
// result is valid until the next call.
func (s *Solver) Solve(rows, columns int, pairs []Pair, skip float64) ([]int, error) {
	if err := s.load(rows, columns, pairs, skip); err != nil {
		return nil, err
	}
	for row := range rows {
		end, reached := s.search(row)
		if end == Unassigned {
			return nil, ErrInfeasible
		}
		s.augment(row, end, reached)
	}
	for row, c := range s.assigned {
		if c >= columns {
			s.assigned[row] = Unassigned
		}
	}
	return s.assigned, nil
}

func usable(cost float64) bool { return math.Abs(cost) <= maxCost || math.IsInf(cost, 1) }

// load sorts the pairs by row, and gives each row its edge to stay unassigned.
func (s *Solver) load(rows, columns int, pairs []Pair, skip float64) error {
	if err := checkRange(rows, columns, pairs); err != nil {
		return err
	}
	if !usable(skip) {
		return fmt.Errorf("%w: %g to skip a row", ErrBadCost, skip)
	}
	s.starts = resize(s.starts, rows+1)
	clear(s.starts)
	for _, p := range pairs {
		if !usable(p.Cost) {
			return fmt.Errorf("%w: %g for pair (%d, %d)", ErrBadCost, p.Cost, p.Row, p.Column)
		}
		s.starts[p.Row]++
	}
	s.edges = resize(s.edges, len(pairs)+rows)
	end := 0
	for row := range rows {
		end += s.starts[row] + 1
		s.starts[row] = end - 1
		s.edges[end-1] = edge{columns + row, skip}
	}
	s.starts[rows] = end
	for _, p := range slices.Backward(pairs) {
		s.starts[p.Row]--
		s.edges[s.starts[p.Row]] = edge{p.Column, p.Cost}
	}

	s.assigned, s.paid = resize(s.assigned, rows), resize(s.paid, rows)
	s.columns = resize(s.columns, columns+rows)
	for c := range s.columns {
		s.columns[c] = column{row: Unassigned, distance: math.Inf(1)}
	}
	return nil
}

// search is Dijkstra's algorithm on reduced costs, from a new row to the nearest
// free column. It also returns the distance up to which columns are settled.
func (s *Solver) search(row int) (end int, reached float64) {
	s.touched, s.queue = s.touched[:0], s.queue[:0]
	end, best := Unassigned, math.Inf(1)
	base := 0.0
	for searched := 1; ; searched++ {
		for _, e := range s.edges[s.starts[row]:s.starts[row+1]] {
			c := &s.columns[e.column]
			distance := base + e.cost - c.price
			if c.settled || distance >= c.distance || distance >= best {
				continue
			}
			if math.IsInf(c.distance, 1) {
				s.touched = append(s.touched, e.column)
			}
			c.distance, c.via, c.viaCost = distance, row, e.cost
			if c.row == Unassigned {
				end, best = e.column, distance
			} else {
				s.queue.push(edge{e.column, distance})
			}
		}
		c := s.nearestOwned(best)
		if c == nil {
			return end, best
		}
		if s.MaxSearch > 0 && searched >= s.MaxSearch && end != Unassigned {
			return end, c.distance
		}
		c.settled, row = true, c.row
		base = c.distance - (s.paid[row] - c.price)
	}
}

// nearestOwned returns the nearest column that is not settled, unless it is no
// nearer than a bound.
func (s *Solver) nearestOwned(bound float64) *column {
	for len(s.queue) > 0 && s.queue[0].cost < bound {
		if c := &s.columns[s.queue.pop().column]; !c.settled {
			return c
		}
	}
	return nil
}

// augment moves each row on the path to its next column, and updates prices.
func (s *Solver) augment(start, end int, reached float64) {
	for at := end; ; {
		c := &s.columns[at]
		c.row, s.paid[c.via] = c.via, c.viaCost
		at, s.assigned[c.via] = s.assigned[c.via], at
		if c.via == start {
			break
		}
	}
	for _, at := range s.touched {
		c := &s.columns[at]
		if c.settled {
			c.price += c.distance - reached
		}
		c.distance, c.settled = math.Inf(1), false
	}
}
