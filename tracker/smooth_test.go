package tracker_test

import (
	"math"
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
