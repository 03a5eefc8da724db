package tracker

import (
	"github.com/paulmach/orb"

	"github.com/immtrack/immtrack/imm"
)

// Config holds every setting of a [Tracker]. Start from [Preset.Config]: no
// field has a hidden default, so a zero means zero.
type Config struct {
	// Sensors lists the radars; the first is the origin of the system plane.
	// With none, the first sensor that sends a plot is placed at (0, 0).
	Sensors []Sensor
	// Zones are areas where no track may start, or where a sensor is blind.
	Zones []Zone

	// Motion is the bank of motion models that every track runs.
	Motion imm.Config
	// MaxSpeed is the highest speed expected of a target, in m/s. One that proves faster is still tracked.
	MaxSpeed float64
	// SlowSpeed, if above 0, says that half of all new targets are slower than
	// this, in m/s. It lets ships start in clutter beside a MaxSpeed for jets.
	SlowSpeed float64
	// AssumedAltitude, in metres, corrects the slant range of tracks that
	// never reported an altitude.
	AssumedAltitude float64

	// Gate is the probability that a target's own plot falls inside the
	// Mahalanobis gate, above 0 and below 1.
	Gate    float64
	Confirm ConfirmRule
	Drop    DropRule
	// Hypotheses is how many histories a track may keep, up to 4, until later plots
	// show which of its plots were its own. With 1, or 0, each scan is decided for good.
	Hypotheses int

	// MaxDelay is how many seconds late a plot may arrive and still be used.
	MaxDelay float64
	// SelfCalibrate learns each sensor's noise while running, and scales a
	// preset's Motion to the targets. Any other Motion is used as it is.
	SelfCalibrate bool
	// EstimateBias learns and removes range and bearing bias where sensors overlap.
	EstimateBias bool

	// MaxTracks bounds the tracks, tentative ones included. At the bound, plots
	// start no new track.
	MaxTracks int
	// Workers is the number of cores to use; 0 means all. Reports do not depend on it.
	Workers int
	// Smooth holds back each track's reports until it ends, and then gives
	// smoothed states for all its plots, those before confirmation included.
	Smooth bool

	unknownPreset error // that it came from
}

// ConfirmRule says when a tentative track is confirmed.
type ConfirmRule struct {
	// Score is the log odds that the track is real at which it is confirmed.
	Score float64
	// M and N, if M is above 0, replace the score: a track is confirmed on M
	// plots within N scans.
	M, N int
}

// DropRule says when a confirmed track ends.
type DropRule struct {
	// Misses is the number of scans in a row without a plot that end a track in
	// cover. With 0 the evidence decides, after 3 at the least.
	Misses int
	// Unseen is how many seconds a track may coast where no plot is expected:
	// in a blind zone, or in the cone of silence over the radar.
	Unseen float64
}

// SensorKind says what a [Sensor] measures.
type SensorKind string

// The kinds of sensor. An empty kind is a radar.
const (
	Radar    SensorKind = "radar"    // range and bearing; a lidar or a sonar too
	Position SensorKind = "position" // latitude and longitude: ADS-B, multilateration, AIS
)

// Scan is the pattern in which a sensor comes back to a target.
type Scan string

// The patterns. An empty one is learned from the plots.
const (
	Clockwise     Scan = "clockwise"
	Anticlockwise Scan = "anticlockwise"
	Sector        Scan = "sector"    // a beam that sweeps part of the circle, one way or to and fro
	Staring       Scan = "staring"   // frames that each show all of the cover
	Irregular     Scan = "irregular" // each target on its own schedule: a phased array, or a position sensor
)

// Sensor describes a sensor as its data sheet does. Start from [NewSensor].
type Sensor struct {
	ID string
	// Its site, in degrees on WGS-84. A radar that moves needs none, and a
	// position sensor only as the origin of plots that give X and Y.
	Lat, Lon float64
	Height   float64 // of the antenna, m

	// Period is the time, in s, within which it looks at every target: one
	// antenna turn, a sweep there and back, or a frame. 0 means learn it.
	Period   float64
	MaxRange float64 // m; 0 means as far as it has seen

	// Standard deviations of what it measures, all above 0.
	SigmaRange     float64 // m
	SigmaBearing   float64 // degrees
	SigmaElevation float64 // degrees
	SigmaRangeRate float64 // m/s

	// Known biases, measured minus true, which are taken off every plot.
	RangeBias   float64 // m
	BearingBias float64 // degrees

	Pd         float64 // probability of detection in a scan, above 0 and at most 1
	FalsePlots float64 // per scan

	Kind SensorKind
	Scan Scan
	// SigmaPosition is the standard deviation, in m on each axis, of a position
	// sensor's plots that state none.
	SigmaPosition float64
	// Stabilised says that a moving radar's bearings count from north even where
	// its heading is given.
	Stabilised bool

	// ClockOffset is by how many seconds its clock is known to be ahead. It is
	// taken off the time of every plot and pose.
	ClockOffset float64
	// OutOfService has its plots refused, and keeps what was learned about it.
	OutOfService bool
	// IgnoreNoGo has its plots tracked even if they have [FlagNoGo].
	IgnoreNoGo bool
	// SiteAtZero says that a Lat and Lon of 0 are meant, and do not stand for an unknown site.
	SiteAtZero bool
}

// NewSensor returns a sensor at (0, 0) with the figures of a typical
// surveillance radar.
func NewSensor(id string) Sensor {
	return Sensor{
		ID:         id,
		SigmaRange: 70, SigmaBearing: 0.08, SigmaElevation: 0.5, SigmaRangeRate: 3,
		Pd: 0.9, FalsePlots: 2, SigmaPosition: 15,
	}
}

// ZoneKind is the effect of a [Zone].
type ZoneKind string

// The kinds of zone.
const (
	NoStart ZoneKind = "no_start" // plots here feed tracks but start none
	Blind   ZoneKind = "blind"    // no plot is expected here, so none is missed
)

// Zone is an area with a special rule.
type Zone struct {
	Kind   ZoneKind
	Sensor string           // the sensor to which it applies; empty for all
	Area   orb.MultiPolygon // longitude and latitude, as in GeoJSON
}
