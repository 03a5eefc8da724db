package gate

import (
	"cmp"
	"math"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Index keeps the reach and the bound of each track, by which the search finds it.
type Index struct {
	Model    *track.Model
	Network  *sensor.Network
	Store    *store.Store
	MaxDelay float64 // s by which a plot may be late
}

// coarseGate is the squared distance allowed by the cheap tests that come
// before the gate. They see only the mixture, whose unlikely modes reach further.
func (x *Index) coarseGate() float64 {
	const wider = 1.5
	return wider * x.Model.Gate
}

// Refresh sets the reach and the bound of a track from its latest estimate.
func (x *Index) Refresh(i int, e *imm.Estimate) {
	k, m := x.Store.Tracks[i], x.Model
	if k.Pos, k.Vel, k.TurnRate = e.Pos, e.Vel, e.TurnRate; len(k.Mixture) == 0 {
		k.Time = k.Latest().Time
	}
	k.PP, k.PV, k.VV = e.PP, e.PV.Add(e.PV.T()).Sym(), e.VV
	if k.TopSpeed = m.SpeedLimit(e.Pos); k.Hits == 1 && k.Identity.Flies() && k.TopSpeed < track.CodedSpeed {
		k.TopSpeed, k.VV = track.CodedSpeed, k.VV.Add(measure.Round(measure.Square(track.CodedSpeed)/x.coarseGate()))
	}
	k.TopSpeed = max(k.TopSpeed, math.Abs(e.Vel.X)+math.Abs(e.Vel.Y))
	k.Growth = min(math.Sqrt(x.coarseGate()*k.VV.Trace()), beyond*k.TopSpeed+math.Abs(e.Vel.X)+math.Abs(e.Vel.Y))

	// A plot without altitude is placed as if at the assumed one.
	k.Slack = 0
	if height := m.HeightOf(k); height != m.AssumedAltitude {
		for _, s := range x.Network.Sensors {
			if s.Spec.Position {
				continue
			}
			d := e.Pos.Sub(s.At)
			lift := math.Abs(measure.Square(height-s.Height) - measure.Square(m.AssumedAltitude-s.Height))
			k.Slack = max(k.Slack, lift/math.Sqrt(d.Dot(d)+lift+1))
		}
	}
	k.Radius = math.Sqrt(x.coarseGate()*k.PP.Trace()) + k.Slack
	const cell = 3 // standard deviations of range, within which an object is a point
	if k.Echoes, k.MaxSize = 0, k.Size(); k.MaxSize > cell*x.Network.Sensors[k.Birth.Sensor].Stated.SigmaRange {
		k.Echoes = k.EchoReach()
	}
	x.Widen(i, k.Time)
}

// Widen sets the bound of a track that a sensor has looked for at a time, to last
// beyond the next look.
func (x *Index) Widen(i int, time float64) {
	k, slowest, unknown := x.Store.Tracks[i], 0.0, 0.0
	for holder := range k.Holders() {
		if s := x.Network.Sensors[holder.Sensor]; holder.Interval > 0 || !s.Spec.Position {
			slowest = max(slowest, s.Revisit(holder.Interval))
		} else { // after one position there is no telling, and any other holder looks sooner
			unknown = s.Revisit(0)
		}
	}
	lasts := math.Abs(time-k.Time) + 2*(cmp.Or(slowest, unknown)+x.MaxDelay)
	speed := k.TopSpeed + math.Abs(k.Vel.X) + math.Abs(k.Vel.Y)
	x.Store.Bounds[i] = store.Bound{X: float32(k.Pos.X), Y: float32(k.Pos.Y), Radius: float32(k.Radius + k.Echoes + speed*lasts)}
}

// beyond is how many times its top speed a target may seem to go.
const beyond = 1.3
