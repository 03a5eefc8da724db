package tracker

import (
	"math"
	"math/bits"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

// biasOf returns a sensor's estimated bias, and the variance of its difference
// from the worst known of the others'.
func (t *Tracker) biasOf(s *sensor) (bias, doubt models.Vec) {
	if !t.config.EstimateBias || len(t.sensors) == 1 {
		return bias, doubt
	}
	for _, other := range t.sensors {
		if v := t.biases.Variance(other.index); other != s && other.started {
			doubt = models.Vec{X: max(doubt.X, v.X), Y: max(doubt.Y, v.Y)}
		}
	}
	return t.biases.Of(s.index), doubt.Add(t.biases.Variance(s.index))
}

// maxBiasSamples bounds the work of a step. More would add little, since
// biases settle within a few hundred.
const maxBiasSamples = 16

// observeBias compares the line between a sensor's last two plots of a track
// with what each other sensor measured in between.
func (t *Tracker) observeBias(s *sensor, i int) {
	own, k := &s.trails[i], &t.tracks[i]
	end, start := own.points[0], own.points[1]
	if own.count < 2 || end.time-start.time > 1.5*s.period {
		return
	}
	vel := t.tracks[i].vel
	acceleration := math.Abs(k.turnRate)*math.Sqrt(vel.Dot(vel)) + t.agility/10
	for others := t.tracks[i].holders &^ s.bit(); others != 0; others &= others - 1 {
		other := t.sensors[bits.TrailingZeros64(others)]
		theirs := &other.trails[i]
		for _, p := range theirs.points[:theirs.count] {
			if p.time < start.time || p.time >= end.time || t.window.biasSamples >= maxBiasSamples {
				continue
			}
			t.window.biasSamples++
			share := (p.time - start.time) / (end.time - start.time)
			ours := start.at.Add(end.at.Sub(start.at).Scale(share))
			sag := square(acceleration * (p.time - start.time) * (end.time - p.time) / 2)
			noise := t.plotNoise(s, i, ours).Scale(square(share) + square(1-share)).
				Add(t.plotNoise(other, i, ours)).Add(models.Sym{XX: sag, YY: sag})
			// Each plot serves in about two comparisons, and counts half in each.
			t.biases.Observe(learn.ViewOf(s.index, s.at, ours), learn.ViewOf(other.index, other.at, ours),
				ours.Sub(p.at), noise.Scale(2))
			break
		}
	}
}

// plotNoise returns the covariance of a sensor's plot of a track, including
// what an unknown height can do to it, which is no bias of the sensor's.
func (t *Tracker) plotNoise(s *sensor, i int, at models.Vec) models.Sym {
	distance, direction := models.Sight(s.at, at)
	height, heightVar := t.tracks[i].altitude.value, t.tracks[i].altitude.hh
	if !t.tracks[i].altitude.known() {
		height = 2 * t.config.AssumedAltitude
		heightVar = 4 * height * height // the same error comes back scan after scan
	}
	rise2 := square((height - s.Height) / distance)
	z := models.Polar{
		RangeVar:   s.rangeVar*(1+rise2+excess(s.trails[i].rangeScale)) + heightVar*rise2,
		BearingVar: s.bearingVar * (1 + excess(s.trails[i].bearingScale)),
	}
	return z.Covariance(distance, direction)
}
