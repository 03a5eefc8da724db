package tracker_test

import (
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// eastbound is one aircraft, a, that flies away from the radar.
const eastbound = "\nflights: [{id: a, at: [50000, 10000], heading: 90, speed: 200}]"

func TestATurnFarHarderThanThePresetExpectsIsFollowed(t *testing.T) {
	o := play(t, `{duration: 160, runs: 10, radars: [{id: r, sigma_range: 10, sigma_bearing: 0.01, `+sure+`}],
flights: [{id: a, at: [50000, 0], speed: 220, legs: [{for: 80}, {turn: 120, g: 3}, {for: 100}]}]}`)
	o.tracks("a").atMost(1.4)
	o.missed("a", 40).atMost(1)
}

func TestAPlotHalfABeamOffStaysWithItsTrackAndMovesItLittle(t *testing.T) {
	o := play(t, "duration: 160\nruns: 3\nradars: [{id: r, sigma_range: 10, sigma_bearing: 0.01, "+sure+"}]"+eastbound+others,
		changed("a", 120, 124, func(p *sent) { p.Bearing += 0.7 }))
	o.missed("a", 40).equals(0)
	o.positionError("a", 120, 140).atMost(150)
}

func TestPlotsTooFarApartForAnyTargetMakeNoTrack(t *testing.T) {
	o := play(t, "duration: 80\nruns: 3\nradars: [{id: r, sigma_range: 10, sigma_bearing: 0.01}]\nflights: [{id: a, at: [50000, 0], speed: 900}]")
	o.tracks("a").equals(0)
}

func TestAnAddressFindsItsTrackAfterAnUnseenTurn(t *testing.T) {
	o := play(t, `duration: 200
runs: 5
radars: [{id: r, measures: [address], sigma_range: 10, sigma_bearing: 0.01, `+sure+`}]
flights: [{id: a, at: [50000, 0], speed: 220, legs: [{for: 100}, {turn: 60, g: 1}, {for: 100}]}]`+others, lost("a", 100, 120))
	o.missed("a", 40).atMost(1.5)
}

func TestALongCoastingTrackDoesNotSnatchAPlotAtAnotherLevel(t *testing.T) {
	o := play(t, `duration: 160
runs: 4
tracker: {drop: {misses: 12}}
radars: [{id: r, measures: [altitude], false_plots: 1, sigma_range: 20, sigma_bearing: 0.02, `+sure+`}]
flights:
  - {id: a, at: [50000, 0], speed: 100, until: 100}
  - {id: b, at: [50000, 12400], speed: 100, from: 124, until: 128, altitude: 9000}`+others)
	o.strays("a").atMost(0.25)
}

// sideBySide is two aircraft too close for their positions to tell them apart.
func sideBySide(measures, a, b string) string {
	return `duration: 240
runs: 3
radars: [{id: r, sigma_bearing: 0.2, measures: [` + measures + `], ` + sure + `}]
flights:
  - {id: a, at: [80000, 0], heading: 90, speed: 150, ` + a + `}
  - {id: b, at: [80000, 150], heading: 90, speed: 150, ` + b + `}`
}

func TestWhatPlotsSayKeepsCloseTargetsApart(t *testing.T) {
	for name, scene := range map[string]string{
		"altitude":             sideBySide("altitude", "altitude: 3000", "altitude: 3600"),
		"squawk":               sideBySide("squawk", `squawk: "4001"`, `squawk: "4002"`),
		"address":              sideBySide("address", "", ""),
		"one has no responder": sideBySide("squawk, altitude", "silent: true", ""),
	} {
		t.Run(name, func(t *testing.T) { play(t, scene).strays("").atMost(4) })
	}
}

func TestRangeRateKeepsFalsePlotsOffATrack(t *testing.T) {
	o := play(t, "duration: 300\nruns: 3\nradars: [{id: r, measures: [range_rate], "+sure+"}]"+eastbound+others,
		plotsOf("a", 120, forever, func(p sent) []sent {
			if scanOf(p)%4 != 0 {
				return []sent{p}
			}
			other := p
			other.source, other.RangeRate, other.Range = noTarget, tracker.Some(-100), p.Range+float64(scanOf(p)%8-2)*30
			return []sent{p, other}
		}))
	o.strays("a").atMost(1)
}

func TestAGarbledRangeRateLosesNoPlot(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, measures: [range_rate], "+sure+"}]"+eastbound+others,
		changed("a", 160, 164, func(p *sent) { p.RangeRate = tracker.Some(-200) }))
	o.missed("a", 40).equals(0)
	o.velocityError("a", 160, 180).atMost(6)
}

func TestAClimbIsNoPartOfTheGroundSpeed(t *testing.T) {
	o := play(t, `duration: 160
runs: 3
radars: [{id: r, measures: [range_rate, altitude], sigma_range_rate: 0.5, `+sure+`}]
flights: [{id: a, at: [8000, 0], heading: 90, speed: 60, legs: [{altitude: 9000, climb_rate: 30, for: 200}]}]`+others)
	o.velocityError("a", 100, 160).atMost(3)
}

func TestAnAltitudeThatComesOrGoesLosesNoPlot(t *testing.T) {
	const high = `duration: 160
runs: 3
radars: [{id: r, measures: [altitude], sigma_range: 10, sigma_bearing: 0.02, ` + sure + `}]
flights: [{id: a, at: [30000, -15000], speed: 200, altitude: 11000}]` + others
	mute := func(p *sent) { p.Altitude = tracker.Optional{} }
	t.Run("comes", func(t *testing.T) {
		o := play(t, high, changed("a", 0, 80, mute))
		o.missed("a", 40).atMost(1)
		o.positionError("a", 84, 120).atMost(150)
	})
	t.Run("goes", func(t *testing.T) { play(t, high, changed("a", 80, 100, mute)).missed("a", 40).equals(0) })
}

func TestARoughHeightMakesTheCovarianceWider(t *testing.T) {
	o := play(t, `duration: 120
runs: 5
radars: [{id: r, measures: [elevation], sigma_elevation: 2, sigma_range: 5, sigma_bearing: 0.02}]
flights: [{id: a, at: [15000, -8000], speed: 130, altitude: 9000}]`)
	o.altitudeError(40, 120).atMost(400)
	o.overconfidence("a", 40, 120).atMost(3)
}

// rough adds errors of so many m and degrees to the plots of target a.
func rough(sigmaRange, sigmaBearing float64) alteration {
	rng := rand.New(rand.NewPCG(1, 2))
	return changed("a", 0, forever, func(p *sent) {
		p.Range += sigmaRange * rng.NormFloat64()
		p.Bearing += sigmaBearing * rng.NormFloat64()
	})
}

func TestATargetNoisierThanTheRestKeepsOneSmoothTrack(t *testing.T) {
	const scene = "duration: 300\nruns: 5\nradars: [{id: r, sigma_range: 10, sigma_bearing: 0.02, " + sure + "}]" + eastbound + others
	t.Run("in range", func(t *testing.T) { play(t, scene, rough(50, 0)).velocityError("a", 120, 300).atMost(4) })
	t.Run("in bearing", func(t *testing.T) { play(t, scene, rough(0, 0.15)).velocityError("a", 120, 300).atMost(6) })
}

func TestANewTargetWithWildBearingsIsTakenForANoisyOne(t *testing.T) {
	o := play(t, "duration: 120\nruns: 24\nradars: [{id: r, sigma_range: 3, sigma_bearing: 0.005, measures: [address], "+sure+"}]"+
		"\nflights: [{id: a, at: [50000, 10000], heading: 90, speed: 200, from: 40}]"+others, rough(0, 0.3))
	o.velocityError("a", 60, 120).atMost(36)
}

func TestATransponderTellsItsPlotsFromBareEchoes(t *testing.T) {
	o := play(t, "duration: 200\nruns: 3\nradars: [{id: r, max_range: 40000, pd: 0.8, false_plots: 100, sigma_range: 150, sigma_bearing: 0.4, measures: [altitude]}]"+
		"\ntraffic: [{count: 10, lifetime: 100}]")
	o.strays("").atMost(20)
}

func TestATargetCloseByIsNoPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	o := play(t, `duration: 300
runs: 3
radars: [{id: r, sigma_range: 8, sigma_bearing: 0.02, `+sure+`}]
traffic: [{count: 8, radius: 1500, kind: surface, speed: [2, 6]}]
tracker: {targets: surface}`, changed("", 0, forever, func(p *sent) { p.Bearing += 57.3 * 4 * rng.NormFloat64() / p.Range }))
	o.overconfidence("", 20, 300).atMost(1.6)
	o.sensor(0).sigmaBearing.atMost(0.05)
}

const twoBiasedRadars = `
radars:
  - {id: r, measures: [altitude], sigma_range: 10, sigma_bearing: 0.01}
  - {id: s, lon: 0.7, period: 5, measures: [altitude], sigma_range: 10, sigma_bearing: 0.01, range_bias: 400, bearing_bias: 0.4}
traffic: [{count: 6, at: [30000, 40000], radius: 40000}]`

func TestRadarsThatDisagreeStillShareTheirTracks(t *testing.T) {
	o := play(t, "duration: 160\nruns: 6"+twoBiasedRadars)
	o.tracks("").atMost(7.4)
	o.positionError("", 100, 160).atMost(60)
	o.wait("").atMost(1.85)
}

func TestStatedBiasesAreTakenOff(t *testing.T) {
	o := play(t, "duration: 80\nradars: [{id: r, range_bias: 900, bearing_bias: 1, told: {range_bias: 900, bearing_bias: 1}}]"+eastbound)
	o.positionError("a", 20, 80).atMost(200)
}

func TestAfterALongCoastAPlotFarOffCourseIsNotTaken(t *testing.T) {
	o := play(t, "duration: 200\nruns: 4\ntracker: {drop: {misses: 20}}\nradars: [{id: r, "+sure+"}]"+eastbound+others,
		lost("a", 100, 160), changed("a", 160, 164, func(p *sent) { p.source, p.Range = noTarget, p.Range+3000 }))
	o.strays("a").atMost(0.25)

	t.Run("even from a radar for which the coast is short", func(t *testing.T) {
		o := play(t, "duration: 200\nruns: 4\ntracker: {drop: {misses: 20}}\nradars: [{id: r, "+sure+"}, {id: slow, period: 20, "+sure+"}]"+eastbound+others,
			lost("a", 100, 140), plotsOf("r", 0, forever, lost("a", 140, 160)), changed("a", 140, 160, func(p *sent) { p.source, p.Range = noTarget, p.Range+3000 }))
		o.strays("a").atMost(0.25)
	})
}
