package calibrate

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Multipath learns whether a radar sees ghosts behind near targets, as echoes that
// have bounced between a hull and the radar's own ship make. Such clutter follows
// its target, so no map can learn it, and it moves like a target.
type Multipath struct {
	reflectors []Reflector
	// Unexplained plots behind them, and in as wide a wedge to their sides.
	behind, beside float64
}

// Reflector is a confirmed track near the radar.
type Reflector struct {
	Number   uint64
	Time     float64
	Pos, Vel models.Vec
}

// Alignment says where a plot lies from the reflectors.
type Alignment uint8

// The places.
const (
	Clear Alignment = iota
	Beside
	Behind
)

const (
	reflectorRange = 2000 // m, within which an echo is strong enough to bounce again
	reflectorWidth = 15   // m to each side of its track
	maxReflectors  = 32
	reflectorScans = 3 // for which one is kept without a plot
	// A ghost has gone at least most of the way twice.
	leastBounce = 1.5
	// Ghosts are there if the plots behind are so many times those beside, plus so many.
	clearlyMore, byChance = 2, 4
)

// NoteReflector takes the estimate of a confirmed track that has had a plot at a range in m.
func (m *Multipath) NoteReflector(distance float64, reflector Reflector) {
	if distance > reflectorRange {
		return
	}
	if i := slices.IndexFunc(m.reflectors, func(old Reflector) bool { return old.Number == reflector.Number }); i >= 0 {
		m.reflectors[i] = reflector
	} else if len(m.reflectors) < maxReflectors {
		m.reflectors = append(m.reflectors, reflector)
	}
}

// Forget lets go of the reflectors that have had no plot for some periods before a time.
func (m *Multipath) Forget(time, period float64) {
	m.reflectors = slices.DeleteFunc(m.reflectors, func(old Reflector) bool { return math.Abs(time-old.Time) > reflectorScans*period })
}

// AlignmentOf says where a plot at a time lies.
func (m *Multipath) AlignmentOf(z *models.Polar, time float64) (alignment Alignment) {
	for i := range m.reflectors {
		reflector := &m.reflectors[i]
		d := reflector.Pos.Add(reflector.Vel.Scale(time - reflector.Time)).Sub(z.Radar)
		along, across := d.Dot(z.Direction), math.Abs(d.Dot(z.Direction.Right()))
		switch {
		case along <= 0 || leastBounce*leastBounce*d.Dot(d) > z.Range*z.Range:
		case across < reflectorWidth:
			return Behind
		case across < 2*reflectorWidth:
			alignment = Beside
		}
	}
	return alignment
}

// Count takes a plot, or a share of one, that no track explains.
func (m *Multipath) Count(alignment Alignment, share float64) {
	switch alignment {
	case Behind:
		m.behind += share
	case Beside:
		m.beside += share
	case Clear:
	}
}

// MayBeGhost reports whether a plot with an alignment may well be a ghost.
func (m *Multipath) MayBeGhost(alignment Alignment) bool {
	return alignment == Behind && m.behind > clearlyMore*m.beside+byChance
}

func (m *Multipath) walk(c *snapshot.Codec) {
	c.Record(func() {
		c.Floats(&m.behind, &m.beside)
		snapshot.Slice(c, &m.reflectors, func(reflector *Reflector) {
			snapshot.Ints(c, &reflector.Number)
			c.Floats(&reflector.Time)
			c.Vecs(&reflector.Pos, &reflector.Vel)
		})
	})
}
