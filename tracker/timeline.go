package tracker

import (
	"math"

	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// Each sensor's plots are assigned in a window that slides by one step at a
// time. A window is two steps long: the plots of the older step are decided,
// and those of the newer one take part only so that rivals are not cut apart.
// Steps depend on the plots' times alone, not on when the clock is advanced.
const stepsPerScan = 16

// timeline is where a sensor stands in time.
type timeline struct {
	started bool    // it has sent a plot
	edge    float64 // plots before this time are decided
	newest  float64 // time of its newest plot
	behind  float64 // s by which that plot trailed all others when it came
	lag     float64 // the most that its plots have lately trailed the clock
	offset  float64 // s added to its times, if its clock is wrong
	awake   float64 // scans since it started, or came back from a silence
	strays  run     // its latest plots, if they are out of step with the clock
}

func (s *sensor) step() float64 { return s.period / stepsPerScan }

// silent reports whether the sensor has sent nothing for a whole scan.
func (s *sensor) silent() bool { return !s.started || s.edge-s.newest > s.period }

// accept puts a plot whose time is believed into its sensor's window.
func (t *Tracker) accept(s *sensor, p *Plot, time float64) {
	if t.seen.repeats(s, p, time > s.newest) {
		t.refuse(p.refuse(Duplicate, "sensor %q sent it before", s.ID))
		return
	}
	s.lag = max(s.lag, min(t.clock.now-time, t.config.MaxDelay+s.period))
	t.runUntil(time)
	t.clock.newest = max(t.clock.newest, time)
	t.clock.now = t.clock.newest

	if !s.started || time-s.newest > absentScans*s.period {
		s.wake()
	}
	if !s.started || time > s.newest {
		s.newest, s.behind = time, t.clock.newest-time
	}
	if !s.started || s.edge > s.newest+s.period {
		s.started, s.edge = true, s.newest
	}
	t.runUntil(t.clock.now)
	t.enqueue(s, p, time)
}

// absentScans is how long a sensor must be silent before what it then sees is
// taken to be new, as at the start.
const absentScans = 5

// runUntil advances the clock to a time, and makes every step that is due.
func (t *Tracker) runUntil(time float64) {
	t.clock.now = max(t.clock.now, time)
	for {
		var next *sensor
		earliest := math.Inf(1)
		for _, s := range t.sensors {
			if due := s.edge + 2*s.step() + s.behind; s.started && due < earliest {
				next, earliest = s, due
			}
		}
		if earliest > t.clock.now {
			return
		}
		if t.idle() && next.edge-next.newest > absentScans*next.period {
			next.started = false // rather than step through an empty sky
			continue
		}
		t.step(next)
		if len(t.window.entries) > len(t.seen)/32 { // a large step has pushed it out of the cache
			cache.Fetch(&t.seen)
		}
	}
}

// runOut advances the clock until nothing is left. Every track ends at the
// latest when it has coasted for as long as it may in a blind zone.
func (t *Tracker) runOut() {
	for !t.idle() {
		shortest := float64(maxPeriod)
		for _, s := range t.sensors {
			shortest = min(shortest, s.period)
		}
		t.runUntil(t.clock.now + shortest)
	}
}

// idle reports whether there is no track and no plot in any window.
func (t *Tracker) idle() bool {
	for _, s := range t.sensors {
		if len(s.pending) > 0 {
			return false
		}
	}
	return len(t.tracks) == 0
}

// missHorizon returns the time up to which a beam that brought no plot counts
// as a miss. It waits a little, as a target that moves round the radar is met
// earlier or later, and as long again as the sensor's plots may be on the way.
func (s *sensor) missHorizon() float64 {
	onTheWay := min(s.lag-s.behind, s.edge+s.step()-s.newest)
	return s.edge - 2*s.step() - max(onTheWay, 0)
}
