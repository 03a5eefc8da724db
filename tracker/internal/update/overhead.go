package update

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// A high aircraft that gives no altitude seems to slow down as it nears the
// radar, and then to leap to the other side. When such a track goes missing or
// seems to manoeuvre, its last plots are searched for the height at which they
// make a straight and steady flight. If there is one, the track is filtered
// again at that height, and so coasts to where the aircraft comes out.
const (
	overheadMemory = 50     // s of plots that such a track keeps
	overheadPlots  = 6      // the fewest that can show a height
	ceiling        = 14e3   // m
	heightStep     = 1000.0 // m, of the search before it is refined
	slowestFlight  = 50     // m/s
	heightPerSpeed = 80     // s: what flies high flies fast, even as the radar sees it
	straightSigma  = 20     // m by which a straight flight may stray in that time
)

// proof is what it takes to believe a greater height, since an aircraft that
// slows down on its way in looks a little like one.
type proof struct {
	gain  float64 // by how much the χ² of the plots must fall
	slack float64 // the most χ² that may be left, per degree of freedom
	slope float64 // the least tangent of the elevation
}

// A track that still gets plots needs more than one that has gone missing.
var missingProof, turningProof = proof{30, 2.5, 0.65}, proof{150, 1.3, 1}

// ReviewMissing looks for the height of a track that a sensor has missed twice,
// and reports whether it has changed.
func (u *Updater) ReviewMissing(s *sensor.Sensor, i int) bool {
	k := u.window.Store.Tracks[i]
	if k.With(s.Index).Missed != 1 || !u.inferHeight(s, k, missingProof) {
		return false
	}
	estimate := u.window.Model.Bank.Combine(k.Latest().Belief)
	u.window.Refresh(i, &estimate)
	return true
}

// inferHeight looks for the height of a track, and reports whether it has changed.
func (u *Updater) inferHeight(s *sensor.Sensor, k *track.Track, needs proof) bool {
	if !k.MayFlyOver() || !s.ShowsHeight() || len(k.History) < overheadPlots || k.HeldByOthers(s.Index) {
		return false
	}
	latest := &k.Latest().Measurement
	misfit := misfitAt(k.History, s, latest.Height)
	// The more agile a target may be, the more readily a manoeuvre explains its plots.
	const airliner = 4 // m/s²
	if needs == turningProof {
		needs.gain *= max(measure.Square(u.window.Model.Agility/airliner), 1)
	}
	if misfit < needs.gain {
		return false
	}
	best, least := straightestHeight(k.History, s, min(ceiling, latest.Height+latest.Polar.Range))
	if best < latest.Height { // which is no reason to go missing
		needs = proof{turningProof.gain, missingProof.slack, math.Inf(-1)}
	} else if speed := math.Sqrt(k.Vel.Dot(k.Vel)); speed < max(slowestFlight, best/heightPerSpeed) {
		return false
	}
	freedom := float64(2*len(k.History) - 5)
	if least > needs.slack*freedom || misfit < 2*least+needs.gain || best-s.Height < needs.slope*groundRange(latest, s, best) {
		return false
	}

	k.Altitude.Inferred = best
	u.unmix(k)
	for j := range k.History {
		Lift(&k.History[j].Measurement, s, best)
	}
	u.window.Model.Start(k.History[0].Belief, &k.History[0].Measurement, u.window.Model.MaxSpeed)
	u.refilter(k.History)
	return true
}

// straightestHeight returns the height, up to about a top, at which updates are
// nearest to a straight line, and their χ² there.
func straightestHeight(history []track.Update, s *sensor.Sensor, top float64) (best, least float64) {
	best, least = history[len(history)-1].Height, math.Inf(1)
	try := func(height float64) {
		if misfit := misfitAt(history, s, height); height > 0 && misfit < least {
			best, least = height, misfit
		}
	}
	for height := heightStep / 2; height < top; height += heightStep {
		try(height)
	}
	for step := heightStep / 2; step > heightStep/32; step /= 2 {
		centre := best
		try(centre - step)
		try(centre + step)
	}
	return best, least
}

// Lift corrects a sensor's measurement to another height, if it can have it.
func Lift(z *measure.Measurement, s *sensor.Sensor, height float64) {
	if distance := groundRange(z, s, height); z.Polar.Radar == s.At && distance > 0 {
		z.Polar.Range, z.Height = distance, height
		z.Polar.RangeVar += measure.Square(sensor.LevelSigma * (height - s.Height) / distance)
	}
}

// groundRange returns a measurement's range along the ground had its target
// flown at another height, or NaN if it cannot have.
func groundRange(z *measure.Measurement, s *sensor.Sensor, height float64) float64 {
	squared := measure.Square(z.Polar.Range) + measure.Square(z.Height-s.Height) - measure.Square(height-s.Height)
	if squared < 1 {
		return math.NaN()
	}
	return math.Sqrt(squared)
}

// misfitAt returns the χ² of a straight line through plots at a height.
func misfitAt(history []track.Update, s *sensor.Sensor, height float64) float64 {
	var (
		at            [track.MaxHistory]models.Vec
		centre, slope models.Vec
		middle, span  float64
	)
	share := 1 / float64(len(history))
	for j := range history {
		z := &history[j].Measurement
		at[j] = z.Polar.Radar.Add(z.Polar.Direction.Scale(groundRange(z, s, height)))
		centre, middle = centre.Add(at[j].Scale(share)), middle+(z.Time-history[0].Time)*share
	}
	for j := range history {
		dt := history[j].Time - history[0].Time - middle
		slope, span = slope.Add(at[j].Sub(centre).Scale(dt)), span+dt*dt
	}
	const straightVar = straightSigma * straightSigma
	sum := 0.0
	for j := range history {
		z := &history[j].Measurement
		miss := at[j].Sub(centre).Sub(slope.Scale((z.Time - history[0].Time - middle) / span))
		distance := groundRange(z, s, height)
		rangeVar := s.RangeVar * (1 + measure.Square((height-s.Height)/distance))
		sum += measure.Square(miss.Dot(z.Polar.Direction))/(rangeVar+straightVar) +
			measure.Square(miss.Dot(z.Polar.Direction.Right()))/(s.BearingVar*measure.Square(distance)+straightVar)
	}
	return sum
}
