package manage

import (
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Confirms reports whether a tentative track that has just taken a plot meets the rule.
func (m *Scorer) Confirms(s *sensor.Sensor, k *track.Track, p *gate.Plot) bool {
	const (
		shortestLife = 0.25 // the part of a scan that it takes to show a velocity
		mostCredit   = 100  // by which fitting a lost target multiplies a track's odds
	)
	switch odds := k.TargetOdds(m.Network); {
	case k.Hits == 1:
		return p.Form == measure.Position && p.MMSI != "" && m.Rules.M == 0 // its next report may be minutes away
	case p.Time-k.Birth.Time < shortestLife*s.Period && !s.Sparse:
		return false
	case m.Rules.M > 0:
		return k.Hits >= m.Rules.M
	case k.Hits == 2 && s.Sparse && p.Key() == 0: // any two positions make a line
		return false
	case k.Hits > 2 && p.Time-m.coasted < afterLastPlot: // it may turn out to be a target that was lost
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

// Confirm holds a sensor's track that meets the rule against all others. If it is to
// be published or to take over, it gets its number.
func (m *Manager) Confirm(s *sensor.Sensor, i int) Ruling {
	k, ruling := m.Store.Tracks[i], m.rule(s, i)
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

// rule says whether a track is a known target, the ghost of one, or a new one.
func (m *Manager) rule(s *sensor.Sensor, i int) Ruling {
	k := m.Store.Tracks[i]
	m.near, m.namesakes = m.near[:0], m.Store.Namesakes(m.namesakes, i)
	if len(m.Network.Sensors) > 1 || m.coasted > k.Birth.Time-s.Period && !k.Birth.First || k.Echoes > 0 { // else there is none to find
		m.near = m.Store.Around(m.near, k.Pos)
	}
	m.near = append(m.near, m.namesakes...)
	same, credit := m.kinOf(s, i, m.lost), 1.0
	if !same.duplicate {
		credit = same.odds
	}
	switch {
	case m.Rules.M == 0 && k.Hits > 1 && k.Odds*credit < m.Rules.ConfirmOdds:
		return Ruling{Action: Wait}
	case same.duplicate:
		return Ruling{Action: Merge, Other: same.live}
	}
	if ruling, settled := m.ruleOnNamesakes(s, k, same.live); settled {
		return ruling
	}
	switch j := m.host(k); {
	case same.live != track.None:
		return m.succeed(s, k, &same)
	case j != track.None && m.Store.Tracks[j].Waited > 1: // the echo has moved along the hull
		return Ruling{Action: TakeOver, Other: j}
	case j != track.None:
		return Ruling{Action: Wait}
	case same.lost != track.None:
		return m.succeed(s, k, &same)
	}
	return Ruling{Action: Publish}
}

// succeed makes a sensor's track go on from a lost one. It takes over the number of one that
// still coasts, and otherwise says that it continues it.
func (m *Manager) succeed(s *sensor.Sensor, k *track.Track, old *kin) Ruling {
	if missed := int((k.Birth.Time-old.seen-s.SilenceSince(old.seen))/s.Period - 0.5); missed > 0 {
		s.NoteGap(old.course.Pos, k.Birth.At, m.Model.HeightOf(k), missed)
	}
	k.Odds, k.FormerKey = k.Odds*old.odds, old.key
	r := Ruling{Action: TakeOver, Other: old.live}
	if _, wander := m.motionDensity(k, &old.course, models.Sym{}); wander > 0 { // its mean velocity since is a measurement of its present one
		dt := k.Time - old.course.Time
		r.Velocity, r.VelocityVar = k.Pos.Sub(old.course.Pos).Scale(1/dt), k.PP.Add(old.course.PP).Trace()/(2*dt*dt)+wander/3
	}
	if old.lost != track.None {
		r.Action, k.Continues = Publish, old.number
		s.NoteRest(old.seen)
		m.lost = slices.Delete(m.lost, old.lost, old.lost+1)
	}
	return r
}
