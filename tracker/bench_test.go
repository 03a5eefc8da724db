package tracker_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

// loadScenario has so many manoeuvring targets, one to 50 km² but within 400 km,
// and a tenth as many false plots a scan.
func loadScenario(targets int, seconds float64) *scenarios.Scenario {
	radius := min(4e3*math.Sqrt(float64(targets)), 400e3)
	radar := scenarios.NewRadar("r1")
	radar.MaxRange, radar.SigmaRange, radar.SigmaBearing = radius+20e3, 30, 0.03
	radar.Pd, radar.FalsePlots = 0.97, float64(targets)/10
	s := scenarios.New(seconds, radar)
	s.Traffic = []scenarios.Traffic{{Count: targets, Radius: radius}}
	return s
}

// benchmarkEngine times the plots of a scenario that follow its first scans.
func benchmarkEngine(b *testing.B, s *scenarios.Scenario, workers int) {
	const warmUp = 24 // s, in which tracks are confirmed and buffers grow
	config := s.TrackerConfig()
	config.Workers = workers
	plots := simulate(b, s)
	steady := slices.IndexFunc(plots, func(p tracker.Plot) bool { return p.Time > s.Start+warmUp })
	var (
		spent         time.Duration
		before, after runtime.MemStats
		allocations   uint64
		reports       int
	)
	for b.Loop() {
		t := newTracker(b, config, tracker.Handler{Report: func(tracker.Report) { reports++ }})
		pushAll(t, plots[:steady])
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		pushAll(t, plots[steady:])
		spent += time.Since(start)
		runtime.ReadMemStats(&after)
		allocations += after.Mallocs - before.Mallocs
	}
	count := float64(b.N * (len(plots) - steady))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(count/spent.Seconds(), "plots/s")
	b.ReportMetric(float64(allocations)/count, "allocs/plot")
	b.ReportMetric(float64(reports)/float64(b.N*len(plots)), "reports/plot")
	b.ReportMetric(float64(b.N)*(s.Duration-warmUp)/spent.Seconds(), "x-real-time")
}

func BenchmarkEngine(b *testing.B) {
	for _, c := range []struct{ targets, workers int }{{1000, 1}, {10_000, 1}, {10_000, 2}} {
		b.Run(fmt.Sprintf("targets=%d/cores=%d", c.targets, c.workers), func(b *testing.B) {
			benchmarkEngine(b, loadScenario(c.targets, 120), c.workers)
		})
	}
}

// swarmScenario has targets that fly as one, all within a few standard
// deviations of each other.
func swarmScenario(targets int) *scenarios.Scenario {
	radar := scenarios.NewRadar("r1")
	radar.FalsePlots = 0
	s := scenarios.New(120, radar)
	for i := range targets {
		sin, cos := math.Sincos(2.4 * float64(i)) // spread evenly, as in a sunflower
		out := 200 * math.Sqrt(float64(i)/float64(targets))
		s.Flights = append(s.Flights, scenarios.Flight{
			ID: fmt.Sprint("t", i), At: scenarios.Point{60e3 + out*sin, out * cos}, Heading: new(20.0), Speed: 150,
		})
	}
	return s
}

func BenchmarkSwarm(b *testing.B) { benchmarkEngine(b, swarmScenario(500), 1) }

// BenchmarkSoak compares the time per plot in the last hours of a day with
// that in the first.
func BenchmarkSoak(b *testing.B) {
	s := soakScenario()
	plots := simulate(b, s)
	var spent [8]time.Duration
	for b.Loop() {
		t := newTracker(b, s.TrackerConfig(), tracker.Handler{})
		for part, size := 0, len(plots)/len(spent); part < len(spent); part++ {
			start := time.Now()
			pushAll(t, plots[part*size:][:size])
			spent[part] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[len(spent)-1])/float64(spent[0]), "last/first")
}
