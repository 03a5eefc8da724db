package update

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// A target may report a false position, by a bad fix, jamming or spoofing. While a
// radar sees it, the radar has the last word.

const (
	// An offset within so many metres, plus a share of the range, is no
	// contradiction: a transponder's delay or a wrong height can cause it.
	// Nor is one within the size of the object.
	tolerance, toleranceShare = 100, 0.001
	// leaps is how many positions in a row must leap away to be false rather than outliers.
	leaps = 3
)

// SetsAside reports whether a track should leave a position alone that it was
// assigned: one that leaps away, or any while the radars contradict them.
func (u *Updater) SetsAside(i int, p *gate.Plot) bool {
	w, h := u.window, u.hypothesis
	k := w.Store.Tracks[i]
	if p.Form != measure.Position || !k.Confirmed() || !w.Network.AnyRadar(k.Witnesses()) {
		return false
	}
	h.Recall(i, p)
	contact := k.Meet(w.Sensor.Index)
	miss := h.Fit.Innovation.Dot(h.Fit.Innovation) - measure.Square(max(tolerance, k.Size()))
	off := miss > 0 && miss > u.misregistration(k)
	doubted := k.Contradicted(p.Time)
	// Once one has leapt, the unlikely modes' wide gates would let the next ones in.
	if !off || h.Fit.Distance < w.Model.Gate && (contact.Leaps == 0 && !doubted || h.Fit.NIS < w.Model.Gate/2) {
		contact.Leaps = 0
		return doubted
	}
	if contact.Leaps++; contact.Leaps >= leaps || doubted {
		k.Contradict(w.Sensor.Index, p.Time)
	}
	return true
}

// misregistration returns the squared distance, in m², by which biases that are
// not yet learned may have put a track off the positions of the window.
func (u *Updater) misregistration(k *track.Track) (squared float64) {
	const sigmas = 3
	w := u.window
	for holder := range k.Holders() {
		if w.Network.Registers() {
			difference := w.Network.Difference(w.Sensor, w.Network.Sensors[holder.Sensor], k.Pos, k.Vel)
			squared = max(squared, sigmas*sigmas*w.Network.Registration.Residual(&difference).Trace())
		}
	}
	return squared
}

// checkDrag sees whether a radar's plots of a track lie to one side, scan after
// scan, as they do if false positions lead it away. If so it sets those aside,
// and reports that the track has been let loose to return to the radar.
func (u *Updater) checkDrag(k *track.Track, p *gate.Plot) bool {
	const gain, limit = 0.35, 2 // per plot; standard deviations, which is over four of their mean
	w, h := u.window, u.hypothesis
	contact, by := k.Meet(w.Sensor.Index), track.None
	for holder := range k.Holders() {
		if w.Network.Sensors[holder.Sensor].Spec.Position && holder.Missed == 0 {
			by = holder.Sensor
		}
	}
	if by == track.None || p.Form == measure.Position || k.Contradicted(p.Time) {
		contact.Drag = models.Vec{}
		return false
	}
	z, miss, slack := &h.Z.Polar, h.Fit.Innovation, measure.Square(max(tolerance, k.Size()/2)+toleranceShare*p.Range)
	pull := models.Vec{
		X: miss.Dot(z.Direction) / math.Sqrt(z.RangeVar+slack),
		Y: miss.Dot(z.Direction.Right()) / math.Sqrt(z.BearingVar*z.Range*z.Range+slack),
	}
	if size := math.Sqrt(pull.Dot(pull)); size > 2*limit { // one outlier is not enough
		pull = pull.Scale(2 * limit / size)
	}
	if contact.Drag = contact.Drag.Add(pull.Sub(contact.Drag).Scale(gain)); contact.Drag.Dot(contact.Drag) < limit*limit {
		return false
	}
	k.Contradict(by, p.Time)
	loosen(k.History[max(h.After, 0)].Belief, miss.Square(), w.Sensor.Period/gain)
	return true
}

// checkJump sees whether a target's own positions have been outliers twice in a
// row. If so it is the track that is wrong, and it reports that it has been let loose.
func (u *Updater) checkJump(k *track.Track, p *gate.Plot) bool {
	h := u.hypothesis
	if !h.Signed() {
		return false
	}
	contact := k.Meet(u.window.Sensor.Index)
	was := contact.Outlying
	if contact.Outlying = h.Fit.Wild > likelyOutlier; !was || !contact.Outlying {
		return false
	}
	loosen(k.History[max(h.After, 0)].Belief, h.Fit.Innovation.Square(), 2*math.Abs(p.Time-contact.Last)+1)
	return true
}
