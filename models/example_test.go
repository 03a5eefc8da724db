package models_test

import (
	"fmt"

	"github.com/immtrack/immtrack/models"
)

// An airliner at 11 km that is 15 km away is only 10 km away on the map.
func ExampleSite_Locate() {
	plane := models.NewPlane(48, 11)
	radar := models.NewSite(models.Geodetic{Lat: 48, Lon: 11, Height: 50})
	at, _ := radar.Locate(&plane, 15000, 90, 11000)
	place := plane.Place(at)
	fmt.Printf("%.1f km east, at %.3f, %.3f\n", at.X/1000, place.Lat, place.Lon)
	// Output: 10.2 km east, at 48.000, 11.137
}

// A rate-one turn, 3° a second, reverses the course in a minute.
func ExampleTurn() {
	pos, vel := models.Turn(models.Vec{}, models.Vec{Y: 100}, 3*models.Degree, 60)
	fmt.Printf("%.0f m to the right, at %.0f m/s north\n", pos.X, vel.Y)
	// Output: 3820 m to the right, at -100 m/s north
}
