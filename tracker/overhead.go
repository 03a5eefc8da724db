package tracker

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// A high aircraft that gives no altitude seems to slow down as it nears the
// radar, and then to leap to the other side. When such a track goes missing or
// seems to manoeuvre, its last plots are searched for the height at which they
// make a straight and steady flight. If there is one, the track is filtered
// again at that height, and so coasts to where the aircraft comes out.
const (
	overheadRange  = 35e3   // m within which a track without altitude keeps more plots
	overheadMemory = 50     // s of them
	overheadPlots  = 6      // the fewest that can show a height
	ceiling        = 14e3   // m
	heightStep     = 1000.0 // m, of the search before it is refined
	slowestFlight  = 50     // m/s
	heightPerSpeed = 80     // s: what flies high flies fast, even as the radar sees it
	straightSigma  = 20     // m by which a straight flight may stray in that time
)

// mayFlyOver reports whether a track is close to a radar with no altitude known.
func (k *track) mayFlyOver() bool {
	return k.confirmed() && !k.altitude.known() && k.latest().polar.Range < overheadRange
}

// proof is what it takes to believe a greater height, since an aircraft that
// slows down on its way in looks a little like one.
type proof struct {
	gain  float64 // by how much the χ² of the plots must fall
	slack float64 // the most χ² that may be left, per degree of freedom
	slope float64 // the least tangent of the elevation
}

// A track that still gets plots needs more than one that has gone missing.
var missingProof, turningProof = proof{30, 2.5, 0.65}, proof{150, 1.3, 1}

// inferHeight looks for the height of a track, and reports whether it has changed.
func (k *worker) inferHeight(s *sensor, track *track, needs proof) bool {
	if !track.mayFlyOver() || len(track.history) < overheadPlots || track.holders != s.bit() {
		return false
	}
	now := track.latest().height
	misfit := crookedness(track.history, s, now)
	if misfit < needs.gain {
		return false
	}
	best, least := now, math.Inf(1)
	try := func(height float64) {
		if misfit := crookedness(track.history, s, height); height > 0 && misfit < least {
			best, least = height, misfit
		}
	}
	for height := heightStep / 2; height < min(ceiling, now+track.latest().polar.Range); height += heightStep {
		try(height)
	}
	for step := heightStep / 2; step > heightStep/32; step /= 2 {
		centre := best
		try(centre - step)
		try(centre + step)
	}
	if best < now { // which is no reason to go missing
		needs = proof{turningProof.gain, missingProof.slack, -never}
	} else if speed := math.Sqrt(track.vel.Dot(track.vel)); speed < max(slowestFlight, best/heightPerSpeed) {
		return false
	}
	freedom := float64(2*len(track.history) - 5)
	if least > needs.slack*freedom || misfit < 2*least+needs.gain || best-s.Height < needs.slope*track.latest().groundRange(s, best) {
		return false
	}

	track.altitude.inferred = best
	for j := range track.history {
		track.history[j].lift(s, best)
	}
	if track.journal != nil {
		for j := range track.journal.pages {
			track.journal.pages[j].z.lift(s, best)
		}
	}
	k.begin(track.history[0].belief, &track.history[0].measurement)
	k.refilter(track.history)
	return true
}

// lift corrects a sensor's measurement to another height, if it can have it.
func (z *measurement) lift(s *sensor, height float64) {
	if distance := z.groundRange(s, height); z.polar.Radar == s.at && distance > 0 {
		z.polar.Range, z.height = distance, height
		z.polar.RangeVar += square(levelSigma * (height - s.Height) / distance)
	}
}

// groundRange returns the measurement's range along the ground had its target
// flown at another height, or NaN if it cannot have.
func (z *measurement) groundRange(s *sensor, height float64) float64 {
	squared := square(z.polar.Range) + square(z.height-s.Height) - square(height-s.Height)
	if squared < 1 {
		return math.NaN()
	}
	return math.Sqrt(squared)
}

// crookedness returns the χ² of a straight line through plots at a height.
func crookedness(fixes []fix, s *sensor, height float64) float64 {
	var (
		at            [maxHistory + 1]models.Vec
		centre, slope models.Vec
		middle, span  float64
	)
	fixes = fixes[max(len(fixes)-len(at), 0):]
	share := 1 / float64(len(fixes))
	for j := range fixes {
		f := &fixes[j]
		at[j] = f.polar.Radar.Add(f.polar.Direction.Scale(f.groundRange(s, height)))
		centre, middle = centre.Add(at[j].Scale(share)), middle+(f.time-fixes[0].time)*share
	}
	for j := range fixes {
		dt := fixes[j].time - fixes[0].time - middle
		slope, span = slope.Add(at[j].Sub(centre).Scale(dt)), span+dt*dt
	}
	sum := 0.0
	for j := range fixes {
		f := &fixes[j]
		miss := at[j].Sub(centre).Sub(slope.Scale((f.time - fixes[0].time - middle) / span))
		distance := f.groundRange(s, height)
		rangeVar := s.rangeVar * (1 + square((height-s.Height)/distance))
		sum += square(miss.Dot(f.polar.Direction))/(rangeVar+square(straightSigma)) +
			square(miss.Dot(f.polar.Direction.Right()))/(s.bearingVar*square(distance)+square(straightSigma))
	}
	return sum
}
