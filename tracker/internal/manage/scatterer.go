package manage

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// A large object may show two scattering centres, such as a nose and a tail. They move together
// and do not scatter as its other echoes do, so the second makes as good a track as the first.

// host returns the track near a new one of which that is most likely such a centre, or None.
func (m *Manager) host(k *track.Track) int {
	found := track.None
	for _, j := range m.near {
		switch other := m.Store.Tracks[j]; {
		case !other.Confirmed() || distance2(k, other) > measure.Square(other.Size()):
		case found != track.None: // in a crowd, one more is no surprise
			return track.None
		default:
			found = j
		}
	}
	if found == track.None || k.Identity.Flies() || m.Rules.M > 0 {
		return track.None
	}
	if host := m.Store.Tracks[found]; host.Echoes == 0 || !m.inLine(k, host) && !m.unresolved(k, host) {
		return track.None
	}
	return found
}

// inLine reports whether a track has appeared just ahead or astern of one that was long alone, and
// moves as that does. One that stays there, as a boat in tow would, is a target after all.
func (m *Manager) inLine(k, host *track.Track) bool {
	const (
		alone, patience  = 20, 60 // plots
		longest, slender = 130, 6 // m; times as long as wide
	)
	d, _ := separation(host, k)
	_, ahead := models.Sight(models.Vec{}, host.Vel)
	length := min(host.Size(), longest)
	return host.Hits > k.Hits+alone && k.Hits < patience && host.Stillness() < 0.1 &&
		math.Abs(d.Dot(ahead)) < length && slender*math.Abs(d.Dot(ahead.Right())) < length && m.movesAlike(k, host)
}

// unresolved reports whether a track lies and moves as a part of another, where a second radar sees only that.
func (m *Manager) unresolved(k, host *track.Track) bool {
	const resolved = 3 // plots of its own
	for sensor := range host.Witnesses() {
		if s := m.Network.Sensors[sensor]; !s.Sparse && !s.Silent() && sensor != k.Birth.Sensor && len(k.With(sensor).Points()) < resolved {
			return m.coincide(k, host)
		}
	}
	return false
}
