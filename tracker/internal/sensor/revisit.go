package sensor

import (
	"cmp"
	"math"

	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/scan"
	"github.com/immtrack/immtrack/tracker/internal/timebase"
)

const (
	assumedPeriod = 4 // s, until the plots show it
	// unevenLooks is how many times a period a radar may look at a target, if it
	// is said to do so unevenly and its plots have not yet shown how.
	unevenLooks = 16

	// A target reports its position at most every half second, and several
	// receivers may hear it within positionSoonest.
	positionSoonest = 0.2 // s
	// A report is overdue after so many times the longest recent interval.
	intervalSlack = 1.5
	// A position sensor's period is its longest recent pause, and at least a second.
	shortestPause, pauseMemory = 1, 600 // s
)

// LongestInterval is the most seconds between a target's positions. A ship at rest sends one in three minutes.
const LongestInterval = 200

// Revisit returns the seconds within which the sensor should see a target
// again, whose plots have lately come at an interval; 0 if that is not known.
func (s *Sensor) Revisit(interval float64) float64 {
	switch {
	case !s.Spec.Position:
		return s.Period
	case interval == 0:
		return LongestInterval
	}
	return intervalSlack * max(interval, cmp.Or(s.Spec.Period, shortestPause))
}

// Stride returns the area, in m², that a new track can reach in one scan.
func (s *Sensor) Stride() float64 { return math.Pi * measure.Square(s.network.MaxSpeed*s.Period) }

// Scan returns the kind of the sensor's pattern, as stated or else as found.
func (s *Sensor) Scan() scan.Kind {
	if s.Spec.Position {
		return scan.Irregular
	}
	return cmp.Or(s.Spec.Scan, s.learner.Pattern().Kind)
}

// Uneven reports whether the sensor has no fixed time between its looks at a target.
func (s *Sensor) Uneven() bool { return s.Soonest < s.Period/2 }

// Looks returns how many times a period a radar may see one target: twice if it sweeps to and fro.
func (s *Sensor) Looks() float64 {
	if !s.Uneven() || s.Sparse {
		return 1
	}
	if s.Scan() == scan.Sector {
		return 2
	}
	return s.Period / (2 * s.Soonest)
}

// Observed returns the pattern that its plots show, and whether that is sure.
func (s *Sensor) Observed() (scan.Pattern, bool) { return s.learner.Pattern(), s.learner.Sure() }

// learnPattern takes the next plot.
func (s *Sensor) learnPattern(p *measure.Plot) {
	if s.Spec.Position {
		pause := min(p.Time-s.lastPlot, LongestInterval)
		if s.Plots > 1 && pause > 0 {
			s.Period = max(s.Period*(1-pause/pauseMemory), pause, shortestPause)
		}
		s.lastPlot = max(s.lastPlot, p.Time)
		return
	}
	scale := scan.Scale{
		MaxSpeed:   s.network.MaxSpeed + math.Abs(s.Velocity.X) + math.Abs(s.Velocity.Y),
		SigmaRange: s.Spec.SigmaRange, SigmaBearing: s.Spec.SigmaBearing,
	}
	if s.learner.Add(p.Time, p.Range, p.Bearing, &scale) {
		s.setPattern()
	}
}

// setPattern sets the period and the soonest revisit from what is stated and learned.
func (s *Sensor) setPattern() {
	if s.Sparse = s.Spec.Position; s.Sparse {
		s.Period, s.Soonest = max(s.Period, shortestPause), positionSoonest
	} else {
		s.setScan()
	}
	if s.relook.gap > 0 {
		s.Soonest = min(max(s.relook.gap/2, s.Period/timebase.MostLooks), s.Soonest)
	}
}

func (s *Sensor) setScan() {
	found := s.learner.Pattern()
	if s.Period = s.Spec.Period; s.Period == 0 || s.PeriodIsWrong() && s.learner.Evident() {
		s.Period = min(max(cmp.Or(found.Period, assumedPeriod), timebase.MinPeriod), timebase.MaxPeriod)
	}
	s.Soonest = s.Period / 2
	switch uneven := func(k scan.Kind) bool { return k == scan.Sector || k == scan.Irregular }; {
	case uneven(s.Scan()) && uneven(found.Kind):
		s.Soonest = min(max(found.Soonest, s.Period/timebase.MostLooks), s.Soonest)
	case uneven(s.Scan()):
		s.Soonest = s.Period / unevenLooks
	}
}

// PeriodIsWrong reports whether the plots surely show another period than the stated one.
func (s *Sensor) PeriodIsWrong() bool {
	const tolerance = 0.2 // share
	return s.Spec.Period > 0 && s.learner.Sure() && math.Abs(s.learner.Pattern().Period/s.Spec.Period-1) > tolerance
}
