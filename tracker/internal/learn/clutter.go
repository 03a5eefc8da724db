package learn

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/saved"
)

// Clutter is a map of the plots that no track explains. It counts them in
// cells of range and bearing at three scales, so that a front of rain shows
// within a scan and a wind farm is pinned down. Cells grow with range, which
// suits a harbour radar as well as one for air routes.
type Clutter struct {
	cells [clutterCells]float32
	total float64
	scans float64
	// Rather than fade every cell, each new plot weighs more than the last.
	inflation float64 // the logarithm of that weight
	unit      float64 // its inverse
}

const (
	clutterMemory = 15 // scans
	firstOctave   = 6  // of range: cells start at 64 m
	octaves       = 15
	levels        = 3
	coarseSectors = 8 // each level has four times the sectors and rings of the last
	clutterCells  = octaves * coarseSectors * (1 + 16 + 256)
)

// Spot is a place on a clutter map.
type Spot struct {
	ring, sector int // at the finest level
}

const (
	finestRings   = 1 << (2 * (levels - 1)) // in an octave
	finestSectors = coarseSectors * finestRings
)

// SpotAt returns the spot at a range in metres and a bearing from 0 to 360.
func SpotAt(distance, bearing float64) Spot {
	// A float's exponent is its octave, and its next bits split that evenly.
	ring := int(math.Float64bits(distance)>>(52-2*(levels-1))) - (1023+firstOctave)*finestRings
	return Spot{
		ring:   min(max(ring, 0), octaves*finestRings-1),
		sector: min(int(bearing*(finestSectors/360.)), finestSectors-1),
	}
}

func (s Spot) cell(level int) int {
	first := [levels]int{0, octaves * coarseSectors, octaves * coarseSectors * 17}[level]
	shift := 2 * (levels - 1 - level)
	return first + s.ring>>shift*(finestSectors>>shift) + s.sector>>shift
}

// area returns that of the spot's cell, in m².
func (s Spot) area(level int) float64 {
	rings := 1 << (2 * level)
	ring := s.ring >> (2 * (levels - 1 - level))
	width := float64(int(1)<<(firstOctave+ring/rings)) / float64(rings)
	return 2 * math.Pi * width * width * (float64(rings+ring%rings) + 0.5) / float64(coarseSectors*rings)
}

// Pass says that the sensor has looked for so many scans, usually a fraction.
func (c *Clutter) Pass(scans float64) {
	c.inflation += scans / clutterMemory
	c.unit = math.Exp(-c.inflation)
	c.scans += scans / c.unit
	if c.inflation < 2 {
		return
	}
	for i, count := range c.cells {
		if c.cells[i] = count * float32(c.unit); c.cells[i] < 1e-3 {
			c.cells[i] = 0
		}
	}
	c.total *= c.unit
	c.scans *= c.unit
	c.inflation, c.unit = 0, 1
}

// Add counts so many plots at a spot. A negative count takes plots back. Pass
// must have been called.
func (c *Clutter) Add(spot Spot, count float64) {
	count /= c.unit
	c.total = max(c.total+count, 0)
	for level := range levels {
		cell := &c.cells[spot.cell(level)]
		*cell = max(*cell+float32(count), 0)
	}
}

// Faded returns what is left of a plot that was counted so many scans ago.
func Faded(scans float64) float64 { return math.Exp(-max(scans, 0) / clutterMemory) }

// Rate returns the plots a scan, with a stated rate counted as one more scan.
func (c *Clutter) Rate(stated float64) float64 {
	return (c.total*c.unit + stated) / (c.scans*c.unit + 1)
}

// Density returns the plots a scan and m² at a spot: the even density of the
// whole cover, unless a cell holds clearly more than that explains.
func (c *Clutter) Density(spot Spot, even float64) float64 {
	const chance = 1.5 // plots in a cell that mean nothing, such as a new target's own
	density, scans := even, max(c.scans*c.unit, 1)
	for level := range levels {
		count := float64(c.cells[spot.cell(level)]) * c.unit
		if count <= chance {
			continue
		}
		looks := scans * spot.area(level)
		if expected := even * looks; count > expected {
			density = max(density, (count-chance-math.Sqrt(expected))/looks)
		}
	}
	return density
}

// Walk saves or restores the state.
func (c *Clutter) Walk(codec *saved.Codec) {
	codec.Floats(&c.total, &c.scans, &c.inflation, &c.unit)
	saved.Sparse(codec, c.cells[:], func(cell *float32) {
		bits := math.Float32bits(*cell)
		saved.Ints(codec, &bits)
		*cell = math.Float32frombits(bits)
	})
}

// Walk saves or restores the spot.
func (s *Spot) Walk(c *saved.Codec) {
	c.Index(&s.ring, octaves*finestRings)
	c.Index(&s.sector, finestSectors)
}
