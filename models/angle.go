package models

import "math"

// Degree is one degree in radians.
const Degree = math.Pi / 180

// WrapDegrees returns the same direction in [0, 360).
func WrapDegrees(angle float64) float64 {
	if angle >= 0 && angle < 360 {
		return angle
	}
	angle -= 360 * math.Floor(angle/360)
	if angle < 0 || angle >= 360 { // rounding, of a tiny negative or a huge angle
		return 0
	}
	return angle
}

// TurnDegrees returns the shortest turn from one direction to another, in
// [-180, 180) and positive clockwise.
func TurnDegrees(from, to float64) float64 {
	return WrapDegrees(to-from+180) - 180
}
