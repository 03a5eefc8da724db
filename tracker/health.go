package tracker

// Health is a summary of the picture and of each sensor.
type Health struct {
	Time      float64        `json:"time"`      // the tracker's clock, Unix seconds
	Tracks    int            `json:"tracks"`    // confirmed or coasting
	Tentative int            `json:"tentative"` // not yet confirmed
	Sensors   []SensorHealth `json:"sensors"`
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

	SigmaRange   float64 `json:"sigma_range"`   // m
	SigmaBearing float64 `json:"sigma_bearing"` // degrees
	RangeBias    float64 `json:"range_bias"`    // m, measured minus true
	BearingBias  float64 `json:"bearing_bias"`  // degrees, measured minus true
	// Standard deviations of the biases; 0 where they are not being estimated.
	RangeBiasSigma   float64 `json:"range_bias_sigma"`
	BearingBiasSigma float64 `json:"bearing_bias_sigma"`

	// Warning says what looks wrong, and the likely cause.
	Warning string `json:"warning,omitempty"`
}
