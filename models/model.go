package models

// Model is a kind of motion in the plane.
type Model string

// The motion models. Every state begins with x, y, vx, vy in metres and m/s.
const (
	CV Model = "cv" // constant velocity
	CA Model = "ca" // constant acceleration: then ax, ay in m/s²
	CT Model = "ct" // coordinated turn: then the turn rate in rad/s, positive to the right
)
