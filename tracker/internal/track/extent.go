package track

import (
	"cmp"
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Extent is the hypothesis that an object is larger than a cell. Besides its plot
// it then gives a Poisson number of further echoes, which spread about it by a random
// matrix (Feldmann, Fränken and Koch, 2011). The hypothesis must win against that of
// a point among the clutter and the other targets that are there. All sums fade.
type Extent struct {
	odds          float64 // less their floor
	echoes, looks float64
	scatter       models.Sym // m², of the echoes about the middle of each look's
	freedom       float64    // its degrees
}

const (
	// CompanionChance is how often a new target shows beside a known one.
	CompanionChance = 0.01

	// SizeSigmas is how many standard deviations of its echoes lie along an object.
	SizeSigmas = 6
	// The odds that an object shows large at a look if it did not before, and that it stays so.
	growOdds, stayOdds = 0.002, 1000
	extentFade         = 0.95 // per look
)

// Size returns the greatest length, in m, that the target may have.
func (k *Track) Size() float64 {
	const (
		aircraft, fastestShip = 80, 40 // m, m/s
		widest                = 0.3    // rad, as a radar sees it
	)
	size := widest * k.Latest().Polar.Range
	if k.Vel.Dot(k.Vel) < fastestShip*fastestShip && k.Identity.address.text == "" {
		return min(size, measure.LongestShip)
	}
	return min(size, aircraft)
}

// Chance returns the probability that the object is large.
func (e *Extent) Chance() float64 { return (e.odds + growOdds) / (1 + e.odds + growOdds) }

// Large reports whether that is likelier than not.
func (e *Extent) Large() bool { return e.odds > 1 }

// Rate returns the further echoes that a look gives if it is. One is expected.
func (e *Extent) Rate() float64 { return (e.echoes + 1) / (e.looks + 1) }

// Spread returns the covariance of the echoes, in m², of an object of at most a size in m.
func (e *Extent) Spread(size float64) models.Sym {
	return e.scatter.Add(measure.Round(measure.Square(size / SizeSigmas))).Scale(1 / (e.freedom + 1))
}

// Echoes is what one look showed around a track's plot.
type Echoes struct {
	// Ratio is the likelihood of the other plots near it if the object is large,
	// over that if it is a point, but for their number.
	Ratio float64
	// Over those plots, each by its chance of being an echo if it is large: the
	// count, and the sums of their offsets from the track's plot and of the squares.
	Count   float64
	Offsets models.Vec
	Squares models.Sym
}

// Add takes a plot at an offset from the track's own, with its density as an echo if the object
// is large, as one if it is a point, and under all other causes.
func (e *Echoes) Add(offset models.Vec, large, point, others float64) {
	chance := large / (others + large)
	e.Ratio = cmp.Or(e.Ratio, 1) * (others + large) / (others + point)
	e.Count, e.Offsets, e.Squares = e.Count+chance, e.Offsets.Add(offset.Scale(chance)), e.Squares.Add(offset.Square().Scale(chance))
}

// Middle returns the offset of the mean of all echoes from the track's plot.
func (e *Echoes) Middle() models.Vec { return e.Offsets.Scale(1 / (1 + e.Count)) }

// Look updates the extent. What is learned of its shape and rate holds only as
// far as the object has been large all along.
func (e *Extent) Look(seen *Echoes) {
	if e.odds == 0 && seen.Count == 0 {
		return
	}
	odds, kept := (e.odds+growOdds)*math.Exp(-e.Rate())*cmp.Or(seen.Ratio, 1), extentFade*e.odds/(e.odds+growOdds)
	if e.odds = min(odds, stayOdds); e.odds < growOdds {
		*e = Extent{}
		return
	}
	e.echoes, e.looks, e.freedom = kept*e.echoes+seen.Count, kept*e.looks+1, kept*e.freedom+seen.Count
	e.scatter = e.scatter.Scale(kept).Add(seen.Squares).Sub(seen.Middle().Square().Scale(1 + seen.Count))
}

// Join takes in another part of the same object, whose middle lies at an offset.
func (e *Extent) Join(other *Extent, offset models.Vec) {
	if !e.Large() {
		*e = *other
	} else if other.Large() {
		e.echoes, e.freedom = e.echoes+(1+other.Rate())*e.looks, e.freedom+other.freedom
		e.scatter = e.scatter.Add(other.scatter).Add(offset.Square().Scale(e.freedom / 4))
	}
}

func (e *Extent) walk(c *snapshot.Codec) {
	var large bool
	if c.Before(3) {
		c.Bools(&large)
		c.Floats(&e.echoes, new(float64), new(float64), &e.looks, &e.freedom)
	} else {
		c.Floats(&e.odds, &e.echoes, &e.looks, &e.freedom)
	}
	if c.Syms(&e.scatter); large {
		e.odds = stayOdds
	}
}

// EchoReach returns the distance, in m, within which a plot may be one of the track's echoes.
func (k *Track) EchoReach() float64 {
	size := k.Size()
	return min(size/2+k.Extent.Chance()*math.Sqrt(k.Extent.Spread(size).Trace()), size)
}

// Stillness says, from 0 to 1, how well the velocity agrees with being at rest.
func (c *Course) Stillness() float64 {
	const moving = 100 // squared standard deviations of speed, which leave no doubt
	if c.Vel.Dot(c.Vel) > moving*c.VV.Trace() {
		return 0
	}
	inverse, _ := c.VV.Inverse()
	return math.Exp(-inverse.Along(c.Vel) / 4) // twice the variance, as the errors of a fixed echo last
}

// Gather makes the measurement of a large object's plot that of the mean of its echoes.
func (k *Track) Gather(z *measure.Measurement, echoes *Echoes) {
	z.Move(echoes.Middle())
	z.Spread = k.Extent.Spread(k.Size()).Scale(1 / (1 + echoes.Count))
}

// Mismatch returns the variance, in m² on each axis, by which a contact's sensor sees another point of
// the object than the others do. Until it holds the track, that may be any point.
func (k *Track) Mismatch(c *Contact) float64 {
	if c.Held() {
		return c.Mismatch
	}
	return max(c.Mismatch, measure.Square(k.MaxSize/SizeSigmas))
}

// Spread returns the covariance of the track's echoes as far as it is large, in m².
func (k *Track) Spread() models.Sym { return k.Extent.Spread(k.Size()).Scale(k.Extent.Chance()) }

// Further returns the echoes that a look is expected to give besides the object's plot.
func (e *Extent) Further() float64 { return e.Chance() * e.Rate() }
