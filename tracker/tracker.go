package tracker

import "errors"

// Handler receives what a [Tracker] produces. Its functions are called from
// within the Tracker's methods, on the caller's goroutine, and must not call
// back into the Tracker. Any of them may be nil.
type Handler struct {
	Report func(Report)
	// Refusal is called once for each plot that is not tracked. That may be
	// some plots later: one with a suspect time is held until others bear it
	// out or not.
	Refusal func(*Refusal)
	Notice  func(Notice)
}

// Tracker turns plots into track reports. It is a deterministic function of
// its config and of the calls made to it, and never reads a clock. It is not
// safe for concurrent use.
type Tracker struct {
	config  Config
	handler Handler
}

// New returns a tracker, or an error that names an impossible setting.
func New(config Config, handler Handler) (*Tracker, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	return &Tracker{config: config, handler: handler}, nil
}

// Push takes a plot, in the order of arrival. Its report follows once the
// clock has moved on by at most an eighth of a scan.
func (t *Tracker) Push(plot Plot) {}

// Advance says that the clock has reached a time, in the plots' own Unix
// seconds, so that held plots come out and tracks coast and drop while no plot
// arrives. It changes no report as long as the next plot is no older than that
// time, and a clock that was advanced too far is set back by the next plot.
func (t *Tracker) Advance(time float64) {}

// Flush ends the input: it advances the clock until every track has dropped.
func (t *Tracker) Flush() {}

// Newest returns the time of the newest plot that was believed, or 0. A caller
// that drives [Tracker.Advance] from a wall clock extrapolates from it. It
// goes back on a resynchronisation.
func (t *Tracker) Newest() float64 { return 0 }

// SetSensor adds a sensor, or replaces the description of the one with its ID,
// for feeds that announce their own site and period. Moving the first sensor
// moves the system plane, which drops all tracks.
func (t *Tracker) SetSensor(sensor Sensor) error { return nil }

// Health returns a summary of the picture and of each sensor.
func (t *Tracker) Health() Health { return Health{} }

// AppendBinary appends the tracker's whole state to b, in a versioned format.
func (t *Tracker) AppendBinary(b []byte) ([]byte, error) { return b, nil }

// UnmarshalBinary replaces the state with one from [Tracker.AppendBinary].
// The tracker then gives the reports that the saved one would have given. On
// an error the tracker is unchanged.
func (t *Tracker) UnmarshalBinary(state []byte) error { return nil }

// LastTrack returns the highest track number given out so far.
func (t *Tracker) LastTrack() uint64 { return 0 }

// SkipTracks makes every new track's number greater than last, for a tracker
// that takes over from one whose state it cannot load.
func (t *Tracker) SkipTracks(last uint64) {}

// Errors of [Tracker.UnmarshalBinary].
var (
	ErrDamagedState  = errors.New("saved state is damaged")
	ErrNewerState    = errors.New("saved state is from a newer version")
	ErrConfigChanged = errors.New("saved state is from another config")
)
