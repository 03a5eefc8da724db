package tracker_test

import (
	"math"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// This file tests when a new track is taken for a part of a neighbour, and what
// a ship's length explains.

const outboundBoat = "\nflights: [{id: a, at: [1000, 0], heading: 90, speed: 8, altitude: 0}]"

// beside adds a second echo to each of a's, so many metres out and to the right.
func beside(from, out, right float64) alteration {
	return doubled(from, forever, func(p *sent) {
		p.source, p.Range, p.Bearing = "b", p.Range+out, p.Bearing+right/p.Range*180/math.Pi
	})
}

func TestWhatShowsApartFromANeighbour(t *testing.T) {
	const scene = "runs: 2\n" + marine + sure + "}]"
	t.Run("astern is published if it stays", func(t *testing.T) {
		play(t, scene+outboundBoat, beside(60, -55, 0)).wait("b").between(40, 68)
	})
	t.Run("abeam is a boat", func(t *testing.T) { play(t, scene+outboundBoat, beside(120, 0, 70)).wait("b").atMost(12) })
	t.Run("far astern is a boat", func(t *testing.T) { play(t, scene+outboundBoat, beside(120, -150, 0)).wait("b").atMost(12) })
	t.Run("astern of a newcomer is a boat", func(t *testing.T) { play(t, scene+outboundBoat, beside(20, -55, 0)).wait("b").atMost(12) })
	t.Run("astern and catching up is a boat", func(t *testing.T) {
		play(t, scene+outboundBoat, beside(120, -75, 0), changed("b", 0, forever, func(p *sent) { p.Range += 3 * (p.Time - 120) })).wait("b").atMost(13)
	})
	t.Run("and replies is a target at once", func(t *testing.T) {
		o := harbour(t, "", 0, plotsOf("s", 0, forever, beside(60, 50, 0)), changed("b", 0, forever, func(p *sent) { p.Squawk = "4321" }))
		o.wait("b").atMost(3)
	})
	t.Run("is a target by m of n plots, if that is the rule", func(t *testing.T) {
		o := play(t, scene+outboundBoat, beside(120, -55, 0), reconfigured(0, func(c *tracker.Config) { c.Confirm = tracker.ConfirmRule{M: 3, N: 4} }))
		o.wait("b").atMost(4)
	})
	t.Run("at rest is a buoy", func(t *testing.T) {
		o := play(t, scene+"\nflights: [{id: a, at: [1000, 0], altitude: 0}]", beside(120, -25, 0))
		o.wait("b").atMost(28)
	})
}

func TestAShipsAntennaIsNoBiasOfTheRadar(t *testing.T) {
	o := play(t, "runs: 2\n"+strings.Replace(marine, "240", "60", 1)+sure+"}]"+adsb("measures: [mmsi, velocity], revisit: [3, 3], sigma_position: 3")+`
flights:
  - {id: a, at: [1500, 0], heading: 90, speed: 5, altitude: 0, antenna: [-40, 0], length: 100}
  - {id: b, at: [0, 2000], speed: 5, altitude: 0, antenna: [-40, 0], length: 100}
  - {id: boat, at: [-3000, 0], speed: 3, altitude: 0, silent: true}`)
	o.sensor(0).rangeBias.between(-28, 28)
	o.positionError("boat", 20, 60).atMost(27)
	o.tracks("").equals(3)
}

func TestALongShipsAntennaIsNoFalsePosition(t *testing.T) {
	o := play(t, "runs: 2\n"+marine+sure+"}]"+adsb("measures: [mmsi, velocity], revisit: [3, 3], sigma_position: 3")+
		"\nflights: [{id: a, at: [3000, 0], heading: 90, speed: 5, altitude: 0, antenna: [-150, 0], length: 350}]")
	o.contradicted(0, 240).equals(0)
	o.drops("a", 230, forever).equals(1)
	o.missed("a", 60).atMost(10)
}
