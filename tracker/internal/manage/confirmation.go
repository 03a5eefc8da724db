package manage

import (
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

const (
	// shortestLife is the part of a scan that it takes to show a velocity.
	shortestLife = 0.25
	// mostCredit is the most by which fitting a lost target multiplies a track's odds.
	mostCredit = 100
)

// Confirms reports whether a tentative track meets the rule. It has just taken a plot,
// which is its own by some chance.
func (m *Scorer) Confirms(s *sensor.Sensor, k *track.Track, p *gate.Plot, own float64) bool {
	switch odds := k.TargetOdds(m.Network); {
	case k.Hits == 1:
		return p.Form == measure.Position && p.MMSI != "" && m.Rules.M == 0 // its next report may be minutes away
	case p.Time-k.Birth.Time < shortestLife*s.Period && !s.Sparse:
		return false
	case m.Rules.M > 0:
		return k.Hits >= m.Rules.M
	case k.Hits == 2: // any two plots make a line, so it must be sure that both are its own
		return odds*own/(1+odds*(1-own)) >= m.Rules.ConfirmOdds && (!s.Sparse || p.Key() != 0)
	case p.Time-m.coasted < afterLastPlot: // it may turn out to be a target that was lost
		return k.Odds*mostCredit >= m.Rules.ConfirmOdds && k.Odds/odds-1 < k.Odds/m.Rules.ConfirmOdds
	default:
		return odds >= m.Rules.ConfirmOdds
	}
}

// Ruling is what becomes of a tentative track that meets the rule.
type Ruling struct {
	Action Action
	Other  int // track
	// The velocity that it inherits from a track that it succeeds, unless the variance is 0.
	Velocity    models.Vec
	VelocityVar float64
}

// Action is the kind of a ruling.
type Action int

// The actions.
const (
	Publish  Action = iota // it has a number of its own
	Wait                   // it stays tentative
	Merge                  // it is a duplicate of the other track
	TakeOver               // it has the number of the other track, which must end unreported
)

// Confirm holds a track that meets the rule, by a plot, against all others. If
// it is to be published or to take over, it gets its number.
func (m *Manager) Confirm(w *gate.Window, i int, p *gate.Plot) Ruling {
	k := m.Store.Tracks[i]
	var (
		ruling  Ruling
		settled bool
	)
	if m.proven(k, 1) {
		ruling, settled = m.reviewNamesakes(w.Sensor, i)
	}
	if !settled {
		ruling = m.reviewNeighbours(w, i, p)
	}
	switch ruling.Action {
	case Publish:
		m.Store.LastNumber++
		k.Number = m.Store.LastNumber
		m.noteBirth(k)
	case TakeOver:
		old := m.Store.Tracks[ruling.Other]
		k.Number, k.Continues, k.Reported = old.Number, old.Continues, max(k.Reported, old.Reported)
	case Wait, Merge:
	}
	return ruling
}

// proven reports whether a track that [Scorer.Confirms] has passed has the odds
// for it, given a credit for fitting a lost target.
func (m *Manager) proven(k *track.Track, credit float64) bool {
	return m.Rules.M > 0 || k.Hits == 1 || k.Odds*credit >= m.Rules.ConfirmOdds
}

// reviewNeighbours looks for a track, live or lost, that a new one is the same target as.
func (m *Manager) reviewNeighbours(w *gate.Window, i int, p *gate.Plot) Ruling {
	k := m.Store.Tracks[i]
	m.near = m.near[:0]
	if len(m.Network.Sensors) > 1 || m.coasted > k.Birth.Time-w.Sensor.Period && !k.Birth.First || k.Echoes > 0 { // else there is none to find
		m.near = m.Store.Around(m.near, k.Pos)
	}
	old := m.predecessorOf(w, k, p)
	if !m.proven(k, old.odds) {
		return Ruling{Action: Wait}
	}
	if j := m.original(i); j != track.None {
		return Ruling{Action: Merge, Other: j}
	}
	if j := m.host(k); j != track.None && old.coasting == track.None {
		if m.Store.Tracks[j].Waited > 1 { // the echo has moved along the hull
			return Ruling{Action: TakeOver, Other: j}
		}
		return Ruling{Action: Wait}
	}
	if old.number == 0 {
		return Ruling{Action: Publish}
	}
	s, first := w.Sensor, k.Birth.Time
	if missed := int((first-old.seen-s.SilenceSince(old.seen))/s.Period - 0.5); missed > 0 {
		s.NoteGap(old.course.Pos, k.Pos.Sub(k.Vel.Scale(k.Time-first)), m.Model.HeightOf(k), missed)
	}
	k.Odds *= old.odds
	r := Ruling{Action: TakeOver, Other: old.coasting}
	r.Velocity, r.VelocityVar = m.inheritance(k, &old.course)
	if k.FormerKey = old.key; old.lost != track.None {
		r.Action, k.Continues = Publish, old.number
		s.NoteRest(old.seen)
		m.lost = slices.Delete(m.lost, old.lost, old.lost+1)
	}
	return r
}
