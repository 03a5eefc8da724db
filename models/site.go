package models

import "math"

// Site is a radar antenna on the earth. It converts between what the radar
// measures and positions, allowing for slant range and the curve of the earth.
// Rays are straight: refraction is not modelled.
type Site struct {
	frame
	height float64
}

// NewSite returns the site of an antenna.
func NewSite(antenna Geodetic) Site {
	return Site{frame: frameAt(antenna), height: antenna.Height}
}

// Look returns the slant range in metres, and the bearing and elevation in
// degrees, at which the radar sees a target.
func (s *Site) Look(target Geodetic) (slant, bearing, elevation float64) {
	d := frameAt(target).origin.along(s.origin, -1)
	east, north, up := d.dot(s.east), d.dot(s.north), d.dot(s.up)
	return math.Sqrt(d.dot(d)), WrapDegrees(math.Atan2(east, north) / Degree),
		math.Atan2(up, math.Hypot(east, north)) / Degree
}

// Locate returns the point of the plane below a target at a slant range and
// height in metres and a bearing in degrees, and the sine of its elevation.
// A height that the range cannot reach gives the point below the antenna.
func (s *Site) Locate(plane *Plane, slant, bearing, height float64) (at Vec, sinElevation float64) {
	sin, cos := math.Sincos(bearing * Degree)
	// The triangle of antenna, target and the centre of the sphere that
	// follows the ellipsoid along this bearing (Euler's radius).
	radius := s.meridianRadius * s.normalRadius / (s.normalRadius*cos*cos + s.meridianRadius*sin*sin)
	rise := height - s.height
	up := (rise*(2*radius+height+s.height) - slant*slant) / (2 * (radius + s.height))
	up = min(max(up, -slant), slant)
	level := math.Sqrt(slant*slant - up*up)
	target := s.origin.along(s.east, level*sin).along(s.north, level*cos).along(s.up, up)
	return plane.project(footOf(target, height)), up / slant
}

// HeightAt returns the height in metres of a target at a slant range in metres
// and an elevation in degrees.
func (s *Site) HeightAt(slant, elevation float64) float64 {
	radius := math.Sqrt(s.meridianRadius * s.normalRadius)
	centre := radius + s.height
	return math.Sqrt(centre*centre+slant*slant+2*centre*slant*math.Sin(elevation*Degree)) - radius
}
