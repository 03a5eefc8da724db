package scenarios

import (
	"iter"
	"slices"
	"strconv"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker"
)

// Simulation gives the plots and the truth of a scenario. Its memory follows
// the number of targets at one time, not the duration. It is safe for
// concurrent use.
type Simulation struct {
	scenario Scenario
	plane    models.Plane
	sites    []models.Site
	planned  []slot // of flights and trajectories
	slots    []slot // those, and the random traffic
	truth    truthReader
}

// Simulate checks the scenario, reads its trajectory files and returns its
// simulation. The scenario's lists must not change while that is in use.
func (s *Scenario) Simulate() (*Simulation, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	sim := &Simulation{scenario: *s, plane: models.NewPlane(s.Radars[0].Lat, s.Radars[0].Lon)}
	for _, r := range s.Radars {
		sim.sites = append(sim.sites, models.NewSite(models.Geodetic{Lat: r.Lat, Lon: r.Lon, Height: r.Height}))
	}
	taken := map[string]int{}
	for i := range s.Flights {
		taken[s.flightName(i)]++
		sim.planned = append(sim.planned, s.flightSlots(i)...)
	}
	for i := range s.Trajectories {
		slots, err := s.Trajectories[i].slots(&sim.plane, taken)
		if err != nil {
			return nil, err
		}
		sim.planned = append(sim.planned, slots...)
	}
	return sim.withSeed(s.Seed), nil
}

// withSeed returns a simulation that shares all that does not depend on chance.
func (sim *Simulation) withSeed(seed uint64) *Simulation {
	seeded := &Simulation{scenario: sim.scenario, plane: sim.plane, sites: sim.sites, planned: sim.planned}
	seeded.scenario.Seed, seeded.slots = seed, slices.Clip(sim.planned)
	for i := range sim.scenario.Traffic {
		seeded.slots = append(seeded.slots, seeded.scenario.trafficSlots(i)...)
	}
	return seeded
}

// Detection is a plot with what only the simulator knows about it.
type Detection struct {
	Plot tracker.Plot
	// Arrival is the Unix time at which the plot reaches the tracker.
	Arrival float64
	// Target is the [Truth.Target] that caused it; empty for a false plot.
	Target string
	// Ambiguous marks both plots of a split, and one that merges several
	// targets, whose Target is then one of them.
	Ambiguous bool
}

// Detections yields the plots of all radars in order of arrival, with IDs that
// count from 1. Every call yields the same ones.
func (sim *Simulation) Detections() iter.Seq[Detection] {
	return func(yield func(Detection) bool) {
		scanners := make([]*scanner, len(sim.sites))
		for i := range scanners {
			scanners[i] = sim.newScanner(i)
		}
		for id := 1; ; id++ {
			scanners = slices.DeleteFunc(scanners, func(s *scanner) bool { return !s.fill() })
			if len(scanners) == 0 {
				return
			}
			first := scanners[0]
			for _, s := range scanners[1:] {
				if s.peek().Arrival < first.peek().Arrival {
					first = s
				}
			}
			detection := first.pop()
			detection.Plot.ID = strconv.Itoa(id)
			if !yield(detection) {
				return
			}
		}
	}
}

// Plots yields just the plots of [Simulation.Detections].
func (sim *Simulation) Plots() iter.Seq[tracker.Plot] {
	return func(yield func(tracker.Plot) bool) {
		for detection := range sim.Detections() {
			if !yield(detection.Plot) {
				return
			}
		}
	}
}
