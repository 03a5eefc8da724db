package sensor

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/measure"
)

// longestWait is how many seconds plots may wait for the pose after them.
const longestWait = 2

// Moves reports whether the sensor has given a pose.
func (s *Sensor) Moves() bool { return len(s.platform.poses) > 0 }

// NotePose takes a pose that came apart from the plots, at a time of the sensor's clock.
func (s *Sensor) NotePose(time float64, pose *measure.Pose) {
	first := !s.Moves()
	s.platform.add(time, pose)
	s.Wait = min(s.platform.interval(s.platform.index(time+closestPoses)), longestWait)
	if first || !s.Started() {
		s.follow(time)
	}
}

// follow moves the sensor to where it was at a time of its own clock, if that is known.
func (s *Sensor) follow(time float64) {
	pose, _ := s.platform.at(time)
	if !pose.Placed {
		return
	}
	s.Pose = pose
	s.stand()
	s.Velocity = s.platform.velocity(&s.network.Plane, time)
}

// stand puts the sensor in the plane: at its pose if it has one, and otherwise at its site.
func (s *Sensor) stand() {
	place := models.Geodetic{Lat: s.Spec.Lat, Lon: s.Spec.Lon, Height: s.Spec.Height}
	if s.Pose.Placed {
		place = s.placeOf(&s.Pose)
	}
	s.site, s.At, s.Height = models.NewSite(place), s.network.Plane.Project(place.Lat, place.Lon), place.Height
}

func (s *Sensor) placeOf(pose *measure.Pose) models.Geodetic {
	place := models.Geodetic{Lat: pose.Lat, Lon: pose.Lon, Height: s.Spec.Height}
	if pose.Height.Valid {
		place.Height = pose.Height.Value
	}
	return place
}

// PosePlots gives a pose to the plots of a moving radar, up to a time, that
// carry none. Those for which it is stale are removed and handed on, with the
// age in s of the nearest.
func (s *Sensor) PosePlots(until float64, stale func(p *measure.Plot, age float64)) {
	if !s.Moves() {
		return
	}
	s.follow(s.Edge + s.ClockError())
	for i := range s.Pending {
		p := s.Pending[i]
		if p.Pose.Placed || p.Time >= until {
			continue
		}
		pose, age := s.platform.at(p.Time + s.ClockError())
		if p.Pose.Heading.Valid {
			pose.Heading = p.Pose.Heading
		}
		if p.Pose, p.Ground = pose, (measure.Projection{}); !pose.Placed {
			stale(p, age)
			s.staleAt = p.Time
		}
	}
	s.Pending = slices.DeleteFunc(s.Pending, func(p *measure.Plot) bool { return !p.Pose.Placed && p.Time < until })
}

// PoseStale reports whether plots have lately been refused for want of a pose.
func (s *Sensor) PoseStale() bool { return s.staleAt > 0 && math.Abs(s.Edge-s.staleAt) < 2*s.Period }
