package tracker_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

var (
	munich    = cleanRadar("r1", 48, 11)
	someplace = models.Vec{X: 30e3, Y: 40e3}
	eastwards = models.Vec{X: 150}
)

func statuses(reports []tracker.Report) (letters string) {
	for _, r := range reports {
		letters += map[tracker.Status]string{tracker.Confirmed: "+", tracker.Coasting: "-", tracker.Dropped: "x"}[r.Status]
	}
	return letters
}

func TestLifeOfATrack(t *testing.T) {
	plots := straight(munich, "a", 0, 10, someplace, eastwards)
	r := run(t, tracker.Civil.Config(munich), slices.Delete(slices.Clone(plots), 5, 6))
	if got := statuses(r.reports); got != "++++-++++---x" {
		t.Fatalf("got %s", got)
	}
	for i, report := range r.reports {
		want := someplace.Add(eastwards.Scale(4 * float64(i+1)))
		if report.Time != epoch+4*float64(i+1) || math.Hypot(report.X-want.X, report.Y-want.Y) > 60 {
			t.Errorf("report %d is %+v, want it at %v", i, report, want)
		}
	}
}

func TestConfirmationByMOfN(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.Confirm = tracker.ConfirmRule{M: 4, N: 5}
	plots := straight(munich, "a", 0, 12, someplace, eastwards)
	for want, missed := range map[string][]int{"a3": nil, "a4": {2}, "a8": {2, 4}} {
		kept := slices.Clone(plots)
		for _, i := range slices.Backward(missed) {
			kept = slices.Delete(kept, i, i+1)
		}
		if got := run(t, config, kept).reports[0].Plot; got != want {
			t.Errorf("without %v: confirmed by %s, want %s", missed, got, want)
		}
	}
}

func TestDropRuleBoundsCoasting(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.Drop.Misses = 2
	if got := statuses(run(t, config, straight(munich, "a", 0, 5, someplace, eastwards)).reports); got != "++++-x" {
		t.Errorf("got %s", got)
	}
}

func TestAnywhereOnEarth(t *testing.T) {
	for _, site := range [][2]float64{{0, 0}, {-33, -66}, {65, 179.9}, {89.7, 10}, {-90, 0}} {
		radar := cleanRadar("r", site[0], site[1])
		r := run(t, tracker.Civil.Config(radar), straight(radar, "a", 0, 100, models.Vec{X: -30e3, Y: 50e3}, eastwards))
		hits := r.with(tracker.Confirmed)
		if r.tracks() != 1 || len(hits) != 99 {
			t.Fatalf("%v: %d tracks with %d plots", site, r.tracks(), len(hits))
		}
		// Speed and heading must lead from each position to the next.
		a, b := hits[len(hits)-2], hits[len(hits)-1]
		from := models.NewSite(models.Geodetic{Lat: b.Lat, Lon: b.Lon, Height: 3000})
		distance, bearing, _ := from.Look(models.Geodetic{Lat: a.Lat, Lon: a.Lon, Height: 3000})
		if math.Abs(distance/4-b.Speed) > 0.05 || math.Abs(models.TurnDegrees(bearing+180, b.Heading)) > 0.05 {
			t.Errorf("%v: %.2f m/s on %.2f°, but it moved %.2f m/s from %.2f°", site, b.Speed, b.Heading, distance/4, bearing)
		}
	}
}

func TestMotionlessTarget(t *testing.T) {
	r := run(t, tracker.Civil.Config(munich), straight(munich, "a", 0, 2000, someplace, models.Vec{}))
	if last := r.reports[1998]; r.tracks() != 1 || last.Plot != "a1999" || last.Speed > 0.01 {
		t.Errorf("%d tracks, ending with %+v", r.tracks(), last)
	}
}

func TestTwoTracksGateOnlyTheSamePlot(t *testing.T) {
	a := straight(munich, "a", 0, 20, someplace, eastwards)
	b := straight(munich, "b", 0, 20, someplace.Add(models.Vec{Y: 250}), eastwards)
	r := run(t, tracker.Civil.Config(munich), byTime(a, slices.Delete(b, 10, 11)))
	owners := map[byte]uint64{}
	for _, report := range r.with(tracker.Confirmed) {
		if report.Plot == "" && report.Time < epoch+20 { // while their velocities are rough, they may have changed plots
			continue
		}
		if owner, known := owners[report.Plot[0]]; known && owner != report.Track {
			t.Fatalf("plot %s went to track %d, not %d", report.Plot, report.Track, owner)
		}
		owners[report.Plot[0]] = report.Track
	}
	if coasting := r.with(tracker.Coasting)[0]; r.tracks() != 2 || coasting.Track != owners['b'] || coasting.Time != epoch+40 {
		t.Errorf("%d tracks; the first to coast is %+v", r.tracks(), coasting)
	}
}

func TestAltitudeAndCodes(t *testing.T) {
	plots := straight(munich, "a", 0, 30, someplace.Scale(3), eastwards)
	for i := range plots {
		p := &plots[i]
		p.Altitude, p.Squawk, p.Address, p.Callsign = tracker.Some(3000+20*float64(i)), "1000", "4a08eb", "TEST1"
		if i >= 20 {
			p.Squawk = "4321"
		}
	}
	plots[10].Altitude, plots[12].Squawk = tracker.Some(9000), "7700" // garbled
	r := run(t, tracker.Civil.Config(munich), plots)
	for _, report := range r.with(tracker.Confirmed)[3:] {
		elapsed, squawk := report.Time-epoch, "1000"
		if elapsed > 80 {
			squawk = "4321"
		}
		if math.Abs(report.Altitude.Value-3000-5*elapsed) > 5 || math.Abs(report.ClimbRate.Value-5) > 0.3 ||
			report.Squawk != squawk || report.Address != "4a08eb" || report.Callsign != "TEST1" || report.Track != 1 {
			t.Errorf("after %g s: %+v", elapsed, report)
		}
	}
}

func TestZones(t *testing.T) {
	radar := cleanRadar("r1", 0, 179.9)
	plots := straight(radar, "a", 0, 40, models.Vec{X: 5e3, Y: 50e3}, eastwards) // 179.945° to 180.155°
	zoned := func(kind tracker.ZoneKind, west, east float64) tracker.Config {
		config := tracker.Civil.Config(radar)
		area := orb.Bound{Min: orb.Point{west, 0}, Max: orb.Point{east, 1}}.ToPolygon()
		config.Zones = []tracker.Zone{{Kind: kind, Area: orb.MultiPolygon{area}}}
		return config
	}
	if first := run(t, zoned(tracker.NoStart, 179, 180.05), plots).reports[0]; first.Lon < -179.95 || first.Lon > -179.93 {
		t.Errorf("the track started at %g°", first.Lon)
	}
	other := straight(radar, "b", 1, 40, someplace.Scale(-1), eastwards)
	gap := byTime(slices.Delete(slices.Clone(plots), 12, 24), other)
	if with, without := run(t, zoned(tracker.Blind, 180, 180.08), gap), run(t, tracker.Civil.Config(radar), gap); with.tracks() != 2 || without.tracks() != 3 {
		t.Errorf("%d tracks with a blind zone, and %d without; want 2 and 3", with.tracks(), without.tracks())
	}
}

func TestPeriodIsLearned(t *testing.T) {
	for _, period := range []float64{1, 2.5, 4.8, 12} {
		for _, targets := range []int{1, 3, 20, 300} {
			for _, frame := range []bool{false, true} {
				radar := scenarios.NewRadar("r1")
				radar.Period, radar.Frame, radar.Told.Period, radar.FalsePlots = period, frame, new(0.0), float64(targets/3)
				s := scenarios.New(40*period, radar)
				s.Traffic = []scenarios.Traffic{{Count: targets}}
				r := run(t, s.TrackerConfig(), simulate(t, s))
				if got := r.Health().Sensors[0].Period; math.Abs(got/period-1) > 0.02 || r.tracks() > targets*11/10+1 {
					t.Errorf("%d targets, frame %t: period %.3f and %d tracks, want %g", targets, frame, got, r.tracks(), period)
				}
			}
		}
	}
}

func TestHealthWarnsOnlyWithCause(t *testing.T) {
	s := scenarios.New(1200, scenarios.NewRadar("r1"))
	s.Traffic = []scenarios.Traffic{{Count: 20, Lifetime: 150}}
	plots := simulate(t, s)
	engine := newTracker(t, s.TrackerConfig(), tracker.Handler{})
	for i, plot := range plots {
		if engine.Push(plot); i%10 == 0 && engine.Health().Sensors[0].Warning != "" {
			t.Fatalf("plot %d of a sound feed: %+v", i, engine.Health())
		}
	}
	for want, spoil := range map[string]func(*tracker.Config){
		"come round every 4":     func(c *tracker.Config) { c.Sensors[0].Period = 0.5 },
		"no track forms: max_tr": func(c *tracker.Config) { c.MaxTracks = 1 },
		"max_range is 20000":     func(c *tracker.Config) { c.Sensors[0].MaxRange = 20e3 },
	} {
		config := s.TrackerConfig()
		spoil(&config)
		engine := newTracker(t, config, tracker.Handler{})
		if pushAll(engine, plots[:1500]); !strings.Contains(engine.Health().Sensors[0].Warning, want) {
			t.Errorf("got %q, want %q", engine.Health().Sensors[0].Warning, want)
		}
	}
}

func TestTheWarningNamesTheLikelyCause(t *testing.T) {
	const scene = "duration: 100\nradars: [{id: r}]" + someTraffic
	t.Run("ranges in kilometres", func(t *testing.T) {
		o := play(t, "duration: 100\nradars: [{id: r, false_plots: 2, told: {sigma_range: 0.01, sigma_bearing: 0.0001}}]\ntracker: {confirm: {score: 50}}",
			changed("", 0, forever, func(p *sent) { p.Range /= 1000 }))
		o.warns(0, "are they in kilometres")
	})
	t.Run("a zone", func(t *testing.T) {
		area := orb.MultiPolygon{orb.Bound{Min: orb.Point{-5, -5}, Max: orb.Point{5, 5}}.ToPolygon()}
		play(t, scene, reconfigured(0, func(c *tracker.Config) { c.Zones = []tracker.Zone{{Kind: tracker.NoStart, Area: area}} })).warns(0, "no_start zone")
	})
	t.Run("noise", func(t *testing.T) {
		o := play(t, "duration: 160\ntracker: {self_calibrate: false}\nradars: [{id: r, told: {sigma_range: 25, sigma_bearing: 0.03}}]"+someTraffic)
		o.warns(0, "further from their tracks than its noise allows")
	})
}

func TestNoiseIsLearnedFromEitherSide(t *testing.T) {
	for _, told := range []float64{0.1, 1, 10} {
		radar := scenarios.NewRadar("r1")
		radar.Told.SigmaRange, radar.Told.SigmaBearing = new(told*radar.SigmaRange), new(told*radar.SigmaBearing)
		s := scenarios.New(400, radar)
		s.Traffic = []scenarios.Traffic{{Count: 30}}
		got := run(t, s.TrackerConfig(), simulate(t, s)).Health().Sensors[0]
		if math.Abs(got.SigmaRange/radar.SigmaRange-1) > 0.1 || math.Abs(got.SigmaBearing/radar.SigmaBearing-1) > 0.1 {
			t.Errorf("told %g times the truth: learned %.1f m and %.4f°", told, got.SigmaRange, got.SigmaBearing)
		}
	}
}

func TestBiasThatCannotBeSeenIsLeftAlone(t *testing.T) {
	a, b, apart := scenarios.NewRadar("a"), scenarios.NewRadar("b"), scenarios.NewRadar("apart")
	a.BearingBias, b.BearingBias, b.Period = 0.5, 0.3, 5 // on one site, so that only the difference shows
	apart.Lat, apart.BearingBias = 5, 0.4
	s := scenarios.New(300, a, b, apart)
	s.Traffic = []scenarios.Traffic{{Count: 20}, {Count: 10, At: scenarios.Point{0, 553e3}, Radius: 50e3}}
	sensors := run(t, s.TrackerConfig(), simulate(t, s)).Health().Sensors
	for i, want := range []float64{0.1, -0.1, 0} {
		if got := sensors[i]; math.Abs(got.BearingBias-want) > 0.02 || math.Abs(got.RangeBias) > 20 {
			t.Errorf("%s: %.0f m and %.3f°, want 0 m and %g°", got.ID, got.RangeBias, got.BearingBias, want)
		}
	}
}
