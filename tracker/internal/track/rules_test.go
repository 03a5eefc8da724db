package track

import (
	"math"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

func TestOnlyASlowTargetWithoutAnAddressMayBeAsLongAsAShip(t *testing.T) {
	for name, c := range map[string]struct {
		distance, speed float64
		address         string
		low, high       float64
	}{
		"a ship": {5000, 10, "", 300, 500}, "an aircraft": {5000, 100, "", 50, 100}, "one that taxis": {5000, 10, "4ca001", 50, 100},
		"a boat alongside": {50, 10, "", 5, 25},
	} {
		k := Track{History: make([]Update, 1)}
		k.Latest().Polar.Range, k.Vel.X = c.distance, c.speed
		if k.Identity.Update(&measure.Codes{Address: c.address}); k.Size() < c.low || k.Size() > c.high {
			t.Errorf("%s: %g m", name, k.Size())
		}
	}
}

func TestCodesSpeakForOrAgainstAPlot(t *testing.T) {
	type codes = measure.Codes
	ratio := func(known, plot codes) float64 {
		var d Identity
		d.Update(&known)
		return d.Ratio(&plot)
	}
	aircraft, ship := codes{Address: "4ca001", Squawk: "4321"}, codes{MMSI: "211000001"}
	rising := []float64{
		ratio(aircraft, codes{Address: "4ca002", Squawk: "1234"}),
		ratio(ship, codes{MMSI: "211000002"}),
		ratio(aircraft, codes{Address: "4ca002", Squawk: "4321"}),
		ratio(aircraft, codes{Squawk: "1234"}),
		ratio(aircraft, codes{}),
		ratio(codes{Squawk: "7000"}, codes{Squawk: "7000"}),
		ratio(aircraft, codes{Squawk: "4321"}),
		ratio(aircraft, codes{Address: "4CA001", Squawk: "1234"}),
	}
	if !slices.IsSorted(rising) || len(slices.Compact(slices.Clone(rising))) != len(rising) || rising[4] != 1 || ratio(ship, ship) != rising[7] {
		t.Errorf("got %v", rising)
	}
	if (&codes{Address: "000000"}).Key() != 0 || (&codes{MMSI: "0"}).Key() != 0 || (&codes{Address: "000010"}).Key() == (&codes{MMSI: "16"}).Key() {
		t.Error("a key that is no one's, or two targets'")
	}
}

func TestALabelChangesOnlyByTwoPlotsInARow(t *testing.T) {
	var d Identity
	got := ""
	for _, callsign := range []string{"A", "B", "A", "B", "", "B", "C"} {
		d.Update(&measure.Codes{Callsign: callsign})
		got += d.Codes().Callsign
	}
	if got != "AAAAABB" {
		t.Errorf("got %s", got)
	}
}

// climbing returns an altitude that has risen at 10 m/s to 3,000 m, at time 0.
func climbing() (a Altitude) {
	for time := -40.0; time <= 0; time += 4 {
		a.Update(time, &Height{measured: 3000 + 10*time, noise: 144, Trusted: true}, 0.1)
	}
	return a
}

func TestAClimbIsNotExpectedToGoOnUnseenForEver(t *testing.T) {
	a := climbing()
	if soon, late := a.At(10), a.At(600); math.Abs(soon-3100) > 5 || late > 3500 {
		t.Errorf("%.0f m after 10 s, and %.0f m after 600 s", soon, late)
	}
	a.Update(200, &Height{measured: 3300, noise: 144, Trusted: true}, 0.001)
	if climb, _ := a.Climb(); math.Abs(climb) > 0.3 {
		t.Errorf("it levelled off unseen, but climbs at %.1f m/s", climb)
	}
}

func TestAnInferredHeightGoesOnceAPlotIsNearerThanThat(t *testing.T) {
	s := new(sensor.Network).Add(sensor.Spec{ID: "r", SigmaRange: 10, SigmaBearing: 0.1, Pd: 0.9})
	a := Altitude{Inferred: 9000}
	for _, c := range []struct{ distance, want float64 }{{12e3, 9000}, {5000, 0}} {
		var h Height
		a.Compare(&h, s, &measure.Plot{Range: c.distance}, 0.1)
		if a.Update(0, &h, 0.1); a.Inferred != c.want {
			t.Errorf("after a plot at %g m: %g m", c.distance, a.Inferred)
		}
	}
}

func TestOneLevelMayBeGarbledButManyAreNot(t *testing.T) {
	many, one, other := climbing(), Altitude{}, Altitude{}
	high := Height{measured: 9000, noise: 144, Trusted: true}
	one.Update(0, &high, 0.1)
	other.Update(-4, &high, 0.1)
	other.Update(0, &high, 0.1)
	if single, several := many.Ratio(&one, 0.1), many.Ratio(&other, 0.1); single < 1e-3 || several > 1e-4 {
		t.Errorf("got %g and %g", single, several)
	}
}

func TestOneOutlierRaisesATargetsOwnNoiseLittle(t *testing.T) {
	var n OwnNoise
	if n.Adapt(1000); n.Excess() > 0 {
		t.Errorf("after one: %g", n.Excess())
	}
	for range 50 {
		n.Adapt(1000)
	}
	if n.Excess() < 900 || n.Excess() > 1000 {
		t.Errorf("after many: %g", n.Excess())
	}
}

func TestATrailIgnoresLatePlotsAndLongGaps(t *testing.T) {
	point := func(time float64) TrailPoint { return TrailPoint{time, models.Vec{X: 100*time + time*time}} }
	var l Trail
	for _, time := range []float64{0, 4, 8, 6} {
		l.Add(point(time))
	}
	if miss, _, ok := l.Innovation(point(16), 4); l.Newest().Time != 8 || !ok || math.Abs(miss.X) > 1e-6 {
		t.Errorf("after one miss: %v, %t, from %+v", miss, ok, l)
	}
	if _, _, ok := l.Innovation(point(24), 4); ok {
		t.Error("three misses give a sample of noise")
	}
}

func TestFlagsAreKeptFromPlotToPlot(t *testing.T) {
	type step struct {
		time    float64
		sensor  int
		flags   measure.Flags
		replied bool
	}
	for name, c := range map[string]struct {
		group measure.Flags
		then  step
		want  measure.Flags
	}{
		"a late plot lowers none":      {measure.Alerts, step{98, 0, 0, true}, measure.Medical},
		"an echo lowers none":          {measure.Surface, step{104, 0, 0, false}, measure.Surface},
		"unless it is stale":           {measure.Surface, step{130, 0, 0, false}, 0},
		"but never an alert":           {measure.Alerts, step{130, 0, 0, false}, measure.Medical},
		"another sensor adds its own":  {measure.Alerts, step{104, 1, measure.Ident, true}, measure.Medical | measure.Ident},
		"and lowers those of one gone": {measure.Alerts, step{130, 1, 0, true}, 0},
	} {
		var l latch
		l.take(&measure.Plot{Time: 100, Flags: measure.Medical | measure.Surface}, c.group, true)
		if l.take(&measure.Plot{Time: c.then.time, Sensor: c.then.sensor, Flags: c.then.flags}, c.group, c.then.replied); l.flags != c.want {
			t.Errorf("%s: got %b", name, l.flags)
		}
	}
}
