package tracker_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

var writeFixture = flag.Bool("write-fixture", false, "write the state fixture of a new format version")

func save(t *testing.T, engine *tracker.Tracker) []byte {
	t.Helper()
	state, err := engine.AppendBinary(nil)
	must(t, err)
	return state
}

func TestSameReportsOnAnyNumberOfCores(t *testing.T) {
	s := busyScenario(2500, 24)
	s.Radars[0].Frame = true // so that steps are large enough to be shared
	config, plots := s.TrackerConfig(), simulate(t, s)
	config.Workers = 1
	want := run(t, config, plots).reports
	for _, config.Workers = range []int{2, 7} {
		requireSameReports(t, run(t, config, plots).reports, want)
	}
}

func TestRestoredTrackerGoesOnAsIfNothingHadHappened(t *testing.T) {
	s := busyScenario(25, 240)
	config, plots := s.TrackerConfig(), simulate(t, s)
	plots = shifted(plots, 3600, func(i int, p tracker.Plot) bool { return i == 700 || i > 1800 && p.Sensor == "far" })
	plots = slices.Insert(plots, 1000, plots[900:1000]...)
	requireExactRecovery(t, config, plots, 25)
}

// requireExactRecovery saves and restores a tracker after one in so many plots.
func requireExactRecovery(t *testing.T, config tracker.Config, plots []tracker.Plot, every int) {
	t.Helper()
	want := run(t, config, plots)
	rng, r := rand.New(rand.NewPCG(1, 1)), newRecorder(t, config)
	for _, plot := range plots {
		if r.Push(plot); rng.IntN(every) == 0 {
			must(t, r.UnmarshalBinary(save(t, r.Tracker))) // which keeps nothing of the old engine
		}
	}
	r.Flush()
	requireSameReports(t, r.reports, want.reports)
	if !bytes.Equal(save(t, r.Tracker), save(t, want.Tracker)) {
		t.Error("the final states differ")
	}
}

func resealed(state []byte) []byte {
	body := state[:len(state)-crc32.Size]
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
}

func TestBadStatesAreRefusedAndChangeNothing(t *testing.T) {
	s := busyScenario(5, 40)
	r := newRecorder(t, s.TrackerConfig())
	pushAll(r.Tracker, simulate(t, s))
	state := save(t, r.Tracker)

	flipped, newer := slices.Clone(state), slices.Clone(state)
	flipped[len(state)/2]++
	newer[4]++
	for _, c := range []struct {
		state []byte
		want  error
	}{
		{nil, tracker.ErrDamagedState}, {state[:len(state)-1], tracker.ErrDamagedState}, {flipped, tracker.ErrDamagedState},
		{resealed(state[:len(state)/2]), tracker.ErrDamagedState}, {resealed(newer), tracker.ErrNewerState},
	} {
		if err := r.UnmarshalBinary(c.state); !errors.Is(err, c.want) || !bytes.Equal(save(t, r.Tracker), state) {
			t.Errorf("got %v, want %v and no change", err, c.want)
		}
	}

	moved, retuned := s.TrackerConfig(), s.TrackerConfig()
	moved.Sensors[1].Lat++
	retuned.Gate, retuned.Motion.Modes[0].Noise = 0.999, 1
	if err := newRecorder(t, moved).UnmarshalBinary(state); !errors.Is(err, tracker.ErrConfigChanged) {
		t.Errorf("with a sensor moved: %v", err)
	}
	must(t, newRecorder(t, retuned).UnmarshalBinary(state))
}

// fixture is a state of a released format, the plots that came after it, and
// which track took each. It is never written again: every later version must
// go on from it with the same tracks in nearly the same places.
type fixture struct {
	Sensors []tracker.Sensor
	State   []byte
	Plots   []tracker.Plot
	Reports []tracker.Report
}

func TestEveryFormatStillLoads(t *testing.T) {
	for _, path := range []string{"testdata/state-1.json.gz", "testdata/state-2.json.gz", "testdata/state-3.json.gz"} {
		t.Run(path, func(t *testing.T) { requireGoesOn(t, path) })
	}
}

func requireGoesOn(t *testing.T, path string) {
	goOn := func(f *fixture) []tracker.Report {
		r := newRecorder(t, tracker.Civil.Config(f.Sensors...))
		must(t, r.UnmarshalBinary(f.State))
		pushAll(r.Tracker, f.Plots)
		return r.with(tracker.Confirmed)
	}
	var f fixture
	if _, err := os.Stat(path); *writeFixture && err != nil {
		s := busyScenario(8, 90)
		s.PositionSensors = parse(t, watched).PositionSensors
		s.PositionSensors[0].Lat, s.PositionSensors[0].Lon = 48, 11
		plots, r := simulate(t, s), newRecorder(t, s.TrackerConfig())
		pushAll(r.Tracker, plots[:len(plots)*9/10])
		f = fixture{Sensors: s.TrackerConfig().Sensors, State: save(t, r.Tracker), Plots: plots[len(plots)*9/10:]}
		f.Reports = goOn(&f)
		var packed bytes.Buffer
		zip := gzip.NewWriter(&packed)
		must(t, errors.Join(json.NewEncoder(zip).Encode(f), zip.Close(), os.WriteFile(path, packed.Bytes(), 0o644)))
	}
	packed, err := os.ReadFile(path)
	must(t, err)
	zip, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	text, err := io.ReadAll(zip)
	must(t, errors.Join(err, json.Unmarshal(text, &f)))

	alike := func(a, b tracker.Report) bool {
		return a.Track == b.Track && a.Plot == b.Plot && a.Callsign == b.Callsign && math.Hypot(a.X-b.X, a.Y-b.Y) < 20
	}
	if got := goOn(&f); len(got) < 20 || !slices.EqualFunc(got, f.Reports, alike) {
		t.Errorf("got\n%+v\nwant\n%+v", got, f.Reports)
	}
}

// Version 2 kept its clutter in cells. This state of it has seen the scenario's first two minutes.
func TestAnOlderStateStillKnowsWhereItRains(t *testing.T) {
	s := parse(t, "duration: 132\nradars: [{id: r, lat: 48, lon: 11, false_plots: 0},"+
		" {id: s, lat: 48.5, lon: 12, false_plots: 0, clutter: [{at: [30000, 10000], radius: 6000, false_plots: 30}]}]\ntraffic: [{count: 2}]")
	packed, err := os.ReadFile("testdata/shower-2.gz")
	must(t, err)
	zip, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	state, err := io.ReadAll(zip)
	must(t, err)
	r := newRecorder(t, s.TrackerConfig())
	must(t, r.UnmarshalBinary(state))
	tentative := r.Health().Tentative
	pushAll(r.Tracker, slices.DeleteFunc(simulate(t, s), func(p tracker.Plot) bool { return p.Time < s.Start+120 || p.Time > s.Start+125 }))
	figure{t, "tentative tracks that the next 30 false plots start", float64(r.Health().Tentative - tentative)}.atMost(5)
	figure{t, "tracks", float64(r.Health().Tracks)}.equals(2)
}
