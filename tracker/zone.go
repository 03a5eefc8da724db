package tracker

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/immtrack/immtrack/models"
)

// zone is a Zone with its bounds.
type zone struct {
	Zone
	bound orb.Bound
}

// zonesOf returns the zones that apply to a sensor.
func zonesOf(all []Zone, sensor string) (zones []zone) {
	for _, z := range all {
		if z.Sensor == "" || z.Sensor == sensor {
			zones = append(zones, zone{z, z.Area.Bound()})
		}
	}
	return zones
}

// inZone reports whether a point of the plane lies in a sensor's zone of a kind.
func (t *Tracker) inZone(s *sensor, kind ZoneKind, at models.Vec) bool {
	if len(s.zones) == 0 {
		return false
	}
	place := t.plane.Place(at)
	for _, z := range s.zones {
		// A zone across the date line runs on past ±180°.
		for _, lon := range [3]float64{place.Lon, place.Lon - 360, place.Lon + 360} {
			point := orb.Point{lon, place.Lat}
			if z.Kind == kind && z.bound.Contains(point) && planar.MultiPolygonContains(z.Area, point) {
				return true
			}
		}
	}
	return false
}
