// Package update runs a track's filters on the plot that it takes.
package update

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/associate"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/tracklet"
)

// Updater is one worker's means to change tracks. It writes only to the track
// that it is given.
type Updater struct {
	window     *gate.Window
	hypothesis *gate.Hypothesis
	predicted  imm.Belief
	branches   []branch // the beliefs of those beyond its length are reused
}

// Residual is what a plot showed besides where its target is.
type Residual struct {
	Range, Bearing float64 // m, degrees: the innovation as the sensor would see it
	NIS            float64
	Outlier        float64 // probability
	Own            float64 // probability that the plot is the track's own, if that exists
	// Samples of the sensor's noise, in m² and rad²; negative if there is none.
	RangeError, BearingError float64
	Rate                     calibrate.RateSample
	Renamed                  bool // the key of its track may have changed
}

// New returns an updater for the plots of a window.
func New(w *gate.Window, h *gate.Hypothesis) *Updater {
	return &Updater{window: w, hypothesis: h, predicted: w.Model.Bank.NewBelief()}
}

// Start adds a track whose filters begin at a plot. Only one updater may do so at a time.
func (u *Updater) Start(p *gate.Plot) int {
	w, h := u.window, u.hypothesis
	i := w.Store.Add()
	k := w.Store.Tracks[i]
	h.First(k, p)
	u.filter(k, p)
	w.Store.SetKey(i, k.Identity.Key())
	k.Meet(w.Sensor.Index).Add(track.TrailPoint{Time: p.Time, At: h.Ground.Position()})
	return i
}

// StartFrom adds a track whose filters begin at a sensor's tracklet, with its last plot.
func (u *Updater) StartFrom(s *sensor.Sensor, t *tracklet.Tracklet, last *tracklet.Plot) int {
	w := u.window
	i := w.Store.Add()
	k := w.Store.Tracks[i]
	k.History = w.Store.Arena.Insert(k.History, 0, 0)
	k.Latest().Measurement = measure.Measurement{Time: t.Time, Height: last.Height, Polar: last.Polar, OutlierChance: s.OutlierChance}
	w.Model.Bank.StartAt(k.Latest().Belief, &t.Kinematics)
	k.Meet(s.Index).Add(track.TrailPoint{Time: t.Time, At: last.Polar.Position()})
	return i
}

// Take updates a track with the plot that it takes. [Updater.Settle] must follow.
func (u *Updater) Take(d *associate.Decision, r *Residual) {
	w, h, i := u.window, u.hypothesis, d.Track
	k, p := w.Store.Tracks[i], &w.Plots[d.Plot]
	if h.Recall(i, p); k.HeldByOthers(w.Sensor.Index) && u.checkDrag(k, p) || u.checkJump(k, p) {
		u.unmix(k)
		h.Test(i, p)
	}
	z, miss := &h.Z.Polar, h.Fit.Innovation
	*r = Residual{
		Range: miss.Dot(z.Direction), Bearing: miss.Dot(z.Direction.Right()) / (z.Range * models.Degree), NIS: h.Fit.NIS,
		Outlier: h.Fit.Wild, Own: d.Chance(d.Options[0]), RangeError: -1, BearingError: -1,
	}
	u.sampleRate(k, r)
	k.Clutter = w.Density(p).Total()
	if k.Extent.Look(&d.Echoes); k.Extent.Large() && !p.Replied {
		k.Gather(&h.Z, &d.Echoes)
		h.Z.Compare(w.Model.Bank, &h.Fit, h.Predicted)
		r.Own = 1
	} else {
		u.learnMismatch(k)
		u.learnNoise(i, p, r)
	}
	sure := r.Own > 1-negligible && len(k.Mixture) == 0 || k.Extent.Large() || p.Seen < k.Time || h.Signed()
	if !sure {
		u.branch(d, p.Seen)
		h.Recall(i, p)
	}
	if r.Renamed = u.filter(k, p); !sure {
		copy(k.Latest().Belief, u.branches[0].Belief)
	}
	if sure || len(u.branches) == 1 {
		u.unmix(k)
	} else {
		u.mix(k, p.Seen)
	}
}

// Settle indexes a track at its estimate.
func (u *Updater) Settle(i int) {
	e := u.window.Model.Estimate(u.window.Store.Tracks[i], 0, nil)
	u.window.Refresh(i, &e)
}

// Review is [Updater.Settle] for a track with an estimate after a plot. It reports whether its height was inferred anew.
func (u *Updater) Review(i int, e *imm.Estimate) (lifted bool) {
	const manoeuvring = 0.5 // probability of straight flight
	k, m := u.window.Store.Tracks[i], u.window.Model
	if lifted = e.CV < manoeuvring && u.inferHeight(u.window.Sensor, k, turningProof); lifted {
		*e = m.Estimate(k, 0, nil)
	}
	u.window.Refresh(i, e)
	return lifted
}

// Inherit updates a track with a velocity that an earlier one shows it to have.
func (u *Updater) Inherit(i int, vel models.Vec, variance float64) {
	z := measure.Measurement{Velocity: vel, VelocityVar: variance}
	k := u.window.Store.Tracks[i]
	u.unmix(k)
	z.UpdateVelocity(k.Latest().Belief, u.window.Model.MaxSpeed)
	u.Settle(i)
}

// Predict returns a track's estimate at a time.
func (u *Updater) Predict(k *track.Track, time float64) imm.Estimate {
	return u.window.Model.Estimate(k, time, u.predicted)
}

// filter adds the hypothesis's measurement to a track, and filters again any that are
// later. It reports whether the track's key may have changed.
func (u *Updater) filter(k *track.Track, p *gate.Plot) bool {
	h, m := u.hypothesis, u.window.Model
	at := u.insert(k, h.After, h.Z.Time)
	history := k.History
	history[at].Measurement = h.Z
	if h.After == track.None {
		m.Start(history[at].Belief, &h.Z, m.MaxSpeed)
	} else {
		m.Correct(history[at].Belief, h.Predicted, &h.Fit, &h.Z)
	}
	h.Reset()
	u.refilter(history[at:])
	return k.Note(p.Plot, u.window.Sensor, &h.Height, m.ClimbNoise())
}

// refilter works out the beliefs of all updates but the first.
func (u *Updater) refilter(history []track.Update) {
	m := u.window.Model
	for at := 1; at < len(history); at++ {
		m.Bank.Predict(u.predicted, history[at-1].Belief, history[at].Time-history[at-1].Time)
		m.Absorb(history[at].Belief, u.predicted, &history[at].Measurement)
	}
}

// loosen adds a covariance to a belief's position, and to its velocity that of
// having strayed so far in so many seconds.
func loosen(belief imm.Belief, by models.Sym, seconds float64) {
	for i := range belief {
		belief[i].PP, belief[i].VV = belief[i].PP.Add(by), belief[i].VV.Add(by.Scale(1/(seconds*seconds)))
	}
}

// insert makes room in the history after an index for an update at a time, and
// returns its index. It first retires the updates that no late plot can follow.
func (u *Updater) insert(k *track.Track, after int, time float64) int {
	horizon, gapless := u.retention(k, u.window.Sensor)
	h, arena, old := k.History, &u.window.Store.Arena, 0
	for old < after && (h[old+1].Time <= horizon || h[old+1].Time-h[old].Time < gapless || len(h)-old >= track.MaxHistory) {
		old++
	}
	if old == after && old == len(h)-1 && time-h[old].Time < gapless { // the last makes way too
		if old > 0 {
			k.History = arena.Retire(h, old)
		}
		return 0
	}
	k.History = arena.Insert(h, old, after+1-old)
	return after + 1 - old
}

// retention returns the time before which no plot will come, and the seconds
// within which two updates have no room for one between them.
func (u *Updater) retention(k *track.Track, s *sensor.Sensor) (horizon, gapless float64) {
	horizon = s.Edge - u.window.MaxDelay
	switch {
	case len(k.History) == 0:
	case k.MayFlyOver() && s.ShowsHeight():
		horizon = min(horizon, s.Edge-overheadMemory)
	case len(u.window.Network.Sensors) == 1: // its late plot can only be of a look that was missed
		gapless = 3 * s.Soonest
	}
	return horizon, gapless
}

// Launch completes a track that has just been started. It moves to the middle of its echoes if it is
// large, and gets a history for each class of speed that its target may be of.
func (u *Updater) Launch(i int, echoes *track.Echoes) {
	k, m := u.window.Store.Tracks[i], u.window.Model
	var room [3]track.SpeedClass
	first, classes := k.Latest(), m.Classes(room[:0], k)
	if k.Extent.Large() {
		k.Gather(&first.Measurement, echoes)
	} else if len(classes) == 1 {
		return
	}
	u.branches = u.branches[:0]
	for _, class := range classes {
		m.Start(u.add(class.Share), &first.Measurement, class.Speed)
	}
	if copy(first.Belief, u.branches[0].Belief); k.Identity.Flies() {
		k.Loose = 1
	}
	u.mix(k, first.Time)
	u.Settle(i)
}
