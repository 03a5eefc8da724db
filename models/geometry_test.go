package models_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/immtrack/immtrack/models"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s: got %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func TestAngles(t *testing.T) {
	for _, c := range [][2]float64{{0, 0}, {360, 0}, {-90, 270}, {725, 5}, {-1e-20, 0}, {359.5, 359.5}} {
		near(t, "wrapped", models.WrapDegrees(c[0]), c[1], 1e-12)
	}
	for _, c := range [][3]float64{{350, 10, 20}, {10, 350, -20}, {0, 180, -180}, {179, 181, 2}} {
		near(t, "turn", models.TurnDegrees(c[0], c[1]), c[2], 1e-12)
	}
}

// One degree along the equator is a chord of a circle of the equatorial radius.
func TestLookAlongTheEquator(t *testing.T) {
	for _, lon := range []float64{0, 179.5} {
		site := models.NewSite(models.Geodetic{Lon: lon})
		slant, bearing, elevation := site.Look(models.Geodetic{Lon: models.TurnDegrees(0, lon+1)})
		near(t, "slant", slant, 2*6378137*math.Sin(0.5*models.Degree), 1e-6)
		near(t, "bearing", bearing, 90, 1e-9)
		near(t, "elevation", elevation, -0.5, 1e-9)
	}
}

// The lengths of a degree at 45° are those of the WGS-84 tables.
func TestPlaneIsTrueToScaleAtItsOrigin(t *testing.T) {
	plane := models.NewPlane(45, 7)
	near(t, "a degree north", plane.Project(45.001, 7).Y*1000, 111131.8, 0.1)
	near(t, "a degree east", plane.Project(45, 7.001).X*1000, 78846.8, 0.1)
}

var origins = []models.Geodetic{
	{Lat: 48, Lon: 11}, {Lat: -33, Lon: -66}, {Lat: 0, Lon: 0}, {Lat: 65, Lon: 179.9}, {Lat: -17, Lon: -180},
	{Lat: 89.5, Lon: 30}, {Lat: -90, Lon: 0},
}

func TestLocateUndoesLookAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	around := func() models.Vec { return models.Vec{X: 8e5 * (rng.Float64() - 0.5), Y: 8e5 * (rng.Float64() - 0.5)} }
	for _, origin := range origins {
		plane := models.NewPlane(origin.Lat, origin.Lon)
		for range 300 {
			want, antenna := around(), plane.Place(around().Scale(0.3))
			place, height := plane.Place(want), 13e3*rng.Float64()
			back := plane.Project(place.Lat, place.Lon).Sub(want)
			near(t, "round trip", math.Hypot(back.X, back.Y), 0, 1e-4)

			site := models.NewSite(models.Geodetic{Lat: antenna.Lat, Lon: antenna.Lon, Height: 900})
			slant, bearing, elevation := site.Look(models.Geodetic{Lat: place.Lat, Lon: place.Lon, Height: height})
			got, sin := site.Locate(&plane, slant, bearing, height)
			near(t, "located", math.Hypot(got.X-want.X, got.Y-want.Y), 0, 0.5)
			near(t, "elevation", math.Asin(sin)/models.Degree, elevation, 2e-3)
			near(t, "height", site.HeightAt(slant, elevation), height, 1+slant*slant*3e-10)
		}
	}
}

func TestTrueVelocityAgreesWithASiteAtTheTarget(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, origin := range origins {
		plane := models.NewPlane(origin.Lat, origin.Lon)
		for range 100 {
			at := models.Vec{X: 3e5 * rng.NormFloat64(), Y: 3e5 * rng.NormFloat64()}
			step := models.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
			from, to := plane.Place(at), plane.Place(at.Add(step))
			site := models.NewSite(models.Geodetic{Lat: from.Lat, Lon: from.Lon, Height: 1e4})
			distance, bearing, _ := site.Look(models.Geodetic{Lat: to.Lat, Lon: to.Lon, Height: 1e4})
			v := from.ToTrue().Apply(step).Scale(from.Lift(1e4))
			near(t, "heading", models.TurnDegrees(bearing, math.Atan2(v.X, v.Y)/models.Degree), 0, 0.01)
			near(t, "speed", math.Hypot(v.X, v.Y)/distance, 1, 2e-4)
		}
	}
}

func TestLocateAHeightThatTheRangeCannotReach(t *testing.T) {
	plane, site := models.NewPlane(48, 11), models.NewSite(models.Geodetic{Lat: 48, Lon: 11})
	at, sin := site.Locate(&plane, 1000, 45, 3000)
	near(t, "distance", math.Hypot(at.X, at.Y), 0, 0.01)
	near(t, "sine", sin, 1, 0)
}

func TestPolarJacobianAgainstFiniteDifferences(t *testing.T) {
	radar := models.Vec{X: 100, Y: -50}
	for _, degrees := range []float64{0, 1e-4, 45, 180, 269, 359.9999} {
		sin, cos := math.Sincos(degrees * models.Degree)
		pos := radar.Add(models.Vec{X: sin, Y: cos}.Scale(3e4))
		distance, direction := models.Sight(radar, pos)
		for _, step := range []models.Vec{{X: 0.01}, {Y: 0.01}} {
			moved := models.Polar{}
			moved.Range, moved.Direction = models.Sight(radar, pos.Add(step))
			near(t, "range", moved.Range-distance, direction.Dot(step), 1e-8)
			near(t, "bearing", moved.BearingFrom(direction), direction.Right().Dot(step)/distance, 1e-12)
		}
		for _, turn := range []float64{-3.1, -0.031, 0.033, 2} {
			sin, cos := math.Sincos(degrees*models.Degree + turn)
			z := models.Polar{Direction: models.Vec{X: sin, Y: cos}}
			near(t, "wrapped bearing", z.BearingFrom(direction), turn, 1e-11)
		}
	}
}
