package models

import "math"

// Plane is the system plane: a stereographic projection of the WGS-84
// ellipsoid onto the plane that touches it at an origin. It keeps angles to
// better than 0.01° within 1,000 km, has no special latitudes or longitudes,
// and is inverted in closed form.
type Plane struct {
	frame
	depth float64 // m from the origin down to the centre of projection
}

// NewPlane returns the plane that touches the earth at a latitude and
// longitude in degrees.
func NewPlane(lat, lon float64) Plane {
	f := frameAt(Geodetic{Lat: lat, Lon: lon})
	return Plane{frame: f, depth: 2 * math.Sqrt(f.meridianRadius*f.normalRadius)}
}

// Project returns the point for a latitude and longitude in degrees.
func (p *Plane) Project(lat, lon float64) Vec {
	return p.project(frameAt(Geodetic{Lat: lat, Lon: lon}).origin)
}

func (p *Plane) project(foot vec3) Vec {
	d := foot.along(p.origin, -1)
	k := p.depth / (p.depth + d.dot(p.up))
	return Vec{k * d.dot(p.east), k * d.dot(p.north)}
}

// Place is where a point of the plane lies on the earth, and how the plane is
// turned and stretched there.
type Place struct {
	Lat, Lon float64 // degrees
	north    Vec     // plane metres for one metre due north on the ellipsoid
	radius   float64 // m, of the earth
}

// Place is the inverse of [Plane.Project].
func (p *Plane) Place(at Vec) Place {
	// Intersect the ellipsoid with the ray from the point to the centre of
	// projection, in axes where the ellipsoid is a sphere.
	const stretch = equatorRadius / polarRadius
	offset := vec3{}.along(p.east, at.X).along(p.north, at.Y)
	start, ray := p.origin.along(offset, 1), offset.along(p.up, p.depth)
	s, r := vec3{start.x, start.y, start.z * stretch}, vec3{ray.x, ray.y, ray.z * stretch}
	half, excess := s.dot(r), s.dot(s)-equatorRadius*equatorRadius
	share := excess / (half + math.Sqrt(max(half*half-r.dot(r)*excess, 0)))
	foot := start.along(ray, -share)

	fromAxis := max(math.Sqrt(foot.x*foot.x+foot.y*foot.y), 1e-9)
	rise := foot.z / (1 - eccentricity2)
	norm := 1 / math.Sqrt(fromAxis*fromAxis+rise*rise)
	inward := -rise * norm / fromAxis
	north := vec3{inward * foot.x, inward * foot.y, fromAxis * norm}
	k, dip := 1/(1-share), north.dot(p.up)/p.depth
	return Place{
		Lat:    math.Atan(rise/fromAxis) / Degree,
		Lon:    math.Atan2(foot.y, foot.x) / Degree,
		north:  Vec{k * (north.dot(p.east) - at.X*dip), k * (north.dot(p.north) - at.Y*dip)},
		radius: p.depth / 2,
	}
}

// ToTrue returns the matrix that turns a displacement in the plane into metres
// east and north on the ellipsoid.
func (p Place) ToTrue() Mat {
	n := p.north.Scale(1 / p.north.Dot(p.north))
	return Mat{n.Y, -n.X, n.X, n.Y}
}

// Lift returns how much longer a path is at a height in metres than below it
// on the ellipsoid.
func (p Place) Lift(height float64) float64 { return 1 + height/p.radius }
