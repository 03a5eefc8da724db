package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

// grid returns radars that are too far apart to share a target.
func grid(count int) (sensors []tracker.Sensor) {
	for i := range count {
		sensors = append(sensors, cleanRadar(fmt.Sprint("r", i), 10+float64(i/23), float64(i%23)))
	}
	return sensors
}

func TestANetworkHasUpTo512Sensors(t *testing.T) {
	sensors := grid(513)
	if _, err := tracker.New(tracker.Civil.Config(sensors...), tracker.Handler{}); err == nil || !strings.Contains(err.Error(), "513 sensors are more than the limit of 512") {
		t.Errorf("with 513: %v", err)
	}
	r := newRecorder(t, tracker.Civil.Config(sensors[:512]...))
	if err := r.SetSensor(sensors[512]); err == nil || !strings.Contains(err.Error(), "limit of 512") {
		t.Errorf("with one more announced: %v", err)
	}
	heard := []int{0, 63, 64, 255, 256, 511}
	var plots []tracker.Plot
	for _, i := range heard {
		plots = byTime(plots, straight(sensors[i], sensors[i].ID+"-", 0, 6, someplace, eastwards))
	}
	pushAll(r.Tracker, plots)
	r.Advance(epoch + 22)
	if !slices.EqualFunc(r.Tracks(), heard, func(x tracker.Report, i int) bool {
		return x.Sensors == tracker.NewSensorSet(sensors[i].ID) && math.Abs(x.Lat-sensors[i].Lat-0.36) < 0.01
	}) {
		t.Errorf("got %+v", r.Tracks())
	}
}

func TestSensorsThatComeAndGoLeaveNothingBehind(t *testing.T) {
	r := newRecorder(t, tracker.Civil.Config(munich))
	var sizes []int
	for i, s := range grid(10)[2:] {
		must(t, r.Reconfigure(tracker.Civil.Config(munich, s)))
		pushAll(r.Tracker, straight(s, s.ID, 60*float64(i), 5, someplace, vec{}))
		if r.Advance(r.Newest() + 56); r.tracks() != i+1 {
			t.Fatalf("%d tracks of %d sensors", r.tracks(), i+1)
		}
		sizes = append(sizes, len(save(t, r.Tracker)))
	}
	figure{t, "growth of the state in bytes, a sensor", float64(sizes[7]-sizes[2]) / 5}.atMost(1000)
}

func TestAFarSensorIsWarnedOfAndAFartherPlaceRefused(t *testing.T) {
	sensors := []tracker.Sensor{cleanRadar("origin", 1, 0), cleanRadar("4900 km", 1, 44), cleanRadar("5100 km", 1, 46), tracker.NewSensor("adsb")}
	sensors[3].Kind = tracker.Position
	r := newRecorder(t, tracker.Civil.Config(sensors...))
	pushAll(r.Tracker, byTime(straight(sensors[1], "a", 0, 20, someplace, eastwards), straight(sensors[2], "b", 0, 20, someplace, eastwards)))
	if h := r.Health().Sensors; h[1].Warning != "" || !strings.Contains(h[2].Warning, "over 5000 km") {
		t.Errorf("the warnings are %q and %q", h[1].Warning, h[2].Warning)
	}
	for _, plot := range []string{"a18", "b18"} {
		if x := r.reportOf(t, plot); math.Abs(x.Speed-150) > 1 || math.Abs(x.Heading-90) > 0.5 {
			t.Errorf("plot %s: %.1f m/s on %.1f°", plot, x.Speed, x.Heading)
		}
	}
	for _, c := range []struct {
		lon     float64
		refused int
	}{{89, 0}, {91, 1}} { // 9,900 and 10,100 km
		clear(r.refused)
		r.Push(tracker.Plot{Sensor: "adsb", Time: epoch + 77, Lat: tracker.Some(1), Lon: tracker.Some(c.lon)})
		r.Push(tracker.Plot{Sensor: "origin", Time: epoch + 77, SensorLat: tracker.Some(1), SensorLon: tracker.Some(c.lon)})
		if r.refused[tracker.BadField] != 2*c.refused {
			t.Errorf("a position and a pose at %g°: refused %v", c.lon, r.refused)
		}
	}
}

func TestThePlaneFindsItsOriginIfTheFirstSensorHasNoSite(t *testing.T) {
	adsb, radar := tracker.NewSensor("adsb"), tracker.NewSensor("radar")
	adsb.Kind = tracker.Position
	position := func(lat, lon float64) tracker.Plot {
		return tracker.Plot{Sensor: "adsb", Time: epoch, Lat: tracker.Some(lat), Lon: tracker.Some(lon)}
	}
	echo := tracker.Plot{Sensor: "radar", Time: epoch, Range: 5000}
	posed := echo
	posed.SensorLat, posed.SensorLon = tracker.Some(1), tracker.Some(2)
	for name, c := range map[string]struct {
		sensors []tracker.Sensor
		plots   []tracker.Plot
		want    [2]float64
	}{
		"the first position":             {[]tracker.Sensor{adsb}, []tracker.Plot{position(1, 2), position(3, 4)}, [2]float64{1, 2}},
		"of a sensor that is not listed": {nil, []tracker.Plot{position(-33, 151)}, [2]float64{-33, 151}},
		"the first pose":                 {[]tracker.Sensor{radar}, []tracker.Plot{posed}, [2]float64{1, 2}},
		"another's pose":                 {[]tracker.Sensor{adsb, radar}, []tracker.Plot{posed}, [2]float64{1, 2}},
		"another's site":                 {[]tracker.Sensor{adsb, munich}, straight(munich, "a", 0, 1, someplace, eastwards), [2]float64{48, 11}},
		"a far position":                 {[]tracker.Sensor{radar, adsb}, []tracker.Plot{position(-33, 151)}, [2]float64{-33, 151}},
		"but not a near one":             {[]tracker.Sensor{radar, adsb}, []tracker.Plot{position(1, 2)}, [2]float64{}},
		"nor once the radar is at work":  {[]tracker.Sensor{radar, adsb}, []tracker.Plot{echo, position(30, 30)}, [2]float64{}},
	} {
		r := newRecorder(t, tracker.Civil.Config(c.sensors...))
		if pushAll(r.Tracker, c.plots); r.Health().Origin != c.want || len(r.refused) > 0 {
			t.Errorf("%s: the origin is %v, refused %v", name, r.Health().Origin, r.refused)
		}
	}
}

func TestAFeedThatMovesTheFirstSiteStartsAllTracksAgain(t *testing.T) {
	r, moved := newRecorder(t, tracker.Civil.Config(munich)), munich
	pushAll(r.Tracker, straight(munich, "a", 0, 10, someplace, eastwards))
	moved.Lat = 50
	must(t, r.SetSensor(moved))
	if r.tracks() != 1 || len(r.notices) != 1 || r.Health().Origin != [2]float64{50, 11} {
		t.Errorf("%d tracks ended, notices %q, health %+v", r.tracks(), r.notices, r.Health())
	}
}

func TestTracksGivesTheLatestReportOfEachLiveTrack(t *testing.T) {
	s := busyScenario(12, 200)
	s.Tracker.SelfCalibrate = false // or a coasting track may be predicted by another bank than it was
	r, coasting := newRecorder(t, s.TrackerConfig()), 0
	for i, plot := range simulate(t, s) {
		if r.Push(plot); i%40 != 0 {
			continue
		}
		latest := map[uint64]tracker.Report{}
		for _, x := range r.reports {
			if latest[x.Track] = x; x.Status == tracker.Dropped {
				delete(latest, x.Track)
			}
		}
		tracks := r.Tracks()
		if len(tracks) != len(latest) || !slices.IsSortedFunc(tracks, func(a, b tracker.Report) int { return int(a.Track) - int(b.Track) }) {
			t.Fatalf("%d are live, but got %+v", len(latest), tracks)
		}
		for _, got := range tracks {
			want := latest[got.Track]
			if got.Time != want.Time || got.Status != want.Status || got.Plot != "" || got.Callsign != want.Callsign || math.Hypot(got.X-want.X, got.Y-want.Y) > 0.01 {
				t.Fatalf("got %+v\nwant %+v", got, want)
			}
			if got.Status == tracker.Coasting {
				coasting++
			}
		}
	}
	figure{t, "coasting tracks", float64(coasting)}.atLeast(1)
}

// The plane is turned by 50° where these fly, and the radar measures range far better than bearing.
func TestCovariancesAreHonestAndInTrueAxes(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, lat: 70, lon: 0, sigma_range: 10, sigma_bearing: 0.15, measures: [altitude]}]\ntraffic: [{count: 20}]",
		reconfigured(0, func(c *tracker.Config) { c.Sensors = slices.Insert(c.Sensors, 0, cleanRadar("origin", 70, 55)) }))
	o.overconfidence("", 40, 200).between(0.7, 1.3)
	o.rms("overconfidence in velocity", "", 40, 200, func(r *tracker.Report, truth scenarios.Truth, _ models.Vec) float64 {
		east, north := math.Sincos(r.Heading * models.Degree)
		trueEast, trueNorth := math.Sincos(truth.Heading * models.Degree)
		inverse, _ := models.Sym{XX: r.VelocityCov[0], XY: r.VelocityCov[1], YY: r.VelocityCov[2]}.Inverse()
		return math.Sqrt(inverse.Along(vec{X: east*r.Speed - trueEast*truth.Speed, Y: north*r.Speed - trueNorth*truth.Speed}) / 2)
	}).between(0.6, 1.6)
}

func TestNoMinorityOfClocksMovesTheTime(t *testing.T) {
	const five = "duration: 140\nradars: [{id: r}, {id: s, lat: 0.5}, {id: u, lat: -0.5}, {id: v, lon: 0.5, period: 5}, {id: w, lon: -0.5}]\ntraffic: [{count: 4}]"
	soundPlots := func(o outcome) figure {
		return o.count("plots of the sound radars", func(_ *take, r *tracker.Report) bool { return r.Sensor > "s" })
	}
	want := soundPlots(play(t, five)).value
	for _, offsets := range [][2]float64{{6, 0}, {0, 12}, {9, 9}, {-9, -9}, {8, -8}, {25, 60}, {-45, -45}, {3600, 3600}, {-86400, 86400}} {
		t.Run(fmt.Sprint(offsets), func(t *testing.T) {
			o := play(t, five, offBy(offsets[0], "r", 40, forever), offBy(offsets[1], "s", 40, forever))
			o.mean("time", func(k *take) float64 { return k.health.Time - k.start }).between(136, 146)
			soundPlots(o).atLeast(0.96 * want)
			for i, offset := range append(offsets[:], 0, 0, 0) {
				if offset == 0 {
					o.warns(i, "")
				} else {
					o.warns(i, "its clock")
				}
			}
		})
	}
}

// The plane is stretched by two thirds at 8,700 km from its origin.
func TestPositionsFarFromTheOriginAreAsGoodAsNearOnes(t *testing.T) {
	adsb, rng := tracker.NewSensor("adsb"), rand.New(rand.NewPCG(1, 2))
	adsb.Kind, adsb.Lat, adsb.SigmaPosition = tracker.Position, 0.001, 30
	config := tracker.Civil.Config(adsb)
	config.SelfCalibrate = false
	var plots []tracker.Plot
	for i := range 600 {
		north, east := 250*float64(i)+30*rng.NormFloat64(), 30*rng.NormFloat64()
		for _, lon := range []float64{1, 78} {
			plots = append(plots, tracker.Plot{Time: epoch + float64(i), Lat: tracker.Some(north / 110_574), Lon: tracker.Some(lon + east/111_319)})
		}
	}
	var nis, variance [2]float64
	r := run(t, config, plots)
	for _, report := range r.with(tracker.Confirmed) {
		far := min(int(report.Lon)/70, 1)
		nis[far], variance[far] = nis[far]+report.Innovation.NIS, variance[far]+report.Cov[0]
	}
	figure{t, "tracks", float64(r.tracks())}.equals(2)
	figure{t, "NIS far off, over that near by", nis[1] / nis[0]}.between(0.9, 1.1)
	figure{t, "variance far off, over that near by", variance[1] / variance[0]}.between(0.8, 1.2)
}
