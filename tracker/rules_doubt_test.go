package tracker_test

import (
	"testing"
)

// This file tests how long a doubtful or a young track lives.

const westbound = "\n  - {id: b, at: [-50000, 0], heading: 270, speed: 100}"

// onlyEvery keeps a's plots of one in so many scans.
func onlyEvery(scans int) alteration { return gaps("a", 0, forever, scans-1, scans) }

func TestPlotsMuchRarerThanPdPromisesMakeNoTrack(t *testing.T) {
	const scene = "tracker: {self_calibrate: false, confirm: {score: 45}}\nradars: [{id: r, pd: 1, told: {pd: 0.3}}]\nflights:\n  - {id: a, at: [50000, 0], speed: 100}" + westbound
	play(t, "duration: 240\n"+scene, onlyEvery(12)).tracks("a").equals(0)
}

func TestAYoungTrackIsNotEndedByMissesThatSayLittle(t *testing.T) {
	const flights = "\nflights:\n  - {id: a, at: [50000, 0], speed: 200, from: 40, until: 60}" + westbound
	t.Run("of a faint radar", func(t *testing.T) {
		play(t, "duration: 120\ntracker: {self_calibrate: false}\nradars: [{id: r, pd: 1, told: {pd: 0.6}}]"+flights).coasts("a", 120).atLeast(4)
	})
	t.Run("of a silent one", func(t *testing.T) {
		play(t, "duration: 60\nradars: [{id: r, "+sure+"}]"+flights).coasts("a", forever).atLeast(3)
	})
}

func TestAPlotThatIsAlmostSurelyItsTracksStartsNoRival(t *testing.T) {
	play(t, "duration: 60\nradars: [{id: r, pd: 0.9}]\ntraffic: [{count: 60, at: [50000, 0], radius: 3000}]").tentative().atMost(72)
}
