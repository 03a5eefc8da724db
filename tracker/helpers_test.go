package tracker_test

import (
	"slices"
	"testing"

	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

func simulate(t testing.TB, s *scenarios.Scenario) []tracker.Plot {
	t.Helper()
	simulation, err := s.Simulate()
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(simulation.Plots())
}

func newTracker(t testing.TB, config tracker.Config, handler tracker.Handler) *tracker.Tracker {
	t.Helper()
	engine, err := tracker.New(config, handler)
	if err != nil {
		t.Fatal(err)
	}
	return engine
}

func pushAll(engine *tracker.Tracker, plots []tracker.Plot) {
	for i := range plots {
		engine.Push(plots[i])
	}
}
