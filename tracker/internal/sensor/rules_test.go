package sensor

import (
	"math"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
)

func some(value float64) measure.Optional { return measure.Optional{Value: value, Valid: true} }

func near(t *testing.T, name string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %g, want %g ± %g", name, got, want, slack)
	}
}

// sailing returns poses at an interval up to 100 s, which cross the date line and turn through north at 50 s.
func sailing(interval float64) *platform {
	var f platform
	for time := 0.0; time <= 100; time += interval {
		f.add(time, &measure.Pose{
			Placed: true, Lat: time / 1000, Lon: math.Remainder(180+(time-50.5)/1000, 360), Height: some(time), Heading: some(models.WrapDegrees(time - 50.5)),
		})
	}
	return &f
}

func TestPosesAreInterpolatedTheShortWayRound(t *testing.T) {
	f := sailing(1)
	for _, time := range []float64{50.25, 50.75, 101.5, -1} {
		pose, _ := f.at(time)
		near(t, "the latitude", pose.Lat, time/1000, 1e-9)
		near(t, "the longitude's error", models.TurnDegrees(pose.Lon, 180+(time-50.5)/1000), 0, 1e-9)
		near(t, "the height", pose.Height.Value, time, 1e-6)
		near(t, "the heading's error", models.TurnDegrees(pose.Heading.Value, time-50.5), 0, 1e-6)
	}
}

func TestAPoseLastsByHowOftenTheyCome(t *testing.T) {
	for _, c := range []struct {
		interval, age float64
		serves        bool
	}{{0.125, 1, true}, {1, 5, false}, {5, 10, true}, {25, 40, false}} {
		if pose, _ := sailing(c.interval).at(100 + c.age); pose.Placed != c.serves {
			t.Errorf("wrong for %+v", c)
		}
	}
}

func TestPosesAreNotJoinedAcrossAGap(t *testing.T) {
	f, plane := sailing(1), models.NewPlane(0, 180)
	f.add(1000, &measure.Pose{Placed: true, Lat: 50, Lon: 180})
	pose, _ := f.at(101)
	near(t, "the latitude", pose.Lat, 0.101, 1e-9)
	near(t, "the speed", f.velocity(&plane, 1000).Y, 0, 0)
}

func TestPosesAreBoundedAndFollowAClockThatStepsBack(t *testing.T) {
	var f platform
	for _, start := range []float64{1e6, 1e3} {
		for i := range 40_000 { // 200 a second
			f.add(start+float64(i)/200, &measure.Pose{Placed: true})
			if _, age := f.at(start + float64(i)/200 - 30); i > 6000 && age > 0.1 || len(f.poses) > 2000 {
				t.Fatalf("after %d, there are %d poses; the nearest to 30 s ago is %g s off", i, len(f.poses), age)
			}
		}
	}
}

func TestAVelocityIsTakenOverMoreThanTheNoiseOfAFix(t *testing.T) {
	var f platform
	for i := range 100 { // 10 m/s north, and 1 m of jitter
		f.add(float64(i)/10, &measure.Pose{Placed: true, Lat: (float64(i) + float64(i%2)) / 110_574})
	}
	plane := models.NewPlane(0, 0)
	near(t, "the speed", f.velocity(&plane, 5).Y, 10, 1.5)
}

func radar(edit func(*Spec)) *Sensor {
	spec := Spec{ID: "r", Lat: 48, Lon: 11, Period: 4, SigmaRange: 10, SigmaBearing: 0.1, SigmaElevation: 1, SigmaPosition: 10, Pd: 0.9}
	edit(&spec)
	s := (&Network{Settings: Settings{MaxSpeed: 300, AssumedAltitude: 3000, SelfCalibrate: true}}).Add(spec)
	s.Age()
	return s
}

func TestAPlotsOwnHeadingOutranksThatOfThePoses(t *testing.T) {
	s := radar(func(*Spec) {})
	s.NotePose(10, &measure.Pose{Placed: true, Lat: 48, Lon: 11, Heading: some(30)})
	s.Enqueue(&measure.Plot{Range: 1000, Pose: measure.Pose{Heading: some(70)}}, 10)
	s.PosePlots(11, func(*measure.Plot, float64) { t.Error("the pose is stale") })
	near(t, "the heading", s.Pending[0].Pose.Heading.Value, 70, 0)
}

func TestABlindSectorTurnsWithTheBow(t *testing.T) {
	s := radar(func(*Spec) {})
	north, east, south, west := models.Vec{X: 500, Y: 5000}, models.Vec{X: 5000, Y: -500}, models.Vec{X: -500, Y: -5000}, models.Vec{X: -5000, Y: 500}
	s.Pose.Heading = some(0)
	s.NoteGap(south, south, 0, 10)
	for _, seen := range []models.Vec{north, east, west} {
		for range 100 {
			slant, bearing, rise := s.view(seen, 0)
			s.Coverage.Note(slant, bearing, rise, false)
		}
	}
	s.Pose.Heading = some(90)
	near(t, "astern, the chance of a miss", 1-s.PdAt(west, 0), 0.8, 0.2)
	near(t, "abeam, the chance of a miss", s.Pd-s.PdAt(south, 0), 0, 0)
}

func TestAHeightIsAsGoodAsItsSource(t *testing.T) {
	s := radar(func(*Spec) {})
	for name, c := range map[string]struct {
		plot          measure.Plot
		height, sigma float64
	}{
		"a level":             {measure.Plot{Range: 10e3, Altitude: some(5000)}, 5000, 12},
		"a 3D radar's height": {measure.Plot{Range: 10e3, Altitude: some(5000), Flags: measure.Geometric}, 5000, 175},
		"a satellite's":       {measure.Plot{Range: 10e3, Altitude: some(5000), Flags: measure.Geometric, Form: measure.Position}, 5000, 12},
		"an elevation":        {measure.Plot{Range: 10e3, Elevation: some(30)}, 5000, 175},
		"one with x and y":    {measure.Plot{Range: 8660, Elevation: some(30), Form: measure.Level}, 5000, 175},
	} {
		height, variance := s.MeasuredHeight(&c.plot)
		near(t, name, height, c.height, 10)
		near(t, "the error of "+name, math.Sqrt(variance), c.sigma, 2)
	}
}

func TestNoErrorOfHeightShowsInXAndY(t *testing.T) {
	s, plot := radar(func(*Spec) {}), measure.Plot{Range: 1000, Form: measure.Level}
	near(t, "the rise", s.Project(&plot, 3000).Rise, 0, 0)
	near(t, "the assumed height", s.AssumedHeight(&plot), 3000, 0)
	if s.Enqueue(&plot, 1); s.ShowsHeight() {
		t.Error("x and y show a height")
	}
	s.Enqueue(&measure.Plot{Range: 1000, Pose: measure.Pose{Placed: true, Lat: 48, Lon: 11}}, 2)
	if s.ShowsHeight() {
		t.Error("the plots of a moving radar show a height")
	}
}

func TestAMessageRepeatsOnlyOneOfItsSenderAMomentAgo(t *testing.T) {
	var m messages
	for _, c := range []struct {
		time    float64
		address string
		want    bool
	}{{10, "4ca001", false}, {11, "4ca001", true}, {11, "4ca002", false}, {15, "4ca001", false}} {
		if m.repeats(&measure.Plot{Time: c.time, Codes: measure.Codes{Address: c.address}, Pose: measure.Pose{Lat: 48}}) != c.want {
			t.Errorf("wrong for %+v", c)
		}
	}
}

func TestAPositionSensorsPeriodIsItsLongestRecentPause(t *testing.T) {
	s := radar(func(spec *Spec) { spec.Position = true })
	report := func(time float64) {
		s.Enqueue(&measure.Plot{Form: measure.Position, Pose: measure.Pose{Lat: 48, Lon: 11}}, time)
	}
	report(1000)
	report(1060)
	near(t, "after a minute's pause, the period", s.Period, 60, 0)
	for time := 1061.0; time < 4000; time++ {
		report(time)
	}
	near(t, "long after, the period", s.Period, 1, 0.5)
}

func TestAQuickRevisitIsKeptInMindWhileItLasts(t *testing.T) {
	s := radar(func(*Spec) {})
	north, aside := models.Vec{Y: 1}, models.Vec{X: 0.6, Y: 0.8}
	if !s.IsRelook(0.5, north, north) || s.IsRelook(0.001, north, north) || s.IsRelook(0.5, north, aside) {
		t.Error("echoes of one look, and plots of two, are not told apart")
	}
	s.NoteRelook(0.5)
	for _, c := range []struct{ gap, soonest float64 }{{0.5, 0.25}, {4, 2}} {
		for range 100 {
			s.Edge++
			s.NoteRevisit(c.gap)
			s.Age()
		}
		near(t, "the soonest revisit", s.Soonest, c.soonest, 0.1)
	}
}

func TestAZoneMayApplyToOneSensor(t *testing.T) {
	n := Network{Settings: Settings{Zones: []Zone{{Sensor: "a"}, {Sensor: "b"}, {}}}}
	if zones := n.zonesOf("b"); len(zones) != 2 || zones[0].Sensor != "b" {
		t.Errorf("got %v", zones)
	}
}
