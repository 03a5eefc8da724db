package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker"
)

// randomWorld returns a scenario of some kind of target under a radar to suit, with clutter that is
// absent, even or in a patch, and the top speed of its targets in m/s.
func randomWorld(seed uint64) (scenario string, top float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	kind := [...]struct {
		preset, traffic    string
		top, period, sigma float64
	}{
		{"surface", "surface", between(5, 20), between(1, 3), between(2, 20)},
		{"mixed", "surface", between(8, 25), between(0.3, 2), between(2, 10)},
		{"civil", "civil", between(150, 260), between(3, 10), between(30, 150)},
		{"agile", "agile", between(250, 400), between(1, 3), between(20, 80)},
	}[seed%4]
	cover := max(200*kind.sigma, 100*kind.top*kind.period)
	dense := 0.1 / (math.Pi * math.Pow(max(6*kind.sigma, kind.top*kind.period/2), 2)) // false plots per m²
	patch := math.Sqrt(20 / dense / math.Pi)
	clutter := [...]string{
		"false_plots: 0.1",
		fmt.Sprintf("false_plots: %g", min(dense*math.Pi*cover*cover, 80)),
		fmt.Sprintf("false_plots: 2, clutter: [{at: [%g, 0], radius: %g, false_plots: 20}]", cover/4, patch),
	}[seed/4%3]
	return fmt.Sprintf(`seed: %d
duration: %g
tracker: {targets: %s, max_speed: %g, assumed_altitude: 0}
radars: [{id: r, period: %g, max_range: %g, sigma_range: %g, sigma_bearing: %g, pd: %g, %s}]
traffic: [{count: 8, kind: %s, speed: [%g, %g], altitude: [0, 0], radius: %g, lifetime: %g}]`,
		seed, 120*kind.period, kind.preset, 1.25*kind.top,
		kind.period, cover, kind.sigma, 2*kind.sigma/cover/models.Degree, between(0.7, 0.97), clutter,
		kind.traffic, kind.top/2, kind.top, cover/2, 200*kind.period), kind.top
}

// census is what reports claimed, beside what was so.
type census struct {
	claimed, real, reports [3]float64 // by existence: below 0.7, below 0.99, and above
	position, velocity     []float64  // normalised squared errors
}

func (c *census) add(k *take, r *tracker.Report) {
	truth, miss, exists := k.truthOf(r)
	bin := sort.SearchFloat64s([]float64{0.7, 0.99}, r.Existence)
	if c.claimed[bin], c.reports[bin] = c.claimed[bin]+r.Existence, c.reports[bin]+1; !exists {
		return
	}
	c.real[bin]++
	normalised := func(miss models.Vec, cov [3]float64) float64 {
		inverse, _ := models.Sym{XX: cov[0], XY: cov[1], YY: cov[2]}.Inverse()
		return inverse.Along(miss)
	}
	velocity := func(speed, heading float64) models.Vec {
		return models.Vec{X: math.Sin(heading * models.Degree), Y: math.Cos(heading * models.Degree)}.Scale(speed)
	}
	c.position = append(c.position, normalised(miss, r.Cov))
	c.velocity = append(c.velocity, normalised(velocity(r.Speed, r.Heading).Sub(velocity(truth.Speed, truth.Heading)), r.VelocityCov))
}

func TestWhatMustHoldInAnyWorld(t *testing.T) {
	const worlds = 36
	var (
		all                 census
		falseTracks, tracks float64
	)
	for seed := uint64(1); seed <= worlds; seed++ {
		scenario, top := randomWorld(seed)
		o := play(t, scenario)
		falseTracks, tracks = falseTracks+o.falseTracks().value, tracks+o.tracks("").value
		for _, k := range o.takes {
			for i := range k.reports {
				if r := &k.reports[i]; r.Speed > 2*top {
					t.Fatalf("a track runs away at %g m/s in\n%s", r.Speed, scenario)
				} else if r.Time < k.health.Time-k.start { // the input goes on
					all.add(k, r)
				}
			}
		}
	}
	figure{t, "tracks of targets, a world", tracks / worlds}.between(8, 22)
	figure{t, "false tracks, a world", falseTracks / worlds}.atMost(0.5)
	for bin, slack := range [...]float64{0.15, 0.05, 0.01} {
		claimed := all.claimed[bin] / all.reports[bin]
		figure{t, fmt.Sprintf("of %g reports that claim %.3f, the share that is real", all.reports[bin], claimed), all.real[bin] / all.reports[bin]}.between(claimed-slack, claimed+slack)
	}
	// The median of χ² with two degrees of freedom is 2 ln 2, and 1% of it lies beyond 9.21. A filter
	// that allows for manoeuvres is cautious about velocity between them, and is surprised when one begins.
	for name, c := range map[string]struct {
		errors         []float64
		least, outside float64
	}{"position": {all.position, 0.7, 0.03}, "velocity": {all.velocity, 0.25, 0.07}} {
		slices.Sort(c.errors)
		figure{t, "median error of " + name + ", over an honest one", c.errors[len(c.errors)/2] / (2 * math.Ln2)}.between(c.least, 1.25)
		figure{t, "share outside the 99% ellipse of " + name, 1 - float64(sort.SearchFloat64s(c.errors, 9.21))/float64(len(c.errors))}.atMost(c.outside)
	}
}

func TestABoatKeepsItsTrackThroughANarrowPatchOfClutter(t *testing.T) {
	o := play(t, `duration: 300
runs: 4
tracker: {targets: surface, max_speed: 15}
radars: [{id: r, period: 2, max_range: 5000, sigma_range: 3, sigma_bearing: 0.1, clutter: [{at: [2000, 0], radius: 60, false_plots: 12}], told: {false_plots: 14}}]
flights: [{id: a, at: [2000, -750], speed: 5, altitude: 0}]`)
	o.tracks("a").atMost(1.25)
	o.falseTracks().atMost(0.5)
}

func TestAShowerThatBeginsAtOnceStartsNoTracks(t *testing.T) {
	play(t, "duration: 80\nruns: 3\nradars: [{id: r, clutter: [{at: [20000, 0], radius: 1000, false_plots: 300, from: 20}]}]"+others).falseTracks().atMost(1)
}

func TestATargetThatProvesFasterThanMaxSpeed(t *testing.T) {
	const slow = "duration: 120\ntracker: {targets: surface, max_speed: 30}\nradars: [{id: r, period: 1, max_range: 20000, sigma_range: 5, sigma_bearing: 0.05, "
	for name, scene := range map[string]string{
		"by taking off": slow + "}]\nflights: [{id: a, at: [2000, 0], speed: 10, altitude: 0, legs: [{for: 20}, {speed: 90, accel: 2}, {for: 100}]}]",
		"by its code":   slow + "measures: [address]}]\nflights: [{id: a, at: [5000, -8000], speed: 150, altitude: 0}]",
	} {
		t.Run(name, func(t *testing.T) {
			o := play(t, scene)
			o.tracks("a").equals(1)
			o.missed("a", 0).atMost(4)
			o.velocityError("a", 80, 120).atMost(2)
			o.warns(0, "max_speed is 30 m/s")
		})
	}
}

func TestAircraftWithCodesJustBelowMaxSpeedRaiseNoWarning(t *testing.T) {
	play(t, "duration: 20\nradars: [{id: r, period: 1, measures: [address]}]\ntraffic: [{count: 40, speed: [240, 280]}]").warns(0, "")
}

func TestARestoreIsExactAtAnyMomentInHeavyClutter(t *testing.T) {
	s := parse(t, strings.Replace(storm("", ""), "duration: 100", "duration: 60", 1))
	plots := simulate(t, s)
	requireExactRecovery(t, s.TrackerConfig(), plots, 97)
}

func TestAnyEditAtAnyMomentKeepsATrackThatTurnsNearTheRadar(t *testing.T) {
	const scene = "duration: 100\nradars: [{id: r, lat: 60, lon: 10, " + sure + "}]\nflights: [{id: a, at: [15000, 0], speed: 150, legs: [{for: 28}, {turn: 120, turn_rate: 4}, {for: 60}]}]"
	for name, edit := range map[string]func(*tracker.Config){
		"site":     func(c *tracker.Config) { c.Sensors[0].Lat += 0.001 },
		"height":   func(c *tracker.Config) { c.Sensors[0].Height += 100 },
		"noise":    func(c *tracker.Config) { c.Sensors[0].SigmaRange *= 2 },
		"modes":    func(c *tracker.Config) { c.Motion = tracker.Agile.Config().Motion },
		"speed":    func(c *tracker.Config) { c.MaxSpeed = 200 },
		"one only": func(c *tracker.Config) { c.Hypotheses = 1 },
	} {
		t.Run(name, func(t *testing.T) {
			for time := 2.0; time < 100; time += 4 {
				play(t, scene, reconfigured(time, edit)).tracks("a").equals(1)
			}
		})
	}
}

func TestATargetThatIsSweptToAndFroIsNotSharedBetweenTentativeTracks(t *testing.T) {
	o := play(t, `duration: 80
runs: 30
radars: [{id: r, scan: sector, sector: [30, 150], sweep: to_and_fro, pd: 0.95, told: {period: 0}}]
flights: [{id: a, at: [58000, -26000], speed: 100}, {id: b, at: [57000, -17000], heading: 170, speed: 110}]
traffic: [{count: 4, at: [60000, 15000], radius: 12000}]`)
	o.wait("").atMost(3)
}
