package tracker

import (
	"fmt"
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
)

// Health is a summary of the picture and of each sensor.
type Health struct {
	Time      float64        `json:"time"`      // the tracker's clock, Unix seconds
	Tracks    int            `json:"tracks"`    // confirmed or coasting
	Tentative int            `json:"tentative"` // not yet confirmed
	Sensors   []SensorHealth `json:"sensors"`
	// Origin is the latitude and longitude of the system plane's origin.
	Origin [2]float64 `json:"origin"`
}

// SensorHealth is what the tracker knows about a sensor: the values in use,
// whether given or learned. Every number is finite.
type SensorHealth struct {
	ID       string  `json:"id"`
	Lat      float64 `json:"lat"`
	Lon      float64 `json:"lon"`
	Height   float64 `json:"height"`    // m
	MaxRange float64 `json:"max_range"` // m
	Period   float64 `json:"period"`    // s

	Plots   uint64  `json:"plots"`   // accepted so far
	Rate    float64 `json:"rate"`    // plots a second, over the last few scans
	Silence float64 `json:"silence"` // s since its last plot
	Delay   float64 `json:"delay"`   // s by which its plots lag the newest of any sensor

	DetectionRate float64 `json:"detection_rate"` // share of confirmed tracks in cover seen each scan
	FalsePlots    float64 `json:"false_plots"`    // plots a scan that no track explains
	MeanNIS       float64 `json:"mean_nis"`       // near 2 if the noise is right

	SigmaRange   float64 `json:"sigma_range"`   // m; for a position sensor, on each axis
	SigmaBearing float64 `json:"sigma_bearing"` // degrees
	RangeBias    float64 `json:"range_bias"`    // m, measured minus true
	BearingBias  float64 `json:"bearing_bias"`  // degrees, measured minus true
	// Standard deviations of the biases; 0 where they are not being estimated.
	RangeBiasSigma   float64 `json:"range_bias_sigma"`
	BearingBiasSigma float64 `json:"bearing_bias_sigma"`

	Kind SensorKind `json:"kind"`
	Scan Scan       `json:"scan,omitempty"` // as stated or found; empty until it is known
	Rest float64    `json:"rest,omitempty"` // s for which it falls silent between spells of work, if it does

	// Detections are the kinds of detection that its plots have stated or implied.
	Detections Flags `json:"detections,omitzero"`

	// Of a radar that moves, whose latest place is Lat, Lon and Height.
	Moving  bool     `json:"moving,omitempty"`
	Speed   Optional `json:"speed,omitzero"`   // m/s over the ground
	Heading Optional `json:"heading,omitzero"` // of the nose or bow if it is given, else of its motion; degrees
	Course  Optional `json:"course,omitzero"`  // of its motion; degrees

	// RangeRate says what its range rates were found to be, if it gives any.
	RangeRate RangeRateVerdict `json:"range_rate,omitempty"`
	// TimeBias is by how many seconds its times are late against position sensors.
	TimeBias float64 `json:"time_bias,omitempty"`
	// Contradicted counts the tracks whose position from this sensor the radars contradict.
	Contradicted int `json:"contradicted,omitempty"`

	OutOfService bool `json:"out_of_service,omitempty"`
	// NoGo says that it is set aside, as it declares itself not released for use.
	NoGo bool `json:"nogo,omitempty"`

	// Warning says what looks wrong, and the likely cause.
	Warning string `json:"warning,omitempty"`
}

// RangeRateVerdict is the result of checking a sensor's range rates against its tracks.
type RangeRateVerdict string

// The verdicts. Range rates are not used until they are checked.
const (
	RatesUnchecked RangeRateVerdict = "unchecked"
	RatesSound     RangeRateVerdict = "sound"
	RatesReversed  RangeRateVerdict = "reversed" // positive towards the radar; they are negated
	RatesFolded    RangeRateVerdict = "folded"   // ambiguous; they are unfolded
	RatesIgnored   RangeRateVerdict = "ignored"  // they do not follow the tracks
)

// Health returns a summary of the picture and of each sensor.
func (t *Tracker) Health() Health {
	e := t.engine
	health := Health{Time: e.clock.Now(), Origin: [2]float64{e.network.Origin.Lat, e.network.Origin.Lon}, Sensors: []SensorHealth{}}
	contradicted := make([]int, len(e.network.Sensors))
	for i := range e.store.Tracks {
		if k := e.store.Tracks[i]; k.Confirmed() {
			if health.Tracks++; k.Contradicted(k.Reported) {
				contradicted[k.Contradiction.Sensor]++
			}
		}
	}
	health.Tentative = len(e.store.Tracks) - health.Tracks
	add := func(s *sensor.Sensor) { health.Sensors = append(health.Sensors, e.healthOf(s, contradicted[s.Index])) }
	for i := range e.config.Sensors {
		add(e.network.Named(e.config.Sensors[i].ID))
	}
	for _, s := range e.network.Sensors {
		if s.Listed == nil && !s.Removed {
			add(s)
		}
	}
	return health
}

func (e *engine) healthOf(s *sensor.Sensor, contradicted int) SensorHealth {
	spec, learned := &s.Spec, s.Summary()
	h := SensorHealth{
		ID: s.ID, Kind: kindOf(spec), Scan: scans[s.Scan()], RangeRate: rateVerdictOf(&s.Rates),
		Lat: spec.Lat, Lon: spec.Lon, Height: s.Height, MaxRange: s.Range(), Period: s.Period,
		Plots: s.Plots, Silence: s.Silence(e.clock.Now()), Delay: s.Delay(), Rest: s.Rest(), OutOfService: spec.OutOfService,
		DetectionRate: learned.DetectionRate, FalsePlots: learned.FalsePlots, MeanNIS: learned.MeanNIS,
		SigmaRange: learned.SigmaRange, SigmaBearing: learned.SigmaBearing,
		RangeBias: spec.RangeBias, BearingBias: spec.BearingBias,
		Contradicted: contradicted, NoGo: s.NoGo, Detections: Flags(s.Detections), Warning: e.diagnose(s, &learned),
	}
	if contradicted > 0 && h.Warning == "" {
		h.Warning = fmt.Sprintf("the radars contradict the positions of %d of its targets: a bad fix, jamming or spoofing", contradicted)
	}
	if s.Started() {
		h.Rate = learned.PlotsPerStep / s.Step()
	}
	if spec.Position {
		h.SigmaBearing = 0
	}
	if s.Moves() {
		e.describePlatform(&h, s)
	}
	bias, variance := e.network.BiasOf(s)
	h.RangeBias, h.BearingBias, h.TimeBias = h.RangeBias+bias.Range, h.BearingBias+bias.Bearing/models.Degree, bias.Time
	h.RangeBiasSigma, h.BearingBiasSigma = math.Sqrt(variance.Range), math.Sqrt(variance.Bearing)/models.Degree
	return h
}

func (e *engine) describePlatform(h *SensorHealth, s *sensor.Sensor) {
	if h.Moving = true; !s.Pose.Placed {
		return
	}
	place := e.network.Plane.Place(s.At)
	vel := place.ToTrue().Apply(s.Velocity).Scale(place.Lift(s.Height))
	h.Lat, h.Lon, h.Speed = place.Lat, place.Lon, Some(math.Sqrt(vel.Dot(vel)))
	h.Course = Some(models.WrapDegrees(math.Atan2(vel.X, vel.Y) / models.Degree))
	if h.Heading = h.Course; s.Pose.Heading.Valid {
		h.Heading = Optional(s.Pose.Heading)
	}
	h.Heading.Value = models.WrapDegrees(h.Heading.Value)
}

func rateVerdictOf(rates *calibrate.RateCheck) RangeRateVerdict {
	switch {
	case !rates.Given:
		return ""
	case rates.Fold > 0:
		return RatesFolded
	case rates.Reversed:
		return RatesReversed
	}
	return [...]RangeRateVerdict{
		calibrate.RatesUnchecked: RatesUnchecked, calibrate.RatesUsable: RatesSound, calibrate.RatesIgnored: RatesIgnored,
	}[rates.Verdict]
}
