package tracker_test

import (
	"fmt"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// behindAHill is an aircraft every 30 s, and at last a, that pass where the
// radar may see badly: a is there from 366 s to 414 s. Far from it, b is as far out.
func behindAHill(top, a string) string {
	return "duration: 640\n" + top + "\nradars: [{id: r, measures: [altitude], " + sure + `}]
flights:
  - {id: c, at: [52000, -12000], speed: 210, until: 170, every: 30}
  - {id: d, at: [-52000, -12000], speed: 210, until: 170, every: 30}
  - {id: b, at: [0, 52000], heading: 90, speed: 100, from: 320, until: 400}
  - {id: a, at: [54000, -12000], speed: 210, from: 308, ` + a + "}"
}

// hill loses the plots there, but for one in so many scans.
func hill(seenEvery int) alteration {
	return func(p sent) []sent {
		if p.Bearing > 79 && p.Bearing < 90 && (p.source == "a" || scanOf(p)%seenEvery > 0) {
			return nil
		}
		return []sent{p}
	}
}

func TestATrackIsHeldWhereTheRadarIsLearnedToSeeBadly(t *testing.T) {
	const never = 1000
	t.Run("from targets that were dropped and came back", func(t *testing.T) {
		o := play(t, behindAHill("", "until: 480"), hill(never))
		o.drops("", 0, 100).atLeast(1)
		o.tracks("a").equals(1)
		o.endOf("b").atMost(440) // where cover is good, nothing lingers
	})
	t.Run("from short gaps", func(t *testing.T) {
		play(t, behindAHill("", "until: 480"), hill(3)).end().atLeast(480)
	})
	t.Run("but not for good", func(t *testing.T) {
		play(t, behindAHill("tracker: {drop: {unseen: 25}}", "until: 380"), hill(never)).end().between(384, 396)
	})
	t.Run("nor for longer than its misses there are likely", func(t *testing.T) {
		play(t, behindAHill("tracker: {drop: {unseen: 600}}", "until: 320}\n  - {id: e, at: [52000, 4000], speed: 10, from: 300, until: 380"), hill(3)).endOf("e").between(420, 620)
	})
	t.Run("nor against drop.misses", func(t *testing.T) {
		play(t, behindAHill("tracker: {drop: {misses: 5}}", "until: 480"), hill(never)).end().between(380, 390)
	})
	t.Run("nor at a height at which it was never tried", func(t *testing.T) {
		play(t, behindAHill("", "altitude: 600, until: 380"), hill(never)).end().atMost(400)
	})
	t.Run("nor if it is not to learn", func(t *testing.T) {
		play(t, behindAHill("tracker: {self_calibrate: false}", "until: 480"), hill(never)).tracks("a").equals(2)
	})
}

func TestDropMissesIsHonoured(t *testing.T) {
	const radar = "radars: [{id: r, " + sure + "}]"
	const slow = "\nflights: [{id: a, at: [50000, 0], speed: 60}]"
	const twoMore = "\ntraffic: [{count: 2, at: [-90000, 0], radius: 25000}]"
	for _, misses := range []float64{1, 20, 100} {
		top := fmt.Sprintf("duration: 520\ntracker: {drop: {misses: %g}}\n", misses)
		for name, scene := range map[string]string{
			"among others": top + radar + slow + twoMore,
			"alone":        top + radar + slow,
		} {
			t.Run(fmt.Sprint(misses, " ", name), func(t *testing.T) {
				o := play(t, scene, lost("a", 100, forever))
				o.coasts("a", forever).equals(misses - 1)
				o.end().between(96+4*misses, 100+4*misses)
			})
		}
		t.Run(fmt.Sprint(misses, " and its target comes back"), func(t *testing.T) {
			for _, company := range []string{twoMore, ""} {
				play(t, top+radar+slow+company, lost("a", 100, 96+4*misses)).tracks("a").equals(1)
			}
		})
		t.Run(fmt.Sprint(misses, " of positions"), func(t *testing.T) {
			play(t, top+adsb("pd: 1, vary: 0, revisit: [2, 2], measures: [address]")+slow, lost("a", 100, forever)).coasts("a", forever).equals(misses - 1)
		})
	}
}

func TestDropUnseenBoundsTheWaitInTheCone(t *testing.T) {
	o := play(t, "duration: 200\ntracker: {drop: {unseen: 20}}"+overTheRadar)
	o.end().between(104, 116)
	o.continuations().equals(1)
}

func TestAHighAircraftCrossesTheConeUnderOneNumber(t *testing.T) {
	for _, measures := range []string{"altitude", "altitude, address"} {
		o := play(t, "duration: 300\nruns: 3\nradars: [{id: r, max_elevation: 42, measures: ["+measures+"], "+sure+"}]"+
			"\nflights: [{id: a, at: [-35000, 1500], heading: 90, speed: 230, altitude: 11000}]"+others)
		o.coasts("a", 290).atLeast(20)
		o.tracks("a").equals(1)
	}
}

func TestAnAircraftThatLandsEndsThoughAnotherSensorHadIt(t *testing.T) {
	o := play(t, "duration: 240\nradars: [{id: r, measures: [address, altitude], "+sure+"}]"+adsb("measures: [address, altitude], pd: 1")+eastbound+others,
		lost("a", 120, forever))
	o.end().atMost(136)
}

func TestATrackThatOnlyItsSenderLeavesIsNotDoubted(t *testing.T) {
	alone := play(t, watched, lostBy("adsb", "a", 0, forever), lost("a", 120, forever)).end().value
	play(t, watched, lost("adsb", 120, forever), lost("a", 120, forever)).end().atLeast(alone - 1)
}

func TestARadarWaitsForARareReport(t *testing.T) {
	rarely := plotsOf("adsb", 0, forever, plotsOf("a", 0, forever, func(p sent) []sent {
		if int(p.Time)%60 != 10 {
			return nil
		}
		return []sent{p}
	}))
	o := play(t, "duration: 330\nradars: [{id: r, measures: [address], "+sure+"}]"+adsb("measures: [address], pd: 1, vary: 0")+
		"\nflights: [{id: a, at: [50000, 0], speed: 100}, {id: b, at: [-50000, 0], speed: 100}]", rarely, lostBy("adsb", "b", 252, forever), lostBy("r", "a", 254, forever))
	o.end().atLeast(310)
}

func TestATrackOutlastsOneSensorsOutage(t *testing.T) {
	t.Run("of its radar", func(t *testing.T) {
		o := play(t, watched, lost("r", 100, 180))
		o.tracks("").equals(6)
		o.coasts("a", 230).atMost(12)
	})
	t.Run("of its position sensor", func(t *testing.T) {
		o := play(t, watched, lost("adsb", 100, forever))
		o.tracks("").equals(6)
		o.count("reports that name a lost sensor", func(_ *take, r *tracker.Report) bool {
			return r.Time > 120 && r.Sensors != tracker.NewSensorSet("r")
		}).equals(0)
	})
}

// stayingEchoes are fixed, and each shows for about four scans in thirty.
const stayingEchoes = "land: [{at: [-2500, -1500], to: [2500, -1500], count: 20, spread: 400, share: 0.12, lasts: 10}]"

func TestWhereFixedEchoesFlickerMoreIsAskedOfAMotionlessTrack(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+sure+", "+stayingEchoes+`}]
flights:
  - {id: boat, at: [0, 2000], heading: 90, speed: 10, altitude: 0, from: 160}
  - {id: buoy, at: [-2000, 2000], altitude: 0, from: 160}
  - {id: c, at: [3000, 3000], speed: 3, altitude: 0}`)
	o.drops(noTarget, 100, forever).atMost(10)
	o.wait("boat").atMost(4)
	o.wait("buoy").between(5, 9)
}

func TestAMotionlessTargetIsShownAtOnceWhereNothingFlickers(t *testing.T) {
	const buoy = "\n  - {id: buoy, at: [-2000, 2000], altitude: 0, from: 200}\n  - {id: c, at: [3000, 3000], speed: 3, altitude: 0}"
	for name, passing := range map[string]string{
		"among boats that pass":         "speed: 12, until: 30, every: 20",
		"among boats that stay a while": "until: 90, every: 100}\n  - {id: e, at: [0, -3000], altitude: 0, until: 100}\n  - {id: f, at: [0, 3000], altitude: 0, until: 110}\n  - {id: g, at: [-3000, 0], altitude: 0, until: 120",
	} {
		t.Run(name, func(t *testing.T) {
			play(t, marine+sure+"}]\nflights:\n  - {id: d, at: [2000, 0], altitude: 0, "+passing+"}"+buoy).wait("buoy").atMost(3)
		})
	}
	t.Run("or if it replies", func(t *testing.T) {
		o := play(t, "runs: 2\n"+marine+sure+", measures: [altitude], "+stayingEchoes+"}]\nflights:"+buoy)
		o.wait("buoy").atMost(3)
	})
}
