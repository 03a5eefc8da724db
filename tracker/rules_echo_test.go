package tracker_test

import "testing"

const marine = "duration: 240\ntracker: {targets: surface}\nradars: [{id: r, period: 2.5, max_range: 6000, sigma_range: 5, sigma_bearing: 0.2, "

func TestTheEchoesOfALongShipMakeOneSteadyTrack(t *testing.T) {
	for name, clutter := range map[string]string{"in the clear": "0", "in clutter": "30"} {
		t.Run(name, func(t *testing.T) {
			o := play(t, "runs: 12\n"+marine+"echo_spacing: 60, false_plots: "+clutter+"}]"+
				"\nflights: [{id: a, at: [-1000, 2500], heading: 90, speed: 6, altitude: 0, length: 200, width: 25}]")
			o.tracks("a").atMost(2.25)
			o.velocityError("a", 60, 240).atMost(3)
			o.positionError("a", 60, 240).atMost(40)
		})
	}
}

func TestABoatBesideAnotherIsNoEchoOfIt(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+sure+"}]\nflights:\n  - {id: a, at: [2000, 0], speed: 5, altitude: 0}\n  - {id: b, at: [2080, 300], speed: 5, altitude: 0, from: 60}")
	o.wait("b").atMost(8)
	o.strays("").atMost(2)
}

func TestClutterAroundABoatIsNoPartOfIt(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+"clutter: [{at: [2000, 600], radius: 900, false_plots: 20, from: 30}]}]\nflights: [{id: a, at: [2000, 0], speed: 5, altitude: 0}]")
	o.positionError("a", 60, 240).atMost(12)
}

func TestGhostsBehindNearBoatsAreNotShown(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+"multipath: {further: 300, share: 0.25, lasts: 4}}]\ntraffic: [{count: 3, kind: surface, speed: [2, 3], radius: 250}]")
	o.falseTracks().atMost(9)
}

func TestEchoesOfTheShoreThatComeAndGoAreLearned(t *testing.T) {
	o := play(t, "runs: 2\n"+marine+"land: [{at: [-1500, -1500], to: [1500, -1500], count: 15, spread: 50, share: 0.15, lasts: 6}]}]"+
		"\ntraffic: [{count: 3, kind: surface, at: [0, 2000], radius: 1000}]")
	o.falseTracks().atMost(22)
}

func TestABoatBehindAnotherIsNoGhostWhereThereAreNone(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+sure+", false_plots: 5}]\nflights:\n  - {id: a, at: [500, 0], heading: 90, speed: 3, altitude: 0}\n  - {id: b, at: [2000, 0], heading: 90, speed: 5, altitude: 0, from: 60}")
	o.wait("b").atMost(3)
}

func TestATailThatShowsApartForAWhileIsNoTarget(t *testing.T) {
	o := play(t, "runs: 3\n"+marine+sure+"}]\nflights: [{id: a, at: [1000, 0], heading: 90, speed: 8, altitude: 0}]",
		doubled(120, 150, func(p *sent) { p.source, p.Range = noTarget, p.Range-55 }))
	o.falseTracks().atMost(0.4)
}

func TestWhatOneSensorResolvesOfAnObjectIsNoSecondTarget(t *testing.T) {
	o := harbour(t, "", 0, plotsOf("s", 60, forever, doubled(0, forever, func(p *sent) { p.source, p.Range = noTarget, p.Range+50 })))
	o.falseTracks().atMost(0.25)
}

func TestAVeryLongShipHasOneTrackInItsMiddle(t *testing.T) {
	const ship = "}]\nflights: [{id: a, at: [-1000, 2500], heading: 90, speed: 6, altitude: 0, width: 25, length: "
	o := play(t, "runs: 4\n"+marine+"echo_spacing: 80"+ship+"380}]")
	o.positionError("a", 60, 240).atMost(50)
	o.velocityError("a", 60, 240).atMost(2.5)
	play(t, "runs: 4\n"+marine+"echo_spacing: 100"+ship+"300}]").coasts("a", 230).atMost(11)
}

func TestTwoTracksDoNotShareALongShipForLong(t *testing.T) {
	o := play(t, "runs: 12\n"+marine+"echo_spacing: 80}]\nflights: [{id: a, at: [-1000, 2500], heading: 90, speed: 6, altitude: 0, width: 25, length: 380}]")
	o.mean("reports, in 96 scans", func(k *take) float64 { return float64(len(k.reports)) }).atMost(104)
}

func TestATailThatSeemsALittleAbeamIsNoTarget(t *testing.T) {
	o := play(t, "runs: 8\n"+marine+sure+"}]\nflights: [{id: a, at: [2000, 0], heading: 90, speed: 8, altitude: 0}]",
		doubled(120, 150, func(p *sent) { p.source, p.Range, p.Bearing = noTarget, p.Range-100, p.Bearing+0.5 }))
	o.falseTracks().atMost(0.3)
}
