package assoc_test

import (
	"fmt"
	"log"

	"github.com/immtrack/immtrack/assoc"
)

// Track 0 likes plot 0 best, but leaves it to track 1, which has no other.
// Track 2 is better off without a plot.
func ExampleSolver() {
	pairs := []assoc.Pair{
		{Row: 0, Column: 0, Cost: 1}, {Row: 0, Column: 1, Cost: 2},
		{Row: 1, Column: 0, Cost: 3},
		{Row: 2, Column: 1, Cost: 8},
	}
	var solver assoc.Solver
	plots, err := solver.Solve(3, 2, pairs, 9)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plots)
	// Output: [1 0 -1]
}

func ExampleGate() {
	limit, err := assoc.Gate(0.99, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", limit)
	// Output: 9.21
}

func ExampleGrid() {
	var grid assoc.Grid
	grid.Build([]assoc.Point{{X: 0, Y: 0}, {X: 900, Y: 50}, {X: 5000, Y: 5000}})
	fmt.Println(grid.Near(nil, assoc.Point{X: 1000}, 500, 10))
	// Output: [1]
}
