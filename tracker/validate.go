package tracker

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/immtrack/immtrack/internal/setting"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/timebase"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Limits on a config.
const (
	maxSensors     = sensor.MaxSensors
	minPeriod      = timebase.MinPeriod
	maxPeriod      = timebase.MaxPeriod
	maxClockOffset = 1e9 // s: more than a lost GPS epoch
	maxScans       = 100 // in a confirm or drop rule
)

// Validate returns an error that names the first impossible setting, or nil.
func (c *Config) Validate() error {
	return cmp.Or(
		c.validateSensors(),
		c.validateZones(),
		c.validateMotion(),
		setting.Within("max_speed", c.MaxSpeed, 0.1, 10e3),
		setting.Within("slow_speed", c.SlowSpeed, 0, 10e3),
		setting.Within("assumed_altitude", c.AssumedAltitude, minAltitude, maxAltitude),
		setting.Within("gate", c.Gate, 0.5, 1-1e-9),
		c.Confirm.validate(),
		setting.Within("drop.misses", float64(cmp.Or(c.Drop.Misses, 1)), 1, maxScans),
		setting.Within("drop.unseen", c.Drop.Unseen, 0, 3600),
		setting.Within("hypotheses", float64(c.Hypotheses), 0, track.MaxComponents),
		setting.Within("max_delay", c.MaxDelay, 0, 60),
		setting.Within("max_tracks", float64(c.MaxTracks), 1, 10e6),
		setting.Within("workers", float64(c.Workers), 0, 1024),
	)
}

func (r ConfirmRule) validate() error {
	if r.M == 0 && r.N == 0 {
		return setting.Within("confirm.score", r.Score, 0, 50)
	}
	return cmp.Or(
		setting.Within("confirm.m", float64(r.M), 2, maxScans),
		setting.Within("confirm.n", float64(r.N), float64(r.M), maxScans),
	)
}

func (c *Config) validateSensors() error {
	if len(c.Sensors) > maxSensors {
		return setting.Errorf("sensors", "%d sensors are more than the limit of %d", len(c.Sensors), maxSensors)
	}
	for i, s := range c.Sensors {
		key := fmt.Sprintf("sensors[%d].", i)
		if slices.ContainsFunc(c.Sensors[:i], func(other Sensor) bool { return other.ID == s.ID }) {
			return setting.Errorf(key+"id", "%q is used twice", s.ID)
		}
		if err := s.validate(key); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sensor) validate(key string) error {
	if s.ID == "" || len(s.ID) > maxText {
		return setting.Errorf(key+"id", "is required, and may have at most %d bytes", maxText)
	}
	if s.Kind != "" && s.Kind != Radar && s.Kind != Position {
		return setting.Errorf(key+"kind", "%q is not radar or position", s.Kind)
	}
	if !slices.Contains(scans[:], s.Scan) {
		return setting.Errorf(key+"scan", "%q is not clockwise, anticlockwise, sector, staring or irregular", s.Scan)
	}
	sigmaPosition := s.SigmaPosition
	if s.Kind != Position && sigmaPosition == 0 { // a radar need not set it
		sigmaPosition = 1
	}
	return cmp.Or(
		setting.Within(key+"sigma_position", sigmaPosition, 1e-3, maxSigmaPosition),
		setting.Within(key+"clock_offset", s.ClockOffset, -maxClockOffset, maxClockOffset),
		setting.Within(key+"lat", s.Lat, -90, 90),
		setting.Within(key+"lon", s.Lon, -180, 180),
		setting.Within(key+"height", s.Height, minAltitude, 30e3),
		setting.Within(key+"period", cmp.Or(s.Period, minPeriod), minPeriod, maxPeriod),
		setting.Within(key+"max_range", cmp.Or(s.MaxRange, maxRange), 1, maxRange),
		setting.Within(key+"sigma_range", s.SigmaRange, 1e-3, 10e3),
		setting.Within(key+"sigma_bearing", s.SigmaBearing, 1e-5, 20),
		setting.Within(key+"sigma_elevation", s.SigmaElevation, 1e-5, 20),
		setting.Within(key+"sigma_range_rate", s.SigmaRangeRate, 1e-3, 1e3),
		setting.Within(key+"range_bias", s.RangeBias, -10e3, 10e3),
		setting.Within(key+"bearing_bias", s.BearingBias, -180, 180),
		setting.Within(key+"pd", s.Pd, 0.01, 1),
		setting.Within(key+"false_plots", s.FalsePlots, 0, 1e6),
	)
}

func (c *Config) validateZones() error {
	for i, z := range c.Zones {
		key := fmt.Sprintf("zones[%d]", i)
		if z.Kind != NoStart && z.Kind != Blind {
			return setting.Errorf(key+".kind", "%q is not no_start or blind", z.Kind)
		}
		known := slices.ContainsFunc(c.Sensors, func(s Sensor) bool { return s.ID == z.Sensor })
		if z.Sensor != "" && len(c.Sensors) > 0 && !known {
			return setting.Errorf(key+".sensor", "%q is not a listed sensor", z.Sensor)
		}
		if len(z.Area) == 0 {
			return setting.Errorf(key, "has no polygon")
		}
		for _, polygon := range z.Area {
			if len(polygon) == 0 {
				return setting.Errorf(key, "has an empty polygon")
			}
			for _, ring := range polygon {
				if len(ring) < 3 {
					return setting.Errorf(key, "has a ring of fewer than 3 points")
				}
				for _, p := range ring {
					if !within(p.Lon(), -360, 360) || !within(p.Lat(), -90, 90) {
						return setting.Errorf(key, "%v is not a longitude and a latitude", p)
					}
				}
			}
		}
	}
	return nil
}
