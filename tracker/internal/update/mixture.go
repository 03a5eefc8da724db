package update

import (
	"cmp"
	"math"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/associate"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Where it is not sure which plot is a track's own, the track becomes a Gaussian mixture. Each of
// its histories branches into a miss and each option, by their marginal probabilities. The
// branches are then reduced to a few by joining the nearest (Salmond, 1990).
const (
	// negligible is the probability below which a branch is left out.
	negligible = 0.01
	// A branch joins another if its weight times its squared Mahalanobis distance is below alike.
	alike = 0.3
)

type branch struct {
	track.Component
	estimate imm.Estimate
}

// Hint updates a track that takes no plot with those that may have been its own all the same.
func (u *Updater) Hint(d *associate.Decision) {
	w := u.window
	k, time := w.Store.Tracks[d.Track], math.Inf(-1)
	if !k.With(w.Sensor.Index).Held() {
		return
	}
	if s := w.Sensor; d.Outbid && s.Uneven() && !s.Sparse { // it has looked, though no miss is due
		k.Look(s, d.Prior, s.Pd, d.Ratios)
	} else {
		k.Hint(s, d.Ratios)
	}
	if d.Unresolved {
		k.Meet(w.Sensor.Index).MayHide()
	}
	for _, o := range d.Options {
		if d.Chance(o) > negligible {
			time = max(time, w.Plots[o.Plot].Seen)
		}
	}
	if time >= k.Time && !k.Extent.Large() {
		u.branch(d, time)
		u.mix(k, time)
		u.Settle(d.Track)
	}
}

// branch works out the reduced branches of a track at a time.
func (u *Updater) branch(d *associate.Decision, time float64) {
	w, h := u.window, u.hypothesis
	k, bank := w.Store.Tracks[d.Track], w.Model.Bank
	whole := [1]track.Component{{Weight: 1, Belief: k.Latest().Belief}}
	histories := whole[:]
	if len(k.Mixture) > 0 {
		histories = k.Mixture
	}
	u.branches = u.branches[:0]
	for _, o := range slices.Backward(d.Options) { // so that the hypothesis ends at the plot that is taken
		p, weight := &w.Plots[o.Plot], d.Chance(o)
		if weight < negligible && o.Plot != d.Plot {
			continue
		}
		if h.Recall(d.Track, p); p.Seen < k.Time || !(h.Likelihood > 0) {
			continue
		}
		for n := range h.Trials {
			t := &h.Trials[n]
			share := weight * t.Share / h.Likelihood
			if share < negligible && (t != h.Trial || o.Plot != d.Plot) {
				continue
			}
			if b := u.add(share); p.Seen == time {
				w.Model.Correct(b, t.Predicted, &t.Fit, &h.Z)
			} else {
				w.Model.Correct(u.predicted, t.Predicted, &t.Fit, &h.Z)
				bank.Predict(b, u.predicted, time-p.Seen)
			}
		}
	}
	missed := (1 - d.Pd) / (1 - d.Pd + d.Pd*d.Ratios)
	for _, c := range histories {
		if missed*c.Weight > negligible || len(u.branches) == 0 {
			bank.Predict(u.add(missed*c.Weight), c.Belief, time-k.Time)
		}
	}
	u.reduce()
}

// add returns the belief of a new branch.
func (u *Updater) add(weight float64) imm.Belief {
	u.branches = cache.Extended(u.branches)
	b := &u.branches[len(u.branches)-1]
	if b.Weight = max(weight, math.SmallestNonzeroFloat32); b.Belief == nil {
		b.Belief = u.window.Model.Bank.NewBelief()
	}
	return b.Belief
}

// reduce joins each branch, from the heaviest on, to the nearest that is kept, unless
// it differs and there is room for it. With room for one, the heaviest wins for good. The weights then sum to 1.
func (u *Updater) reduce() {
	m, all, total := u.window.Model, u.branches, 0.0
	heavier := func(a, b branch) int { return cmp.Compare(b.Weight, a.Weight) }
	slices.SortStableFunc(all, heavier)
	for i := range all {
		total += all[i].Weight
	}
	kept, sum := 0, 0.0
	for i := range all {
		b := &all[i]
		if b.Weight /= total; i > 0 && (b.Weight < negligible || m.Components == 1) {
			break
		}
		b.estimate, sum = m.Bank.Combine(b.Belief), sum+b.Weight
		nearest, least := 0, math.Inf(1)
		for j := range kept {
			if d := distance(&all[j].estimate, &b.estimate); d < least {
				nearest, least = j, d
			}
		}
		if kept == m.Components || b.Weight*least < alike {
			all[nearest].Absorb(&b.Component)
		} else {
			all[kept], all[i], kept = all[i], all[kept], kept+1
		}
	}
	u.branches = all[:kept]
	for i := range kept {
		all[i].Weight /= sum
	}
	slices.SortStableFunc(u.branches, heavier)
}

// distance returns the squared Mahalanobis distance of b's position from a, plus that of its
// velocity, plus a term for how much surer one velocity is than the other.
func distance(a, b *imm.Estimate) float64 {
	byPos, _ := a.PP.Inverse()
	byVel, _ := a.VV.Inverse()
	wider := math.Log(b.VV.Trace() / a.VV.Trace())
	return byPos.Along(b.Pos.Sub(a.Pos)) + byVel.Along(b.Vel.Sub(a.Vel)) + wider*wider/2
}

// mix makes the branches a track's mixture as of a time.
func (u *Updater) mix(k *track.Track, time float64) {
	k.Mixture, k.Time = u.window.Store.Arena.Resize(k.Mixture, len(u.branches)), time
	for i := range k.Mixture {
		k.Mixture[i].Weight = u.branches[i].Weight
		copy(k.Mixture[i].Belief, u.branches[i].Belief)
	}
}

// unmix leaves a track with only the history of the plots that it took.
func (u *Updater) unmix(k *track.Track) { k.Mixture = u.window.Store.Arena.Resize(k.Mixture, 0) }
