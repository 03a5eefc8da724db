package tracker_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

const epoch = 1_800_000_000 // s

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func simulate(t testing.TB, s *scenarios.Scenario) []tracker.Plot {
	t.Helper()
	simulation, err := s.Simulate()
	must(t, err)
	return slices.Collect(simulation.Plots())
}

func newTracker(t testing.TB, config tracker.Config, handler tracker.Handler) *tracker.Tracker {
	t.Helper()
	engine, err := tracker.New(config, handler)
	must(t, err)
	return engine
}

func pushAll(engine *tracker.Tracker, plots []tracker.Plot) {
	for i := range plots {
		engine.Push(plots[i])
	}
}

// recorder is a tracker that keeps all that it produces.
type recorder struct {
	*tracker.Tracker
	reports []tracker.Report
	refused map[tracker.Reason]int
	notices []string
}

func newRecorder(t testing.TB, config tracker.Config) *recorder {
	t.Helper()
	r := &recorder{refused: map[tracker.Reason]int{}}
	r.Tracker = newTracker(t, config, tracker.Handler{
		Report:  func(report tracker.Report) { r.reports = append(r.reports, report) },
		Refusal: func(refusal *tracker.Refusal) { r.refused[refusal.Reason]++ },
		Notice:  func(notice tracker.Notice) { r.notices = append(r.notices, notice.Message) },
	})
	return r
}

// run tracks plots to the end, and checks what holds for all reports.
func run(t testing.TB, config tracker.Config, plots []tracker.Plot) *recorder {
	t.Helper()
	r := newRecorder(t, config)
	pushAll(r.Tracker, plots)
	r.Flush()
	requireWellFormed(t, r.reports)
	return r
}

func (r *recorder) with(status tracker.Status) []tracker.Report {
	return slices.DeleteFunc(slices.Clone(r.reports), func(x tracker.Report) bool { return x.Status != status })
}

func (r *recorder) tracks() int { return len(r.with(tracker.Dropped)) }

func requireWellFormed(t testing.TB, reports []tracker.Report) {
	t.Helper()
	last, plots := map[uint64]tracker.Report{}, map[string]bool{}
	for _, r := range reports {
		sum := r.Time + r.X + r.Y + r.VX + r.VY + r.Speed + r.TurnRate + r.Altitude.Value + r.ClimbRate.Value +
			r.Cov[0] + r.Cov[2] + r.Innovation.Range + r.Innovation.Bearing + r.Innovation.NIS
		before, known := last[r.Track]
		switch {
		case math.IsNaN(sum) || math.IsInf(sum, 0) || !(math.Abs(r.Lat) <= 90 && math.Abs(r.Lon) <= 180):
			t.Fatalf("not finite: %+v", r)
		case !(r.Heading >= 0 && r.Heading < 360):
			t.Fatalf("heading: %+v", r)
		case !(math.Abs(r.Modes.CV+r.Modes.CA+r.Modes.CT-1) < 1e-9):
			t.Fatalf("modes do not sum to 1: %+v", r)
		case !(r.Cov[0] > 0 && r.Cov[0]*r.Cov[2] > r.Cov[1]*r.Cov[1]):
			t.Fatalf("cov is not positive definite: %+v", r)
		case r.Track == 0 || known && (before.Status == tracker.Dropped || r.Time < before.Time):
			t.Fatalf("%+v follows %+v", r, before)
		case r.Plot != "" && (plots[r.Plot] || r.Status != tracker.Confirmed):
			t.Fatalf("plot is misplaced, or in two reports: %+v", r)
		}
		last[r.Track], plots[r.Plot] = r, true
	}
	for _, r := range last {
		if r.Status != tracker.Dropped {
			t.Fatalf("track never dropped: %+v", r)
		}
	}
}

func requireSameReports(t testing.TB, got, want []tracker.Report) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("report %d:\n got %+v\nwant %+v", i, got[i], want[i])
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %d reports, want %d", len(got), len(want))
	}
}

// cleanRadar scans every 4 s, and is said to give no false plots.
func cleanRadar(id string, lat, lon float64) tracker.Sensor {
	s := tracker.NewSensor(id)
	s.Lat, s.Lon, s.Period, s.MaxRange, s.Pd, s.FalsePlots = lat, lon, 4, 200e3, 0.97, 0
	return s
}

// straight returns exact plots, one a scan from a time after the epoch, of a
// target at 3,000 m that moves steadily through the plane around the sensor.
func straight(s tracker.Sensor, name string, from float64, scans int, pos, vel models.Vec) (plots []tracker.Plot) {
	plane, site := models.NewPlane(s.Lat, s.Lon), models.NewSite(models.Geodetic{Lat: s.Lat, Lon: s.Lon})
	for i := range scans {
		time := from + 4*float64(i)
		place := plane.Place(pos.Add(vel.Scale(time)))
		slant, bearing, _ := site.Look(models.Geodetic{Lat: place.Lat, Lon: place.Lon, Height: 3000})
		plots = append(plots, tracker.Plot{ID: name + strconv.Itoa(i), Sensor: s.ID, Time: epoch + time, Range: slant, Bearing: bearing})
	}
	return plots
}

func byTime(lists ...[]tracker.Plot) []tracker.Plot {
	return slices.SortedStableFunc(slices.Values(slices.Concat(lists...)), func(a, b tracker.Plot) int {
		return int(math.Round((a.Time - b.Time) * 1e6))
	})
}

// busyScenario has a bit of everything: two biased radars, one of them late,
// clutter, codes, range rate, and targets that come and go.
func busyScenario(targets int, seconds float64) *scenarios.Scenario {
	near, far := scenarios.NewRadar("near"), scenarios.NewRadar("far")
	near.Lat, near.Lon, near.FalsePlots, near.Wild = 48, 11, 10, scenarios.Fault{Share: 0.01, Size: 15}
	near.Measures = []string{"altitude", "squawk", "address", "callsign", "range_rate"}
	far.Lat, far.Lon, far.Period, far.Delay, far.RangeBias, far.BearingBias = 48.4, 11.9, 7, 1.5, 200, -0.2
	s := scenarios.New(seconds, near, far)
	s.Traffic = []scenarios.Traffic{{Count: targets, Lifetime: 150}, {Count: 1 + targets/10, Radius: 20e3, Silent: true}}
	return s
}
