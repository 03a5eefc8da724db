package tracker_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

func TestSmoothingCutsTheErrorAndStaysHonest(t *testing.T) {
	radar := scenarios.NewRadar("r1")
	radar.Measures = []string{"altitude"}
	s := scenarios.New(2400, radar) // long enough to be published in parts
	s.Traffic = []scenarios.Traffic{{Count: 6, Altitude: &[2]float64{2000, 5000}}}
	figures := func(smooth bool) map[string]scenarios.Figure {
		s.Tracker.Smooth = smooth
		result, err := s.Evaluate(t.Context())
		must(t, err)
		return result.Trials[0].Figures
	}
	filtered, smoothed := figures(false), figures(true)
	for _, name := range []string{"position_straight", "position_turn", "heading_turn"} {
		if got, before := smoothed[name].Mean, filtered[name].Mean; !(got < 0.6*before) {
			t.Errorf("%s went from %.3g to %.3g", name, before, got)
		}
	}
	if nees, held := smoothed["nees"].Mean, smoothed["held"].Mean; math.Abs(nees-1) > 0.3 || held < 99.9 {
		t.Errorf("NEES %.2f, with %.2f%% of the plots", nees, held)
	}
}

func TestSmoothingReachesBackAndHoldsLittle(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.Smooth = true
	plots := straight(munich, "a", 0, 1000, someplace, eastwards.Scale(0.2))
	r := newRecorder(t, config)
	for i, plot := range plots {
		if r.Push(plot); i-len(r.reports) > 310 {
			t.Fatalf("after %d plots there are only %d reports", i, len(r.reports))
		}
	}
	r.Flush()
	requireWellFormed(t, r.reports)
	for i, report := range r.with(tracker.Confirmed) {
		if report.Plot != plots[i].ID || math.Abs(report.VX-30) > 0.1 {
			t.Fatalf("report %d: %+v", i, report)
		}
	}
}

func smoothed(t *testing.T, s tracker.Sensor, plots []tracker.Plot) *recorder {
	t.Helper()
	config := tracker.Civil.Config(s)
	config.Smooth = true
	return run(t, config, plots)
}

func TestSmoothingBridgesTheGapOfALostTarget(t *testing.T) {
	all := straight(munich, "a", 0, 60, someplace, eastwards)
	plots := byTime(all[:20], all[36:], straight(munich, "b", 1, 60, someplace.Scale(-1), eastwards))
	if filtered := run(t, tracker.Civil.Config(munich), plots); filtered.tracks() != 3 {
		t.Fatalf("%d tracks without smoothing, so there is no gap to bridge", filtered.tracks())
	}
	r := smoothed(t, munich, plots)
	number := r.reportOf(t, "a0").Track
	reports := slices.DeleteFunc(r.reports, func(x tracker.Report) bool { return x.Track != number })
	if want := strings.Repeat("+", 20) + strings.Repeat("-", 16) + strings.Repeat("+", 24); !strings.HasPrefix(statuses(reports), want) {
		t.Fatalf("got %s", statuses(reports))
	}
	for i, x := range reports[:60] {
		want := someplace.Add(eastwards.Scale(4 * float64(i)))
		if math.Abs(x.Time-all[i].Time) > 0.01 || math.Hypot(x.X-want.X, x.Y-want.Y) > 20 || x.Continues != 0 {
			t.Fatalf("report %d is %+v, want it at %v", i, x, want)
		}
	}
}

func TestSmoothingPublishesALostTrackOnceItCannotBeContinued(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.Smooth = true
	r := newRecorder(t, config)
	pushAll(r.Tracker, byTime(straight(munich, "a", 0, 20, someplace, eastwards), straight(munich, "b", 1, 330, someplace.Scale(-1), eastwards)))
	figure{t, "tracks published", float64(r.tracks())}.equals(1)
}

func TestSmoothingCarriesCodesBack(t *testing.T) {
	r := smoothed(t, munich, flight(munich, 0, 20, func(scan int, p *tracker.Plot) {
		if scan > 10 {
			p.Squawk, p.Address, p.Callsign = "4321", "4ca001", "TEST1"
		}
	}))
	if x := r.reports[0]; x.Squawk != "4321" || x.Address != "4ca001" || x.Callsign != "TEST1" {
		t.Errorf("the first report is %+v", x)
	}
}

func TestSmoothingKeepsAllOfATrackThatWasTakenOver(t *testing.T) {
	o := playSmoothed(t, secondary+eastbound+others, lost("a", 100, 108), changed("a", 100, forever, func(p *sent) { p.Range -= 4500 }))
	o.tracks("a").equals(1)
	o.missed("a", 0).atMost(2)
}

func TestSmoothingGivesAPlotToOneTrackOnly(t *testing.T) {
	// In a swarm, a plot that a doubtful track takes starts a rival, and both may be confirmed.
	o := playSmoothed(t, "duration: 60\nruns: 3\nradars: [{id: r, pd: 0.7}]\ntraffic: [{count: 20, radius: 3000, at: [50000, 0]}]")
	o.missed("", 0).atMost(60) // and playing requires that no plot is in two reports
}

func TestSmoothingCutsTheErrorOfAltitude(t *testing.T) {
	const scene = "duration: 200\nruns: 2\nradars: [{id: r, measures: [elevation]}]" + eastbound
	playSmoothed(t, scene).altitudeError(0, 200).atMost(0.87 * play(t, scene).altitudeError(0, 200).value)
}

func TestSmoothingPlacesAnOverflightAtItsInferredHeight(t *testing.T) {
	t.Run("when it goes missing", func(t *testing.T) {
		playSmoothed(t, overflight("max_elevation: 50, ", "at: [-40000, 1000], speed: 240, altitude: 8000")).positionError("a", 0, 140).atMost(300)
	})
	t.Run("when it seems to turn", func(t *testing.T) {
		playSmoothed(t, overflight("", "at: [-40000, 4000], speed: 240, altitude: 10000")).positionError("a", 0, 140).atMost(400)
	})
}
