package tracker

import (
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// Preset names a kind of target.
type Preset string

// The presets.
const (
	Civil   Preset = "civil"   // airliners and general aviation
	Agile   Preset = "agile"   // aircraft that pull up to 7 g
	Surface Preset = "surface" // ships and vehicles, 0 to 30 m/s
)

// Config returns the settings for this kind of target and these sensors.
// An unknown preset gives a config that [Config.Validate] refuses.
func (p Preset) Config(sensors ...Sensor) Config {
	c := Config{
		Sensors:         sensors,
		Motion:          imm.Config{MarkovStep: 1, Unscented: imm.Unscented{Alpha: 0.5, Beta: 2}},
		AssumedAltitude: 3000,
		Gate:            0.9999,
		Confirm:         ConfirmRule{Score: 4},
		Drop:            DropRule{Misses: 8, Unseen: 60},
		MaxDelay:        5,
		SelfCalibrate:   true,
		EstimateBias:    true,
		MaxTracks:       200_000,
	}
	switch p {
	case Civil:
		c.MaxSpeed = 350
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.022, MeanTime: 300},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.05, Onset: 0.6, Drift: 0.002, MeanTime: 20},
			{Model: models.CT, Filter: imm.EKF, Noise: 3.6, Onset: 3.6, Drift: 0.12, MeanTime: 57},
		}
	case Agile:
		c.MaxSpeed = 700
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.012, MeanTime: 120},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.1, Onset: 12, Drift: 2, MeanTime: 11},
			{Model: models.CT, Filter: imm.EKF, Noise: 10, Onset: 40, Drift: 12, MeanTime: 30},
		}
	case Surface:
		c.MaxSpeed = 35
		c.AssumedAltitude = 0
		c.Drop.Unseen = 180
		c.Motion.Modes = []imm.Mode{
			{Model: models.CV, Filter: imm.EKF, Noise: 0.002, MeanTime: 200},
			{Model: models.CA, Filter: imm.EKF, Noise: 0.05, Onset: 0.7, Drift: 0.01, MeanTime: 15},
			{Model: models.CT, Filter: imm.EKF, Noise: 0.05, Onset: 1, Drift: 0.005, MeanTime: 25},
		}
	}
	return c
}
