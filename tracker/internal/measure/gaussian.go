package measure

import (
	"math"

	"github.com/immtrack/immtrack/models"
)

// Square returns x², which variances are full of.
func Square(x float64) float64 { return x * x }

// Round returns the covariance with one variance in every direction.
func Round(variance float64) models.Sym { return models.Sym{XX: variance, YY: variance} }

// Gaussian returns the normal density at a miss from the mean.
func Gaussian(miss models.Vec, cov models.Sym) float64 {
	inverse, det := cov.Inverse()
	return math.Exp(-inverse.Along(miss)/2) * math.Sqrt(det) / (2 * math.Pi)
}

// EarthDiameter is the mean one, in m.
const EarthDiameter = 12.742e6

// Stretch returns how many metres of the system plane stand for one on the earth at a point.
func Stretch(at models.Vec) float64 { return 1 + at.Dot(at)/(EarthDiameter*EarthDiameter) }

// LongestShip bounds the size of any target, in m.
const LongestShip = 400
