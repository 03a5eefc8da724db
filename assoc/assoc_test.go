package assoc_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/assoc"
)

var inf = math.Inf(1)

func TestGateMatchesTables(t *testing.T) {
	for _, c := range []struct {
		probability float64
		dimensions  int
		want        float64
	}{{0.95, 1, 3.8415}, {0.99, 2, -2 * math.Log(0.01)}, {0.9999, 2, -2 * math.Log(1e-4)}, {0.99, 3, 11.3449}} {
		if got, err := assoc.Gate(c.probability, c.dimensions); err != nil || math.Abs(got-c.want) > 1e-4 {
			t.Errorf("Gate(%g, %d) = %g, %v; want %g", c.probability, c.dimensions, got, err, c.want)
		}
	}
	for _, p := range []float64{0, 1, -1, math.NaN()} {
		if _, err := assoc.Gate(p, 2); err == nil {
			t.Errorf("Gate(%g, 2) gave no error", p)
		}
	}
}

func TestGridAgainstAllPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var grid assoc.Grid
	for trial := range 400 {
		width, height := []float64{0, 1, 1e5}[trial%3], []float64{0, 1e-3, 1e5, 50}[trial%4]
		points := make([]assoc.Point, rng.IntN(200))
		for i := range points {
			points[i] = assoc.Point{X: 7 + width*rng.NormFloat64(), Y: height * rng.Float64()}
			if rng.IntN(50) == 0 {
				points[i].X = []float64{math.NaN(), inf}[rng.IntN(2)]
			}
		}
		grid.Build(points)
		for range 20 {
			centre := assoc.Point{X: 7 + 2*width*rng.NormFloat64(), Y: height * rng.NormFloat64()}
			radius := (width + height) * rng.ExpFloat64() / 4
			var want []int
			for i, p := range points {
				if math.Hypot(p.X-centre.X, p.Y-centre.Y) <= radius {
					want = append(want, i)
				}
			}
			got := grid.Near(nil, centre, radius, len(points))
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("trial %d: got %v, want %v", trial, got, want)
			}
			if got := grid.Near(nil, centre, radius, 3); len(got) != min(3, len(want)) {
				t.Fatalf("trial %d: a limit of 3 gave %d of %d", trial, len(got), len(want))
			}
		}
	}
}

// randomProblem returns a table in which +Inf forbids a pair, and its pairs.
func randomProblem(rng *rand.Rand, rows, columns int, density float64, ties bool) ([][]float64, []assoc.Pair) {
	table := make([][]float64, rows)
	var pairs []assoc.Pair
	for r := range table {
		for c := range columns {
			cost := inf
			if rng.Float64() < density {
				if cost = 3 * rng.NormFloat64(); ties {
					cost = math.Round(cost / 3)
				}
				pairs = append(pairs, assoc.Pair{Row: r, Column: c, Cost: cost})
			}
			table[r] = append(table[r], cost)
		}
	}
	rng.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	return table, pairs
}

func bruteForce(table [][]float64, skip float64, used uint) float64 {
	if len(table) == 0 {
		return 0
	}
	best := skip + bruteForce(table[1:], skip, used)
	for c, cost := range table[0] {
		if used&(1<<c) == 0 && cost < inf {
			best = min(best, cost+bruteForce(table[1:], skip, used|1<<c))
		}
	}
	return best
}

func total(t *testing.T, table [][]float64, assigned []int, skip float64) (sum float64) {
	t.Helper()
	for r, c := range assigned {
		switch {
		case c == assoc.Unassigned:
			sum += skip
		case slices.Index(assigned, c) != r:
			t.Fatalf("column %d is used twice in %v", c, assigned)
		default:
			sum += table[r][c]
		}
	}
	return sum
}

func TestSolverAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var solver assoc.Solver
	for trial := range 4000 {
		rows, columns, skip := rng.IntN(7), rng.IntN(7), []float64{0, 2, inf}[trial%3]
		table, pairs := randomProblem(rng, rows, columns, 0.3+rng.Float64(), trial%2 == 0)
		want := bruteForce(table, skip, 0)
		assigned, err := solver.Solve(rows, columns, pairs, skip)
		if want == inf {
			if !errors.Is(err, assoc.ErrInfeasible) {
				t.Fatalf("trial %d: got %v, %v; want ErrInfeasible", trial, assigned, err)
			}
			continue
		}
		if got := total(t, table, assigned, skip); err != nil || len(assigned) != rows || math.Abs(got-want) > 1e-9 {
			t.Fatalf("trial %d: %v costs %g (%v), want %g", trial, assigned, got, err, want)
		}
	}
}

func TestBoundedSearchStaysValidAndClose(t *testing.T) {
	table, pairs := randomProblem(rand.New(rand.NewPCG(3, 3)), 300, 280, 0.2, false)
	cost := func(limit int) float64 {
		solver := assoc.Solver{MaxSearch: limit}
		assigned, err := solver.Solve(300, 280, pairs, 0)
		if err != nil {
			t.Fatal(err)
		}
		return total(t, table, assigned, 0)
	}
	if exact, bounded := cost(0), cost(8); cost(300) != exact || bounded <= exact || bounded > 0.9*exact {
		t.Errorf("costs: exact %g, at most 300 rows %g, at most 8 rows %g", exact, cost(300), bounded)
	}
}

func TestSolverRefusesBadInput(t *testing.T) {
	var solver assoc.Solver
	for _, cost := range []float64{math.NaN(), math.Inf(-1), 1e308} {
		if _, err := solver.Solve(1, 1, []assoc.Pair{{Cost: cost}}, 0); !errors.Is(err, assoc.ErrBadCost) {
			t.Errorf("cost %g: got %v", cost, err)
		}
		if _, err := solver.Solve(1, 1, nil, cost); !errors.Is(err, assoc.ErrBadCost) {
			t.Errorf("skip %g: got %v", cost, err)
		}
	}
	if _, err := solver.Solve(1, 1, []assoc.Pair{{Column: 1}}, 0); err == nil {
		t.Error("a column out of range gave no error")
	}
	if _, err := solver.Solve(1, 1, []assoc.Pair{{Cost: inf}}, inf); !errors.Is(err, assoc.ErrInfeasible) {
		t.Errorf("a forbidden pair alone: got %v", err)
	}
}

func TestClustersAreTheConnectedParts(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var clusters assoc.Clusters
	touch := func(a, b assoc.Pair) bool { return a.Row == b.Row || a.Column == b.Column }
	for range 300 {
		rows, columns := rng.IntN(25), rng.IntN(25)
		_, rest := randomProblem(rng, rows, columns, 0.05, false)
		if err := clusters.Split(rows, columns, rest); err != nil {
			t.Fatal(err)
		}
		groups := 0
		for ; len(rest) > 0; groups++ {
			flooded := []assoc.Pair{rest[0]}
			for i := 0; i < len(flooded); i++ {
				for _, p := range rest {
					if touch(p, flooded[i]) && !slices.Contains(flooded, p) {
						flooded = append(flooded, p)
					}
				}
			}
			want := slices.DeleteFunc(slices.Clone(rest), func(p assoc.Pair) bool { return !slices.Contains(flooded, p) })
			rest = slices.DeleteFunc(rest, func(p assoc.Pair) bool { return slices.Contains(flooded, p) })
			if got := clusters.At(groups); !slices.Equal(got, want) {
				t.Fatalf("group %d: got %v, want %v", groups, got, want)
			}
		}
		if clusters.Len() != groups {
			t.Fatalf("got %d groups, want %d", clusters.Len(), groups)
		}
	}
}
