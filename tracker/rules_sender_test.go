package tracker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// This file tests which track a reported position goes to, and what is learned from it.

func northBy(metres float64) func(sent) float64 { return func(sent) float64 { return metres } }

func TestAPositionThatItsSenderCannotHaveReachedIsNotTaken(t *testing.T) {
	o := play(t, "duration: 100"+adsb("measures: [address], pd: 1, vary: 0")+eastbound,
		changed("a", 50, 51, func(p *sent) { p.source, p.Lat.Value = noTarget, p.Lat.Value+0.5 }))
	o.strays("a").equals(0)
}

func TestATrackFollowsItsOwnPositionsAcrossAStep(t *testing.T) {
	for _, metres := range []float64{20, 80, 200} {
		o := play(t, "duration: 80\nruns: 2"+adsb("measures: [address, velocity], sigma_position: 2, pd: 1, vary: 0")+ship, movedNorth(60, forever, northBy(metres)))
		o.missed("a", 10).equals(0)
		o.positionError("a", 61, 64).between(0.9*metres, 1.1*metres)
	}
}

func TestAFalsePositionDoesNotNameAnotherTarget(t *testing.T) {
	o := play(t, "duration: 160\nradars: [{id: r, measures: [address], "+sure+"}]"+adsb("measures: [address]")+
		"\nflights: [{id: a, at: [50000, 0], heading: 90, speed: 200}, {id: b, at: [50000, 3000], heading: 90, speed: 200, silent: true}]"+others,
		movedNorth(100, 102, northBy(3000)))
	o.strays("b").equals(0)
}

func TestAReportedVelocityTellsNamelessPositionsApart(t *testing.T) {
	o := play(t, "duration: 100\nruns: 2"+adsb("measures: [velocity], sigma_position: 50, pd: 1, vary: 0")+eastbound, doubled(40, forever, func(p *sent) {
		p.source, p.Lat.Value, p.Heading.Value = noTarget, 10000/110_574.+20*math.Sin(p.Time)/degree, 270+50*math.Sin(7*p.Time)
	}))
	o.strays("a").atMost(2)
}

func TestTwoNamelessPositionsAreNoTrack(t *testing.T) {
	o := play(t, "duration: 100"+adsb("pd: 1, vary: 0")+"\nflights: [{id: a, at: [50000, 0], speed: 100, from: 60, until: 62}, {id: b, at: [-50000, 0], speed: 100}]")
	o.tracks("a").equals(0)
}

func TestThePatchyReceptionOfATargetIsNotCoasting(t *testing.T) {
	play(t, "duration: 300\nruns: 2"+adsb("pd: 0.5, vary: 0, measures: [address]")+eastbound).coasts("a", 300).atMost(20)
}

func TestAPositionSensorsNoiseIsNotReadInto(t *testing.T) {
	t.Run("errors that its plots state", func(t *testing.T) {
		o := play(t, "duration: 100"+adsb("measures: [address], sigma_position: 100, told: {sigma_position: 10}")+eastbound,
			changed("", 0, forever, func(p *sent) { p.SigmaPosition = tracker.Some(100) }))
		o.sensor(0).sigmaRange.between(7, 14)
	})
	t.Run("what ships do between rare reports", func(t *testing.T) {
		o := play(t, "duration: 1500\ntracker: {targets: surface}"+adsb("measures: [mmsi], sigma_position: 5, revisit: [60, 60], pd: 1")+"\ntraffic: [{count: 5, kind: surface, radius: 20000}]")
		o.sensor(0).sigmaRange.atMost(8)
	})
}

func TestAPositionSensorWithoutASiteCoversWhereItsPlotsAre(t *testing.T) {
	adsb := tracker.NewSensor("adsb")
	adsb.Kind = tracker.Position
	r := newRecorder(t, tracker.Civil.Config(adsb))
	for i := range 30 {
		r.Push(tracker.Plot{Time: epoch + float64(i), Lat: tracker.Some(48 + 0.001*float64(i)), Lon: tracker.Some(11)})
	}
	figure{t, "its range as shown", r.Health().Sensors[0].MaxRange}.atMost(10e3)
}

func TestASmallLeapIsContradictedToo(t *testing.T) {
	for _, metres := range []float64{150, 250} {
		play(t, watched, movedNorth(100, forever, northBy(metres))).contradicted(100, 140).atLeast(5)
	}
}

func TestADraggedTrackReturnsToTheRadarAtOnce(t *testing.T) {
	o := play(t, "runs: 2\n"+watched, movedNorth(100, forever, func(p sent) float64 { return 12 * (p.Time - 100) }))
	o.mean("worst error from the second plot after it is noticed", func(k *take) (worst float64) {
		noticed := k.reports[slices.IndexFunc(k.reports, func(r tracker.Report) bool { return r.Contradicted })]
		for _, r := range k.reports {
			if _, miss, ok := k.truthOf(&r); ok && r.Track == noticed.Track && r.Time > noticed.Time+3 && r.Time < noticed.Time+13 {
				worst = max(worst, math.Hypot(miss.X, miss.Y))
			}
		}
		return worst
	}).atMost(250)
}

func TestEachMessageOfSeveralReceiversIsTrackedOnce(t *testing.T) {
	o := play(t, "duration: 60"+adsb("receivers: [second, third], pd: 1, vary: 0, sigma_time: 0.02, measures: [address]")+eastbound)
	o.tracks("a").equals(1)
	o.updates("a").between(56, 60)
	o.refused(tracker.Duplicate).between(114, 122)
	o.sensor(1).falsePlots.atMost(0.3)
}

func TestATargetAtRestMayReportOnePlaceAgainAndAgain(t *testing.T) {
	o := play(t, "duration: 60"+adsb("pd: 1, vary: 0, revisit: [1.5, 1.5], measures: [mmsi]")+"\ntracker: {targets: surface}\nflights: [{id: a, at: [5000, 0], altitude: 0}]",
		changed("a", 0, forever, func(p *sent) { p.Lat.Value, p.Lon.Value = 0, 0.045 }))
	o.missed("a", 20).equals(0)
}

func TestAContradictedSensorIsNamed(t *testing.T) {
	o := play(t, watched, movedNorth(200, forever, northBy(700)))
	o.warns(0, "")
	o.warns(1, "the radars contradict the positions of 1 of its targets")
	o.positionError("a", 200, 240).atMost(200)
}

func TestAPositionIsBelievedWhereNoRadarSeesItsTarget(t *testing.T) {
	o := play(t, watched, lostBy("r", "a", 60, forever), movedNorth(120, forever, northBy(300)))
	o.contradicted(0, 240).equals(0)
	o.missed("a", 100).atMost(2)
}

func TestPositionsThatStayOffAreContradictedThoughTheyDragNothing(t *testing.T) {
	o := play(t, watched, movedNorth(100, 106, northBy(450)))
	o.contradicted(100, 125).atLeast(2)
}

func TestAFalsePositionThatWasShownEndsOnceARadarHoldsItsTarget(t *testing.T) {
	o := play(t, watched, lostBy("r", "a", 0, 60), movedNorth(0, forever, northBy(150e3)))
	o.count("late reports far north", func(_ *take, r *tracker.Report) bool { return r.Time > 100 && r.Y > 100e3 }).equals(0)
	o.missed("a", 0).atLeast(100)
}

func TestAShipIsConfirmedByMOfNIfThatIsTheRule(t *testing.T) {
	o := play(t, "duration: 60"+adsb("measures: [mmsi], revisit: [5, 5], pd: 1")+ship,
		reconfigured(0, func(c *tracker.Config) { c.Confirm = tracker.ConfirmRule{M: 3, N: 4} }))
	o.wait("a").equals(2)
}

func TestStrayPositionsThatFallInLineOverMinutesAreNoTrack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	o := play(t, "duration: 400\nruns: 2"+adsb("pd: 1, max_range: 30000")+ship, doubled(0, forever, func(p *sent) {
		p.source, p.Lat.Value, p.Lon.Value = noTarget, 0.3*rng.Float64()-0.15, 0.3*rng.Float64()-0.15
	}))
	o.falseTracks().atMost(1.5) // of 400 strays
}

func TestMostPositionsThatStartUnderABiasedRadarAreBelieved(t *testing.T) {
	o := play(t, "duration: 100\nradars: [{id: r, bearing_bias: 0.3, measures: [address, altitude], "+sure+"}]"+adsb("pd: 1, measures: [address, altitude]")+
		"\ntraffic: [{count: 10}]", lost("adsb", 0, 40))
	o.contradicted(0, 100).atMost(16)
	o.missed("", 40).atMost(70) // of 750
}

func TestAFalsePositionOnItsOwnBearingIsNotTakenForTheAircraft(t *testing.T) {
	o := play(t, watched, lostBy("r", "a", 0, 60), plotsOf("adsb", 0, forever, changed("a", 0, forever, func(p *sent) { p.Lon.Value -= 5000 / degree })))
	o.positionError("a", 120, 240).atMost(200)
}
