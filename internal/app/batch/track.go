package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/immtrack/immtrack/internal/app/retrace"
	"github.com/immtrack/immtrack/internal/format/config"
	"github.com/immtrack/immtrack/tracker"
)

// maxNotices bounds the engine's notices that are printed.
const maxNotices = 50

// engine is a tracker, with or without a witness.
type engine interface {
	Push(tracker.Plot)
	SetSensor(tracker.Sensor) error
	Health() tracker.Health
	Flush()
}

// run is one pass of the tracker over an input.
type run struct {
	in      *Input
	config  *config.Config
	engine  engine
	output  *writer
	encoder *Encoder

	statusAt float64 // time of the plot after which the format last told of the sensors
	unplaced bool    // some report has no real place

	pushed, reports, tracks, notices int
	setAside                         int // of the refused: by sensors that are out of service, which is no fault of the input
	refused                          tally
	stopped                          error // by a refusal, with --strict
}

// Track runs the tracker over the input, and writes the reports to out and a
// summary to standard error. However the input ends, the plots that were read
// are tracked to the end and the output is complete. The witness may be nil.
func Track(in *Input, cfg *config.Config, encoder *Encoder, out io.Writer, witness retrace.Witness) error {
	start := time.Now()
	r := &run{in: in, config: cfg, encoder: encoder}
	var err error
	if handler := (tracker.Handler{Report: func(report tracker.Report) { r.report(&report) }, Refusal: r.refuse, Notice: r.notice}); witness == nil {
		r.engine, err = tracker.New(cfg.Tracker, handler)
	} else {
		r.engine, err = retrace.New(cfg.Tracker, handler, witness)
	}
	if err != nil {
		return err
	}
	r.output = startWriter(out, encoder)
	stopProgress := in.console.showProgress("reading", out, in.recording.Progress)
	err = r.pushAll()
	health := r.engine.Health() // while the sensors are still alive
	r.engine.Flush()
	writeErr := r.output.close()
	stopProgress()
	if writeErr != nil {
		return fmt.Errorf("writing reports: %w", writeErr)
	}
	r.summarize(health, time.Since(start))
	if r.pushed > 0 && r.refused.total == r.pushed && r.setAside == 0 {
		err = cmp.Or(err, errors.New("the tracker refused every plot"))
	}
	return cmp.Or(err, r.stopped)
}

// Retrace is [Track] for the sake of the witness alone.
func Retrace(in *Input, cfg *config.Config, witness retrace.Witness) error {
	return Track(in, cfg, noOutput, io.Discard, witness)
}

var noOutput = &Encoder{append: func(b []byte, _ *tracker.Report) []byte { return b }}

func (r *run) pushAll() error {
	input := startReader(r.in)
	defer input.stop()
	for batch := range input.full {
		if r.pushed == 0 && len(batch.plots) > 0 {
			warnOfMissingSites(r.in, r.config, &batch)
		}
		for _, sensor := range batch.sensors {
			if err := r.engine.SetSensor(sensor); err != nil {
				r.in.console.printf("warning: the recording's description of sensor %q is not used: %v", sensor.ID, err)
			}
		}
		for i := 0; i < len(batch.plots) && r.stopped == nil; i++ {
			r.engine.Push(batch.plots[i])
			if r.pushed++; r.encoder.status != nil {
				r.tellOfSensors(batch.plots[i].Time)
			}
		}
		if errors.Is(batch.err, io.EOF) {
			break
		}
		if err := cmp.Or(r.stopped, batch.err, r.output.err()); err != nil {
			return err
		}
		input.free <- batch.plots
		if len(input.full) == 0 { // a live feed's reports must not wait for more plots
			r.output.flush()
		}
	}
	return nil
}

// tellOfSensors writes the sensors' status every few seconds of the recording.
func (r *run) tellOfSensors(time float64) {
	const interval, jump = 5, 60 // s; s back, after which it is a new stretch and not a late plot
	if time >= r.statusAt+interval || time < r.statusAt-jump {
		health := r.engine.Health()
		health.Time, r.statusAt = cmp.Or(health.Time, time), time // the clock stands until a plot is accepted
		r.output.send(&health)
	}
}

func (r *run) report(report *tracker.Report) {
	r.unplaced = r.unplaced || report.Flags.Has(tracker.FlagNoSite)
	if r.reports++; report.Status == tracker.Dropped {
		r.tracks++
	}
	r.output.add(report)
}

func (r *run) refuse(refusal *tracker.Refusal) {
	r.refused.add(r.in.console, "refused", refusal.Reason, refusal)
	if refusal.Reason == tracker.OutOfService {
		r.setAside++
	} else if r.in.strict && r.stopped == nil && refusal.Reason != tracker.Duplicate {
		r.stopped = fmt.Errorf("stopped by --strict: %w", refusal)
	}
}

func (r *run) notice(n tracker.Notice) {
	if r.notices++; r.notices > maxNotices {
		return
	}
	at := time.Unix(int64(n.Time), 0).UTC().Format(time.RFC3339)
	if n.Sensor != "" {
		at += fmt.Sprintf(": sensor %q", n.Sensor)
	}
	r.in.console.printf("notice: %s: %s", at, n.Message)
}

func (r *run) summarize(health tracker.Health, elapsed time.Duration) {
	c, encoder := r.in.console, r.encoder
	r.in.Summarize()
	if r.refused.total > 0 {
		c.printf("refused %s: %v", counted(r.refused.total, "plot"), &r.refused)
	}
	if r.notices > maxNotices {
		c.printf("%s not shown", counted(r.notices-maxNotices, "more notice"))
	}
	for _, s := range health.Sensors {
		if s.Plots > 0 {
			c.printf("sensor %q: %s, %s", s.ID, counted(int(s.Plots), "plot"), describeSensor(&s))
		}
		if s.Warning != "" {
			c.printf("warning: sensor %q: %s", s.ID, s.Warning)
		}
	}
	if r.unplaced && encoder.unplaced != "" {
		c.printf("warning: the tracks of a sensor without a site have %s, lest a display put them at (0, 0); --config gives its lat and lon", encoder.unplaced)
	}
	if encoder.lost != nil && encoder.lost() > 0 {
		c.printf("warning: %s left out, as the format's track numbers were all in use", counted(int(encoder.lost()), "report"))
	}
	verb := "wrote"
	if encoder == noOutput {
		verb = "made"
	}
	c.printf("%s %s of %s in %.2f s", verb, counted(r.reports, "report"), counted(r.tracks, "track"), elapsed.Seconds())
}
