package tracker

import (
	"math"
	"slices"
)

// clock is the tracker's time. It follows the plots, but not blindly: a plot
// that is out of step is a suspect until the plots after it show whether it
// was alone, its sensor's clock is wrong, or time has really jumped.
type clock struct {
	running  bool
	now      float64
	newest   float64 // time of the newest plot that was believed
	gap      float64 // s, the longest recent pause between plots
	suspects []suspect
	// The latest run of suspects that agree, with no believed plot among them.
	run run
}

type suspect struct {
	plot    Plot
	sensor  int
	time    float64 // the plot's, plus its sensor's offset
	arrived float64 // the clock's newest when it came
	now     float64 // the clock then
}

// run is a series of plots whose times follow on from each other.
type run struct {
	first, last float64
	count       int
}

func (r *run) extend(time, pause float64) {
	if r.count == 0 || math.Abs(time-r.last) > pause {
		*r = run{first: time}
	}
	r.last = time
	r.count++
}

func (r *run) lasts(seconds float64) bool { return r.count >= 3 && r.last-r.first >= seconds }

const (
	// A plot that is up to this many seconds old is taken to be late. An older
	// one has the wrong time.
	longestLatency = 30
	longestGap     = 3600 // s after which the last plots of a recording are not believed
	maxSuspects    = 500_000
)

// admit decides whether to believe a plot's time.
func (t *Tracker) admit(s *sensor, p *Plot) {
	c := &t.clock
	if !c.running {
		c.running, c.now, c.newest, c.gap = true, p.Time, p.Time, 2*s.period
	}
	if s.offset != 0 && t.inStep(p.Time) {
		t.notify(s.ID, "its clock agrees with the picture again")
		s.offset = 0
	}
	time := p.Time + s.offset
	if !t.inStep(time) {
		t.suspect(s, p, time)
		return
	}
	c.run = run{}
	t.reviewSuspects(time)
	if s.strays.count > 0 {
		t.dismiss(func(x *suspect) bool { return x.sensor == s.index })
	}
	t.believe(s, p, time)
}

func (t *Tracker) believe(s *sensor, p *Plot, time float64) {
	if pause := time - t.clock.newest; pause > 0 {
		const memory = 60 // s
		t.clock.gap = max(t.clock.gap*(1-min(pause/memory, 1)), min(pause, 2*s.period))
	}
	s.strays = run{}
	t.accept(s, p, time)
}

func (t *Tracker) inStep(time float64) bool {
	return time >= t.clock.newest-t.config.MaxDelay && !t.ahead(time, t.clock.now)
}

// ahead reports whether believing a time would make plots that are on time late.
func (t *Tracker) ahead(time, now float64) bool {
	return time > now+max(t.config.MaxDelay, 1)+t.clock.gap
}

// suspect holds a plot that is out of step, and acts if it is one of many.
func (t *Tracker) suspect(s *sensor, p *Plot, time float64) {
	c := &t.clock
	x := suspect{*p, s.index, time, c.newest, c.now}
	late := time < c.newest && time > c.newest-longestLatency
	if late || len(c.suspects) >= maxSuspects {
		t.refuseSuspect(&x)
	} else {
		c.suspects = append(c.suspects, x)
	}

	pause := absentScans*s.period + t.config.MaxDelay
	c.run.extend(time, pause)
	s.strays.extend(time, pause)
	switch {
	case c.run.lasts(s.period) && time > c.newest:
		t.jumpForward(c.run)
	case c.run.lasts(2*s.period + 1):
		t.resynchronise(c.run)
	case !late && s.strays.lasts(3*s.period+2) && c.run.count < s.strays.count:
		t.correctClock(s, time)
	}
}

// jumpForward goes on after a gap, or a step in the clocks. Tracks coast and
// drop on the way.
func (t *Tracker) jumpForward(to run) {
	if gap := to.first - t.clock.now; gap > longestLatency {
		t.notify("", "resynchronised: time jumped %.0f s forward", gap)
	}
	t.release(func(x *suspect) bool {
		return x.time >= t.clock.newest && x.time <= to.last+t.config.MaxDelay
	})
}

// resynchronise starts afresh at the time of a run, since a track's time
// cannot go back.
func (t *Tracker) resynchronise(to run) {
	c := &t.clock
	t.notify("", "resynchronised: time jumped by %+.0f s, and all tracks start again", to.first-c.newest)
	t.dropAll()
	for _, s := range t.sensors {
		s.started, s.lag = false, 0
		s.rhythm.Restart()
	}
	clear(t.seen[:])
	c.now, c.newest = to.first, to.first
	t.release(func(x *suspect) bool {
		return x.time >= to.first-t.config.MaxDelay && x.time <= to.last+t.config.MaxDelay
	})
}

// correctClock deals with a sensor that stays out of step while others go on.
// If most sensors keep its time, the picture changes to that.
func (t *Tracker) correctClock(s *sensor, time float64) {
	c := &t.clock
	offset := math.Inf(-1)
	for _, x := range c.suspects {
		if x.sensor == s.index && x.time >= s.strays.first && x.time <= time {
			offset = max(offset, x.arrived-x.plot.Time)
		}
	}
	const zoneStep = 900 // s: time zones differ by multiples of this
	if whole := math.Round(offset/zoneStep) * zoneStep; math.Abs(offset-whole) < 2 {
		offset = whole
	}
	t.dismiss(func(x *suspect) bool { return x.sensor == s.index })
	s.strays, c.run = run{}, run{}
	if math.IsInf(offset, 0) { // none was held
		return
	}
	if t.outvoted(s, offset) {
		for _, other := range t.sensors {
			other.offset = 0
		}
		t.resynchronise(run{first: c.newest - offset, last: c.newest - offset})
		return
	}
	s.offset = offset
	t.notify(s.ID, "resynchronised: its clock is off by %+.1f s against the other sensors, and is now corrected", -offset)
}

// outvoted reports whether more sensors need an offset like s's than need none.
// A tie goes to the sensors of the picture, unless s is the first and has yet
// to be heard.
func (t *Tracker) outvoted(s *sensor, offset float64) bool {
	votes := 1
	for _, other := range t.sensors {
		switch {
		case other == s || other.silent():
		case other.offset == 0:
			votes--
		case math.Abs(other.offset-offset) < longestLatency:
			votes++
		}
	}
	return votes > 0 || votes == 0 && s.index == 0 && s.plots == 0
}

// reviewSuspects believes those that the clock is about to catch up with, and
// gives up on those that have waited long.
func (t *Tracker) reviewSuspects(now float64) {
	c := &t.clock
	if len(c.suspects) == 0 {
		return
	}
	switch first := &c.suspects[0]; {
	case first.time > c.newest && first.time <= now:
		held := c.suspects
		count := 1
		for count < len(held) && held[count].time > c.newest && held[count].time <= now+t.config.MaxDelay {
			count++
		}
		c.suspects = held[count:]
		for i := range held[:count] {
			t.believe(t.sensors[held[i].sensor], &held[i].plot, held[i].time)
		}
	case now-first.now > 2*absentScans*t.sensors[first.sensor].period+longestLatency:
		old := first.now + 1
		t.dismiss(func(x *suspect) bool { return x.now <= old })
	}
}

// settleSuspects decides all, at the end of the input.
func (t *Tracker) settleSuspects() {
	t.release(func(x *suspect) bool {
		return x.time >= t.clock.newest-t.config.MaxDelay && x.time < t.clock.newest+longestGap
	})
}

// release believes the chosen suspects, in order, and refuses the others.
func (t *Tracker) release(chosen func(*suspect) bool) {
	held := t.clock.suspects
	t.clock.suspects, t.clock.run = nil, run{}
	for i := range held {
		if x := &held[i]; chosen(x) {
			t.believe(t.sensors[x.sensor], &x.plot, x.time)
		} else {
			t.refuseSuspect(x)
		}
	}
}

// dismiss refuses the chosen suspects, and keeps the others.
func (t *Tracker) dismiss(chosen func(*suspect) bool) {
	t.clock.suspects = slices.DeleteFunc(t.clock.suspects, func(x suspect) bool {
		if !chosen(&x) {
			return false
		}
		t.refuseSuspect(&x)
		return true
	})
}

func (t *Tracker) refuseSuspect(x *suspect) {
	if ahead := x.time - x.arrived; ahead > 0 {
		t.refuse(x.plot.refuse(TooEarly, "time %.3f is %.1f s ahead of the other plots", x.plot.Time, ahead))
	} else {
		t.refuse(x.plot.refuse(TooLate, "time %.3f is %.1f s behind the newest plot; max_delay is %g s",
			x.plot.Time, -ahead, t.config.MaxDelay))
	}
}
