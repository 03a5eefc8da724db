package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/immtrack/immtrack/internal/setting"
)

// Limits on a scenario.
const (
	maxDuration   = 366 * 24 * 3600.0 // s
	maxTargets    = 1_000_000         // at one time
	maxRadars     = 64
	maxList       = 1000   // legs of a flight; patches, sectors and outages of a radar
	maxDistance   = 2000e3 // m from the first radar
	maxSpeed      = 3000   // m/s
	maxFalsePlots = 1e6    // in a scan
	maxName       = 100    // bytes
	maxHeld       = 2e7    // plots of a radar that are on their way at one time
)

// Validate returns an error that names the first impossible value, or nil.
func (s *Scenario) Validate() error {
	if err := cmp.Or(
		setting.Within("duration", s.Duration, 1, maxDuration),
		setting.Within("start", s.Start, 0, 1e10),
		require("radars", len(s.Radars) > 0 && len(s.Radars) <= maxRadars, "must list 1 to %d radars", maxRadars),
		validateEach("radars", s.Radars, (*Radar).validate),
		validateEach("flights", s.Flights, (*Flight).validate),
		validateEach("traffic", s.Traffic, (*Traffic).validate),
		validateEach("trajectories", s.Trajectories, (*Trajectory).validate),
	); err != nil {
		return err
	}
	return cmp.Or(s.validateTracker(), s.validateNames(), s.validateSize(), s.validateExpectations())
}

// validateTracker names the tracker's complaints as a scenario file spells them.
func (s *Scenario) validateTracker() error {
	config := s.TrackerConfig()
	err := config.Validate()
	var bad *setting.Error
	if !errors.As(err, &bad) {
		return err
	}
	var radar int
	var key string
	if _, err := fmt.Sscanf(bad.Key, "sensors[%d].%s", &radar, &key); err != nil || len(s.Tracker.Sensors) > 0 {
		return under("tracker", bad)
	}
	if key != "id" {
		key = "told." + key // the true values have been checked
	}
	return setting.Errorf(fmt.Sprintf("radars[%d].%s", radar, key), "%s", bad.Problem)
}

func (s *Scenario) validateNames() error {
	used := map[string]bool{}
	for i := range s.Flights {
		name := s.flightName(i)
		if used[name] || strings.Contains(name, "#") {
			return setting.Errorf(fmt.Sprintf("flights[%d]", i), "%q is used twice or holds a #: give the flight an id of its own", name)
		}
		used[name] = true
	}
	return nil
}

func (s *Scenario) validateSize() error {
	var targets float64
	for i := range s.Traffic {
		targets += float64(s.Traffic[i].Count)
	}
	for i := range s.Flights {
		targets++
		if f := &s.Flights[i]; f.Every > 0 {
			route, _ := f.route()
			life := f.lifetime(route)
			if math.IsInf(life, 1) {
				return setting.Errorf(fmt.Sprintf("flights[%d].every", i), "needs legs or until, so that each run ends")
			}
			targets += min(life, max(s.Duration-f.From, 0)) / f.Every
		}
	}
	if targets > maxTargets {
		return setting.Errorf("traffic", "%.0f targets at one time are more than the limit of %d", targets, maxTargets)
	}
	for i := range s.Radars {
		r := &s.Radars[i]
		if held := (targets + r.falsePlotsInAll()) * (1 + r.Jitter/r.Period); held > maxHeld {
			return setting.Errorf(fmt.Sprintf("radars[%d]", i), "%.0f plots on their way at one time are more than the limit of %.0f", held, maxHeld)
		}
	}
	return nil
}

func (r *Radar) falsePlotsInAll() float64 {
	all := r.FalsePlots
	for _, patch := range r.Clutter {
		all += patch.FalsePlots
	}
	return all
}

func (r *Radar) validate() error {
	for _, name := range r.Measures {
		if !slices.Contains(measures, name) {
			return setting.Errorf("measures", "%q is not one of %s", name, strings.Join(measures, ", "))
		}
	}
	return cmp.Or(
		setting.Within("lat", r.Lat, -90, 90),
		setting.Within("lon", r.Lon, -180, 180),
		setting.Within("height", r.Height, lowestAltitude, 30e3),
		setting.Within("period", r.Period, 0.02, 120),
		setting.Within("max_range", r.MaxRange, 1, furthestRange),
		setting.Within("min_range", r.MinRange, 0, r.MaxRange),
		setting.Within("max_elevation", r.MaxElevation, -90, 90),
		setting.Within("min_elevation", r.MinElevation, -90, r.MaxElevation),
		setting.Within("pd", r.Pd, 0.01, 1),
		setting.Within("fade", r.Fade, 0, r.MaxRange),
		setting.Within("resolution.range", r.Resolution.Range, 0, 10e3),
		setting.Within("resolution.bearing", r.Resolution.Bearing, 0, 20),
		require("resolution", (r.Resolution.Range == 0) == (r.Resolution.Bearing == 0), "needs both range and bearing"),
		setting.Within("sigma_range", r.SigmaRange, 0, 10e3),
		setting.Within("sigma_bearing", r.SigmaBearing, 0, 20),
		setting.Within("sigma_elevation", r.SigmaElevation, 0, 20),
		setting.Within("sigma_range_rate", r.SigmaRangeRate, 0, 500),
		setting.Within("tails", float64(r.Tails), 0, 1000),
		under("wild", r.Wild.validate()),
		under("split", r.Split.validate()),
		setting.Within("garble", r.Garble, 0, 1),
		setting.Within("range_bias", r.RangeBias, -10e3, 10e3),
		setting.Within("bearing_bias", r.BearingBias, -180, 180),
		setting.Within("false_plots", r.FalsePlots, 0, maxFalsePlots),
		setting.Within("delay", r.Delay, 0, 600),
		setting.Within("jitter", r.Jitter, 0, 600),
		require("blind", len(r.Blind) <= maxList, "may have %d entries at most", maxList),
		require("outages", len(r.Outages) <= maxList, "may have %d entries at most", maxList),
		require("clutter", len(r.Clutter) <= maxList, "may have %d entries at most", maxList),
		validateEach("blind", r.Blind, (*Sector).validate),
		validateEach("outages", r.Outages, (*Interval).validate),
		validateEach("clutter", r.Clutter, (*Patch).validate),
	)
}

func (f Fault) validate() error {
	return cmp.Or(
		setting.Within("share", f.Share, 0, 1),
		setting.Within("size", f.Size, 0, 1000),
		require("size", f.Share == 0 || f.Size > 0, "is required"),
	)
}

func (s *Sector) validate() error {
	return cmp.Or(
		setting.Within("bearing", s.Bearing[0], -360, 360),
		setting.Within("bearing", s.Bearing[1], -360, 360),
		validateSpan("range", s.Range, 0, furthestRange),
	)
}

func (i *Interval) validate() error {
	return cmp.Or(
		setting.Within("from", i.From, -maxDuration, maxDuration),
		require("until", i.Until == 0 || i.Until > i.From && i.Until <= maxDuration, "%g must be later than from, and within a year", i.Until),
	)
}

func (p *Patch) validate() error {
	return cmp.Or(
		p.At.validate("at"),
		setting.Within("radius", p.Radius, 1, maxDistance),
		setting.Within("false_plots", p.FalsePlots, 0, maxFalsePlots),
		setting.Within("drift", math.Hypot(p.Drift[0], p.Drift[1]), 0, maxSpeed),
		p.Interval.validate(),
		optionalWithin("every", p.Every, 1, maxDuration),
	)
}

func (p Point) validate(key string) error {
	return require(key, math.Hypot(p[0], p[1]) <= maxDistance, "must be within %.0f m of the first radar", maxDistance)
}

func require(key string, ok bool, format string, args ...any) error {
	if ok {
		return nil
	}
	return setting.Errorf(key, format, args...)
}

// optionalWithin is [setting.Within] for a value whose 0 means "not given".
func optionalWithin(key string, value, low, high float64) error {
	return setting.Within(key, cmp.Or(value, low), low, high)
}

func validateSpan(key string, span [2]float64, low, high float64) error {
	return cmp.Or(setting.Within(key, span[0], low, high), setting.Within(key, span[1], span[0], high))
}

func validateEach[T any](key string, list []T, validate func(*T) error) error {
	for i := range list {
		if err := validate(&list[i]); err != nil {
			return under(fmt.Sprintf("%s[%d]", key, i), err)
		}
	}
	return nil
}

// under puts a parent before the key that an error names.
func under(parent string, err error) error {
	var bad *setting.Error
	if errors.As(err, &bad) {
		return &setting.Error{Key: parent + "." + bad.Key, Problem: bad.Problem}
	}
	return err
}
