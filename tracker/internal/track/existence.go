package track

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

// A track's odds of existing follow from Bayes' rule, as in IPDA (Mušicki, Evans and
// Stanković, 1994). Each look multiplies them by 1 − p + p·Σ ratios, where p is the
// chance of a plot, and each ratio is a plot's likelihood under the track over its
// density under all other causes.

const (
	deathChance = 0.005 // that a target ends between two looks
	maxOdds     = 1e30  // keeps them finite
)

// Existence returns the probability that the track's target exists.
func (k *Track) Existence() float64 { return k.Odds / (1 + k.Odds) }

// PriorOdds returns the odds that the target exists at its next look. Those of a plot in
// a sensor's first scan are only known once that scan has shown its clutter.
func (k *Track) PriorOdds(network *sensor.Network) float64 {
	odds := k.Odds
	if k.Birth.First && k.Hits == 1 {
		odds *= network.Sensors[k.Birth.Sensor].FirstOdds
	}
	return odds * (1 - deathChance) / (1 + odds*deathChance)
}

// Visible returns the chance that the target, if it exists, is not hidden from a
// sensor at its next look.
func (c *Contact) Visible(s *sensor.Sensor) float64 {
	return (1-c.Hidden)*(1-s.Hide) + c.Hidden*s.Emerge
}

// MayHide says that there is a reason why the target may be hidden from the contact's sensor.
func (c *Contact) MayHide() { c.Hidden = max(c.Hidden, 0.5) }

// Look updates existence and visibility with a sensor's look, in which a visible
// target gives a plot by a chance pd, and the plots had a sum of ratios. Prior are the odds before.
func (k *Track) Look(s *sensor.Sensor, prior, pd, ratios float64) {
	contact := k.Meet(s.Index)
	visible := contact.Visible(s)
	likelihood := 1 - visible*pd + visible*pd*ratios
	k.Odds, contact.Hidden = min(prior*likelihood, maxOdds), (1-visible)/likelihood
}

// Hint counts plots with a sum of ratios that the track did not take. The look is
// not over, so with the miss that may follow this makes up a [Track.Look].
func (k *Track) Hint(s *sensor.Sensor, ratios float64) {
	contact := k.Meet(s.Index)
	pd := contact.Visible(s) * s.Pd
	gain := 1 + pd*ratios/(1-pd)
	k.Odds, contact.Hidden = min(k.Odds*gain, maxOdds), contact.Hidden/gain
}

// flickerShare is how often a fixed echo that comes and goes is seen, as a share of Pd.
const flickerShare = 0.6

// flickerOdds returns those that the track is of land, a buoy or a building that shows now and
// then, given so many misses. That makes as good a line as a target, but is seen less and does not move.
func (k *Track) flickerOdds(network *sensor.Network, misses int) float64 {
	s := network.Sensors[k.Birth.Sensor]
	still := k.Stillness()
	if still == 0 || k.Altitude.Known() || k.Identity.Flies() || s.Sparse {
		return 0
	}
	evidence := float64(k.Hits)*math.Log(flickerShare) + float64(misses)*math.Log((1-flickerShare*s.Pd)/(1-s.Pd))
	return s.FlickerOdds * still * math.Exp(min(evidence, 30))
}

// TargetOdds returns those that the track is of a target that exists, and no flicker.
func (k *Track) TargetOdds(network *sensor.Network) float64 {
	return k.Odds / (1 + k.Odds*k.flickerOdds(network, k.Scans-k.Hits))
}

// Flickered returns the probability that a track that was dropped was a flicker, and no target that ended.
func (k *Track) Flickered(network *sensor.Network) float64 {
	odds := k.flickerOdds(network, k.Scans-k.Hits-k.Misses) / deathChance
	return odds / (1 + odds)
}
