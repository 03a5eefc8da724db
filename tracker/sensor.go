package tracker

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/immtrack/immtrack/models"
)

// sensor is a radar at work.
type sensor struct {
	Sensor // as described
	index  int
	site   models.Site
	at     models.Vec // in the plane
	zones  []zone

	timeline
	calibration
	pending []sighting // plots that wait in the window, in order of arrival

	// One of each for every track.
	dues   []float64 // when the beam next crosses it; never, unless the sensor holds it
	passes []pass
	trails []trail
}

var never = math.Inf(1)

// addTrack makes room for a track that the sensor has not seen.
func (s *sensor) addTrack() {
	s.dues, s.passes, s.trails = append(s.dues, never), append(s.passes, pass{last: -never}), append(s.trails, trail{})
}

// bit is the sensor's place in a set of sensors.
func (s *sensor) bit() uint64 { return 1 << s.index }

// soleSensor names the sensor of a feed that neither describes nor names one.
const soleSensor = "radar"

// sensorOf returns the sensor that a plot comes from, or refuses the plot.
func (t *Tracker) sensorOf(p *Plot) *sensor {
	if s := t.sensorNamed(p.Sensor); s != nil {
		return s
	}
	switch {
	case len(t.sensors) == 0:
		return t.addSensor(NewSensor(strings.Clone(cmp.Or(p.Sensor, soleSensor))))
	case p.Sensor != "" && len(t.config.Sensors) == 0:
		t.refuse(p.refuse(UnknownSensor, "sensor %q has no known site, and %q is already tracked: list both under sensors in a config",
			p.Sensor, t.sensors[0].ID))
	case p.Sensor != "":
		t.refuse(p.refuse(UnknownSensor, "sensor %q is not among the config's sensors: %s", p.Sensor, t.sensorNames()))
	case len(t.sensors) > 1:
		t.refuse(p.refuse(UnknownSensor, "it names no sensor, and there are %d", len(t.sensors)))
	default:
		return t.sensors[0]
	}
	return nil
}

// sensorNames lists the first few sensors, for a message.
func (t *Tracker) sensorNames() string {
	const most = 5
	var names []string
	for _, s := range t.sensors[:min(len(t.sensors), most)] {
		names = append(names, strconv.Quote(s.ID))
	}
	if len(t.sensors) > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

func (t *Tracker) sensorNamed(id string) *sensor {
	for _, s := range t.sensors {
		if s.ID == id {
			return s
		}
	}
	return nil
}

func (t *Tracker) addSensor(described Sensor) *sensor {
	s := &sensor{Sensor: described, index: len(t.sensors)}
	for range t.tracks {
		s.addTrack()
	}
	t.sensors = append(t.sensors, s)
	t.biases.AddSensor()
	t.placeSensor(s)
	s.recalibrate(&t.config)
	return s
}

// placeSensor puts a sensor in the plane; the first one carries the plane.
func (t *Tracker) placeSensor(s *sensor) {
	if s.index == 0 {
		t.plane = models.NewPlane(s.Lat, s.Lon)
	}
	s.site = models.NewSite(models.Geodetic{Lat: s.Lat, Lon: s.Lon, Height: s.Height})
	s.at = t.plane.Project(s.Lat, s.Lon)
	s.zones = zonesOf(t.config.Zones, s.ID)
}

func (t *Tracker) redescribe(s *sensor, described Sensor) {
	moved := described.Lat != s.Lat || described.Lon != s.Lon
	if moved && s.index == 0 && !t.idle() {
		t.notify(s.ID, "the site moved to %.5f, %.5f, and with it the system plane: all tracks start again",
			described.Lat, described.Lon)
		t.dropAll()
	}
	if moved || described.RangeBias != s.RangeBias || described.BearingBias != s.BearingBias {
		t.biases.Forget(s.index)
	}
	if described.SigmaRange != s.SigmaRange || described.SigmaBearing != s.SigmaBearing {
		s.forgetNoise()
	}
	s.Sensor = described
	s.recalibrate(&t.config)
	for _, other := range t.sensors {
		if other == s || moved && s.index == 0 {
			t.placeSensor(other)
		}
	}
}
