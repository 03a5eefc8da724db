package tracker

// Status is the standing of a track in a [Report].
type Status string

// A track is tentative, and unreported, until it is confirmed.
const (
	Confirmed Status = "confirmed" // the track took a plot
	Coasting  Status = "coasting"  // it missed a scan; the state is a prediction
	Dropped   Status = "dropped"   // its last report
)

// Report is the whole state of one track at one time.
type Report struct {
	Track  uint64  `json:"track"` // positive, and never used again
	Time   float64 `json:"time"`  // Unix seconds; never goes back within a track
	Status Status  `json:"status"`
	Plot   string  `json:"plot,omitempty"`   // ID of the plot taken, unless it may well be a neighbour's
	Sensor string  `json:"sensor,omitempty"` // sensor of the plot taken

	Lat float64 `json:"lat"` // degrees, WGS-84
	Lon float64 `json:"lon"`
	X   float64 `json:"x"` // m, in the system plane around the first sensor
	Y   float64 `json:"y"`
	VX  float64 `json:"vx"` // m/s, in the system plane
	VY  float64 `json:"vy"`

	Speed    float64 `json:"speed"`     // m/s, level and true at the target
	Heading  float64 `json:"heading"`   // degrees clockwise from true north
	TurnRate float64 `json:"turn_rate"` // degrees/s, positive to the right

	// Cov is the position covariance in m²: east-east, east-north, north-north.
	Cov   [3]float64 `json:"cov"`
	Modes Modes      `json:"modes"`

	Altitude  Optional `json:"altitude,omitzero"`   // m
	ClimbRate Optional `json:"climb_rate,omitzero"` // m/s; absent while the altitude is stale
	Squawk    string   `json:"squawk,omitempty"`
	Address   string   `json:"address,omitempty"`
	Callsign  string   `json:"callsign,omitempty"`

	// Innovation is zero unless the track took a plot.
	Innovation Innovation `json:"innovation,omitzero"`

	MMSI string `json:"mmsi,omitempty"`
	// Sensors are those that hold the track, by having seen it lately.
	Sensors SensorSet `json:"sensors,omitzero"`
	// Contradicted says that the target reports a position which the radars do
	// not bear out. The track stays with the radars.
	Contradicted bool  `json:"contradicted,omitempty"`
	Flags        Flags `json:"flags,omitzero"`
	// Continues is the number of a dropped track that this one is judged to be, or 0.
	Continues uint64 `json:"continues,omitempty"`
	// AltitudeAge is the seconds since the last plot that gave an altitude.
	AltitudeAge Optional `json:"altitude_age,omitzero"`

	// VelocityCov is the velocity covariance in m²/s², laid out as Cov is.
	VelocityCov [3]float64 `json:"velocity_cov,omitzero"`
	// Measured is no part of the messages.
	Measured Measured `json:"-"`
	// Existence is the probability that the target exists.
	Existence float64 `json:"existence,omitzero"`
}

// Modes holds the probability of each kind of motion. They sum to 1. Modes of
// the bank that share a model are added together.
type Modes struct {
	CV float64 `json:"cv"` // constant velocity
	CA float64 `json:"ca"` // constant acceleration
	CT float64 `json:"ct"` // coordinated turn
}

// Innovation is how far a plot lay from where its track expected it. For a
// position, Range is the whole distance and Bearing is 0.
type Innovation struct {
	Range   float64 `json:"range"`   // m
	Bearing float64 `json:"bearing"` // degrees
	// NIS is the squared Mahalanobis distance; its mean is 2 in an honest filter.
	NIS float64 `json:"nis"`
}
