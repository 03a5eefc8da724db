package manage

import (
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// withTrack returns a manager with one moving track of a radar that is at work, last seen at time 0.
func withTrack(rules Rules, pd, odds float64, confirmed bool) (*Manager, *sensor.Sensor) {
	network, tracks := new(sensor.Network), new(store.Store)
	s := network.Add(sensor.Spec{ID: "r", Period: 4, MaxRange: 100e3, SigmaRange: 50, SigmaBearing: 0.1, Pd: pd})
	tracks.AddSensor()
	m := &Manager{Scorer: Scorer{Rules: rules, Model: &track.Model{MaxSpeed: 300}, Network: network, Store: tracks}}
	i := tracks.Add()
	k := tracks.Tracks
	k[i].History = []track.Update{{}}
	k[i].Pos, k[i].Vel, k[i].VV = models.Vec{X: 50e3}, models.Vec{Y: 100}, measure.Round(1)
	k[i].Odds, k[i].Hits, k[i].Scans = odds, 10, 10
	if confirmed {
		k[i].Number = 1
	}
	m.hold(s, i, 0)
	return m, s
}

// missesToEnd returns how many misses end the track.
func missesToEnd(m *Manager, s *sensor.Sensor) (misses int) {
	misses = 1
	for m.Miss(s, 0) != Ends && misses < 1000 {
		misses++
	}
	return misses
}

func TestATrackEndsWhenItsOddsSaySo(t *testing.T) {
	// Without hiding, the odds after n misses follow from a recursion.
	for _, pd := range []float64{0.3, 0.6, 0.8, 0.99} {
		m, s := withTrack(Rules{Unseen: 180}, pd, 1e9, true)
		s.Hide = 0
		want := 0
		for exists := 1.0; exists/(1-exists) >= dropOdds || want < fewestMisses; want++ {
			exists *= 0.995
			exists = exists * (1 - pd) / (1 - exists*pd)
		}
		if got := missesToEnd(m, s); got != want {
			t.Errorf("with a Pd of %g: ended by %d misses, want %d", pd, got, want)
		}
	}
}

func TestWhereTargetsHideATrackLastsLonger(t *testing.T) {
	last := 0
	for _, hide := range []float64{0, 0.01, 0.1} {
		m, s := withTrack(Rules{Unseen: 180}, 0.9, 1e9, true)
		s.Hide = hide
		got := missesToEnd(m, s)
		if got <= last {
			t.Errorf("hiding by a chance of %g: %d misses, after %d", hide, got, last)
		}
		last = got
	}
}

func TestATentativeTrackDoesNotLiveOnAsAHiddenTarget(t *testing.T) {
	if m, s := withTrack(Rules{}, 0.97, 5, false); missesToEnd(m, s) > 2 {
		t.Error("it outlasts two misses")
	}
}
