package scenarios_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/scenarios"
)

func simulate(t testing.TB, s *scenarios.Scenario) *scenarios.Simulation {
	t.Helper()
	sim, err := s.Simulate()
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

func load(t testing.TB, name string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPlotsAreValidAndInOrderOfArrival(t *testing.T) {
	for _, name := range scenarios.Builtins() {
		count, last := 0, 0.0
		for d := range simulate(t, load(t, name)).Detections() {
			count++
			if err := d.Plot.Validate(); err != nil || d.Arrival < max(last, d.Plot.Time) || d.Plot.ID != fmt.Sprint(count) {
				t.Fatalf("%s: %+v after an arrival at %.3f: %v", name, d, last, err)
			}
			last = d.Arrival
		}
		if count < 50 {
			t.Errorf("%s has only %d plots", name, count)
		}
	}
}

func TestSeedDecidesThePlots(t *testing.T) {
	s := load(t, "terminal")
	s.Duration = 60
	sim := simulate(t, s)
	first := slices.Collect(sim.Plots())
	if !slices.Equal(first, slices.Collect(sim.Plots())) || !slices.Equal(first, slices.Collect(simulate(t, s).Plots())) {
		t.Error("the same seed gave other plots")
	}
	s.Seed++
	if slices.Equal(first, slices.Collect(simulate(t, s).Plots())) {
		t.Error("another seed gave the same plots")
	}
}

func TestTerminalIsBusyFromTheStartAndStaysSo(t *testing.T) {
	s := load(t, "terminal")
	s.Duration = 24 * 3600
	sim := simulate(t, s)
	for _, elapsed := range []float64{5, 15, 600, 3600, s.Duration} {
		covered, turning := 0, 0
		for _, truth := range sim.Truth(s.Start + elapsed) {
			if truth.Covered {
				covered++
			}
			if truth.Across > 1 || truth.Across < -1 {
				turning++
			}
		}
		if covered < 25 || elapsed < 60 && turning < 3 {
			t.Errorf("at %g s, %d targets are in cover and %d turn", elapsed, covered, turning)
		}
	}
}

func BenchmarkSimulate(b *testing.B) {
	for _, count := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			s := scenarios.New(20, scenarios.NewRadar("r1"))
			s.Traffic = []scenarios.Traffic{{Count: count}}
			sim, plots := simulate(b, s), 0
			for b.Loop() {
				for range sim.Plots() {
					plots++
				}
			}
			b.ReportMetric(float64(plots)/b.Elapsed().Seconds(), "plots/s")
		})
	}
}
