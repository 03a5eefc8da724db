package tracker_test

import (
	"math"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// This file tests when two tracks are taken to be of one target.

// harbour is two radars on one site, the second of which sees a's near edge.
func harbour(t *testing.T, flights string, nearer float64, more ...alteration) outcome {
	t.Helper()
	const keys = "sigma_range: 2, sigma_bearing: 0.05, max_range: 5000, " + sure
	return play(t, "duration: 200\nruns: 4\ntracker: {targets: surface, estimate_bias: false}\nradars: [{id: r, period: 2, "+keys+"}, {id: s, period: 3, "+keys+"}]"+
		"\ntraffic: [{count: 3, kind: surface, at: [-3000, 0], radius: 800, speed: [2, 5]}]\nflights: [{id: a, at: [2000, 0], speed: 5, altitude: 0}"+flights+"]",
		append(more, plotsOf("s", 0, forever, changed("a", 0, forever, func(p *sent) { p.Range -= nearer })))...)
}

func TestTwoSensorsOnOneLargeObjectGiveOneTrack(t *testing.T) {
	o := harbour(t, "", 35)
	o.tracks("a").atMost(1.4)
	o.missed("a", 40).atMost(10)
}

func TestHowFarApartMergedTracksWereIsAllowedForFromThenOn(t *testing.T) {
	o := harbour(t, "", 150)
	o.missed("a", 0).atMost(15)
	o.positionError("", 30, 200).atMost(45) // between the two points
}

func TestAnEchoThatMovesAboutAnObjectDoesNotShakeItsTrack(t *testing.T) {
	o := harbour(t, "", 0, plotsOf("s", 40, forever, changed("a", 0, forever, func(p *sent) { p.Range += 15 * math.Sin((p.Time-40)/8) })))
	o.velocityError("a", 100, 200).atMost(0.8)
}

func TestTracksThatComeToCoincideAreMerged(t *testing.T) {
	o := harbour(t, "", 120, plotsOf("s", 0, 80, changed("a", 0, forever, func(p *sent) { p.Range -= 10 * (80 - p.Time) })))
	o.count("tracks of a that last", func(k *take, r *tracker.Report) bool {
		return r.Status == tracker.Dropped && r.Time > 150 && k.owner[r.Track] == "a"
	}).equals(1)
}

func TestNeighboursAreNotMerged(t *testing.T) {
	apart := []alteration{lostBy("r", "b", 0, forever), lostBy("s", "a", 0, forever)}
	t.Run("if a sensor sees both", func(t *testing.T) {
		harbour(t, ", {id: b, at: [2060, 0], speed: 5, altitude: 0}", 0).missed("b", 20).atMost(3)
	})
	t.Run("if a nearer track is the duplicate", func(t *testing.T) {
		o := harbour(t, ", {id: b, at: [2090, 300], speed: 5, altitude: 0, from: 60}", 20, lostBy("r", "b", 0, forever), lostBy("s", "a", 0, 60))
		o.strays("").atMost(4)
	})
	t.Run("if they move apart", func(t *testing.T) {
		o := harbour(t, ", {id: b, at: [2060, 1000], heading: 180, speed: 5, altitude: 0}", 0, apart...)
		o.tracks("").equals(5)
		o.missed("", 20).atMost(3)
	})
	t.Run("if their levels differ", func(t *testing.T) {
		o := play(t, "duration: 100"+twoRadars("measures: [altitude]", "measures: [altitude]")+
			"\nflights: [{id: a, at: [50000, 0], speed: 200}, {id: b, at: [50000, 0], speed: 200, altitude: 9000}]"+others, lostBy("r", "b", 30, forever), lostBy("s", "a", 30, forever))
		o.missed("", 20).atMost(3)
	})
}

const secondary = "duration: 200\nradars: [{id: r, sigma_range: 20, measures: [address, altitude], " + sure + "}]"

func TestAReflectionIsNotShown(t *testing.T) {
	mirror := func(from float64) alteration {
		return doubled(from, 160, func(p *sent) {
			p.source, p.Range, p.Bearing, p.Time, p.arrival = noTarget, p.Range+600, p.Bearing+90, p.Time+1, p.arrival+1
		})
	}
	t.Run("after the aircraft", func(t *testing.T) { play(t, secondary+eastbound+others, mirror(60)).falseTracks().equals(0) })
	t.Run("and gives way if it came first", func(t *testing.T) {
		o := play(t, secondary+eastbound+others, mirror(0), lost("a", 0, 40))
		o.count("reports of the reflection", func(k *take, r *tracker.Report) bool {
			return r.Time > 80 && k.plots[r.Plot].source == noTarget
		}).equals(0)
	})
}

func TestTwoAircraftWithOneAddressAreBothShown(t *testing.T) {
	const first = "\nflights: [{id: a, address: 4ca001, at: [50000, 0], heading: 90, speed: 200}, {id: b, address: 4ca001, from: 60, speed: 200, "
	for name, second := range map[string]string{
		"at another level": "at: [0, 64000], altitude: 6000",
		"far beyond":       "at: [0, 100000]",
		"inbound":          "at: [0, 75000], heading: 180, until: 92",
	} {
		t.Run(name, func(t *testing.T) { play(t, secondary+first+second+"}]"+others).wait("b").between(2, 5) })
	}
}

func TestAnAddressKeepsItsNumberAcrossALeap(t *testing.T) {
	o := play(t, secondary+eastbound+others, lost("a", 100, 108), changed("a", 100, forever, func(p *sent) { p.Range -= 4500 }))
	o.tracks("a").equals(1)
}

func (o outcome) continuations() figure {
	return o.count("continuations", func(_ *take, r *tracker.Report) bool { return r.Status == tracker.Dropped && r.Continues != 0 })
}

func TestALostTargetIsKnownAgain(t *testing.T) {
	const primary = "duration: 300\nruns: 4\nradars: [{id: r, " + sure + "}]"
	t.Run("after it was dropped", func(t *testing.T) {
		o := play(t, primary+eastbound+others, lost("a", 100, 160))
		o.continuations().equals(1)
		o.velocityError("a", 160, 172).atMost(22)
	})
	t.Run("while it coasts", func(t *testing.T) {
		o := play(t, "duration: 200\nruns: 8\ntracker: {drop: {misses: 20}}\nradars: [{id: r, false_plots: 60, "+sure+"}]"+
			"\nflights: [{id: a, at: [50000, 0], speed: 200, legs: [{for: 100}, {turn: 40}, {for: 200}]}]"+others, lost("a", 100, 150))
		o.tracks("a").atMost(1.35)
	})
	t.Run("after a turn, without its old velocity", func(t *testing.T) {
		o := play(t, primary+"\nflights: [{id: a, at: [50000, 0], speed: 150, legs: [{for: 110}, {turn: 80}, {for: 200}]}]"+others, lost("a", 100, 160))
		o.continuations().atLeast(0.75)
		o.velocityError("a", 160, 176).atMost(35)
	})
	t.Run("after a long outage", func(t *testing.T) {
		o := play(t, "duration: 900\ntracker: {targets: surface}\nradars: [{id: r, max_range: 8000, sigma_range: 10, outages: [{from: 100, until: 860}]}]"+
			"\ntraffic: [{count: 8, kind: surface, speed: [2, 4]}]")
		o.continuations().atLeast(3)
	})
	t.Run("at an unknown height", func(t *testing.T) {
		o := play(t, primary+"\nflights: [{id: a, at: [-60000, 3000], heading: 90, speed: 220, altitude: 11000}]"+others, lost("a", 160, 210))
		o.continuations().atLeast(0.75)
	})
}

func TestANewcomerIsNotTakenForALostTarget(t *testing.T) {
	newcomer := func(t *testing.T, measures, keys string) figure {
		return play(t, "duration: 560\nradars: [{id: r, measures: ["+measures+"], "+sure+"}]"+
			"\nflights: [{id: a, at: [50000, -60000], speed: 200, until: 100}, {id: b, speed: 200, "+keys+"}]"+others).continuations()
	}
	const soon = "from: 160, at: [50000, -28000]"
	t.Run("with another address", func(t *testing.T) { newcomer(t, "address", soon).equals(0) })
	t.Run("at another level", func(t *testing.T) {
		newcomer(t, "altitude", "altitude: 11000, from: 140, at: [53500, -32000]").equals(0)
	})
	t.Run("long after", func(t *testing.T) { newcomer(t, "", "from: 500, at: [50000, 40000]").equals(0) })
}

func TestTracksCoastThroughKnownRests(t *testing.T) {
	o := play(t, `duration: 400
tracker: {targets: surface}
radars: [{id: r, period: 2.5, max_range: 10000, sigma_range: 10, sigma_bearing: 0.4, transmit: {for: 40, every: 100}}]
traffic: [{count: 5, kind: surface, speed: [3, 6]}]`)
	o.tracks("").atMost(11)
	o.mean("rest", func(k *take) float64 { return k.health.Sensors[0].Rest }).between(58, 66)
}

func TestAnotherSquawkIsNoDuplicate(t *testing.T) {
	o := play(t, "duration: 140\nruns: 2\ntracker: {drop: {misses: 20}}\nradars: [{id: r, measures: [squawk], "+sure+"}]"+
		"\nflights: [{id: a, at: [50000, 0], speed: 200}, {id: b, at: [50030, 0], speed: 200}]"+others, lost("b", 60, 100))
	o.drops("", 0, 140).equals(0)
}

func TestAnAddressFarAwayIsAnotherAircraft(t *testing.T) {
	o := play(t, secondary+"\nflights: [{id: a, address: 4ca001, at: [50000, 0], speed: 200, until: 60}, {id: b, address: 4ca001, at: [0, -40000], speed: 200, from: 62}]"+others)
	o.tracks("").equals(7)
}

func TestOfTwoTracksThatMergeTheOlderNumberStays(t *testing.T) {
	o := harbour(t, "", 0, lostBy("s", "a", 0, 20), plotsOf("s", 0, forever, changed("a", 0, 60, func(p *sent) { p.Callsign = "FERRY" })), plotsOf("s", 0, 80, changed("a", 0, forever, func(p *sent) {
		p.Range -= (80 - p.Time) * (80 - p.Time) / 4
	})))
	o.count("reports of the older track with both sensors and the name", func(k *take, r *tracker.Report) bool {
		return r.Time > 140 && r.Track <= 4 && k.owner[r.Track] == "a" && r.Callsign == "FERRY" && r.Sensors == tracker.NewSensorSet("r", "s")
	}).atLeast(45)
}

func TestNeighboursWithOtherCodesAreNotMerged(t *testing.T) {
	o := play(t, "duration: 100"+twoRadars("measures: [squawk]", "measures: [squawk]")+
		"\nflights: [{id: a, at: [50000, 0], speed: 200}, {id: b, at: [50100, 0], speed: 200}]"+others, lostBy("r", "b", 30, forever), lostBy("s", "a", 30, forever))
	o.drops("", 0, 100).equals(0)
}

func TestTwoAddressesAreNeverOneTrack(t *testing.T) {
	o := play(t, "duration: 240\nruns: 2\ntracker: {drop: {misses: 30}}\nradars: [{id: r, measures: [address], "+sure+"}]"+
		"\nflights: [{id: a, at: [50000, 0], speed: 200}, {id: b, at: [50030, 0], speed: 200}]"+others,
		changed("", 60, forever, func(p *sent) { p.Address = "" }), gaps("a", 60, forever, 1, 2), gaps("b", 60, forever, 1, 2))
	o.drops("", 0, 170).equals(0)
}

func TestPlotsMarkedAsGhostsStartNoTrack(t *testing.T) {
	const scene = "duration: 160\nradars: [{id: r, " + sure + "}]" + eastbound + others
	ghost := func(p *sent) { p.Ghost = true }
	t.Run("at all", func(t *testing.T) {
		o := play(t, scene, changed("a", 0, forever, ghost))
		o.tracks("a").equals(0)
		o.tentative().atMost(0.5)
	})
	t.Run("nor bear out a stray plot", func(t *testing.T) {
		play(t, scene, lost("a", 0, 40), changed("a", 44, forever, ghost)).tracks("a").equals(0)
	})
	t.Run("but a known target keeps them", func(t *testing.T) { play(t, scene, changed("a", 80, 120, ghost)).missed("a", 40).equals(0) })
}

func TestAReflectionThatMovesOtherwiseIsAnotherAircraft(t *testing.T) {
	for name, second := range map[string]string{
		"nearer than its namesake": "at: [0, 30000]",
		"beyond any reflector":     "at: [0, 85000]",
	} {
		t.Run(name, func(t *testing.T) {
			o := play(t, secondary+"\nflights: [{id: a, address: 4ca001, at: [50000, 0], heading: 90, speed: 200}, {id: b, address: 4ca001, from: 60, speed: 200, "+second+"}]"+others)
			o.tracks("").equals(7)
			o.missed("a", 20).equals(0)
		})
	}
	t.Run("if two radars see it", func(t *testing.T) {
		const keys = "measures: [address, altitude]"
		o := play(t, "duration: 200\nradars: [{id: r, "+keys+"}, {id: s, period: 5, "+keys+"}]"+
			"\nflights: [{id: a, address: 4ca001, at: [50000, 0], heading: 90, speed: 200}, {id: b, address: 4ca001, from: 60, speed: 200, at: [0, 66000]}]"+others)
		o.wait("b").atMost(8)
	})
}

func TestAnAddressThatIsLongMissingCastsNoReflection(t *testing.T) {
	o := play(t, "tracker: {drop: {misses: 20}}\n"+secondary+eastbound+others, lost("a", 100, 120), changed("a", 100, forever, func(p *sent) { p.Bearing += 60 }))
	o.missed("a", 100).atMost(4)
}
