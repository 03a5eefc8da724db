package tracker

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/fnv"

	"github.com/immtrack/immtrack/tracker/internal/saved"
)

// A saved state is the magic, a version, a digest of the config, the walk of
// the tracker, and a CRC-32 of all that. A change to any walk needs a new
// version, and a way to read the old one.
const (
	stateMagic   = "IMMT"
	stateVersion = 1
	stateHeader  = len(stateMagic) + 4 + 8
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
	if t.config.Smooth {
		return b, errors.New("a tracker that smooths cannot be saved")
	}
	start := len(b)
	b = binary.LittleEndian.AppendUint32(append(b, stateMagic...), stateVersion)
	c := saved.NewWriter(binary.LittleEndian.AppendUint64(b, t.config.digest()))
	t.walk(c)
	b = c.Bytes()
	return binary.LittleEndian.AppendUint32(b, crc32.ChecksumIEEE(b[start:])), nil
}

// UnmarshalBinary replaces the state with one from [Tracker.AppendBinary].
// The tracker then gives the reports that the saved one would have given. On
// an error the tracker is unchanged.
//
// The two configs must describe the same sensors and the same models in the
// same order. Other settings may differ, and hold from then on.
func (t *Tracker) UnmarshalBinary(state []byte) error {
	end := len(state) - crc32.Size
	if end < stateHeader || string(state[:len(stateMagic)]) != stateMagic ||
		binary.LittleEndian.Uint32(state[end:]) != crc32.ChecksumIEEE(state[:end]) {
		return ErrDamagedState
	}
	if version := binary.LittleEndian.Uint32(state[len(stateMagic):]); version != stateVersion {
		return fmt.Errorf("%w: format %d, and this program reads %d", ErrNewerState, version, stateVersion)
	}
	if binary.LittleEndian.Uint64(state[stateHeader-8:]) != t.config.digest() {
		return fmt.Errorf("%w: its sensors or the models of its modes differ", ErrConfigChanged)
	}
	restored, err := New(t.config, t.handler)
	if err != nil {
		return err
	}
	c := saved.NewReader(state[stateHeader:end])
	if restored.walk(c); c.Failed() || len(c.Bytes()) > 0 {
		return ErrDamagedState
	}
	t.state = restored.state
	return nil
}

// digest covers the settings that give a state its meaning. It leaves out those
// that a later version's presets may change, so that states outlive upgrades.
func (c *Config) digest() uint64 {
	w := saved.NewWriter(nil)
	for _, mode := range c.Motion.Modes {
		w.Strings((*string)(&mode.Model))
	}
	for _, sensor := range c.Sensors {
		sensor.walk(w)
	}
	hash := fnv.New64a()
	hash.Write(w.Bytes())
	return hash.Sum64()
}

func (t *Tracker) walk(c *saved.Codec) {
	count := len(t.sensors)
	c.Index(&count, maxSensors+1)
	c.Require(count >= len(t.sensors))
	for i := 0; i < count && !c.Failed(); i++ {
		if i == len(t.sensors) {
			t.addSensor(NewSensor(soleSensor))
		}
		t.sensors[i].Sensor.walk(c)
		if c.Require(t.sensors[i].validate("") == nil); c.Reading() {
			t.placeSensor(t.sensors[i])
		}
	}
	t.biases.Walk(c)
	t.clock.walk(c, count)
	saved.Sparse(c, t.seen[:], func(hash *uint64) { saved.Ints(c, hash) })
	saved.Ints(c, &t.lastTrack)
	saved.Slice(c, &t.tracks, func(k *track) { k.walk(c, t) })
	saved.Slice(c, &t.bounds, func(b *bound) { c.Float32s(&b.x, &b.y, &b.radius) })
	c.Require(len(t.bounds) == len(t.tracks))
	for _, s := range t.sensors {
		s.walk(c)
		c.Require(len(s.dues) == len(t.tracks) && len(s.passes) == len(t.tracks) && len(s.trails) == len(t.tracks))
	}
}
