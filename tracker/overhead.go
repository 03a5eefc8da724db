package tracker

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// A high aircraft that gives no altitude seems to slow down as it nears the
// radar, and then to leap to the other side. When such a track goes missing,
// its last plots are searched for the height at which they make a straight and
// steady flight. If there is one, the track is filtered again at that height,
// and so coasts through the cone of silence to where the aircraft comes out.
const (
	overheadRange  = 35e3 // m within which a track without altitude keeps more plots
	overheadMemory = 50   // s of them
	overheadPlots  = 6    // the fewest that can show a height
	ceiling        = 14e3 // m
	heightSteps    = 140
	straightSigma  = 20 // m by which a straight flight may stray in that time
)

// mayFlyOver reports whether a track is close to a radar with no altitude known.
func (k *track) mayFlyOver() bool {
	return k.confirmed() && !k.altitude.known() && k.latest().polar.Range < overheadRange
}

// inferHeight looks for the height of a track that a sensor has missed.
func (t *Tracker) inferHeight(s *sensor, i int) {
	k := &t.tracks[i]
	if !k.mayFlyOver() || len(k.history) < overheadPlots || t.tracks[i].holders != s.bit() {
		return
	}
	now := k.latest().height
	best, least := now, math.Inf(1)
	for step := range heightSteps {
		height := ceiling * float64(step+1) / heightSteps
		if misfit := crookedness(k.history, s, height); misfit < least {
			best, least = height, misfit
		}
	}
	freedom := float64(2*len(k.history) - 5)
	if best <= now || least > 2.5*freedom || crookedness(k.history, s, now) < 2*least+30 {
		return
	}

	k.altitude.inferred = best
	for j := range k.history {
		k.history[j].lift(s, best)
	}
	if k.journal != nil {
		for j := range k.journal.pages {
			k.journal.pages[j].z.lift(s, best)
		}
	}
	t.begin(k.history[0].belief, &k.history[0].measurement)
	t.crew.lead(t).refilter(k.history)
	estimate := t.bank.Combine(k.latest().belief)
	t.setReach(s, i, &estimate)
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
