package tracker

import (
	"errors"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// Errors of [Tracker.UnmarshalBinary].
var (
	ErrDamagedState  = errors.New("saved state is damaged")
	ErrNewerState    = errors.New("saved state is from a newer version")
	ErrConfigChanged = errors.New("saved state is from another config")
)

// AppendBinary appends the tracker's whole state to b, in a versioned format.
// A tracker that smooths cannot be saved.
func (t *Tracker) AppendBinary(b []byte) ([]byte, error) {
	e := t.engine
	if e.config.Smooth {
		return b, errors.New("a tracker that smooths cannot be saved")
	}
	modes := e.config.models()
	return snapshot.Seal(b, e.config.digest(modes), func(c *snapshot.Codec) { e.walk(c, &modes) }), nil
}

// UnmarshalBinary replaces the state with one from [Tracker.AppendBinary].
// The tracker then gives the reports that the saved one would have given. On
// an error the tracker is unchanged.
//
// The two configs must describe the same sensors. Other settings may differ, and
// hold from then on; with other modes, each track keeps its estimate.
func (t *Tracker) UnmarshalBinary(state []byte) error { return t.load(state, true) }

// Restore is [Tracker.UnmarshalBinary] for a state that was saved under any
// config. The tracker goes on under its own, as after [Tracker.Reconfigure].
func (t *Tracker) Restore(state []byte) error { return t.load(state, false) }

func (t *Tracker) load(state []byte, sameSensors bool) error {
	config := &t.engine.config
	saved, ok := snapshot.Open(state)
	switch {
	case config.Smooth:
		return errors.New("a tracker that smooths cannot be restored")
	case !ok:
		return ErrDamagedState
	case saved.Version > snapshot.Version:
		return fmt.Errorf("%w: format %d, and this program reads up to %d", ErrNewerState, saved.Version, snapshot.Version)
	case saved.Version == 1:
		saved.Body = config.upgrade(saved)
	}
	restored, err := newEngine(*config, t.engine.handler)
	if err != nil {
		return err
	}
	var modes []models.Model
	if !snapshot.Read(saved.Body, max(saved.Version, 2), func(c *snapshot.Codec) { restored.walk(c, &modes) }) || restored.adopt(modes) != nil {
		return ErrDamagedState
	}
	same := saved.Digest == config.digest(modes)
	if sameSensors && !same {
		return fmt.Errorf("%w: its sensors differ", ErrConfigChanged)
	}
	if saved.Version == 1 {
		restored.assumeListed(same)
	}
	if err := restored.applyConfig(); err != nil {
		return err
	}
	t.engine = restored
	return nil
}

// upgrade returns the body of a version 1 state in the current format, or nil.
// Such a state does not name its models: they are the config's own, or those of
// the presets of its day, or at least as many.
func (c *Config) upgrade(saved snapshot.Envelope) []byte {
	usual := []models.Model{models.CV, models.CA, models.CT, models.CT, models.CT, models.CT}
	guesses := [][]models.Model{c.models(), usual[:3]}
	if saved.Digest != c.digest(guesses[0]) {
		slices.Reverse(guesses)
	}
	for count := range usual {
		guesses = append(guesses, usual[:count+1])
	}
	for _, modes := range guesses {
		if body, ok := snapshot.FromVersion1(saved.Body, modes); ok {
			return body
		}
	}
	return nil
}

// assumeListed stands in for the config's sensors, which version 1 did not save.
// Unless they are known to be the same, each was listed as it stands.
func (e *engine) assumeListed(same bool) {
	for _, s := range e.network.Sensors {
		if i := slices.IndexFunc(e.config.Sensors, func(given Sensor) bool { return given.ID == s.ID }); i >= 0 {
			listed := s.Spec
			if same {
				listed = e.config.Sensors[i].spec()
				listed.Scan, listed.Stabilised, listed.ClockOffset, listed.OutOfService = 0, false, 0, false
			}
			s.Listed = &listed
		} else if !same {
			s.Listed = new(s.Spec)
		}
	}
}

func (c *Config) models() (list []models.Model) {
	for _, mode := range c.Motion.Modes {
		list = append(list, mode.Model)
	}
	return list
}

// digest covers the settings that give a state with some modes its meaning. It
// leaves out those that a later version's presets may change, so that states
// outlive upgrades.
func (c *Config) digest(modes []models.Model) uint64 {
	w := snapshot.NewWriter(nil)
	for _, model := range modes {
		w.Strings((*string)(&model))
	}
	for _, s := range c.Sensors {
		spec := s.spec()
		spec.WalkDataSheet(w)
	}
	hash := fnv.New64a()
	hash.Write(w.Bytes())
	return hash.Sum64()
}

// adopt carries the beliefs that were restored with some modes over to the engine's own.
func (e *engine) adopt(modes []models.Model) error {
	if slices.Equal(modes, e.config.models()) {
		return nil
	}
	for i := range e.store.Tracks {
		e.store.Tracks[i].Mixture = nil
		for j, update := range e.store.Tracks[i].History {
			belief := e.model.Bank.NewBelief()
			if err := e.model.Bank.Adopt(belief, update.Belief, modes); err != nil {
				return err
			}
			e.store.Tracks[i].History[j].Belief = belief
		}
	}
	return nil
}

// walk saves the engine with the models of its beliefs, or restores both into
// an engine without sensors.
func (e *engine) walk(c *snapshot.Codec, modes *[]models.Model) {
	snapshot.Slice(c, modes, func(m *models.Model) { c.Strings((*string)(m)) })
	c.Require(len(*modes) > 0 && len(*modes) <= imm.MaxModes)
	e.network.Walk(c, func(spec *sensor.Spec) bool {
		described := sensorOfSpec(spec)
		return described.validate("") == nil
	})
	if c.Reading() {
		for _, s := range e.network.Sensors {
			e.connect(s)
		}
	}
	e.clock.Walk(c)
	e.store.Walk(c, min(len(*modes), imm.MaxModes))
	e.manager.Walk(c)
	e.ladder.Walk(c, &e.model, min(len(*modes), imm.MaxModes))
}
