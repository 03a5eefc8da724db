package tracker_test

import (
	"strings"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// asSet gives the tracker a bank that a user has set, though it hardly differs from the preset's.
var asSet = reconfigured(0, func(c *tracker.Config) { c.Motion.Modes[0].Noise *= 1.001 })

func TestTheAgilityOfAPictureIsLearned(t *testing.T) {
	const tankers = `duration: 900
runs: 2
tracker: {targets: surface}
radars: [{id: r, period: 3, max_range: 20000, sigma_range: 20, sigma_bearing: 0.2}]
flights: [{id: a, at: [4000, 0], speed: 6, altitude: 0, every: 100, legs: [{for: 200}, {turn: 60, turn_rate: 0.4}, {for: 900}]}]`
	learned, set := play(t, tankers), play(t, tankers, asSet)
	learned.positionError("", 300, 900).atMost(0.9 * set.positionError("", 300, 900).value)
}

func TestALongCalmDoesNotCostTheFirstHardManoeuvre(t *testing.T) {
	for name, c := range map[string]struct{ preset, leg string }{
		"a turn":  {"agile", "{turn: 150, g: 7}"},
		"braking": {"civil", "{speed: 180, accel: 1.5}"},
	} {
		t.Run(name, func(t *testing.T) {
			scene := "duration: 700\nruns: 6\ntracker: {targets: " + c.preset + "}\nradars: [{id: r, period: 4, max_range: 300000, sigma_range: 10, sigma_bearing: 0.01, " + sure + "}]" +
				"\nflights: [{id: a, at: [60000, -150000], speed: 250, legs: [{for: 600}, " + c.leg + ", {for: 100}]}]"
			play(t, scene).velocityError("a", 600, 645).atMost(1.4 * play(t, scene, asSet).velocityError("a", 600, 645).value)
		})
	}
}

func TestTargetsThatManoeuvreOftenAreLearnedToDoSo(t *testing.T) {
	legs := strings.Repeat("{for: 12}, {turn: 90, turn_rate: 12}, {for: 12}, {turn: -90, turn_rate: 12}, ", 4)
	drones := "duration: 150\nruns: 4\ntracker: {targets: mixed, max_speed: 25}\nradars: [{id: r, period: 0.5, max_range: 5000, sigma_range: 8, sigma_bearing: 0.3}]" +
		"\nflights: [{id: a, at: [1500, -800], speed: 14, altitude: 0, every: 37, legs: [" + legs + "{for: 30}]}]"
	play(t, drones).positionError("", 40, 150).atMost(0.97 * play(t, drones, asSet).positionError("", 40, 150).value)
}
