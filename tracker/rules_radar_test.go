package tracker_test

import (
	"math"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

func (o outcome) verdict(want tracker.RangeRateVerdict) {
	o.t.Helper()
	o.mean("runs with range rates "+string(want), func(k *take) float64 {
		if k.health.Sensors[0].RangeRate == want {
			return 1
		}
		return 0
	}).equals(1)
}

func TestRangeRatesAreCheckedAgainstTheTracks(t *testing.T) {
	for fault, want := range map[string]struct {
		verdict tracker.RangeRateVerdict
		warning string
	}{
		"fold: 0":                  {tracker.RatesSound, ""},
		"reversed: true":           {tracker.RatesReversed, "range_rate is reversed, positive towards"},
		"fold: 50":                 {tracker.RatesFolded, "m/s, and is being unfolded"},
		"fold: 80, reversed: true": {tracker.RatesFolded, "range_rate is reversed, and folds every 1"},
		"constant: 0":              {tracker.RatesIgnored, "range_rate does not follow the tracks"},
		"constant: 60":             {tracker.RatesIgnored, "range_rate does not follow the tracks"},
	} {
		t.Run(fault, func(t *testing.T) {
			o := play(t, "duration: 200\nruns: 3\nradars: [{id: r, measures: [range_rate], rate_fault: {"+fault+"}}]\ntraffic: [{count: 10, lifetime: 100}]")
			o.verdict(want.verdict)
			o.warns(0, want.warning)
			o.velocityError("", 60, 200).atMost(20)
			o.missed("", 60).atMost(40)
		})
	}
}

func TestAFewGarbledRangeRatesAreNoFold(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, measures: [range_rate]}]"+eastbound+"\ntraffic: [{count: 30}]",
		changed("a", 100, forever, func(p *sent) { p.RangeRate.Value -= 450 }))
	o.verdict(tracker.RatesSound)
}

func TestTargetsThatStandStillProveNoRangeRate(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, measures: [range_rate], rate_fault: {reversed: true}}]\ntraffic: [{count: 30, speed: [1, 2]}]"+eastbound)
	o.verdict(tracker.RatesReversed)
}

const flying = "height: 9000, platform: {speed: 150, legs: [{for: 40}, {turn: 180}, {for: 200}]"

func TestAMovingRadarsRangeRatesServeEitherWay(t *testing.T) {
	const scene = "duration: 160\nradars: [{id: r, measures: [range_rate, altitude], height: 9000, platform: {speed: 150}}]" + someTraffic
	t.Run("relative", func(t *testing.T) { play(t, scene).verdict(tracker.RatesSound) })
	t.Run("with its own motion taken off", func(t *testing.T) {
		play(t, scene, changed("", 0, forever, func(p *sent) {
			p.RangeRate.Value += 150 * math.Cos(p.Bearing*math.Pi/180) * math.Sqrt(1-6000*6000/(p.Range*p.Range))
		})).verdict(tracker.RatesSound)
	})
}

func TestPosesThatComeApartFromThePlots(t *testing.T) {
	const scene = "duration: 160\nradars: [{id: r, sigma_range: 10, sigma_bearing: 0.01, measures: [altitude], " + flying + ", from_bow: true, yaw: 3, pose_every: 1}}]" + someTraffic
	t.Run("are waited for and interpolated", func(t *testing.T) { play(t, scene).positionError("", 20, 160).atMost(105) })
	t.Run("go stale", func(t *testing.T) {
		o := play(t, scene, func(p sent) []sent {
			if p.PoseOnly() && p.Time > 120 {
				return nil
			}
			return []sent{p}
		})
		o.refused(tracker.StalePose).atLeast(80)
		o.warns(0, "its pose is stale")
	})
}

func TestAStabilisedRadarsBearingsCountFromNorth(t *testing.T) {
	s := cleanRadar("r", 0, 0)
	s.Stabilised = true
	plots := straight(s, "a", 0, 5, vec{X: 50e3}, vec{})
	for i := range plots {
		plots[i].SensorLat, plots[i].SensorLon, plots[i].SensorHeading = tracker.Some(0), tracker.Some(0), tracker.Some(70)
	}
	figure{t, "east", run(t, tracker.Civil.Config(s), plots).reports[0].X}.between(49.9e3, 50.1e3)
}

func TestXAndYAreLevel(t *testing.T) {
	o := play(t, "duration: 60\nradars: [{id: r, xy: true, measures: [altitude]}]\nflights: [{id: a, at: [20000, 0], speed: 200, altitude: 10000}]")
	o.positionError("a", 20, 60).atMost(150)
}

func TestATargetUnderAFlyingRadarCoasts(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, height: 9000, min_elevation: -42, measures: [altitude], "+sure+", platform: {speed: 100}}]"+
		"\nflights: [{id: a, at: [300, 25000], heading: 180, speed: 150}]"+others)
	o.tracks("a").equals(1)
}

func TestClutterOnTheGroundIsMappedFromAMovingRadar(t *testing.T) {
	o := play(t, "duration: 500\nruns: 4\nradars: [{id: r, max_range: 60000, height: 3000, platform: {speed: 250}, clutter: ["+
		"{at: [15000, 40000], radius: 2500, false_plots: 1.5}, {at: [-15000, 110000], radius: 2500, false_plots: 1.5}]}]"+
		"\ntraffic: [{count: 5, at: [0, 60000], radius: 50000, lifetime: 60}]")
	o.falseTracks().atMost(11)
}

func TestAShortRangeSensorIsExpectedToHaveASmallBias(t *testing.T) {
	const keys = "max_range: 500, sigma_range: 1, sigma_bearing: 0.5, scan: staring"
	o := play(t, "duration: 20\nradars: [{id: r, period: 1, "+keys+"}, {id: s, period: 0.5, "+keys+"}]"+strings.Replace(ship, "5000", "200", 1))
	o.mean("range_bias_sigma", func(k *take) float64 { return k.health.Sensors[0].RangeBiasSigma }).atMost(20)
}

func TestEveryLookOfAnUnevenScanIsUsed(t *testing.T) {
	const array = "\nradars: [{id: r, scan: irregular, revisit: [0.3, 6], pd: 1"
	t.Run("as found", func(t *testing.T) { play(t, "duration: 100"+array+"}]"+someTraffic).missed("", 70).atMost(10) })
	t.Run("as stated", func(t *testing.T) {
		o := play(t, "duration: 6\nradars: [{id: r, scan: irregular, revisit: [1, 1], pd: 1, told: {scan: irregular, period: 6}}]"+someTraffic)
		o.missed("", 3).atMost(3)
	})
}

func TestAPhasedArray(t *testing.T) {
	const array = "duration: 120\nruns: 3\nradars: [{id: r, scan: irregular, revisit: [1, 4], sigma_range: 10, sigma_bearing: 0.01, pd: 1, told: {scan: irregular, pd: 0.95}}]"
	t.Run("keeps a plot half a beam off", func(t *testing.T) {
		play(t, array+eastbound+others, changed("a", 60, forever, func(p *sent) {
			if int(p.Time)%12 == 0 {
				p.Bearing += 0.7
			}
		})).missed("a", 40).atMost(0.5)
	})
	t.Run("starts no track by looking twice at a new target", func(t *testing.T) {
		o := play(t, array+"\nflights: [{id: a, at: [50000, 0], speed: 200, from: 60}]"+others,
			doubled(0, forever, func(p *sent) { p.Time, p.arrival, p.Range = p.Time+0.05, p.arrival+0.05, p.Range+5 }))
		o.tracks("a").equals(1)
		o.tentative().atMost(0.75)
	})
}

func TestRangeRatesThatGoWrongLaterAreFoundOut(t *testing.T) {
	const scene = "duration: 240\nruns: 2\nradars: [{id: r, measures: [range_rate]}]\ntraffic: [{count: 6, speed: [20, 40]}]"
	o := play(t, scene, changed("", 100, forever, func(p *sent) { p.RangeRate.Value *= -1 }))
	o.warns(0, "its range_rate")
	o.velocityError("", 160, 240).atMost(12)
}

func TestAFoldedRangeRateWaitsUntilATrackCanUnfoldIt(t *testing.T) {
	o := play(t, "duration: 200\nruns: 3\nradars: [{id: r, measures: [range_rate], sigma_range_rate: 1, rate_fault: {fold: 35}}]\ntraffic: [{count: 10, lifetime: 50}]")
	o.verdict(tracker.RatesFolded)
	o.velocityError("", 60, 200).atMost(18.5)
}

func TestThePeriodIsLearned(t *testing.T) {
	period := func(o outcome) figure {
		return o.mean("period", func(k *take) float64 { return k.health.Sensors[0].Period })
	}
	t.Run("of a radar far faster than its targets", func(t *testing.T) {
		period(play(t, "duration: 100\ntracker: {targets: surface, max_speed: 15}\nradars: [{id: r, period: 2.5, scan: sector, sector: [320, 40], sweep: to_and_fro, sigma_range: 5, height: 2000, platform: {speed: 200}, told: {period: 0}}]"+
			"\ntraffic: [{count: 8, kind: surface, speed: [2, 8], at: [0, 50000], radius: 20000}]")).between(2.4, 2.6)
	})
	t.Run("after a step back in time", func(t *testing.T) {
		period(play(t, "duration: 200\nradars: [{id: r, changes: [{from: 100, period: 2.5}], told: {period: 0}}]"+someTraffic, offBy(-500, "", 100, forever))).between(2.4, 2.6)
	})
}
