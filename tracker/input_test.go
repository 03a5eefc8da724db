package tracker_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

func TestImpossibleConfigs(t *testing.T) {
	for want, spoil := range map[string]func(*tracker.Config){
		"sensors[0].sigma_range: 0 must": func(c *tracker.Config) { c.Sensors[0].SigmaRange = 0 },
		"sensors[0].sigma_bearing: NaN":  func(c *tracker.Config) { c.Sensors[0].SigmaBearing = math.NaN() },
		`sensors[1].id: "r1" is used`:    func(c *tracker.Config) { c.Sensors = append(c.Sensors, munich) },
		"gate: 1 must":                   func(c *tracker.Config) { c.Gate = 1 },
		"confirm.n":                      func(c *tracker.Config) { c.Confirm = tracker.ConfirmRule{M: 3, N: 2} },
		"zones[0]: has no polygon":       func(c *tracker.Config) { c.Zones = []tracker.Zone{{Kind: tracker.Blind}} },
		`targets: "boats" is not one of civil, agile, surface, mixed`: func(c *tracker.Config) { *c = tracker.Preset("boats").Config() },
	} {
		config := tracker.Civil.Config(munich)
		spoil(&config)
		if _, err := tracker.New(config, tracker.Handler{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBadPlotsCostOnlyThemselves(t *testing.T) {
	config, plots := plainTraffic(t, "r1")
	want := run(t, config, plots).reports
	for i, c := range []struct {
		reason tracker.Reason
		spoil  func(*tracker.Plot)
	}{
		{tracker.Duplicate, func(*tracker.Plot) {}},
		{tracker.BadTime, func(p *tracker.Plot) { p.Time = math.NaN() }},
		{tracker.BadRange, func(p *tracker.Plot) { p.Range = 0 }},
		{tracker.BadRange, func(p *tracker.Plot) { p.Range = 1e308 }},
		{tracker.BadBearing, func(p *tracker.Plot) { p.Bearing = math.Inf(1) }},
		{tracker.BadField, func(p *tracker.Plot) { p.Squawk = "7800" }},
		{tracker.BadField, func(p *tracker.Plot) { p.Altitude = tracker.Some(math.NaN()) }},
		{tracker.TextTooLong, func(p *tracker.Plot) { p.Callsign = strings.Repeat("x", 1000) }},
		{tracker.UnknownSensor, func(p *tracker.Plot) { p.Sensor = "r9" }},
	} {
		bad := plots[200]
		c.spoil(&bad)
		r := run(t, config, slices.Insert(slices.Clone(plots), 201, bad))
		if requireSameReports(t, r.reports, want); r.refused[c.reason] != 1 || len(r.refused) != 1 {
			t.Errorf("case %d: refused %v, want %s", i, r.refused, c.reason)
		}
	}
}

func TestOneFarPlotDoesNotWidenTheCover(t *testing.T) {
	config, plots := plainTraffic(t, "r1")
	far := plots[200]
	far.ID, far.Range = "far", 1900e3
	if got := run(t, config, slices.Insert(plots, 201, far)).Health().Sensors[0].Warning; got != "" {
		t.Errorf("got the warning %q", got)
	}
}

func TestFloodShedsNewTracksAndKeepsConfirmedOnes(t *testing.T) {
	config, plots := plainTraffic(t, "r1")
	config.MaxTracks = 200
	rng, start := rand.New(rand.NewPCG(1, 1)), plots[0].Time
	var flood []tracker.Plot
	for time := start + 60; time < start+100; time += 0.001 {
		flood = append(flood, tracker.Plot{Time: time, Range: 90e3 + 20e3*rng.Float64(), Bearing: 360 * rng.Float64()})
	}
	r := newRecorder(t, config)
	for i, plot := range byTime(plots, flood) {
		if r.Push(plot); i%100 == 0 && r.Health().Tracks+r.Health().Tentative > config.MaxTracks {
			t.Fatalf("over the limit: %+v", r.Health())
		}
	}
	r.Flush()
	kept := slices.DeleteFunc(r.with(tracker.Confirmed), func(x tracker.Report) bool { return x.Plot == "" || x.Track > 12 })
	if want := len(run(t, config, plots).with(tracker.Confirmed)); len(kept) < want*99/100 || r.refused[tracker.Overload] < len(flood)*9/10 {
		t.Errorf("%d of %d real plots were tracked; refused %v", len(kept), want, r.refused)
	}
}

func TestJammingStartsNoTrackButABusyPointDoesNotBlockOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var jam, point []tracker.Plot
	for scan := range 20 {
		time := epoch + 4*float64(scan)
		for range 1000 {
			jam = append(jam, tracker.Plot{Time: time, Range: 20e3 + 2e3*rng.Float64(), Bearing: 40 + 5*rng.Float64()})
		}
		for range 3 {
			point = append(point, tracker.Plot{Time: time + 2, Range: 4000 + 30*rng.Float64(), Bearing: 200 + rng.Float64()})
		}
	}
	noisy := munich
	noisy.FalsePlots = 1000
	for name, plots := range map[string][]tracker.Plot{"jamming": jam, "a busy point": point} {
		r := newRecorder(t, tracker.Civil.Config(noisy))
		pushAll(r.Tracker, plots)
		health := r.Health()
		if warned := strings.Contains(health.Sensors[0].Warning, "too dense"); warned != (name == "jamming") || warned && health.Tracks > 0 || len(r.refused) > 0 {
			t.Errorf("%s: got %+v, and refused %v", name, health, r.refused)
		}
	}
}

// The radar cannot tell these targets apart, so that some tracks merge; but the
// swarm must not be taken for clutter.
func TestSwarmIsTracked(t *testing.T) {
	s := swarmScenario(100)
	r := newRecorder(t, s.TrackerConfig())
	pushAll(r.Tracker, simulate(t, s))
	if got := r.Health().Tracks; got < 40 || got > 120 {
		t.Errorf("%d tracks of 100 targets", got)
	}
}

// soakScenario is a day of targets that come and go, in clutter.
func soakScenario() *scenarios.Scenario {
	radar := scenarios.NewRadar("r1")
	radar.Period, radar.FalsePlots = 8, 8
	s := scenarios.New(24*3600, radar)
	s.Traffic = []scenarios.Traffic{{Count: 12, Lifetime: 600}}
	return s
}

func TestHeapStaysFlatForADay(t *testing.T) {
	s := soakScenario()
	simulation, err := s.Simulate()
	must(t, err)
	engine := newTracker(t, s.TrackerConfig(), tracker.Handler{})
	var heaps []uint64 // every three hours; buffers reach their peak within the first six
	for plot := range simulation.Plots() {
		if engine.Push(plot); plot.Time-s.Start > float64(len(heaps)+1)*3*3600-10 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heaps = append(heaps, stats.HeapAlloc)
		}
	}
	health := engine.Health()
	if len(heaps) != 8 || slices.Max(heaps) > heaps[1]+64<<10 || health.Tracks < 9 || health.Tracks > 15 || engine.LastTrack() < 1500 {
		t.Errorf("heap %v bytes; %d tracks so far; %+v", heaps, engine.LastTrack(), health)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	s := loadScenario(200, 400)
	plots := simulate(t, s)
	engine := newTracker(t, s.TrackerConfig(), tracker.Handler{Report: func(tracker.Report) {}})
	parts := slices.Collect(slices.Chunk(plots, len(plots)/20))
	pushAll(engine, slices.Concat(parts[:9]...))
	next := 9
	// A buffer that meets a new peak may still grow, a few times in all.
	if got := testing.AllocsPerRun(10, func() { pushAll(engine, parts[next]); next++ }); got > 1 {
		t.Errorf("%g allocations in %d plots", got, len(parts[0]))
	}
}

func TestAPlotOfTheWrongKindIsRefusedByName(t *testing.T) {
	adsb := tracker.NewSensor("adsb")
	adsb.Kind = tracker.Position
	lat, lon := tracker.Some(48), tracker.Some(11)
	for want, plot := range map[string]tracker.Plot{
		`it is a pose, but sensor "adsb" is a position sensor`: {Sensor: "adsb", SensorLat: lat, SensorLon: lon},
		"the plot has no lat and lon":                          {Sensor: "adsb", Range: 1000},
		"lat 91 must":                                          {Sensor: "adsb", Range: 1000, Lat: tracker.Some(91), Lon: lon},
		`sensor "r1" is a radar`:                               {Sensor: "r1", Lat: lat, Lon: lon},
		"x and y must be given together":                       {Sensor: "r1", X: lat},
		"sensor_lat and sensor_lon must be given together":     {Sensor: "r1", Range: 1000, SensorLat: lat},
		`mmsi "ship" must`:                                     {Sensor: "adsb", Lat: lat, Lon: lon, MMSI: "ship"},
		"it names no sensor, and there are 2":                  {Range: 1000},
	} {
		var got string
		plot.Time = epoch
		newTracker(t, tracker.Civil.Config(munich, adsb), tracker.Handler{Refusal: func(r *tracker.Refusal) { got += r.Detail }}).Push(plot)
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestThePlotsInAWindowAreBounded(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.MaxTracks = 100
	r := newRecorder(t, config)
	for i := range 12_000 {
		r.Push(tracker.Plot{Time: epoch, Range: 1000 + float64(i)})
	}
	figure{t, "plots shed before any is decided", float64(r.refused[tracker.Overload])}.equals(2000)
}

// A picture of over 2,000 tracks takes short cuts. A corner of it, tracked alone, takes none.
func TestALargePictureIsTrackedAsWellAsAPartOfIt(t *testing.T) {
	s := loadScenario(2400, 60)
	plots := simulate(t, s)
	within := func(bearing, margin float64) bool { return bearing > 90+margin && bearing < 180-margin }
	whole := run(t, s.TrackerConfig(), plots)
	part := run(t, s.TrackerConfig(), slices.DeleteFunc(slices.Clone(plots), func(p tracker.Plot) bool { return !within(p.Bearing, 0) }))
	long := map[string]tracker.Report{}
	for _, r := range part.with(tracker.Confirmed) {
		long[r.Plot] = r
	}
	var same, all float64
	for _, r := range whole.with(tracker.Confirmed) {
		if r.Plot != "" && r.Time > s.Start+24 && within(math.Atan2(r.X, r.Y)*180/math.Pi, 15) {
			if all++; math.Hypot(r.X-long[r.Plot].X, r.Y-long[r.Plot].Y) < math.Sqrt(r.Cov[0]+r.Cov[2])/2 {
				same++
			}
		}
	}
	figure{t, "reports compared", all}.atLeast(2000)
	figure{t, "share within half a standard deviation of the long way's", same / all}.atLeast(0.985)
}

func TestTheFalsePlotsOfABusyFirstScanAreSoonForgotten(t *testing.T) {
	s := loadScenario(3000, 30)
	r := newRecorder(t, s.TrackerConfig())
	pushAll(r.Tracker, simulate(t, s))
	figure{t, "tentative tracks", float64(r.Health().Tentative)}.atMost(55)
}
