package manage

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/tracklet"
)

const (
	// explainedOdds are those of being a known target's above which a plot starts nothing.
	explainedOdds = 200
	// Unless no track took it, and its odds of being a new target beside that one are above companionOdds.
	companionOdds = 1e-4
	// trackletOdds are those of being a new target below which a bare echo starts only a tracklet.
	trackletOdds = 0.01
)

// jammed is the number of false plots within the stride of a new track above which none can be found.
const jammed = 30

// Verdict says whether a plot starts a track.
type Verdict int

// The verdicts.
const (
	Start   Verdict = iota
	NoStart         // a known target explains it, it lies in a zone, or it starts only a tracklet
	TooMany         // the limit on tracks is reached
)

// birthOdds returns those that a decided plot is a new target's first.
func birthOdds(w *gate.Window, p *gate.Plot) float64 {
	local := w.Density(p)
	return (local.Birth + p.Companions) / (local.Clutter + max(local.Total()*p.Explained-p.Companions, 0))
}

// Initiate books a decided plot as clutter, as far as no known target explains it, and says
// whether it starts a tentative track. One that a doubtful track took may start another as well.
func (m *Manager) Initiate(w *gate.Window, p *gate.Plot) Verdict {
	s, unexplained := w.Sensor, (1+p.Fixed)/(1+p.Explained)
	if p.Repeat || p.Ghost || p.Track != track.None && unexplained*explainedOdds < 1 {
		return NoStart
	}
	local := w.LookUp(p)
	odds := birthOdds(w, p)
	if unexplained*explainedOdds > 1 {
		s.NoteUnexplained(s.PlaceOf(p.Plot, p.Polar.Position()), min(unexplained, 1), local.Birth/local.Clutter/(1+p.Fixed), p.Replied)
		s.Multipath.Count(p.Alignment, 1/(1+p.Explained))
		s.NoteJam(local.Clutter*s.Stride() > jammed)
	}
	if p.Explained > explainedOdds && (p.Track != track.None || odds < companionOdds) {
		return NoStart
	}
	verdict := m.tryTracklets(w, p, odds)
	if verdict == Start && len(m.Store.Tracks) >= m.Rules.MaxTracks {
		return TooMany
	}
	return verdict
}

// tryTracklets offers a plot to its radar's tracklets, and starts one with it if its odds of
// being a new target are worth no more. It returns Start if they are worth a track.
func (m *Manager) tryTracklets(w *gate.Window, p *gate.Plot, odds float64) Verdict {
	s := w.Sensor
	may := s.MayStartAt(p.Polar.Position())
	// Tracklets know nothing of codes, heights and range rates, which soon tell a target from clutter.
	bare := !p.Replied && !p.Altitude.Valid && !p.Elevation.Valid && (!p.RangeRate.Valid || s.Rates.Ignored()) && m.Rules.M == 0
	small := bare && odds < trackletOdds && !s.FindsBusySky() && p.Explained < explainedOdds
	if small || bare && s.Tracklets.Len() > 0 {
		rules := m.trackletRules(s)
		plot := tracklet.Plot{Polar: p.Polar, Time: p.Seen, Height: p.Ground.Height, Density: w.Density(p).Total() * (1 + p.Explained)}
		if s.Tracklets.Offer(&plot, &rules); small && may && !s.Tracklets.Start(&plot, odds, &rules) {
			return TooMany
		}
	}
	if small || !may {
		return NoStart
	}
	return Start
}

// Begin gives a track that a plot has just started its odds.
func (m *Manager) Begin(w *gate.Window, i int, p *gate.Plot) {
	k, s := m.Store.Tracks[i], w.Sensor
	k.Odds, k.Hits, k.Scans, k.Clutter = birthOdds(w, p), 1, 1, w.Density(p).Clutter
	k.Birth = track.Birth{Sensor: s.Index, First: s.InFirstScan(), Time: p.Time, At: p.Polar.Position()}
	if k.Birth.First { // its odds follow once the scan is over
		k.Odds = (1 + p.Companions/w.Density(p).Birth) / (1 + p.Explained)
	}
	m.hold(s, i, p.Time)
}

func (m *Manager) trackletRules(s *sensor.Sensor) tracklet.Rules {
	// A target must go fairly straight to be found. It wanders by a share of the hardest manoeuvre, in
	// variance, and that changes its velocity by at most a share of itself in a second, or in a scan.
	const wander, change = 0.1, 0.2
	limit := m.Model.SpeedLimit(s.At)
	return tracklet.Rules{
		Period: s.Period, Soonest: s.Soonest, Pd: s.Pd, Most: m.Rules.MaxTracks,
		MaxSpeed: limit, SpeedSigma: track.SpeedSigma * limit, SlowSigma: track.SpeedSigma * m.Model.SlowSpeed,
		Noise: wander * measure.Square(min(m.Model.Agility, change*limit/max(s.Period, 1))) * s.Period,
	}
}

// ReviewTracklets takes a radar's tracklets up to its last step, and hands on each that is to be a track.
func (m *Manager) ReviewTracklets(s *sensor.Sensor, promote func(*sensor.Sensor, *tracklet.Tracklet, *tracklet.Plot)) {
	rules := m.trackletRules(s)
	s.Tracklets.Review(s.Edge, &rules, func(t *tracklet.Tracklet, last *tracklet.Plot) {
		if len(m.Store.Tracks) < m.Rules.MaxTracks {
			promote(s, t, last)
		}
	})
}

// BeginFrom gives a track that a tracklet has just become its odds.
func (m *Manager) BeginFrom(s *sensor.Sensor, i int, t *tracklet.Tracklet) {
	k := m.Store.Tracks[i]
	k.Clutter = t.Density
	k.Birth, k.Odds, k.Hits, k.Scans = track.Birth{Sensor: s.Index, Time: t.Born, At: t.From}, t.Odds, t.Hits, t.Scans
	if m.hold(s, i, t.Time); s.Uneven() { // its next look may have passed while it waited, and was no miss
		m.Store.Dues[s.Index][i] = s.Edge + s.Period
	}
}

// noteBirth teaches a sensor's densities by a track that has just been confirmed.
func (m *Manager) noteBirth(k *track.Track) {
	const sigmas = 2
	s := m.Network.Sensors[k.Birth.Sensor]
	scans := (k.Time - k.Birth.Time) / s.Period
	if k.Continues == 0 {
		s.NoteBirth(k.Birth.At, scans)
	}
	if !k.Birth.First {
		s.Retract(k.Birth.At, k.Pos, scans, sigmas*math.Sqrt(k.Latest().Covariance().Trace()))
	}
}
