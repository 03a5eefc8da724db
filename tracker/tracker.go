package tracker

import (
	"fmt"
	"math"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/learn"
)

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
	// Fixed by New.
	config  Config
	handler Handler
	bank    *imm.Bank
	gate    float64 // squared Mahalanobis distance
	agility float64 // m/s², the largest Onset in the bank
	confirm float64 // odds

	state

	// Scratch space of a step.
	window   window
	clusters assoc.Clusters
	crew     crew
	ended    []int // tracks
}

// state is all that a tracker carries from one step to the next.
type state struct {
	clock     clock
	seen      duplicates
	plane     models.Plane
	sensors   []*sensor
	biases    learn.Biases
	tracks    []track
	bounds    []bound // one for each track
	lastTrack uint64
}

// New returns a tracker, or an error that names an impossible setting.
func New(config Config, handler Handler) (*Tracker, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	bank, err := imm.NewBank(config.Motion)
	if err != nil {
		return nil, err
	}
	gate, err := assoc.Gate(config.Gate, 2)
	if err != nil {
		return nil, err
	}
	t := &Tracker{config: config.clone(), handler: handler, bank: bank, gate: gate, confirm: math.Exp(config.Confirm.Score)}
	for _, mode := range config.Motion.Modes {
		t.agility = max(t.agility, math.Sqrt(mode.Noise))
		if mode.Model != models.CV {
			t.agility = max(t.agility, mode.Onset)
		}
	}
	for _, sensor := range config.Sensors {
		t.addSensor(sensor)
	}
	return t, nil
}

// Push takes a plot, in the order of arrival. Its report follows once the
// clock has moved on by at most an eighth of a scan.
func (t *Tracker) Push(plot Plot) {
	if refusal := plot.check(); refusal != nil {
		t.refuse(refusal)
	} else if s := t.sensorOf(&plot); s != nil {
		t.admit(s, &plot)
	}
}

// Advance says that the clock has reached a time, in the plots' own Unix
// seconds, so that held plots come out and tracks coast and drop while no plot
// arrives. It changes no report as long as the next plot is no older than that
// time, and a clock that was advanced too far is set back by the next plot.
func (t *Tracker) Advance(time float64) {
	if t.clock.running && time > t.clock.now {
		time = min(time, 2*maxTime)
		t.reviewSuspects(time)
		t.runUntil(time)
	}
}

// Flush ends the input: it advances the clock until every track has dropped.
func (t *Tracker) Flush() {
	t.settleSuspects()
	t.runOut()
}

// Newest returns the time of the newest plot that was believed, or 0. A caller
// that drives [Tracker.Advance] from a wall clock extrapolates from it. It
// goes back on a resynchronisation.
func (t *Tracker) Newest() float64 { return t.clock.newest }

// SetSensor adds a sensor, or replaces the description of the one with its ID,
// for feeds that announce their own site and period. Moving the first sensor
// moves the system plane, which drops all tracks.
func (t *Tracker) SetSensor(sensor Sensor) error {
	if err := sensor.validate(""); err != nil {
		return err
	}
	s := t.sensorNamed(sensor.ID)
	switch {
	case s != nil:
		t.redescribe(s, sensor)
	case len(t.sensors) < maxSensors:
		t.addSensor(sensor)
	default:
		return fmt.Errorf("sensor %q would be more than the limit of %d", sensor.ID, maxSensors)
	}
	return nil
}

// LastTrack returns the highest track number given out so far.
func (t *Tracker) LastTrack() uint64 { return t.lastTrack }

// SkipTracks makes every new track's number greater than last, for a tracker
// that takes over from one whose state it cannot load.
func (t *Tracker) SkipTracks(last uint64) { t.lastTrack = max(t.lastTrack, last) }

func (t *Tracker) refuse(refusal *Refusal) {
	if t.handler.Refusal != nil {
		t.handler.Refusal(refusal)
	}
}

func (t *Tracker) notify(sensor, format string, args ...any) {
	if t.handler.Notice != nil {
		t.handler.Notice(Notice{Time: t.clock.now, Sensor: sensor, Message: fmt.Sprintf(format, args...)})
	}
}

// clone returns a config that shares no memory with the caller's.
func (c Config) clone() Config {
	c.Sensors, c.Zones = slices.Clone(c.Sensors), slices.Clone(c.Zones)
	for i := range c.Zones {
		c.Zones[i].Area = c.Zones[i].Area.Clone()
	}
	c.Motion.Modes, c.Motion.Markov = slices.Clone(c.Motion.Modes), slices.Clone(c.Motion.Markov)
	for i, row := range c.Motion.Markov {
		c.Motion.Markov[i] = slices.Clone(row)
	}
	return c
}
