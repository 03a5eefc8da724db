package models

import "math"

// The WGS-84 ellipsoid.
const (
	equatorRadius = 6378137.0 // m
	flattening    = 1 / 298.257223563
	polarRadius   = equatorRadius * (1 - flattening)
	eccentricity2 = flattening * (2 - flattening)
)

// Geodetic is a WGS-84 position: degrees, and metres above the ellipsoid.
type Geodetic struct {
	Lat, Lon, Height float64
}

// vec3 is an earth-centred, earth-fixed vector in metres.
type vec3 struct{ x, y, z float64 }

func (a vec3) dot(b vec3) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }

// along returns a + s·b.
func (a vec3) along(b vec3, s float64) vec3 { return vec3{a.x + s*b.x, a.y + s*b.y, a.z + s*b.z} }

// frame is the local east-north-up frame at a position.
type frame struct {
	origin, east, north, up vec3
	// Radii of curvature of the ellipsoid there, in metres.
	meridianRadius, normalRadius float64
}

func frameAt(g Geodetic) frame {
	sinLat, cosLat := math.Sincos(g.Lat * Degree)
	sinLon, cosLon := math.Sincos(g.Lon * Degree)
	w2 := 1 - eccentricity2*sinLat*sinLat
	normal := equatorRadius / math.Sqrt(w2)
	fromAxis := (normal + g.Height) * cosLat
	return frame{
		origin:         vec3{fromAxis * cosLon, fromAxis * sinLon, (normal*(1-eccentricity2) + g.Height) * sinLat},
		east:           vec3{-sinLon, cosLon, 0},
		north:          vec3{-sinLat * cosLon, -sinLat * sinLon, cosLat},
		up:             vec3{cosLat * cosLon, cosLat * sinLon, sinLat},
		meridianRadius: normal * (1 - eccentricity2) / w2,
		normalRadius:   normal,
	}
}

// footOf returns the point of the ellipsoid below p, whose height is known.
// It is within a millimetre for heights up to 100 km.
func footOf(p vec3, height float64) vec3 {
	a, b := equatorRadius+height, polarRadius+height
	up := vec3{p.x, p.y, p.z * (a * a) / (b * b)}
	return p.along(up, -height/math.Sqrt(up.dot(up)))
}
