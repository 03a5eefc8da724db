package tracker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

func plainTraffic(t *testing.T, radars ...string) (tracker.Config, []tracker.Plot) {
	t.Helper()
	s := scenarios.New(200)
	for i, id := range radars {
		radar := scenarios.NewRadar(id)
		radar.Lat, radar.Period, radar.FalsePlots = 0.3*float64(i), 4+float64(i), 0
		s.Radars = append(s.Radars, radar)
	}
	s.Traffic = []scenarios.Traffic{{Count: 12, Radius: 50e3}}
	return s.TrackerConfig(), simulate(t, s)
}

// shifted returns plots with the chosen ones moved in time, under new IDs.
func shifted(plots []tracker.Plot, by float64, chosen func(int, tracker.Plot) bool) []tracker.Plot {
	plots = slices.Clone(plots)
	for i, p := range plots {
		if chosen(i, p) {
			plots[i].Time, plots[i].ID = p.Time+by, p.ID+"'"
		}
	}
	return plots
}

func every(int, tracker.Plot) bool { return true }

func TestTicksChangeNoReport(t *testing.T) {
	config, plots := plainTraffic(t, "r1", "r2")
	plots = slices.Delete(plots, 300, 500) // a gap in which all tracks drop
	rng, ticked := rand.New(rand.NewPCG(1, 1)), newRecorder(t, config)
	for i, plot := range plots {
		for time := plots[max(i-1, 0)].Time; time < plot.Time; time += 0.3 * rng.Float64() {
			ticked.Advance(time)
		}
		ticked.Push(plot)
	}
	for time := 0.0; time < 100; time += rng.Float64() {
		ticked.Advance(ticked.Newest() + time)
	}
	requireSameReports(t, ticked.reports, run(t, config, plots).reports)
}

func TestReportsLeaveWithinAFifthOfAScan(t *testing.T) {
	s := busyScenario(20, 120)
	simulation, err := s.Simulate()
	must(t, err)
	now, arrived, count := s.Start, map[string]float64{}, 0
	periods := map[string]float64{"near": 4, "far": 7}
	engine := newTracker(t, s.TrackerConfig(), tracker.Handler{Report: func(r tracker.Report) {
		if wait := now - arrived[r.Plot]; r.Plot != "" && wait > periods[r.Sensor]/5 {
			t.Errorf("plot %s of %s waited %.2f s", r.Plot, r.Sensor, wait)
		}
		count++
	}})
	for d := range simulation.Detections() {
		for ; now < d.Arrival; now += 0.01 {
			engine.Advance(now)
		}
		arrived[d.Plot.ID] = now
		engine.Push(d.Plot)
	}
	if count < 500 {
		t.Errorf("only %d reports", count)
	}
}

func TestLatePlotGoesInAtItsOwnTime(t *testing.T) {
	twin := munich
	twin.ID = "r2"
	config := tracker.Civil.Config(munich, twin)
	config.SelfCalibrate, config.EstimateBias = false, false
	plots := byTime(straight(munich, "a", 0, 20, someplace, eastwards), straight(twin, "b", 1, 19, someplace, eastwards))
	plots[31].Range += 100 // b15, so that it matters
	final := func(plots []tracker.Plot) (tracker.Report, *recorder) {
		r := run(t, config, plots)
		hits := r.with(tracker.Confirmed)
		return hits[len(hits)-1], r
	}
	want, _ := final(plots)

	late := slices.Insert(slices.Delete(slices.Clone(plots), 31, 32), 33, plots[31]) // after a16 and b16
	got, r := final(late)
	if math.Hypot(got.X-want.X, got.Y-want.Y) > 1e-3 || len(r.refused) > 0 {
		t.Errorf("4 s late: ends at %g, %g with %v refused, want %g, %g", got.X, got.Y, r.refused, want.X, want.Y)
	}
	tooLate := slices.Insert(slices.Delete(slices.Clone(plots), 31, 32), 34, plots[31])
	if got, r := final(tooLate); math.Hypot(got.X-want.X, got.Y-want.Y) < 1 || r.refused[tracker.TooLate] != 1 {
		t.Errorf("7 s late: %+v and %v", got, r.refused)
	}
}

func TestLatePlotOfTheOnlySensorFillsItsGap(t *testing.T) {
	config := tracker.Civil.Config(munich)
	config.SelfCalibrate = false
	plots := straight(munich, "a", 0, 20, someplace, eastwards)
	plots[15].Range += 100
	plots = byTime(plots, straight(munich, "b", 0.9, 19, someplace.Scale(-1), eastwards))
	final := func(plots []tracker.Plot) tracker.Report {
		hits := run(t, config, plots).with(tracker.Confirmed)
		return hits[len(hits)-1]
	}
	late := slices.Insert(slices.Delete(slices.Clone(plots), 30, 31), 33, plots[30]) // a15 after a16 is tracked
	if got, want := final(late), final(plots); got.Plot != "a19" || math.Hypot(got.X-want.X, got.Y-want.Y) > 1e-3 {
		t.Errorf("ends at %g, %g, want %g, %g", got.X, got.Y, want.X, want.Y)
	}
}

func TestOnePlotWithAWildTimeCostsOnlyItself(t *testing.T) {
	config, plots := plainTraffic(t, "r1")
	for _, at := range []int{0, 1, 300, len(plots) - 1} {
		want := run(t, config, slices.Delete(slices.Clone(plots), at, at+1))
		for _, by := range []float64{365 * 86400, plots[at].Time * 999, -86400, 4000} {
			r := run(t, config, shifted(plots, by, func(i int, _ tracker.Plot) bool { return i == at }))
			if at > 0 { // a first plot has nothing to contradict it
				requireSameReports(t, r.reports, want.reports)
			}
			if refused := len(r.refused); r.tracks() != want.tracks() || len(r.reports) < len(want.reports)-12 || at > 0 && refused != 1 {
				t.Errorf("plot %d moved by %g s: %d tracks, %d reports, %v", at, by, r.tracks(), len(r.reports), r.refused)
			}
		}
	}
}

func TestLastingJumpResynchronises(t *testing.T) {
	for _, radars := range [][]string{{"r1"}, {"r1", "r2"}} {
		config, plots := plainTraffic(t, radars...)
		once := run(t, config, plots)
		for _, by := range []float64{0, -86400, 600, 365 * 86400} {
			r := run(t, config, slices.Concat(plots, shifted(plots, by, every)))
			got, want := len(r.with(tracker.Confirmed)), 2*len(once.with(tracker.Confirmed))
			if r.tracks() != 2*once.tracks() || got < want-24 || len(r.refused) > 0 ||
				len(r.notices) != 1 || !strings.HasPrefix(r.notices[0], "resynchronised") {
				t.Errorf("%v, again %g s later: %d tracks, %d of %d plots, %v, %q", radars, by, r.tracks(), got, want, r.refused, r.notices)
			}
		}
	}
}

func TestWrongClockOfOneRadarStarvesNoOther(t *testing.T) {
	config, plots := plainTraffic(t, "r1", "r2")
	hitsOf := func(r *recorder, sensor string) int {
		return len(slices.DeleteFunc(r.with(tracker.Confirmed), func(x tracker.Report) bool { return x.Sensor != sensor }))
	}
	sound := run(t, config, plots)
	for _, by := range []float64{3600, -3600, 47.3, -1e6, 20, -12} {
		for _, from := range []int{0, 400} {
			r := run(t, config, shifted(plots, by, func(i int, p tracker.Plot) bool { return i >= from && p.Sensor == "r2" }))
			if got, want := hitsOf(r, "r1"), hitsOf(sound, "r1"); got < want*85/100 || from > 0 && got < want*98/100 {
				t.Errorf("off by %g s from plot %d: r1 gave %d of %d reports; %q", by, from, got, want, r.notices)
			}
			if got, want := hitsOf(r, "r2"), hitsOf(sound, "r2"); math.Abs(by) > 30 && got < want*3/4 {
				t.Errorf("off by %g s from plot %d: r2 gave %d of %d reports; %q", by, from, got, want, r.notices)
			}
			if last := r.reports[len(r.reports)-1].Time; math.Abs(last-sound.reports[len(sound.reports)-1].Time) > 10 {
				t.Errorf("off by %g s from plot %d: the picture ends at the wrong time; %q", by, from, r.notices)
			}
		}
	}
}

func TestClockThatRanAheadIsSetBack(t *testing.T) {
	config, plots := plainTraffic(t, "r1")
	r := newRecorder(t, config)
	pushAll(r.Tracker, plots[:300])
	r.Advance(r.Newest() + 9) // the link stalls, and then delivers what it held
	pushAll(r.Tracker, plots[300:])
	r.Flush()
	requireWellFormed(t, r.reports)
	want := run(t, config, plots)
	if r.tracks() != want.tracks() || len(r.with(tracker.Confirmed)) != len(want.with(tracker.Confirmed)) {
		t.Errorf("%d tracks took %d plots; refused %v", r.tracks(), len(r.with(tracker.Confirmed)), r.refused)
	}
}
