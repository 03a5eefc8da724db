package tracker_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/tracker"
)

// rightlyContinued counts the tracks that continue one of their own target, in every report.
func (o outcome) rightlyContinued() figure {
	return o.count("right continuations", func(k *take, last *tracker.Report) bool {
		return last.Status == tracker.Dropped && last.Continues != 0 && k.owner[last.Continues] == k.owner[last.Track] &&
			!slices.ContainsFunc(k.reports, func(r tracker.Report) bool { return r.Track == last.Track && r.Continues != last.Continues })
	})
}

// Two aircraft change sides unseen, so that motion alone would swap them.
func TestWhatPlotsSayTellsWhichLostTargetIsBack(t *testing.T) {
	for measures, want := range map[string]float64{"": 0, "altitude": 2, "squawk": 2, "address": 2} {
		t.Run(measures, func(t *testing.T) {
			o := play(t, "duration: 220\nruns: 2\nradars: [{id: r, measures: ["+measures+"], "+sure+`}]
flights:
  - {id: a, at: [70000, 0], speed: 150, legs: [{for: 100}, {turn: 12}, {for: 40}, {turn: -12}, {for: 200}]}
  - {id: b, at: [71400, 0], speed: 150, altitude: 8000, legs: [{for: 100}, {turn: -12}, {for: 40}, {turn: 12}, {for: 200}]}`+others,
				lost("a", 100, 160), lost("b", 100, 160))
			o.continuations().equals(2)
			o.rightlyContinued().equals(want)
		})
	}
}

func TestALostTrackIsContinuedOnlyOnce(t *testing.T) {
	o := play(t, "duration: 220\nradars: [{id: r, "+sure+"}]"+
		"\nflights: [{id: a, at: [50000, 0], speed: 200}, {id: b, at: [51000, 34000], speed: 200, from: 170}]"+others, lost("a", 100, 160))
	o.continuations().equals(1)
	o.rightlyContinued().equals(1)
}

func TestASuccessorWithoutAnAddressKeepsThatOfItsPredecessor(t *testing.T) {
	o := play(t, "duration: 340\nradars: [{id: r, measures: [address], "+sure+"}]"+eastbound+others,
		lost("a", 100, 150), changed("a", 150, 220, func(p *sent) { p.Address = "" }),
		lost("a", 220, 270), changed("a", 270, forever, func(p *sent) { p.source, p.Address = "b", "4ca999" }))
	o.continuations().equals(1)
}

func TestALostTargetIsShownAgainSoonerThanANewOne(t *testing.T) {
	gained := 0.0
	for score := 14; score < 22; score++ { // so that it does not hang on where one threshold falls
		scene := fmt.Sprintf("duration: 190\nruns: 2\ntracker: {confirm: {score: %d}}\nradars: [{id: r, false_plots: 20, ", score) + sure + "}]" + eastbound
		gained += (play(t, scene, lost("a", 0, 140)).missed("a", 140).value - play(t, scene, lost("a", 80, 140)).missed("a", 140).value) / 8
	}
	figure{t, "plots gained", gained}.atLeast(0.2)
}

func TestANewcomerGetsNoCreditForATargetLostElsewhere(t *testing.T) {
	const scene = "duration: 160\nruns: 4\ntracker: {confirm: {score: 15}}\nradars: [{id: r, false_plots: 20, " + sure + "}]" +
		"\nflights: [{id: a, at: [50000, 0], speed: 200, from: 120}, {id: b, at: [-50000, 0], speed: 200}]"
	play(t, scene, lost("b", 100, forever)).wait("a").atLeast(play(t, scene).wait("a").value - 0.3)
}

func TestLostTracksAreLetGoInTheEnd(t *testing.T) {
	r := newRecorder(t, tracker.Civil.Config(munich))
	var sizes []int
	for i := range 60 {
		from := 100 * float64(i)
		for _, p := range straight(munich, "a", from, 6, someplace, vec{}) {
			p.Address = fmt.Sprint(400000 + i)
			r.Push(p)
		}
		r.Advance(epoch + from + 95)
		if i == 29 || i == 59 {
			sizes = append(sizes, len(save(t, r.Tracker)))
		}
	}
	figure{t, "growth of the state in bytes, a track", float64(sizes[1]-sizes[0]) / 30}.atMost(120)
}

func TestNothingIsContinuedAcrossAStepBackInTime(t *testing.T) {
	all := straight(munich, "a", 0, 60, someplace, eastwards)
	first := byTime(all[:20], straight(munich, "b", 1, 60, someplace.Scale(-1), eastwards))
	r := run(t, tracker.Civil.Config(munich), slices.Concat(first, all[30:]))
	if r.tracks() != 3 || slices.ContainsFunc(r.reports, func(x tracker.Report) bool { return x.Continues != 0 }) {
		t.Errorf("%d tracks; the last report is %+v", r.tracks(), r.reports[len(r.reports)-1])
	}
}

func TestATargetThatWasSeenBesideALostOneIsAnother(t *testing.T) {
	o := play(t, "duration: 200\nruns: 2\ntracker: {confirm: {m: 12, n: 12}}\nradars: [{id: r, sigma_range: 20, "+sure+"}]"+
		"\nflights: [{id: a, at: [50000, 0], speed: 100, until: 120}, {id: b, at: [50900, 8400], speed: 100, from: 84}]"+others)
	o.tracks("").equals(7)
	o.continuations().equals(0)
}

func TestATrackThatCoastedLongMayStillBeContinued(t *testing.T) {
	o := play(t, "duration: 320\ntracker: {drop: {misses: 40}}\nradars: [{id: r, measures: [address], "+sure+"}]"+eastbound+others, lost("a", 100, 280))
	o.continuations().equals(1)
}

func TestATrackThatWasLostNearTheRadarMayBeContinuedBeyondTheCone(t *testing.T) {
	o := play(t, "duration: 360\nruns: 3\nradars: [{id: r, "+sure+"}]\nflights: [{id: a, at: [-24000, 6000], heading: 90, speed: 100}]"+others, lost("a", 120, 270))
	o.continuations().atLeast(0.6)
}
