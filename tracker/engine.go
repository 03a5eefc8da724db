package tracker

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/manage"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/pool"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/timebase"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/update"
)

// engine joins the parts. The clock drives it, through [timebase.Engine].
type engine struct {
	config  Config
	handler Handler
	model   track.Model

	// All that is carried from one step to the next.
	clock   timebase.Clock
	network sensor.Network
	store   store.Store
	ladder  track.Ladder

	window    gate.Window
	manager   manage.Manager
	registrar update.Registrar
	reporter  *reporter
	smoother  *smoother // nil unless the config asks for it
	pool      *pool.Pool[worker]
	lead      *worker // of the caller's goroutine
	work      work
	overdue   []int        // tracks
	arriving  measure.Plot // kept here so that it is not allocated
}

// newEngine returns one without sensors, for a valid config.
func newEngine(config Config, handler Handler) (*engine, error) {
	bank, err := imm.NewBank(config.Motion)
	if err != nil {
		return nil, err
	}
	chiSquare, err := assoc.Gate(config.Gate, 2)
	if err != nil {
		return nil, err
	}
	e := &engine{config: config, handler: handler}
	e.model = track.Model{
		Bank: bank, Gate: chiSquare, Components: max(config.Hypotheses, 1), Agility: bank.Agility(),
		MaxSpeed: config.MaxSpeed, SlowSpeed: config.SlowSpeed, AssumedAltitude: config.AssumedAltitude,
	}
	if config.SlowSpeed >= config.MaxSpeed {
		e.model.SlowSpeed = 0
	}
	if config.SelfCalibrate && config.hasPresetMotion() {
		e.ladder = track.NewLadder(config.Motion)
	}
	e.store.Arena.Modes = len(config.Motion.Modes)
	e.clock.Engine, e.clock.MaxDelay = e, config.MaxDelay
	e.network.Settings = config.networkSettings()
	e.window.Index = gate.Index{Model: &e.model, Network: &e.network, Store: &e.store, MaxDelay: config.MaxDelay}
	e.manager.Scorer = manage.Scorer{Model: &e.model, Network: &e.network, Store: &e.store, Rules: manage.Rules{
		ConfirmOdds: math.Exp(config.Confirm.Score), M: config.Confirm.M, N: config.Confirm.N,
		Misses: config.Drop.Misses, Unseen: config.Drop.Unseen, MaxTracks: config.MaxTracks,
	}}
	e.registrar = update.Registrar{Model: &e.model, Network: &e.network}
	e.reporter = &reporter{network: &e.network}
	if config.Smooth {
		e.smoother = &smoother{model: &e.model, reporter: e.reporter, publish: e.publish, journals: map[uint64]*journal{}}
	}
	workers := make([]*worker, cmp.Or(config.Workers, runtime.GOMAXPROCS(0)))
	for i := range workers {
		workers[i] = newWorker(&e.window, &e.work, &e.manager.Scorer, &reporter{network: &e.network})
	}
	e.pool, e.lead = pool.New(workers), workers[0]
	return e, nil
}

// addSensor returns a new sensor, or nil if there is no room. It takes the place
// of a removed one that has no plot and no track left, if there is such.
func (e *engine) addSensor(described Sensor) *sensor.Sensor {
	for _, s := range e.network.Sensors {
		if s.Removed && len(s.Pending) == 0 && !slices.ContainsFunc(e.store.Dues[s.Index], func(due float64) bool { return due != store.Never }) {
			e.network.Replace(s, described.spec())
			return s
		}
	}
	if len(e.network.Sensors) >= sensor.MaxSensors {
		return nil
	}
	s := e.network.Add(described.spec())
	e.connect(s)
	return s
}

// connect makes a new sensor of the network known to the other parts.
func (e *engine) connect(s *sensor.Sensor) {
	e.clock.Timelines = append(e.clock.Timelines, &s.Timeline)
	e.store.AddSensor()
}

// Enqueue puts a plot in its sensor's window.
func (e *engine) Enqueue(p *measure.Plot, time float64) {
	const leastRoom = 10_000 // plots
	if s := e.network.Sensors[p.Sensor]; len(s.Pending) < max(2*e.config.MaxTracks, leastRoom) {
		s.Enqueue(p, time)
	} else {
		e.refuse(p, Overload, "sensor %q has %d plots within an eighth of a scan", s.ID, len(s.Pending))
	}
}

// Wake lets a sensor meet its targets anew.
func (e *engine) Wake(index int) { e.network.Sensors[index].Wake() }

// Idle reports whether there is no track and no plot in any window.
func (e *engine) Idle() bool {
	for _, s := range e.network.Sensors {
		if len(s.Pending) > 0 {
			return false
		}
	}
	return len(e.store.Tracks) == 0
}

// Restart ends all tracks, before a jump in time.
func (e *engine) Restart() {
	e.dropAll()
	for _, s := range e.network.Sensors {
		s.Restart()
	}
}

// dropAll decides the plots that wait, and then ends every track.
func (e *engine) dropAll() {
	for _, s := range e.network.Sensors {
		for len(s.Pending) > 0 {
			e.Step(s.Index)
		}
	}
	for i := range e.store.Tracks {
		e.drop(i, e.store.Tracks[i].Time)
	}
	e.store.RemoveEnded()
	e.manager.Forget()
	e.smoother.expire(math.Inf(1))
}

// Refuse tells the handler of a plot that the clock does not believe.
func (e *engine) Refuse(p *measure.Plot, fault timebase.Fault, detail string) {
	reasons := [...]Reason{timebase.Duplicate: Duplicate, timebase.TooLate: TooLate, timebase.TooEarly: TooEarly}
	e.refuse(p, reasons[fault], "%s", detail)
}

func (e *engine) refuseStale(p *measure.Plot, age float64) {
	e.refuse(p, StalePose, "sensor %q moves, and its nearest pose is %.1f s away", e.network.Sensors[p.Sensor].ID, age)
}

func (e *engine) refuse(p *measure.Plot, reason Reason, format string, args ...any) {
	if e.handler.Refusal != nil {
		e.handler.Refusal(&Refusal{reason, p.ID, e.network.Sensors[p.Sensor].ID, fmt.Sprintf(format, args...)})
	}
}

// Notify tells the handler of an event.
func (e *engine) Notify(sensor, message string) {
	if e.handler.Notice != nil {
		e.handler.Notice(Notice{Time: e.clock.Now(), Sensor: sensor, Message: message})
	}
}

func (e *engine) publish(r *Report) {
	if e.handler.Report != nil {
		e.handler.Report(*r)
	}
}
