package tracker

import (
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
)

// describe fills a report with a track's state at a time.
func (t *Tracker) describe(r *Report, k *track, e *imm.Estimate, time float64) {
	*r = Report{
		Track: k.number, Time: time,
		Squawk: k.identity.squawk.text, Address: k.identity.address.text, Callsign: k.identity.callsign.text,
	}
	k.altitude.describe(r)
	t.describeMotion(r, e)
}

// describeMotion fills the part of a report that comes from the IMM.
func (t *Tracker) describeMotion(r *Report, e *imm.Estimate) {
	height := t.config.AssumedAltitude
	if r.Altitude.Valid {
		height = r.Altitude.Value
	}
	place := t.plane.Place(e.Pos)
	toTrue := place.ToTrue()
	vel := toTrue.Apply(e.Vel)
	cov := toTrue.Mul(e.PP.Mat()).Mul(toTrue.T())

	r.Lat, r.Lon = place.Lat, place.Lon
	r.X, r.Y, r.VX, r.VY = e.Pos.X, e.Pos.Y, e.Vel.X, e.Vel.Y
	r.Speed = math.Sqrt(vel.Dot(vel)) * place.Lift(height)
	r.Heading = models.WrapDegrees(math.Atan2(vel.X, vel.Y) / models.Degree)
	r.TurnRate = e.TurnRate / models.Degree
	r.Cov = [3]float64{cov.XX, cov.XY, cov.YY}
	r.Modes = Modes{CV: e.CV, CA: e.CA, CT: e.CT}
}

// reportMiss publishes a track's predicted state.
func (t *Tracker) reportMiss(k *track, status Status, time float64) {
	k.reported = max(time, k.reported, k.time)
	if !k.confirmed() && !t.config.Smooth {
		return
	}
	var report Report
	estimate := t.crew.lead(t).estimateAt(k, k.reported)
	t.describe(&report, k, &estimate, k.reported)
	report.Status = status
	if t.config.Smooth {
		t.record(k, &report, nil)
	} else {
		t.publish(&report)
	}
}

func (t *Tracker) publish(r *Report) {
	if t.handler.Report != nil {
		t.handler.Report(*r)
	}
}
