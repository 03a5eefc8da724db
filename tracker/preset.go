package tracker

import (
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/internal/setting"
	"github.com/immtrack/immtrack/models"
)

// Preset names a kind of target.
type Preset string

// The presets.
const (
	Civil   Preset = "civil"   // airliners and general aviation
	Agile   Preset = "agile"   // aircraft that pull up to 7 g
	Surface Preset = "surface" // ships, vehicles, and aircraft on the ground up to take-off
	Mixed   Preset = "mixed"   // all of these and drones, in one picture
)

// Presets returns the known presets.
func Presets() []Preset { return []Preset{Civil, Agile, Surface, Mixed} }

// Config returns the settings for this kind of target and these sensors.
// An unknown preset gives a config that [Config.Validate] refuses by name.
func (p Preset) Config(sensors ...Sensor) Config {
	c := Config{
		Sensors:         sensors,
		Motion:          imm.Config{MarkovStep: 1, Unscented: imm.Unscented{Alpha: 0.5, Beta: 2}},
		AssumedAltitude: 3000,
		Gate:            0.9999,
		Confirm:         ConfirmRule{Score: 4},
		Drop:            DropRule{Unseen: 180},
		Hypotheses:      3,
		MaxDelay:        5,
		SelfCalibrate:   true,
		EstimateBias:    true,
		MaxTracks:       200_000,
	}
	// Each bank starts with a cv, a ca and a ct. A fourth mode has an agility of
	// its own, and each track's plots say which it needs.
	switch p {
	case Civil:
		c.MaxSpeed = 350
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.027, MeanTime: 400},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.08, Onset: 0.56, Drift: 0.0012, MeanTime: 22},
			// Rolling in and out and being vectored, and then a steady turn.
			{Model: models.CT, Filter: imm.EKF, Noise: 3, Onset: 7.5, Drift: 0.15, Jitter: 14, Damping: 0.06, MeanTime: 64},
			{Model: models.CT, Filter: imm.EKF, Noise: 0.02, Onset: 3.7, Drift: 0.002, Jitter: 0.08, MeanTime: 43},
		}
	case Agile:
		c.MaxSpeed = 700
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.012, MeanTime: 120},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.1, Onset: 12, Drift: 2, MeanTime: 11},
			{Model: models.CT, Filter: imm.EKF, Noise: 10, Onset: 40, Drift: 12, MeanTime: 30},
		}
	case Surface:
		c.MaxSpeed = 100 // an airliner as it lands
		c.AssumedAltitude = 0
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.002, MeanTime: 240},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.02, Onset: 0.8, Drift: 0.005, MeanTime: 20},
			{Model: models.CT, Filter: imm.EKF, Noise: 0.15, Onset: 0.85, Drift: 0.008, Jitter: 0.1, MeanTime: 30},
			// Full thrust, hard braking, or an echo that moves along the hull.
			{Model: models.CA, Filter: imm.EKF, Noise: 2, Onset: 2, Drift: 0.1, MeanTime: 3},
		}
	case Mixed:
		c.MaxSpeed, c.SlowSpeed = 700, 30
		c.AssumedAltitude = 0 // a ship put aloft has no place, but an aircraft put low is only a little off
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.003, MeanTime: 270},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.04, Onset: 4.5, Drift: 0.003, MeanTime: 16},
			// The turns of fighters and drones, and those of airliners and ships.
			{Model: models.CT, Filter: imm.EKF, Noise: 6, Onset: 60, Drift: 9, Jitter: 10, MeanTime: 60},
			{Model: models.CT, Filter: imm.EKF, Noise: 0.16, Onset: 2.8, Drift: 0.005, Jitter: 0.8, MeanTime: 44},
		}
	default:
		c.unknownPreset = setting.NotOneOf("targets", p, Presets())
	}
	return c
}

// motion returns the bank to run. A Markov matrix that has no row for a preset's
// fourth mode was written for its first three, which make a bank by themselves.
func (c *Config) motion() imm.Config {
	const fourth = 3
	motion := c.Motion
	if len(motion.Modes) <= fourth || len(motion.Markov) != len(motion.Modes)-1 {
		return motion
	}
	given := motion.Modes[fourth]
	given.Filter = imm.EKF
	if slices.ContainsFunc(Presets(), func(p Preset) bool { return slices.Index(p.Config().Motion.Modes, given) == fourth }) {
		motion.Modes = slices.Concat(motion.Modes[:fourth], motion.Modes[fourth+1:])
	}
	return motion
}

func (c *Config) validateMotion() error {
	if c.unknownPreset != nil && len(c.Motion.Modes) == 0 {
		return c.unknownPreset
	}
	motion := c.motion()
	return motion.Validate()
}

// hasPresetMotion reports whether the bank is a preset's, with any filters. One that a user has set is not scaled.
func (c *Config) hasPresetMotion() bool {
	return c.Motion.Markov == nil && slices.ContainsFunc(Presets(), func(p Preset) bool {
		return slices.EqualFunc(p.Config().Motion.Modes, c.Motion.Modes, func(preset, given imm.Mode) bool {
			preset.Filter = given.Filter
			return preset == given
		})
	})
}
