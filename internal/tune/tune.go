// Package tune learns a config from a recording, without truth.
//
// The tracker sorts the plots into tracks, a few times over, each time with the
// noise that the last pass showed. Period, range, Pd and false plots are then
// counted, biases come from the tracker's own filter, and noise and motion are
// fitted to the tracks' plots by maximum likelihood.
package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/immtrack/immtrack/internal/config"
	"github.com/immtrack/immtrack/tracker"
)

// fewestPlots is how many plots on tracks it takes to learn about a sensor.
// They give its noise to about 10%.
const fewestPlots = 100

// ErrTooLittle is the error of a recording from which nothing can be learned.
var ErrTooLittle = errors.New("too little data to tune")

// Stages is the number of times that [Tune] reports progress.
const Stages = 6

// tuner is the state of one tuning.
type tuner struct {
	recording *Recording
	stated    []tracker.Sensor // as the config and the recording describe them
	found     []evidence       // of each sensor, by the latest pass
	Result
}

// Tune learns from a recording. Given is the user's config file, or the zero
// Node; what it says stands unless it is learned. Progress is called after each stage.
func Tune(ctx context.Context, recording *Recording, given config.Node, progress func()) (*Result, error) {
	t := &tuner{recording: recording}
	for _, stage := range [Stages]func(context.Context) error{
		func(ctx context.Context) error { return t.explore(ctx, given) },
		func(context.Context) error { return t.settlePreset(given) },
		t.settleNoise, t.surveySensors, t.learnMotion, t.learnNoise,
	} {
		if err := stage(ctx); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		progress()
	}
	t.conclude()
	return &t.Result, t.Config.Tracker.Validate()
}

// explore tracks with the most lenient preset, and with no trust in a stated
// period or range. Where few plots end on tracks, the noise may be too far above
// the stated one for any track to form, so it tries with more.
func (t *tuner) explore(ctx context.Context, given config.Node) (err error) {
	if t.Config, err = given.Config(tracker.Agile); err != nil {
		return err
	}
	t.recording.enrol(t.Config)
	sensors := t.Config.Tracker.Sensors
	t.stated = slices.Clone(sensors)
	t.Config.Tracker.SelfCalibrate = true
	for i := range sensors {
		sensors[i].Period, sensors[i].MaxRange = 0, 0
		t.sensorNotes = append(t.sensorNotes, notes{})
	}
	if t.found, err = t.recording.track(ctx, t.Config); err != nil {
		return err
	}
	poor := func(e evidence) bool { return e.held() < len(e.plots)*3/4 }
	usual := tracker.NewSensor("")
	for _, factor := range []float64{1, 5, 25} {
		tried := false
		for i, e := range t.found {
			if poor(e) && (factor*usual.SigmaRange > t.stated[i].SigmaRange || factor*usual.SigmaBearing > t.stated[i].SigmaBearing) {
				setNoise(&sensors[i], noise{factor * usual.SigmaRange, factor * usual.SigmaBearing})
				tried = true
			}
		}
		if !tried {
			continue
		}
		again, err := t.recording.track(ctx, t.Config)
		if err != nil {
			return err
		}
		for i := range again {
			if again[i].held() > t.found[i].held()*5/4 {
				t.found[i] = again[i]
			}
		}
	}
	return t.checkEnough()
}

// settlePreset chooses the kind of target unless it is given, and starts the
// config afresh from it.
func (t *tuner) settlePreset(given config.Node) (err error) {
	preset := t.Config.Targets
	if !given.At("targets").Present() {
		s := t.motionSample()
		preset, t.presetNote = choosePreset(t.found, &s, t.noiseOf)
	}
	if t.Config, err = given.Config(preset); err == nil {
		t.recording.enrol(t.Config)
	}
	return err
}

// settleNoise fits the noise and tracks with it, until the two agree.
func (t *tuner) settleNoise(ctx context.Context) (err error) {
	const maxPasses, agreed = 4, 0.1
	sensors := t.Config.Tracker.Sensors
	for range maxPasses {
		before := slices.Clone(sensors)
		if err := t.learnNoise(ctx); err != nil {
			return err
		}
		change := 0.0
		for i := range sensors {
			if t.enough(i) {
				(&survey{&t.found[i], &sensors[i], notes{}}).all(&t.stated[i])
			}
			change = max(change, math.Abs(math.Log(sensors[i].SigmaRange/before[i].SigmaRange)),
				math.Abs(math.Log(sensors[i].SigmaBearing/before[i].SigmaBearing)))
		}
		if t.found, err = t.recording.track(ctx, t.Config); err != nil || change < agreed {
			break
		}
	}
	return err
}

func (t *tuner) surveySensors(context.Context) error {
	for i := range t.found {
		if sensor := &t.Config.Tracker.Sensors[i]; t.enough(i) {
			(&survey{&t.found[i], sensor, t.sensorNotes[i]}).all(&t.stated[i])
		} else {
			*sensor, t.sensorNotes[i] = t.stated[i], notes{}
			t.warn("sensor %q is not tuned: %s", sensor.ID, t.shortage(i))
		}
	}
	return t.checkEnough()
}

// learnMotion fits the modes under the noise that the tracker will use.
func (t *tuner) learnMotion(ctx context.Context) error {
	s := t.motionSample()
	if s.plots < fewestMotionPlots {
		t.warn("the modes are not tuned: %d plots of moving targets are usable, and it takes %d", s.plots, fewestMotionPlots)
		return nil
	}
	t.modeNotes = fitMotion(ctx, &t.Config.Tracker.Motion, &s, t.noiseOf)
	t.motionNote = fmt.Sprintf("by maximum likelihood, from %d plots in %s of track", s.plots, counted(len(s.runs), "piece"))
	return nil
}

func (t *tuner) learnNoise(ctx context.Context) error {
	settings := &t.Config.Tracker
	for i := range t.found {
		if s := t.noiseSample(i); s.plots >= fewestPlots {
			maps.Copy(t.sensorNotes[i], fitNoise(ctx, &settings.Sensors[i], t.noiseOf(i), &s, settings.Motion))
		}
	}
	return ctx.Err()
}

func (t *tuner) noiseOf(sensor int) noise { return t.found[sensor].inUse() }

// moving returns a sensor's runs, without those of taxiing aircraft, vehicles
// and fixed transponders where the targets fly.
func (t *tuner) moving(sensor int) []run {
	slowest := tracker.Surface.Config().MaxSpeed
	if t.Config.Targets == tracker.Surface {
		slowest = 0
	}
	return t.found[sensor].runs(sensor, &t.stated[sensor], min(slowest, t.Config.Tracker.MaxSpeed/10))
}

func (t *tuner) motionSample() sample {
	var runs []run
	for i := range t.found {
		if t.enough(i) {
			runs = append(runs, t.moving(i)...)
		}
	}
	return newSample(runs, motionPlots, t.Config.Tracker.MaxSpeed)
}

// noiseSample makes do with slow targets if a sensor sees no others.
func (t *tuner) noiseSample(sensor int) sample {
	s := newSample(t.moving(sensor), noisePlots, t.Config.Tracker.MaxSpeed)
	if s.plots < fewestPlots {
		return newSample(t.found[sensor].runs(sensor, &t.stated[sensor], 0), noisePlots, s.maxSpeed)
	}
	return s
}

func (t *tuner) enough(sensor int) bool { return t.noiseSample(sensor).plots >= fewestPlots }

func (t *tuner) shortage(sensor int) string {
	return fmt.Sprintf("%d of its %s can be used, and it takes %d on tracks of %d scans or more",
		t.noiseSample(sensor).plots, counted(len(t.found[sensor].plots), "plot"), fewestPlots, shortestRun)
}

// checkEnough fails unless some sensor can be tuned.
func (t *tuner) checkEnough() error {
	busiest := 0
	for i := range t.found {
		if t.enough(i) {
			return nil
		}
		if len(t.found[i].plots) > len(t.found[busiest].plots) {
			busiest = i
		}
	}
	if len(t.found[busiest].plots) == 0 {
		return fmt.Errorf("%w: no plot is a valid one of the config's sensors", ErrTooLittle)
	}
	return fmt.Errorf("%w: sensor %q: %s", ErrTooLittle, t.stated[busiest].ID, t.shortage(busiest))
}

// conclude says what was read, and what the user has yet to see to.
func (t *tuner) conclude() {
	used := 0
	for i, e := range t.found {
		used += len(e.plots)
		if id := t.stated[i].ID; !t.Config.Placed(id) && len(t.found) > 1 {
			t.warn("sensor %q has no site, so it was tuned alone: add its lat and lon before tracking, and tune again for its biases", id)
		} else if !t.Config.Placed(id) {
			t.sensorNotes[i]["lat"] = "not known: add lat, lon and height, or tracks lie around (0, 0)"
		}
		if e.health.Warning != "" {
			t.warn("sensor %q: %s", e.health.ID, e.health.Warning)
		}
	}
	t.plots = used
	if left := len(t.recording.plots) - used; left > 0 {
		t.warn("left out %s: doubled, out of time, impossible or of a sensor that is not listed", counted(left, "plot"))
	}
	if t.recording.cut {
		t.warn("only the first %d plots were read", MaxPlots)
	}
}
