package tracker

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// reporter turns estimates into reports. Each worker has one.
type reporter struct {
	network *sensor.Network

	sets   map[string]string // of sensors, packed; tracks share them
	packed []byte
}

// describe fills a report with a track's state at a time.
func (d *reporter) describe(r *Report, k *track.Track, e *imm.Estimate, time float64) {
	codes := k.Identity.Codes()
	*r = Report{Track: k.Number, Time: time, Squawk: codes.Squawk, Address: codes.Address, Callsign: codes.Callsign, MMSI: codes.MMSI}
	r.Continues, r.Contradicted, r.Existence = k.Continues, k.Contradicted(time), 1-1/(1+k.TargetOdds(d.network))
	if k.Names == "" {
		k.Names = d.nameHolders(k)
	}
	r.Sensors = SensorSet{k.Names}
	describeMeasured(r, &k.Measured)
	d.describeState(r, &k.Altitude, e)
}

// nameHolders returns the packed set of the sensors that hold a track.
func (d *reporter) nameHolders(k *track.Track) string {
	const maxSets = 4096
	d.packed = d.packed[:0]
	for holder := range k.Holders() {
		d.packed = appendSensor(d.packed, d.network.Sensors[holder.Sensor].ID)
	}
	set, known := d.sets[string(d.packed)]
	if !known {
		if d.sets == nil || len(d.sets) >= maxSets {
			d.sets = map[string]string{}
		}
		set = string(d.packed)
		d.sets[set] = set
	}
	return set
}

// describeState fills the part of a report that comes from the filters.
func (d *reporter) describeState(r *Report, a *track.Altitude, e *imm.Estimate) {
	height := d.network.AssumedAltitude
	if a.Known() {
		describeAltitude(r, a)
		height = r.Altitude.Value
	}
	place := d.network.Plane.Place(e.Pos)
	toTrue := place.ToTrue()
	vel := toTrue.Apply(e.Vel)

	r.Lat, r.Lon = place.Lat, place.Lon
	r.X, r.Y, r.VX, r.VY = e.Pos.X, e.Pos.Y, e.Vel.X, e.Vel.Y
	r.Speed = math.Sqrt(vel.Dot(vel)) * place.Lift(height)
	r.Heading = models.WrapDegrees(math.Atan2(vel.X, vel.Y) / models.Degree)
	r.TurnRate = e.TurnRate / models.Degree
	r.Cov, r.VelocityCov = turned(e.PP, toTrue), turned(e.VV, toTrue)
	r.Modes = Modes{CV: e.CV, CA: e.CA, CT: e.CT}
}

// turned returns a covariance in other axes, as a report gives it.
func turned(cov models.Sym, to models.Mat) [3]float64 {
	m := to.Mul(cov.Mat()).Mul(to.T())
	if most := 0.999998 * m.XX * m.YY; m.XY*m.XY > most { // rounding must not leave a very thin ellipse without a width
		m.XY = math.Copysign(math.Sqrt(most), m.XY)
	}
	return [3]float64{m.XX, m.XY, m.YY}
}
