package models

// Point is the former name of Vec.
type Point = Vec
