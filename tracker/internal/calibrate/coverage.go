package calibrate

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Coverage learns where a radar sees badly: low down and far out, behind a hill,
// or overhead. It counts the looks at targets that are known to have been there,
// since they were seen again, by range and elevation, and by bearing too.
type Coverage struct {
	cells [viewRings * viewBands * (viewSectors + 1)]looks
}

type looks struct{ all, missed float32 }

const (
	firstOctave            = 3          // cells start at 8 m
	viewRings, viewSectors = 17 * 4, 32 // four rings to an octave
	viewBands              = len(bandTops) + 1

	viewMemory = 400 // looks at a cell, after which they count half
	viewPrior  = 4   // looks that the sensor's usual detection rate is worth
)

// bandTops are the tangents of the elevations between the bands: 0.6°, 2° and 25°.
var bandTops = [...]float64{0.01, 0.035, 0.47}

// cellsOf returns those of a range in m, a bearing from 0 to 360 and the tangent of an
// elevation: all round, and on its bearing.
func (v *Coverage) cellsOf(distance, bearing, rise float64) [2]*looks {
	band := 0
	for band < len(bandTops) && math.Abs(rise) > bandTops[band] {
		band++
	}
	// A float's exponent is its octave, and its next two bits split that evenly.
	ring := min(max(int(math.Float64bits(distance)>>50)-(1023+firstOctave)*4, 0), viewRings-1)
	cells := v.cells[(ring*viewBands+band)*(viewSectors+1):]
	return [2]*looks{&cells[viewSectors], &cells[min(int(bearing*(viewSectors/360.)), viewSectors-1)]}
}

// Note counts a look at a target that was there.
func (v *Coverage) Note(distance, bearing, rise float64, missed bool) {
	for _, cell := range v.cellsOf(distance, bearing, rise) {
		if cell.all++; missed {
			cell.missed++
		}
		if cell.all > viewMemory {
			cell.all, cell.missed = cell.all/2, cell.missed/2
		}
	}
}

// MissChance returns that at a place, if it is clearly above the usual one, and otherwise 0.
func (v *Coverage) MissChance(distance, bearing, rise, usual float64) (chance float64) {
	const sigmas, byChance = 2, 1 // by which the misses must stand out; and misses more
	for _, cell := range v.cellsOf(distance, bearing, rise) {
		all, missed := float64(cell.all), float64(cell.missed)
		if missed > usual*all+sigmas*math.Sqrt(usual*all)+byChance {
			chance = max(chance, (missed+usual*viewPrior)/(all+viewPrior))
		}
	}
	return chance
}

func (v *Coverage) walk(c *snapshot.Codec) {
	snapshot.Sparse(c, v.cells[:], func(cell *looks) { c.Float32s(&cell.all, &cell.missed) })
}
