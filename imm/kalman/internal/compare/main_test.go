package main

import "testing"

// Where the models are right, every filter must be accurate and honest.
func TestEveryEntrantTracksTheModelledFlight(t *testing.T) {
	for _, e := range entrants() {
		s, err := measure(e.estimate, variants()[0], 1)
		if err != nil || s.rms > 120 || s.nees < 0.5 || s.nees > 1.5 {
			t.Errorf("%s: got %+v and error %v, want under 120 m and a NEES near 1", e.name, s, err)
		}
	}
}
