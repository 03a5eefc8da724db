package tracker_test

import (
	"math"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

const someTraffic = "\ntraffic: [{count: 12}]"

func TestBearingNoiseInUseIsTheLearnedOne(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, sigma_bearing: 0.05, told: {sigma_bearing: 0.5}}]"+someTraffic)
	o.mean("spread of a track", func(k *take) float64 { r := k.reports[len(k.reports)/2]; return math.Sqrt(r.Cov[0] + r.Cov[2]) }).atMost(130)
	o.positionError("", 120, 200).atMost(90)
}

func TestNoiseIsLearnedDespite(t *testing.T) {
	const circling = `
flights:
  - {id: a, at: [50000, 0], speed: 120, legs: [{for: 60}, {turn: 1800}]}
  - {id: b, at: [0, 50000], speed: 120, legs: [{for: 60}, {turn: 1800}]}
  - {id: c, at: [0, -50000], speed: 100}`
	const precise = "duration: 200\nradars: [{id: r, sigma_range: 5, sigma_bearing: 0.005"
	for name, c := range map[string]struct {
		scene string
		alter alteration
	}{
		"outliers":     {precise + ", wild: {share: 0.05, size: 12}}]" + someTraffic, nil},
		"steady turns": {strings.Replace(precise, "200", "600", 1) + ", period: 8}]" + circling, nil},
		"slow scans":   {strings.Replace(precise, "duration: 200", "duration: 900", 1) + ", period: 12}]" + someTraffic, nil},
		"hard turns":   {precise + "}]\ntracker: {targets: agile}\ntraffic: [{count: 12, kind: agile}]", nil},
		"long gaps":    {precise + "}]" + someTraffic, gaps("", 40, forever, 3, 6)},
		"clutter":      {precise + ", clutter: [{at: [40000, 0], radius: 3000, false_plots: 30}]}]\ntraffic: [{count: 3}]", nil},
	} {
		t.Run(name, func(t *testing.T) {
			if c.alter == nil {
				c.alter = lost("", 0, 0)
			}
			s := play(t, c.scene, c.alter).sensor(0)
			s.sigmaRange.between(3.5, 9)
			s.sigmaBearing.between(0.0035, 0.0075)
		})
	}
	t.Run("steep angles", func(t *testing.T) {
		play(t, precise+", measures: [elevation], sigma_elevation: 1}]\ntraffic: [{count: 12, radius: 15000, altitude: [6000, 12000]}, {count: 4, at: [120000, 0], radius: 20000}]").sensor(0).sigmaRange.atMost(15)
	})
}

func TestNoiseFarAboveTheStatedIsLearned(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, sigma_range: 80, sigma_bearing: 0.1, told: {sigma_range: 10, sigma_bearing: 0.01}}]"+someTraffic)
	o.sensor(0).sigmaRange.between(60, 100)
	o.sensor(0).sigmaBearing.between(0.075, 0.125)
}

func TestAFewPlotsMoveTheNoiseLittle(t *testing.T) {
	plots := straight(cleanRadar("r", 0, 0), "a", 0, 6, vec{X: 50e3}, vec{Y: 200})
	r := newRecorder(t, tracker.Civil.Config(cleanRadar("r", 0, 0)))
	pushAll(r.Tracker, plots)
	figure{t, "sigma_range after six exact plots", r.Health().Sensors[0].SigmaRange}.atLeast(15)
}

func TestBearingsThatWanderAreNotTrustedToTheirJitter(t *testing.T) {
	o := play(t, "duration: 300\nradars: [{id: r, sigma_range: 2, sigma_bearing: 0.001, told: {sigma_bearing: 0.05}}]"+someTraffic,
		changed("", 0, forever, func(p *sent) { p.Bearing += 0.01 * math.Sin(p.Time/9+p.Range/30e3) }))
	o.overconfidence("", 150, 300).atMost(2)
}

func TestARadarWithManyOutliersIsAllowedThem(t *testing.T) {
	o := play(t, "duration: 300\nruns: 2\nradars: [{id: r, false_plots: 10, sigma_range: 20, sigma_bearing: 0.03, wild: {share: 0.1, size: 12}}]"+someTraffic)
	o.missed("", 100).atMost(12)
	o.velocityError("", 100, 300).atMost(10.5)
	o.sensor(0).sigmaRange.atMost(26.5)
}

func TestADetectionRateFarBelowTheStatedIsLearned(t *testing.T) {
	o := play(t, "duration: 400\nruns: 6\nradars: [{id: r, pd: 0.6, false_plots: 20, told: {pd: 0.99}}]\ntraffic: [{count: 12, lifetime: 150}]")
	o.missed("", 150).atMost(55)
}

func TestARadarSaidNeverToMissMayStillMiss(t *testing.T) {
	o := play(t, "duration: 100\ntracker: {self_calibrate: false}\nradars: [{id: r, pd: 1}]"+eastbound+others, lost("a", 4, 8))
	o.wait("a").atMost(2)
}

func TestANewDescriptionReplacesWhatWasLearned(t *testing.T) {
	s := busyScenario(12, 120)
	s.Radars[0].Told.SigmaRange = new(500.0)
	config := s.TrackerConfig()
	r := newRecorder(t, config)
	pushAll(r.Tracker, simulate(t, s))
	near, far := config.Sensors[0], config.Sensors[1]
	near.SigmaRange, far.RangeBias, far.BearingBias = 70, 200, -0.2
	must(t, r.SetSensor(near))
	must(t, r.SetSensor(far))
	figure{t, "sigma_range", r.Health().Sensors[0].SigmaRange}.between(60, 80)
	figure{t, "bearing_bias", r.Health().Sensors[1].BearingBias}.between(-0.25, -0.15)
}

const (
	shower   = "{at: [40000, 0], radius: 10000, false_plots: 30"
	drizzle  = "{at: [40000, 0], radius: 3000, false_plots: 0.7"
	threeFar = "\ntraffic: [{count: 3, at: [-90000, 0], radius: 25000, lifetime: 40}]"
)

func TestClutterIsMapped(t *testing.T) {
	falseTracks := func(t *testing.T, keys string) figure {
		return play(t, "duration: 400\nruns: 3\nradars: [{id: r, "+keys+"}]"+threeFar).falseTracks()
	}
	t.Run("a shower that starts", func(t *testing.T) { falseTracks(t, "clutter: ["+shower+", from: 340}]").atMost(10) })
	t.Run("a faint patch that stays", func(t *testing.T) { falseTracks(t, "clutter: ["+drizzle+"}]").atMost(4.5) })
	t.Run("and kept through an outage", func(t *testing.T) {
		o := play(t, "duration: 412\nruns: 4\nradars: [{id: r, false_plots: 20, told: {false_plots: 0}, outages: [{from: 100, until: 408}]}]")
		o.sensor(0).falsePlots.atLeast(15.5)
	})
}

func TestATargetInDenseClutterStillStarts(t *testing.T) {
	o := play(t, "duration: 200\nruns: 10\nradars: [{id: r, "+sure+", clutter: [{at: [40000, 0], radius: 8000, false_plots: 40}]}]"+
		"\nflights: [{id: a, at: [40000, -5000], speed: 80, from: 100}]")
	o.wait("a").atMost(7.5)
	o.sensor(0).sigmaRange.atMost(115)
}

func TestAReplyAmongBareEchoesIsATarget(t *testing.T) {
	o := play(t, "duration: 200\nradars: [{id: r, max_range: 60000, false_plots: 150, measures: [altitude]}]\ntraffic: [{count: 10, lifetime: 60}]")
	o.wait("").atMost(2.2)
	o.falseTracks().atMost(1)
}

func TestAFewNearPlotsDoNotMakeASmallCrowdedCover(t *testing.T) {
	o := play(t, "duration: 60\nradars: [{id: r, pd: 1, told: {max_range: 0, false_plots: 2}}]\nflights: [{id: a, at: [5000, 0], speed: 50}]")
	o.wait("a").atMost(1)
}

// registered is two radars without bias, and their traffic.
func registered(keys, traffic string) string {
	const exact = "sigma_range: 10, sigma_bearing: 0.01, "
	return "duration: 200\nruns: 5\nradars: [{id: r, " + exact + keys + "}, {id: s, lon: 0.7, period: 11, " + exact + keys + "}]\n" + traffic
}

func TestNoBiasIsReadInto(t *testing.T) {
	const between = "count: 8, at: [30000, 30000], radius: 30000"
	for name, c := range map[string]struct {
		scene string
		most  float64 // m
	}{
		"gaps":     {registered("pd: 0.6, measures: [altitude]", "traffic: [{"+between+"}]"), 14},
		"outliers": {registered("wild: {share: 0.1, size: 30}, measures: [altitude]", "traffic: [{"+between+"}]"), 9},
	} {
		t.Run(name, func(t *testing.T) {
			biases := func(k *take) float64 { return math.Hypot(k.health.Sensors[0].RangeBias, k.health.Sensors[1].RangeBias) }
			play(t, c.scene).mean("range biases", biases).atMost(c.most)
		})
	}
}

func TestABiasThatDriftsIsFollowed(t *testing.T) {
	o := play(t, "duration: 900"+twoBiasedRadars, changed("s", 200, forever, func(p *sent) { p.Range += (p.Time - 200) / 7 }))
	o.sensor(1).rangeBias.between(465, 530)
}

func TestRangesThatWanderAreNotTrustedToTheirJitter(t *testing.T) {
	o := play(t, "duration: 200\ntracker: {targets: surface}\nradars: [{id: r, period: 2, sigma_range: 0.2, sigma_bearing: 0.2, told: {sigma_range: 20}}]\ntraffic: [{count: 5, kind: surface, radius: 5000}]",
		changed("", 0, forever, func(p *sent) { p.Range += 3 * math.Sin(p.Time/9+p.Bearing) }))
	o.overconfidence("", 100, 200).atMost(2)
}

func TestTheLengthOfAShipIsNoNoiseOfTheRadar(t *testing.T) {
	o := play(t, marine+"echo_spacing: 50}]\nflights: [{id: a, at: [0, 2500], speed: 6, altitude: 0, length: 250, width: 25}, {id: b, at: [0, -2500], speed: 3, altitude: 0}]")
	o.sensor(0).sigmaRange.atMost(9)
}

func TestNoBiasIsReadIntoTurnsOrRoughHeights(t *testing.T) {
	for name, c := range map[string]struct {
		scene string
		most  float64 // m
	}{
		"turns":   {registered("measures: [altitude]", "flights: [{id: a, at: [30000, 30000], speed: 200, legs: [{turn: 900}]}, {id: b, at: [40000, -20000], speed: 200}]"), 6.5},
		"heights": {registered("measures: [elevation], sigma_elevation: 2", "traffic: [{count: 3, radius: 20000, altitude: [8000, 12000]}, {count: 2, at: [40000, 90000], radius: 20000}]"), 24},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, c.scene).mean("range biases", func(k *take) float64 { return math.Hypot(k.health.Sensors[0].RangeBias, k.health.Sensors[1].RangeBias) }).atMost(c.most)
		})
	}
}
