package tracker_test

import (
	"math"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

func TestTwoSensorsAtOneMomentConfirmNothing(t *testing.T) {
	const frames = "scan: staring, measures: [address]"
	o := play(t, "duration: 80"+twoRadars(frames, frames)+"\nflights: [{id: a, at: [30000, 30000], speed: 200}]"+others,
		changed("s", 0, forever, func(p *sent) { p.Time = 4*math.Floor(p.Time/4) + 0.01; p.arrival = p.Time }),
		changed("r", 0, forever, func(p *sent) { p.Time = 4 * math.Floor(p.Time/4); p.arrival = p.Time }), lost("a", 0, 39), lost("a", 43, forever))
	o.tracks("a").equals(0)
}

func TestInACrowdTwoPlotsAreNoTrack(t *testing.T) {
	o := play(t, "duration: 40\nruns: 4\nradars: [{id: r, false_plots: 150, told: {false_plots: 0}}]\ntraffic: [{count: 10}]")
	o.falseTracks().atMost(4)
}

func TestTwoPlotsWithOneCodeAreATrackEvenInACrowd(t *testing.T) {
	o := play(t, "duration: 160\nradars: [{id: r, max_range: 80000, false_plots: 100, measures: [address]}]\ntraffic: [{count: 10, lifetime: 60}]")
	o.wait("").atMost(1.3)
}

// departures is an aircraft every 20 s from one airport.
const departures = "\nflights: [{id: a, at: [30000, 0], heading: 90, speed: 100, from: 30, until: 130, every: 20}]"

func TestAnAirportIsLearnedAsASourceOfTargets(t *testing.T) {
	t.Run("not of clutter", func(t *testing.T) {
		o := play(t, "duration: 400\nradars: [{id: r, "+sure+"}]"+departures+others)
		o.sensor(0).falsePlots.atMost(0.1)
	})
	t.Run("in clutter", func(t *testing.T) {
		play(t, "duration: 600\nruns: 3\ntracker: {hypotheses: 1}\nradars: [{id: r, max_range: 60000, false_plots: 60, sigma_range: 200, sigma_bearing: 0.4, "+sure+"}]"+departures).wait("").atMost(2.75)
	})
	t.Run("whose stray plots are still no tracks", func(t *testing.T) {
		o := play(t, "duration: 600\nruns: 2\nradars: [{id: r, "+sure+", clutter: [{at: [30000, 0], radius: 1500, false_plots: 0.1}]}]"+departures+others)
		o.falseTracks().atMost(2.5)
	})
}

func TestTargetsThatFlyInOverTheEdgeAreShownSooner(t *testing.T) {
	o := play(t, "duration: 110\nruns: 6\nradars: [{id: r, false_plots: 400, "+sure+"}]"+`
flights:
  - {id: a, at: [160000, 0], heading: 270, speed: 200}
  - {id: b, at: [0, 162000], heading: 180, speed: 200}
  - {id: c, at: [-164000, 0], heading: 90, speed: 200}
  - {id: d, at: [0, -166000], speed: 200}`)
	o.wait("").atMost(2.8)
}

// twoRadars are 55 km apart, and both see eastbound and the others.
func twoRadars(first, second string) string {
	return "\nradars: [{id: r, " + sure + ", " + first + "}, {id: s, lat: 0.5, " + sure + ", " + second + "}]"
}

// lostBy loses one sensor's plots of a target.
func lostBy(sensor, target string, from, until float64) alteration {
	return plotsOf(sensor, from, until, lost(target, from, until))
}

func TestASensorThatCannotSeeATargetDoesNotEndItsTrack(t *testing.T) {
	t.Run("for no known reason", func(t *testing.T) {
		o := play(t, "duration: 240"+twoRadars("period: 2", "period: 12")+eastbound+others, lostBy("r", "a", 100, forever))
		o.coasts("a", 230).atMost(20)
	})
	t.Run("out of its range", func(t *testing.T) {
		o := play(t, "duration: 240"+twoRadars("max_range: 70000, period: 1", "period: 20")+eastbound+"\ntraffic: [{count: 5, radius: 30000}]")
		o.tracks("a").equals(1)
		o.coasts("a", 230).atMost(2)
	})
	t.Run("before another has seen it", func(t *testing.T) {
		o := play(t, "duration: 240"+twoRadars("max_range: 70000", "period: 4")+eastbound+"\ntraffic: [{count: 5, radius: 30000}]", lostBy("s", "a", 0, 104))
		o.tracks("a").equals(1)
	})
}

func TestAFastSensorWaitsForASlowOne(t *testing.T) {
	fast, slow := cleanRadar("r", 0, 0), cleanRadar("s", 0, 0)
	slow.Period = 24
	a, b := vec{X: 50e3}, vec{Y: 100}
	plots := slices.Concat(straight(fast, "a", 0, 32, a, b), straight(fast, "other", 2, 60, a.Scale(-1), b))
	for i, p := range slices.Concat(straight(slow, "slow", 0.1, 60, a, b), straight(slow, "slow other", 13, 60, a.Scale(-1), b)) {
		if i%6 == 0 {
			plots = append(plots, p)
		}
	}
	figure{t, "tracks", float64(run(t, tracker.Civil.Config(fast, slow), byTime(plots)).tracks())}.equals(2)
}

func TestAMissBySeveralSensorsIsOneCoast(t *testing.T) {
	o := play(t, "duration: 160\nradars: [{id: r, "+sure+"}, {id: s, lon: 1, "+sure+"}, {id: u, lon: 0.6, lat: 0.6, "+sure+"}]"+eastbound+others, lost("a", 100, 108))
	o.coasts("a", 150).between(1, 3)
}

func TestATrackThatLeavesTheCoverEndsAtOnce(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, "+sure+"}]\nflights: [{id: a, at: [130000, 0], heading: 90, speed: 200}]"+others)
	o.end().between(96, 109)
}

func TestARadarThatSeesFartherThanStatedIsBelieved(t *testing.T) {
	const stated = "duration: 200\nradars: [{id: r, pd: 1, told: {max_range: 40000}}]"
	play(t, stated+eastbound+others, lost("a", 100, 104)).tracks("a").equals(1)
}

func TestOneStrayTrackDoesNotWidenTheCoverForGood(t *testing.T) {
	o := play(t, `duration: 900
radars: [{id: r, pd: 1, max_range: 200000, told: {max_range: 150000}}]
flights:
  - {id: far, at: [170000, 0], speed: 100, until: 40}
  - {id: a, at: [130000, 0], heading: 90, speed: 200, from: 700, until: 800}`+others)
	o.end().between(796, 809)
}

const overTheRadar = `
radars: [{id: r, max_elevation: 42, measures: [altitude], ` + sure + `}]
flights: [{id: a, at: [-25000, 500], heading: 90, speed: 220, altitude: 5000}]` + others

func TestATrackCoastsThroughTheConeOfSilence(t *testing.T) {
	play(t, "duration: 200"+overTheRadar).tracks("a").equals(1)
}

func TestATrackThatStaysOverTheRadarEnds(t *testing.T) {
	o := play(t, "duration: 400\nradars: [{id: r, measures: [altitude], "+sure+"}]\nflights: [{id: a, at: [3000, 0], speed: 2, altitude: 9000, until: 100}]"+others)
	o.end().atMost(400)
}

func TestTentativeTracksEndSoon(t *testing.T) {
	t.Run("in clutter", func(t *testing.T) {
		play(t, "duration: 100\nradars: [{id: r, false_plots: 300}]").tentative().atMost(800)
	})
	t.Run("of a faint radar", func(t *testing.T) {
		play(t, "duration: 100\nradars: [{id: r, pd: 0.4, false_plots: 10}]").tentative().atMost(95)
	})
	t.Run("over the radar", func(t *testing.T) {
		play(t, "duration: 400\nruns: 6\nradars: [{id: r, false_plots: 1, clutter: [{at: [0, 0], radius: 3000, false_plots: 1}], told: {pd: 0.9}}]"+others).falseTracks().atMost(10)
	})
}

func TestEvenUnderASureRadarATrackCoastsTwice(t *testing.T) {
	o := play(t, "duration: 160\nradars: [{id: r, pd: 1, false_plots: 2}]"+eastbound+"\ntraffic: [{count: 40}]", lost("a", 120, forever))
	o.coasts("a", 160).atLeast(2)
}

func TestAFalsePlotDoesNotLeadANewTargetAstray(t *testing.T) {
	o := play(t, "duration: 100\nruns: 30\nradars: [{id: r, false_plots: 30, "+sure+"}]\nflights: [{id: a, at: [50000, 0], speed: 200, from: 56}]",
		changed("a", 56, 60, func(p *sent) { p.source, p.Range = noTarget, p.Range+900 }))
	o.wait("a").atMost(4)
}

func TestTargetsThatAreThereAtTheStartAreShownAtOnce(t *testing.T) {
	t.Run("at the start", func(t *testing.T) {
		play(t, "duration: 24\nradars: [{id: r, false_plots: 2}]\ntraffic: [{count: 60}]").wait("").atMost(1.4)
	})
	t.Run("after an outage", func(t *testing.T) {
		play(t, "duration: 700\nradars: [{id: r, false_plots: 5, outages: [{from: 24, until: 680}]}]\ntraffic: [{count: 150}]").missed("", 680).atMost(220)
	})
	t.Run("in a swarm", func(t *testing.T) {
		play(t, "duration: 32\nradars: [{id: r, sigma_range: 10, sigma_bearing: 0.01}]\ntraffic: [{count: 60, at: [50000, 0], radius: 8000}]").wait("").atMost(2.6)
	})
}

func TestRainAtTheStartIsNoTraffic(t *testing.T) {
	o := play(t, "duration: 32\nruns: 16\nradars: [{id: r, clutter: [{at: [40000, 0], radius: 12000, false_plots: 40}]}]\ntraffic: [{count: 30}]")
	o.falseTracks().atMost(3.3)
}

// gaps loses a target's plots in some of every so many scans.
func gaps(target string, from, until float64, length, every int) alteration {
	return plotsOf(target, from, until, func(p sent) []sent {
		if (scanOf(p)+int(p.source[len(p.source)-1]))%every < length {
			return nil
		}
		return []sent{p}
	})
}

func TestWhereMissesComeInBurstsTracksCoastLonger(t *testing.T) {
	o := play(t, "duration: 400\nradars: [{id: r, "+sure+"}]"+eastbound+"\ntraffic: [{count: 15, at: [-60000, 0], radius: 50000}]",
		func(p sent) []sent {
			if p.source == "a" {
				return lost("a", 340, 368)(p)
			}
			return gaps("", 40, 400, 3, 30)(p)
		})
	o.tracks("a").equals(1)
}

func TestALatePlotMakesGoodItsMiss(t *testing.T) {
	o := play(t, "duration: 300\nradars: [{id: r, "+sure+"}]\ntraffic: [{count: 8}]", plotsOf("", 40, forever, func(p sent) []sent {
		if scanOf(p)%25 == int(p.Bearing/15) {
			p.arrival += 4.5
		}
		return []sent{p}
	}))
	o.sensor(0).detectionRate.atLeast(0.98)
}

func TestANewSquawkUnderTheSameAddressLosesNoPlot(t *testing.T) {
	const top = "duration: 200\nradars: [{id: r, measures: [squawk, address, altitude], " + sure + "}]"
	play(t, top+eastbound+others, changed("a", 100, forever, func(p *sent) { p.Squawk = "7700" })).missed("a", 40).equals(0)
}

func TestAnotherCodeIsAnotherTarget(t *testing.T) {
	for code, most := range map[string]float64{"address": 2, "squawk": 12} {
		t.Run(code, func(t *testing.T) {
			o := play(t, "duration: 160\nruns: 5\nradars: [{id: r, measures: ["+code+"], false_plots: 2, "+sure+`}]
flights: [{id: a, at: [50000, 0], speed: 100, until: 100}, {id: b, at: [50700, 10400], heading: 90, speed: 100, from: 104}]`+others)
			o.strays("").atMost(most)
		})
	}
}

func TestOnlyASquawkOfItsOwnConfirmsATrackEarly(t *testing.T) {
	wait := func(t *testing.T, squawk string) figure {
		return play(t, "duration: 160\nradars: [{id: r, max_range: 80000, false_plots: 100, measures: [squawk]}]\ntraffic: [{count: 10, lifetime: 60"+squawk+"}]").wait("")
	}
	own := wait(t, "")
	own.atMost(1.3)
	wait(t, `, squawk: "7000"`).atLeast(own.value + 0.05)
}

func TestTwoStrayPlotsOnACleanRadarAreNoTrack(t *testing.T) {
	o := play(t, "duration: 1200\nradars: [{id: r, "+sure+"}]\nflights: [{id: a, at: [50000, 0], speed: 100, from: 1100, until: 1116}]"+others, lost("a", 1104, 1112))
	o.tracks("a").equals(0)
}

func TestEvenUnderAFaintRadarCoastingEnds(t *testing.T) {
	o := play(t, "duration: 300\ntracker: {self_calibrate: false}\nradars: [{id: r, pd: 1, told: {pd: 0.2}}]"+eastbound+others, lost("a", 160, forever))
	o.coasts("a", 300).between(4, 30) // it is seen in one scan of five
}
