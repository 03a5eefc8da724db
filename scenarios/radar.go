package scenarios

import (
	"github.com/immtrack/immtrack/tracker"
)

// Radar is a radar as it truly is. Start from [NewRadar].
type Radar struct {
	ID     string  `yaml:"id"`
	Lat    float64 `yaml:"lat"`
	Lon    float64 `yaml:"lon"`
	Height float64 `yaml:"height"`

	// Period is the time of one antenna turn.
	Period float64 `yaml:"period"`
	// Frame gives all plots of a scan one time, as a staring radar does.
	Frame bool `yaml:"frame"`
	// Measures lists what plots carry besides range and bearing: any of
	// altitude, elevation, range_rate, squawk, address and callsign.
	Measures []string `yaml:"measures"`

	MinRange     float64 `yaml:"min_range"`
	MaxRange     float64 `yaml:"max_range"`
	MinElevation float64 `yaml:"min_elevation"`
	// MaxElevation is where the cone of silence begins.
	MaxElevation float64    `yaml:"max_elevation"`
	Blind        []Sector   `yaml:"blind"`
	Outages      []Interval `yaml:"outages"`

	// Pd is the probability of detection in a scan.
	Pd float64 `yaml:"pd"`
	// Fade is the outer part of the range, in metres, over which Pd falls to 0.
	Fade float64 `yaml:"fade"`
	// Resolution is the cell within which two targets give one plot.
	Resolution Cell `yaml:"resolution"`

	SigmaRange     float64 `yaml:"sigma_range"`
	SigmaBearing   float64 `yaml:"sigma_bearing"`
	SigmaElevation float64 `yaml:"sigma_elevation"`
	SigmaRangeRate float64 `yaml:"sigma_range_rate"`
	// Tails, unless 0, draws range and bearing errors from Student's t with so
	// many degrees of freedom, scaled by the sigmas.
	Tails int `yaml:"tails"`
	// Wild plots have errors of Size sigmas in place of the usual ones.
	Wild Fault `yaml:"wild"`
	// Split plots come with a second one, Size sigmas from the first.
	Split Fault `yaml:"split"`
	// Garble is the share of plots with a wrong squawk, address or altitude.
	Garble float64 `yaml:"garble"`
	// The biases are measured minus true.
	RangeBias   float64 `yaml:"range_bias"`
	BearingBias float64 `yaml:"bearing_bias"`

	// FalsePlots is the mean number in a scan, spread evenly over the cover.
	FalsePlots float64 `yaml:"false_plots"`
	Clutter    []Patch `yaml:"clutter"`

	// A plot arrives Delay seconds after its time, and up to Jitter later still.
	Delay  float64 `yaml:"delay"`
	Jitter float64 `yaml:"jitter"`

	Told DataSheet `yaml:"told"`
}

// NewRadar returns a typical primary surveillance radar at (0, 0).
func NewRadar(id string) Radar {
	usual := tracker.NewSensor(id)
	return Radar{
		ID: id, Period: 4, MaxRange: 150e3, MinElevation: -90, MaxElevation: 90, Pd: 0.97,
		SigmaRange: usual.SigmaRange, SigmaBearing: usual.SigmaBearing,
		SigmaElevation: usual.SigmaElevation, SigmaRangeRate: usual.SigmaRangeRate,
	}
}

// Sector is an area as a radar sees it.
type Sector struct {
	// Bearing runs clockwise from the first value to the second.
	Bearing [2]float64 `yaml:"bearing"`
	// Range is the nearest and furthest slant range; zeros mean all.
	Range [2]float64 `yaml:"range"`
}

// Cell is an extent in range and bearing.
type Cell struct {
	Range   float64 `yaml:"range"`
	Bearing float64 `yaml:"bearing"`
}

// Fault is something that goes wrong with a share of a radar's plots.
type Fault struct {
	Share float64 `yaml:"share"`
	Size  float64 `yaml:"size"` // in standard deviations
}

// Patch is a round area of rain or ground clutter.
type Patch struct {
	At     Point   `yaml:"at"`
	Radius float64 `yaml:"radius"`
	// FalsePlots is the mean number in a scan.
	FalsePlots float64 `yaml:"false_plots"`
	// Drift is its velocity east and north, from the time at which it appears.
	Drift    [2]float64 `yaml:"drift"`
	Interval `yaml:",inline"`
	// Every, unless 0, brings it back at this interval.
	Every float64 `yaml:"every"`
}

// DataSheet is what the tracker is told about a radar where that is not the
// truth. Biases and clutter patches are not told unless they are given here.
type DataSheet struct {
	Period         *float64 `yaml:"period"`    // 0 means unknown
	MaxRange       *float64 `yaml:"max_range"` // 0 means unknown
	SigmaRange     *float64 `yaml:"sigma_range"`
	SigmaBearing   *float64 `yaml:"sigma_bearing"`
	SigmaElevation *float64 `yaml:"sigma_elevation"`
	SigmaRangeRate *float64 `yaml:"sigma_range_rate"`
	RangeBias      *float64 `yaml:"range_bias"`
	BearingBias    *float64 `yaml:"bearing_bias"`
	Pd             *float64 `yaml:"pd"`
	FalsePlots     *float64 `yaml:"false_plots"`
}

// sensor returns the radar as the tracker is told of it.
func (r *Radar) sensor() tracker.Sensor {
	// A radar may be free of noise, but no tracker can be told so.
	const finestRange, finestAngle = 0.01, 1e-5
	return tracker.Sensor{
		ID: r.ID, Lat: r.Lat, Lon: r.Lon, Height: r.Height,
		Period:         valueOr(r.Told.Period, r.Period),
		MaxRange:       valueOr(r.Told.MaxRange, r.MaxRange),
		SigmaRange:     valueOr(r.Told.SigmaRange, max(r.SigmaRange, finestRange)),
		SigmaBearing:   valueOr(r.Told.SigmaBearing, max(r.SigmaBearing, finestAngle)),
		SigmaElevation: valueOr(r.Told.SigmaElevation, max(r.SigmaElevation, finestAngle)),
		SigmaRangeRate: valueOr(r.Told.SigmaRangeRate, max(r.SigmaRangeRate, finestRange)),
		RangeBias:      valueOr(r.Told.RangeBias, 0),
		BearingBias:    valueOr(r.Told.BearingBias, 0),
		Pd:             valueOr(r.Told.Pd, r.Pd),
		FalsePlots:     valueOr(r.Told.FalsePlots, r.FalsePlots),
	}
}

func valueOr(value *float64, fallback float64) float64 {
	if value == nil {
		return fallback
	}
	return *value
}
