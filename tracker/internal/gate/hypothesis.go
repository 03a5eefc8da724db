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
	// Predicted and Fit are of the track's likeliest history.
	Predicted imm.Belief
	Fit       imm.Fit
	// Likelihood is the density of the plot per m² under all its histories, times
	// the likelihood ratios of all else that the plot says.
	Likelihood float64
	Identity   float64 // likelihood ratio of its codes
	Loose      float64 // probability that the target was faster than MaxSpeed
	// RateSample is its range rate beside what the track expected. Sigma is 0 if it has none.
	RateSample calibrate.RateSample

	evidence      float64 // the ratios that are the same for all histories
	speeding      bool    // the target may be near MaxSpeed
	rateSpan      float64 // m/s over which the range rates of other plots spread
	spare, result imm.Belief
	spareFit      imm.Fit
}

// NewHypothesis returns scratch space for testing the plots of a window.
func NewHypothesis(w *Window) *Hypothesis {
	bank := w.Model.Bank
	return &Hypothesis{window: w, Predicted: bank.NewBelief(), spare: bank.NewBelief(), result: bank.NewBelief()}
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
	h.plot, h.After, h.speeding = nil, track.None, false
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
	from, since, others := track.Component{Weight: 1, Belief: k.History[max(h.After, 0)].Belief}, k.History[max(h.After, 0)].Time, k.Mixture[:0]
	if k.MixedAt(p.Seen) {
		from, since, others = k.Mixture[0], k.Time, k.Mixture[1:]
	}
	m.Bank.Predict(h.Predicted, from.Belief, p.Seen-since)
	h.measure(k, p)
	h.widen(k, p)
	h.Z.Compare(m.Bank, &h.Fit, h.Predicted)
	h.weighEvidence(k, p, p.Seen-since)

	if h.inGate(k, &h.Fit) {
		h.Likelihood = from.Weight * h.likelihood(h.Predicted, &h.Fit)
	}
	for _, c := range others {
		if h.predict(c.Belief, since); h.inGate(k, &h.spareFit) {
			h.Likelihood += c.Weight * h.likelihood(h.spare, &h.spareFit)
		}
	}
	return h.Likelihood > 0 || h.Signed()
}

// inGate reports whether a plot is worth weighing under one history. Beyond the Mahalanobis gate it
// may still be an outlier, if the tail of its likelihood can matter against the clutter.
func (h *Hypothesis) inGate(k *track.Track, fit *imm.Fit) bool {
	const (
		matters = 0.01 // likelihood ratio
		// After so many scans without a plot, a manoeuvre is no Gaussian. A plot off the straight
		// course then starts a track, whose velocity shows whether it is the same target.
		longCoast = 4
	)
	switch gate := h.window.Model.Gate; {
	case h.Identity >= track.SameAddress && (k.Hits > 1 || h.Signed()):
		return true
	case k.Waited > longCoast:
		dt := h.Z.Time - k.Time
		pos, cov := k.At(h.Z.Time)
		inverse, _ := cov.Add(h.Z.Covariance()).Add(measure.Round(h.window.Model.StraightNoise() * dt * dt * dt / 3)).Inverse()
		return inverse.Along(h.Z.Position().Sub(pos)) < gate
	case fit.Distance < gate:
		return true
	}
	return k.Hits > 1 && k.With(h.window.Sensor.Index).Held() && fit.Likelihood*h.evidence > matters*k.Clutter
}

// weighEvidence multiplies the likelihood ratios of all that the plot says besides
// position and velocity. It comes so many seconds after the track's state.
func (h *Hypothesis) weighEvidence(k *track.Track, p *Plot, dt float64) {
	s, m := h.window.Sensor, h.window.Model
	h.evidence, h.Loose, h.speeding = h.Height.Ratio*h.Identity, k.Loose, m.MaySpeed(k, &h.Z, h.Fit.Innovation, dt)
	if p.Replied || k.Altitude.Known() {
		_, share := s.Shares(p.Replied)
		h.evidence *= share
	}
	if contact := k.With(s.Index); s.Sparse && !k.Confirmed() && contact.Held() {
		h.evidence *= min(s.Period/math.Abs(p.Time-contact.Last), 1) // it might have come in any period since
	}
	if k.Hits > 1 {
		return
	}
	if h.Identity < track.SameSquawk || !track.Outruns(&h.Fit) || !k.Identity.Flies() {
		h.evidence *= m.SlowRatio(k.Latest(), &h.Z, h.Fit.Likelihood)
		return
	}
	h.evidence, h.Loose = h.evidence*track.Unbind(h.Predicted, dt), 1
	h.Z.Compare(m.Bank, &h.Fit, h.Predicted)
}

// likelihood returns that of the plot under one history.
func (h *Hypothesis) likelihood(predicted imm.Belief, fit *imm.Fit) float64 {
	m, likelihood := h.window.Model, fit.Likelihood*h.evidence
	if h.Z.HasRate() {
		likelihood *= h.Z.Rate.Likelihood(predicted) * h.rateSpan
	}
	if h.Z.VelocityVar > 0 && !h.Signed() {
		likelihood *= h.Z.VelocityRatio(predicted, m.MaxSpeed)
	}
	if h.speeding {
		likelihood *= h.correct(h.result, predicted, fit)
	}
	return likelihood
}

// predict takes another history, as of a time, to the plot.
func (h *Hypothesis) predict(belief imm.Belief, since float64) {
	bank := h.window.Model.Bank
	bank.Predict(h.spare, belief, h.Z.Time-since)
	h.Z.Compare(bank, &h.spareFit, h.spare)
}

// correct updates a prediction with the plot, and returns the likelihood of the speed that results.
func (h *Hypothesis) correct(belief, predicted imm.Belief, fit *imm.Fit) float64 {
	m := h.window.Model
	if m.Correct(belief, predicted, fit, &h.Z); !h.speeding {
		return 1
	}
	return m.Restrain(belief, h.Loose)
}

// Correct sets a belief to the track's likeliest history updated with the plot, and returns
// the probability that its target is faster than MaxSpeed.
func (h *Hypothesis) Correct(belief imm.Belief) (loose float64) {
	return track.StillLoose(h.Loose, h.correct(belief, h.Predicted, &h.Fit))
}

// Follow sets a belief to the nth history of the track updated with the plot, and
// returns the likelihood of the plot under that history.
func (h *Hypothesis) Follow(belief imm.Belief, n int) float64 {
	k, predicted, fit := h.window.Store.Tracks[h.track], h.Predicted, &h.Fit
	if n > 0 {
		h.predict(k.Mixture[n].Belief, k.Time)
		predicted, fit = h.spare, &h.spareFit
	}
	if h.correct(belief, predicted, fit); !h.inGate(k, fit) {
		return 0
	}
	return h.likelihood(predicted, fit)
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
