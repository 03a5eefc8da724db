package tracker_test

import (
	"fmt"
	"testing"
)

func TestHindsightKeepsTracksOnTheirTargetsInClutter(t *testing.T) {
	with := func(hypotheses int) outcome {
		return play(t, fmt.Sprintf("tracker: {targets: surface, max_speed: 20, hypotheses: %d}", hypotheses)+`
duration: 240
runs: 4
radars: [{id: r, max_range: 3000, pd: 0.7, false_plots: 60, sigma_range: 20, sigma_bearing: 0.6}]
traffic: [{count: 8, kind: surface, speed: [4, 12]}]`)
	}
	one, three := with(1), with(3)
	figure{t, "missed plots, against one hypothesis", three.missed("", 40).value / one.missed("", 40).value}.atMost(0.8)
	three.tracks("").atMost(9)
}

// The plots are exact and the clutter is only stated, so that nothing is left to chance.
func TestLaterPlotsUndoAWrongOne(t *testing.T) {
	with := func(t *testing.T, hypotheses int, legs string, wrong alteration) outcome {
		return play(t, fmt.Sprintf("tracker: {self_calibrate: false, confirm: {m: 3, n: 3}, hypotheses: %d}", hypotheses)+`
duration: 130
radars: [{id: r, max_range: 60000, sigma_range: 0, sigma_bearing: 0, pd: 1, told: {sigma_range: 20, sigma_bearing: 0.02, pd: 0.7, false_plots: 40000}}]
flights: [{id: a, at: [50000, -16000], speed: 200, legs: [`+legs+"]}]", wrong)
	}
	off := func(metres ...float64) func(*sent) {
		return func(p *sent) { p.source, p.Range = noTarget, p.Range+metres[scanOf(*p)-20] }
	}
	t.Run("that was taken for want of its own", func(t *testing.T) {
		veering := changed("a", 80, 88, off(70, 150))
		with(t, 1, "{for: 200}", veering).velocityError("a", 88, 96).atLeast(8)
		with(t, 3, "{for: 200}", veering).velocityError("a", 88, 96).atMost(3)
	})
	t.Run("that lay straight ahead when it turned", func(t *testing.T) {
		const turn = "{for: 76}, {turn: -60, turn_rate: 4.5}"
		with(t, 3, turn, doubled(80, 84, off(126))).missed("a", 84).equals(0)
	})
}
