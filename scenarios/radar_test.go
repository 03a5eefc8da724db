package scenarios_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/scenarios"
)

func parse(t testing.TB, text string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func detections(t testing.TB, text string) []scenarios.Detection {
	t.Helper()
	return slices.Collect(simulate(t, parse(t, "start: 0\n"+text)).Detections())
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g ± %g", what, got, want, tolerance)
	}
}

func share(all []scenarios.Detection, is func(scenarios.Detection) bool) float64 {
	return 1 - float64(len(slices.DeleteFunc(slices.Clone(all), is)))/float64(len(all))
}

const (
	exact = "pd: 1, sigma_range: 0, sigma_bearing: 0, sigma_elevation: 0, sigma_range_rate: 0"
	// parked is 10 km east for 4,000 scans of a second.
	parked = "duration: 4000\nflights: [{at: [10000, 0], altitude: 0, squawk: '1234', address: abcdef}]\n"
)

func TestExactPlotsLieOnTheTruthAndInTheBeam(t *testing.T) {
	s := parse(t, `
duration: 200
radars: [{lat: 65, lon: 179.9, height: 100, period: 5, measures: [altitude, elevation, range_rate], `+exact+`}]
flights: [{at: [-9000, 12000], heading: 90, speed: 250, legs: [{altitude: 5000, turn: 400}, {for: 100}]}]`)
	sim, site := simulate(t, s), models.NewSite(models.Geodetic{Lat: 65, Lon: 179.9, Height: 100})
	look := func(time float64) (slant, bearing, elevation float64) {
		truth := sim.Truth(time)[0]
		return site.Look(models.Geodetic{Lat: truth.Lat, Lon: truth.Lon, Height: truth.Altitude})
	}
	plots := slices.Collect(sim.Plots())
	near(t, "plots", float64(len(plots)), 40, 1)
	for _, p := range plots[1 : len(plots)-1] {
		slant, bearing, elevation := look(p.Time)
		before, _, _ := look(p.Time - 0.01)
		after, _, _ := look(p.Time + 0.01)
		near(t, "range", p.Range, slant, 0.01)
		near(t, "bearing", models.TurnDegrees(p.Bearing, bearing), 0, 1e-4)
		near(t, "elevation", p.Elevation.Value, elevation, 1e-4)
		near(t, "range rate", p.RangeRate.Value, (after-before)/0.02, 0.05)
		near(t, "altitude", p.Altitude.Value, sim.Truth(p.Time)[0].Altitude, 3.82)
		beam := plots[0].Bearing + 360*(p.Time-plots[0].Time)/5
		near(t, "angle off the beam", models.TurnDegrees(beam, p.Bearing), 0, 0.2)
	}
}

func TestNoiseBiasAndDetection(t *testing.T) {
	var ranges, bearings []float64
	for _, d := range detections(t, parked+"radars: [{period: 1, pd: 0.8, sigma_range: 50, sigma_bearing: 0.2, range_bias: 300, bearing_bias: -1}]") {
		ranges, bearings = append(ranges, d.Plot.Range), append(bearings, d.Plot.Bearing)
	}
	near(t, "plots", float64(len(ranges)), 3200, 100)
	near(t, "mean range", stat.Mean(ranges, nil), 10300, 4)
	near(t, "mean bearing", stat.Mean(bearings, nil), 89, 0.015)
	near(t, "sigma of range", stat.StdDev(ranges, nil), 50, 2.5)
	near(t, "sigma of bearing", stat.StdDev(bearings, nil), 0.2, 0.01)
}

func TestFaultsComeAtTheirRates(t *testing.T) {
	sigmas := func(d scenarios.Detection) float64 {
		return math.Hypot((d.Plot.Range-10000)/70, (d.Plot.Bearing-90)/0.08)
	}
	for keys, c := range map[string]struct {
		is   func(scenarios.Detection) bool
		want float64
	}{
		"wild: {share: 0.1, size: 20}":  {func(d scenarios.Detection) bool { return math.Abs(sigmas(d)-20) < 0.01 }, 0.1},
		"split: {share: 0.25, size: 5}": {func(d scenarios.Detection) bool { return d.Ambiguous }, 0.4},
		// 5% of Student's t with 3 degrees of freedom lies beyond 3.182.
		"tails: 3": {func(d scenarios.Detection) bool { return math.Abs(d.Plot.Range-10000) > 3.182*70 }, 0.05},
		"garble: 0.2, measures: [squawk, address]": {func(d scenarios.Detection) bool { return d.Plot.Squawk != "1234" }, 0.1},
		"delay: 2, jitter: 4":                      {func(d scenarios.Detection) bool { return d.Arrival-d.Plot.Time < 3 }, 0.25},
		"false_plots: 3":                           {func(d scenarios.Detection) bool { return d.Target == "" && d.Plot.Range < 75e3 }, 0.75 / 4},
	} {
		near(t, keys, share(detections(t, parked+"radars: [{period: 1, pd: 1, "+keys+"}]"), c.is), c.want, 0.02)
	}
}

func TestCover(t *testing.T) {
	for keys, want := range map[string]float64{
		"max_range: 9999":                                   0,
		"min_range: 10001":                                  0,
		"min_elevation: 0":                                  0, // the earth curves away
		"max_elevation: -1":                                 0,
		"max_range: 11000, fade: 4000":                      1000,
		"blind: [{bearing: [350, 91]}]":                     0,
		"blind: [{bearing: [91, 89]}]":                      4000,
		"blind: [{range: [9000, 11000]}]":                   0,
		"blind: [{bearing: [80, 100], range: [0, 9000]}]":   4000,
		"outages: [{from: 100, until: 1100}, {from: 3500}]": 2500,
	} {
		text := parked + "radars: [{period: 1, pd: 1, " + keys + "}]"
		near(t, keys, float64(len(detections(t, text))), want, want/15)
		s := parse(t, text)
		if covered := simulate(t, s).Truth(s.Start + 50)[0].Covered; covered != (want > 0) {
			t.Errorf("%s: covered is %t", keys, covered)
		}
	}
}

func TestTargetsInOneCellMerge(t *testing.T) {
	for _, frame := range []string{"false", "true"} {
		all := detections(t, `
duration: 40
radars: [{resolution: {range: 200, bearing: 2}, frame: `+frame+`, `+exact+`}]
flights: [{at: [-50, 10000], altitude: 0}, {at: [50, 10100], altitude: 0}, {id: apart, at: [0, 10400], altitude: 0}]`)
		near(t, "plots", float64(len(all)), 20, 2)
		for _, d := range all {
			if d.Target != "apart" && (!d.Ambiguous || math.Abs(d.Plot.Range-10050) > 1 || math.Abs(models.TurnDegrees(0, d.Plot.Bearing)) > 0.01) {
				t.Errorf("frame %s: %+v is not midway between the pair", frame, d)
			}
		}
	}
}

func TestFrameRadarGivesOneTimeAScan(t *testing.T) {
	times := map[float64]int{}
	for _, d := range detections(t, "duration: 40\nradars: [{frame: true, pd: 1, false_plots: 5}]\ntraffic: [{count: 10}]") {
		times[d.Plot.Time]++
	}
	if len(times) != 10 {
		t.Errorf("ten scans have these times: %v", times)
	}
}

func TestPatchDriftsAndComesBack(t *testing.T) {
	all := detections(t, `
duration: 400
radars: [{period: 1, clutter: [{at: [0, 20000], radius: 1000, false_plots: 5, drift: [0, 100], from: 50, until: 100, every: 200}]}]`)
	near(t, "plots", float64(len(all)), 500, 70)
	for _, d := range all {
		age := math.Mod(d.Plot.Time-50, 200)
		near(t, "age", age, 25.5, 25.5)
		near(t, "range", d.Plot.Range, 20000+100*age, 1101)
	}
}

func TestRepeatsGetCodesOfTheirOwn(t *testing.T) {
	codes := map[string][]string{}
	for _, d := range detections(t, `
duration: 99
radars: [{pd: 1, measures: [squawk, callsign]}]
flights:
  - {callsign: ABC09, squawk: "7000", every: 50, at: [9000, 0], speed: 100, legs: [{for: 20}, {squawk: "7700", for: 40}]}
  - {id: quiet, silent: true, at: [5000, 0]}`) {
		codes[d.Target] = slices.Compact(append(codes[d.Target], d.Plot.Callsign+" "+d.Plot.Squawk))
	}
	for target, want := range map[string][]string{"ABC09": {"ABC09 7000", "ABC09 7700"}, "ABC09#2": {"ABC10 7000", "ABC10 7700"}, "quiet": {" "}} {
		if !slices.Equal(codes[target], want) {
			t.Errorf("%s sent %q, want %q", target, codes[target], want)
		}
	}
}

func TestTrafficComesAndGoesInFlatMemory(t *testing.T) {
	s := parse(t, "duration: 2500\nradars: [{false_plots: 5, jitter: 3}]\ntraffic: [{count: 40, lifetime: 25}]")
	sim := simulate(t, s)
	var heap []float64
	for plot := range sim.Plots() {
		if plot.Time > s.Start+250+2000*float64(len(heap)) {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, float64(stats.HeapAlloc))
		}
	}
	near(t, "growth of the heap", max(heap[1]-heap[0], 0), 0, 200e3) // 3,000 past flights would take 1.5 MB
	early, late := sim.Truth(s.Start+1), sim.Truth(s.Start+200)
	if len(early) != 40 || len(late) != 40 || early[0].Target == late[0].Target {
		t.Errorf("%d and %d targets, the first named %s and %s", len(early), len(late), early[0].Target, late[0].Target)
	}
}
