// Package models says how targets move and how a radar sees them.
//
// Tracking happens in a [Plane] that touches the WGS-84 ellipsoid. A [Site]
// places a radar's slant range and bearing in it, where they become a [Polar]
// measurement. A [State] is a Gaussian belief about a target, which one of
// three motion models carries forward in time.
//
// Everything is a small value made of 2×2 blocks ([Vec], [Mat], [Sym]), so the
// equations are written as they are printed, stay in registers, and allocate
// nothing. Units are metres and seconds; angles are in degrees on the earth
// and in radians in the plane, always clockwise.
package models
