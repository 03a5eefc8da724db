package models

import "math"

// Polar is a range and bearing measurement in the system plane. The bearing is
// kept as a direction, so that no angle ever needs wrapping at north or south.
type Polar struct {
	Radar     Vec
	Range     float64 // m, along the ground; above 0
	Direction Vec     // unit vector from the radar to the plot

	RangeVar   float64 // m², above 0
	BearingVar float64 // rad², above 0
}

// minRange, in metres, keeps the bearing defined over the radar.
const minRange = 1e-3

// Sight returns the range and direction from a radar to a position. They also
// give the Jacobian of range and bearing by position, whose rows are direction
// and direction.Right()/distance.
func Sight(radar, pos Vec) (distance float64, direction Vec) {
	d := pos.Sub(radar)
	distance = math.Sqrt(d.Dot(d))
	if distance < minRange {
		return minRange, Vec{Y: 1}
	}
	return distance, d.Scale(1 / distance)
}

// Position returns where the plot lies.
func (z *Polar) Position() Vec { return z.Radar.Add(z.Direction.Scale(z.Range)) }

// BearingFrom returns the angle from a direction clockwise to the plot's, in
// radians from −π to π.
func (z *Polar) BearingFrom(direction Vec) float64 {
	sin, cos := z.Direction.Dot(direction.Right()), z.Direction.Dot(direction)
	if s2 := sin * sin; s2 < 1e-3 && cos > 0 {
		return sin * (1 + s2*(1./6+s2*(3./40))) // the arcsine, to 1e-12
	}
	return math.Atan2(sin, cos)
}

// Covariance returns the measurement's error as a covariance of position, for
// a target at a distance and direction from the radar.
func (z *Polar) Covariance(distance float64, direction Vec) Sym {
	across := z.BearingVar * distance * distance
	xx, xy, yy := direction.X*direction.X, direction.X*direction.Y, direction.Y*direction.Y
	return Sym{z.RangeVar*xx + across*yy, (z.RangeVar - across) * xy, z.RangeVar*yy + across*xx}
}
