package tracker_test

import (
	"fmt"
	"strings"
	"testing"
)

// pairs returns flights in twos, each two far from the others. A template has
// places for the id and for the distance north of the first two.
func pairs(count int, first, second string) string {
	var text strings.Builder
	for i := range count {
		for j, template := range []string{first, second} {
			fmt.Fprintf(&text, "\n  - {id: %c%d, "+template+"}", 'a'+j, i, 12000*i-6000*count)
		}
	}
	return "\nflights:" + text.String()
}

func TestATargetThatGivesTwoPlotsHasOneTrack(t *testing.T) {
	o := play(t, "duration: 200\nruns: 3\nradars: [{id: r, split: {share: 0.3, size: 4}}]\ntraffic: [{count: 8}]")
	o.tracks("").atMost(14)
}

// inRain is aircraft, some of which come and go, in dense clutter.
const inRain = `duration: 200
runs: 3
radars: [{id: r, max_range: 60000, pd: 0.8, false_plots: 120}]
traffic: [{count: 10, lifetime: 200}]`

func TestTracksInClutterKeepToTheirOwnPlots(t *testing.T) {
	o := play(t, inRain)
	o.strays("").atMost(12)
	o.missed("", 0).atMost(120)
	o.falseTracks().atMost(3)
}

func TestFormationsKeepTheirSidesThroughATurn(t *testing.T) {
	const legs = ", heading: 90, speed: 250, legs: [{for: 60}, {turn: 90, g: 5}, {for: 40}]"
	const top = "duration: 110\nruns: 3\ntracker: {targets: agile}\nradars: [{id: r, sigma_range: 30, sigma_bearing: 0.03, " + sure
	flights := pairs(6, "at: [40000, %d]"+legs, "at: [40400, %d]"+legs)
	play(t, top+"}]"+flights).strays("").atMost(8)
}

func TestAFormationThatChangesSidesKeepsItsAddresses(t *testing.T) {
	o := play(t, "duration: 110\nruns: 3\nradars: [{id: r, sigma_range: 30, measures: [address], "+sure+"}]"+
		pairs(6, "at: [40000, %d], heading: 90, speed: 200", "at: [40100, %d], heading: 90, speed: 198"))
	o.strays("").equals(0)
}

func TestCrossingTracksDoNotSwap(t *testing.T) {
	o := play(t, "duration: 160\nruns: 6\nradars: [{id: r, pd: 0.9, sigma_bearing: 0.15}]"+
		pairs(8, "at: [80000, %d], heading: 7, speed: 150", "at: [82925, %d], heading: 353, speed: 150"))
	o.strays("").atMost(8)
}

// Two targets fly as one, and then there is one. Both tracks would live on, taking its plots by turns.
func TestOfTwoTracksOfOneTargetOneEnds(t *testing.T) {
	o := play(t, `duration: 300
runs: 8
tracker: {drop: {misses: 30}}
radars: [{id: r, `+sure+`}]
flights:
  - {id: b, at: [50000, 0], speed: 200, until: 160}
  - {id: a, at: [50100, 8000], speed: 200, from: 40}`+others)
	o.drops("", 160, 300).between(1, 1.25) // by the thirty misses that it is allowed
}

func TestAFormationWithMissesIsNoDuplicate(t *testing.T) {
	o := play(t, "duration: 400\nruns: 2\nradars: [{id: r, pd: 0.9, sigma_range: 50}]"+
		pairs(4, "at: [40000, %d], heading: 90, speed: 150", "at: [40200, %d], heading: 90, speed: 150"))
	o.tracks("").atMost(11)
	o.strays("").atMost(11)
}

func TestALooseFormationThatIsOftenMissedIsNoDuplicate(t *testing.T) {
	o := play(t, "duration: 400\nruns: 6\nradars: [{id: r, pd: 0.6}]"+
		pairs(4, "at: [40000, %d], heading: 90, speed: 150", "at: [40600, %d], heading: 90, speed: 150"))
	o.missed("", 0).atMost(65)
}

func TestTracksThatCrossInOnePlotBothLiveOn(t *testing.T) {
	o := play(t, "duration: 160\nruns: 8\nradars: [{id: r, pd: 0.95, resolution: {range: 300, bearing: 0.5}}]"+
		pairs(8, "at: [80000, %d], heading: 7, speed: 150", "at: [82925, %d], heading: 353, speed: 150"))
	o.strays("").atMost(24)
	o.tracks("").atMost(19.5)
}

func TestTracksThatCrossSlowlyGoOnTakingPlots(t *testing.T) {
	o := play(t, "duration: 300\nruns: 6\ntracker: {targets: surface}\nradars: [{id: r, sigma_range: 100, sigma_bearing: 0.15, "+sure+"}]"+
		pairs(4, "at: [40000, %d], heading: 30, speed: 8, altitude: 0", "at: [41200, %d], heading: 330, speed: 8, altitude: 0"))
	o.coasts("", 290).atMost(35)
}

func TestAPlotThatATrackClearlyExplainsStartsNoOther(t *testing.T) {
	play(t, "duration: 60\nruns: 2"+adsb("receivers: [adsb, adsb, adsb], sigma_time: 0.01")+eastbound).tentative().atMost(0.4)
}
