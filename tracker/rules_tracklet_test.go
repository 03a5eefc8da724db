package tracker_test

import (
	"strings"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// This file tests how new targets are found in heavy clutter.

// storm is a radar with 200 false plots a scan, and aircraft that appear in it after 40 s.
func storm(top, radar string) string {
	return "duration: 100\n" + top + "\nradars: [{id: r, max_range: 50000, sigma_range: 30, sigma_bearing: 0.05, false_plots: 200, " + sure + ", " + radar + "}]" +
		"\nflights: [{id: a, at: [30000, 0], speed: 200, from: 40}, {id: b, at: [-20000, 9000], heading: 70, speed: 120, from: 40}]"
}

func TestATargetIsFoundInHeavyClutterWithFewTentativeTracks(t *testing.T) {
	o := play(t, storm("runs: 2", ""))
	o.wait("").atMost(5)
	o.tracks("").equals(2)
	o.falseTracks().atMost(2)
	o.velocityError("", 40, 70).atMost(20)
	o.tentative().atMost(250)
}

func TestInHeavyClutter(t *testing.T) {
	t.Run("a missed look does not lose a new target", func(t *testing.T) {
		play(t, strings.Replace(storm("runs: 2", ""), "pd: 0.95", "pd: 0.7", 1), lost("a", 44, 48), lost("b", 44, 48)).wait("").atMost(3.5)
	})
	t.Run("an uneven scan finds it too", func(t *testing.T) {
		play(t, storm("", "scan: sector, sector: [250, 110], sweep: to_and_fro")).wait("").atMost(10)
	})
	t.Run("a zone still starts nothing", func(t *testing.T) {
		const zone = `tracker: {zones: [{kind: no_start, geojson: '{"type":"Polygon","coordinates":[[[0,-1],[1,-1],[1,1],[0,1],[0,-1]]]}'}]}`
		o := play(t, storm(zone, ""))
		o.tracks("a").equals(0)
		o.tracks("b").equals(1)
	})
	t.Run("m of n counts from the first plot", func(t *testing.T) {
		play(t, strings.Replace(storm("tracker: {confirm: {m: 3, n: 3}}", ""), "duration: 100", "duration: 56", 1)).wait("").atMost(2.75)
	})
	t.Run("it is smoothed too", func(t *testing.T) {
		for length := 3; length <= 4; length++ {
			playSmoothed(t, storm("", ""), gaps("", 44, forever, 1, length)).missed("", 70).atMost(1)
		}
	})
	t.Run("max_tracks bounds what waits to be a track", func(t *testing.T) {
		play(t, storm("tracker: {max_tracks: 50}", "")).refused(tracker.Overload).atLeast(1000)
	})
}

func TestTheWarningOfJammingEndsWithIt(t *testing.T) {
	const jammer = "\nradars: [{id: r, clutter: [{at: [20000, 0], radius: 1000, false_plots: 300, from: 20, until: 40}]}]" + others
	play(t, "duration: 40"+jammer).warns(0, "too dense")
	play(t, "duration: 120"+jammer).warns(0, "")
}
