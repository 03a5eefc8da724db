package gate

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Hypothesis is that a plot is a track's own. Each worker has one. The update of
// the usual track, which has one candidate, goes on from the test that gated it.
type Hypothesis struct {
	window *Window
	track  int
	plot   *Plot

	After  int // index in the track's history of the update before the plot, or None
	Height track.Height
	Ground measure.Projection // of the plot, at that height
	Z      measure.Measurement
	// Trials hold the plot against each of the track's histories, and Trial is the likeliest.
	Trials []Trial
	*Trial
	// Likelihood is the density of the plot per m² under all its histories, times
	// the likelihood ratios of all else that the plot says.
	Likelihood float64
	Identity   float64 // likelihood ratio of its codes

	// RateSample is its range rate beside what the track expected. Sigma is 0 if it has none.
	RateSample calibrate.RateSample

	evidence float64 // the ratios that are the same for all histories
	rateSpan float64 // m/s over which the range rates of other plots spread
	result   imm.Belief
}

// Trial is how a plot agrees with one history of a track.
type Trial struct {
	Predicted imm.Belief
	Fit       imm.Fit
	Share     float64 // its part of the hypothesis's likelihood
}

// NewHypothesis returns scratch space for testing the plots of a window.
func NewHypothesis(w *Window) *Hypothesis {
	h := &Hypothesis{window: w, Trials: make([]Trial, track.MaxComponents), result: w.Model.Bank.NewBelief()}
	for n := range h.Trials {
		h.Trials[n].Predicted = w.Model.Bank.NewBelief()
	}
	return h
}

// Reset forgets the last test.
func (h *Hypothesis) Reset() { h.plot = nil }

// Recall makes the hypothesis that of a track and a plot, unless it still is.
func (h *Hypothesis) Recall(i int, p *Plot) {
	if h.track != i || h.plot != p {
		h.Test(i, p)
	}
}

// First makes the hypothesis that a plot is the first of a blank track.
func (h *Hypothesis) First(k *track.Track, p *Plot) {
	h.plot, h.After = nil, track.None
	h.measure(k, p)
}

// Test holds a plot against a track, and reports whether it is in the gate.
func (h *Hypothesis) Test(i int, p *Plot) bool {
	w := h.window
	k, m := w.Store.Tracks[i], w.Model
	h.track, h.plot, h.Likelihood = i, p, 0
	if h.After = k.UpdateBefore(p.Seen); !k.CanInsert(h.After) {
		// It is too late to be of use, but may still be this track's.
		if k.Confirmed() {
			p.Explained = math.Inf(1)
		}
		return false
	}
	if h.Identity = k.Identity.Ratio(&p.Codes); p.Form == measure.Position && h.fromAnother() {
		return false
	}
	from := &k.History[max(h.After, 0)]
	whole := [1]track.Component{{Weight: 1, Belief: from.Belief}}
	histories, since := whole[:], from.Time
	if k.MixedAt(p.Seen) {
		histories, since = k.Mixture, k.Time
	}
	h.Trials, h.Trial = h.Trials[:len(histories)], &h.Trials[0]
	for n, c := range histories {
		m.Bank.Predict(h.Trials[n].Predicted, c.Belief, p.Seen-since)
	}
	h.measure(k, p)
	h.widen(k, p)
	h.weighEvidence(k, p)
	for n, c := range histories {
		t := &h.Trials[n]
		h.Z.Compare(m.Bank, &t.Fit, t.Predicted)
		if t.Share = 0; h.inGate(k, &t.Fit) {
			t.Share = c.Weight * h.likelihood(k, t)
		}
		if h.Likelihood += t.Share; t.Share > h.Share {
			h.Trial = t
		}
	}
	return h.Likelihood > 0 || h.Signed()
}

// inGate reports whether a plot is worth weighing under one history. Beyond the Mahalanobis gate it
// may still be an outlier, if the tail of its likelihood can matter against the clutter.
func (h *Hypothesis) inGate(k *track.Track, fit *imm.Fit) bool {
	const matters = 0.01 // likelihood ratio
	switch m := h.window.Model; {
	case h.Identity >= track.SameAddress && (k.Hits > 1 || h.Signed()):
		return true
	case k.CoastsLong():
		pos, cov := k.At(h.Z.Time)
		inverse, _ := cov.Add(h.Z.Covariance()).Add(measure.Round(m.Straying(h.Z.Time - k.Time))).Inverse()
		return inverse.Along(h.Z.Position().Sub(pos)) < m.Gate
	case fit.Distance < m.Gate:
		return true
	}
	return k.Hits > 1 && k.With(h.window.Sensor.Index).Held() && fit.Likelihood*h.evidence > matters*k.Clutter
}

// weighEvidence multiplies the likelihood ratios of all that the plot says besides
// position and velocity.
func (h *Hypothesis) weighEvidence(k *track.Track, p *Plot) {
	s := h.window.Sensor
	h.evidence = h.Height.Ratio * h.Identity
	if p.Replied || k.Altitude.Known() {
		_, share := s.Shares(p.Replied)
		h.evidence *= share
	}
	if contact := k.With(s.Index); s.Sparse && !k.Confirmed() && contact.Held() {
		h.evidence *= min(s.Period/math.Abs(p.Time-contact.Last), 1) // it might have come in any period since
	}
}

// likelihood returns that of the plot under one history of a track.
func (h *Hypothesis) likelihood(k *track.Track, t *Trial) float64 {
	m, likelihood := h.window.Model, t.Fit.Likelihood*h.evidence
	if h.Z.HasRate() {
		likelihood *= h.Z.Rate.Likelihood(t.Predicted) * h.rateSpan
	}
	if h.Z.VelocityVar > 0 && !h.Signed() {
		likelihood *= h.Z.VelocityRatio(t.Predicted, m.MaxSpeed)
	}
	if m.MayOutrun(k, t.Fit.Innovation, h.Z.Time) {
		m.Correct(h.result, t.Predicted, &t.Fit, &h.Z)
		after := m.Bank.Combine(h.result)
		likelihood *= m.Wall(k, &after.Kinematics)
	}
	return likelihood
}

// fromAnother reports whether the position is another target's. It is its sender's
// own word, so a key that differs is not garbled, and one that has a track is that track's.
func (h *Hypothesis) fromAnother() bool {
	return h.Identity < track.SameAddress && (h.Identity <= 2*track.OtherAddress || h.window.Store.Filed(h.plot.Key()))
}

// Signed reports whether the plot is a position that the track's own target sent.
func (h *Hypothesis) Signed() bool {
	return h.plot.Form == measure.Position && h.Identity >= track.SameAddress
}
