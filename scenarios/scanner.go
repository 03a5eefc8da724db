package scenarios

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/immtrack/immtrack/models"
)

// scanner simulates one radar, a scan at a time. Its times are seconds since
// the start of the scenario.
type scanner struct {
	*Radar
	sim    *Simulation
	index  int
	fleet  *fleet
	random *rand.Rand

	phase float64   // when the beam first points north, at or before 0
	scans int       // done so far
	due   []float64 // for each slot, about when the beam will next reach it

	echoes   []echo      // found but not yet measured
	outbox   []Detection // in order of arrival
	sent     int         // how many of the outbox have been taken
	complete float64     // Unix time before which no further plot will arrive
}

// echo is a target in the beam.
type echo struct {
	look
	time   float64
	target *target
	merged int // how many other targets it stands for; -1 once merged into another
}

func (sim *Simulation) newScanner(i int) *scanner {
	s := &scanner{
		Radar: &sim.scenario.Radars[i], sim: sim, index: i, fleet: sim.newFleet(),
		random: newRandom(sim.scenario.Seed, "radar", uint64(i)), due: make([]float64, len(sim.slots)),
	}
	s.phase = -s.Period * s.random.Float64()
	return s
}

// fill scans until a plot is ready, and reports whether there is one.
func (s *scanner) fill() bool {
	for s.sent == len(s.outbox) || s.peek().Arrival >= s.complete {
		start := s.phase + float64(s.scans)*s.Period
		if start > s.sim.scenario.Duration {
			break
		}
		s.scan(start, start+s.Period)
	}
	return s.sent < len(s.outbox)
}

func (s *scanner) peek() *Detection { return &s.outbox[s.sent] }

func (s *scanner) pop() Detection {
	s.sent++
	return s.outbox[s.sent-1]
}

func (s *scanner) scan(start, end float64) {
	s.outbox, s.sent = slices.Delete(s.outbox, 0, s.sent), 0
	for i := range s.due {
		s.illuminate(i, start, end)
	}
	slices.SortFunc(s.echoes, func(a, b echo) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return cmp.Compare(a.bearing, b.bearing)
	})
	s.outbox = slices.Grow(s.outbox, len(s.echoes))
	done := 0
	for ; done < len(s.echoes) && s.echoes[done].time < end; done++ {
		if e := &s.echoes[done]; e.merged >= 0 {
			s.merge(e, s.echoes[done+1:])
			s.measure(e)
		}
	}
	s.echoes = slices.Delete(s.echoes, 0, done)
	s.addFalsePlots(start)
	slices.SortFunc(s.outbox, func(a, b Detection) int { return cmp.Compare(a.Arrival, b.Arrival) })
	s.scans++
	s.complete = s.sim.scenario.Start + end + s.Delay - timeStep
}

// illuminate finds the passes of the beam over slot i that may fall before end.
func (s *scanner) illuminate(i int, start, end float64) {
	if s.Frame {
		s.detect(s.echoAt(i, start))
		return
	}
	for s.due[i] < end+s.Period/2 {
		e := s.pass(i, s.due[i])
		s.due[i] = e.time + s.Period
		s.detect(e)
	}
}

// pass finds when the beam meets the target, within half a scan of a guess.
// The beam turns much faster than the target's bearing, except right overhead,
// so a few steps settle it.
func (s *scanner) pass(i int, guess float64) echo {
	e := s.echoAt(i, guess)
	for step := 0; step < 4 && e.target != nil; step++ {
		wait := models.TurnDegrees(360*(e.time-s.phase)/s.Period, e.bearing) / 360 * s.Period
		if math.Abs(wait) < timeStep {
			break
		}
		e = s.echoAt(i, min(max(e.time+wait, guess-s.Period/2+timeStep), guess+s.Period/2))
	}
	return e
}

func (s *scanner) echoAt(i int, time float64) echo {
	e := echo{time: roundTo(time, timeStep)}
	if e.target = s.fleet.at(i, e.time); e.target != nil {
		state := e.target.path.At(e.time - e.target.born)
		e.look = s.sim.look(s.index, &state)
	}
	return e
}

func (s *scanner) sees(l look, time float64) bool {
	return time >= 0 && time <= s.sim.scenario.Duration && s.covers(l, time)
}

func (s *scanner) detect(e echo) {
	if e.target == nil || !s.sees(e.look, e.time) {
		return
	}
	pd := s.Pd
	if left := s.MaxRange - e.slant; left < s.Fade {
		pd *= left / s.Fade
	}
	if s.random.Float64() < pd {
		s.echoes = append(s.echoes, e)
	}
}

// merge moves e to the centre of the later echoes in its resolution cell.
func (s *scanner) merge(e *echo, later []echo) {
	if s.Resolution.Range == 0 {
		return
	}
	first := e.look
	for _, neighbours := range s.neighbours(e, later) {
		for i := range neighbours {
			other := &neighbours[i]
			if other.merged < 0 || math.Abs(other.slant-first.slant) >= s.Resolution.Range ||
				math.Abs(models.TurnDegrees(first.bearing, other.bearing)) >= s.Resolution.Bearing {
				continue
			}
			e.merged, other.merged = e.merged+1, -1
			weight := 1 / float64(e.merged+1)
			e.slant += weight * (other.slant - e.slant)
			e.bearing += weight * models.TurnDegrees(e.bearing, other.bearing)
			if s.random.Float64() < weight {
				e.target = other.target // whose reply is decoded is a matter of chance
			}
		}
	}
}

// neighbours returns the later echoes that are near enough in bearing to merge
// with e. In a frame, which is in order of bearing, some may lie across north.
func (s *scanner) neighbours(e *echo, later []echo) [2][]echo {
	width := s.Resolution.Bearing
	if !s.Frame {
		until := e.time + width/360*s.Period + 2*timeStep
		return [2][]echo{later[:sort.Search(len(later), func(i int) bool { return later[i].time > until })]}
	}
	beyond := func(bearing float64) int {
		return sort.Search(len(later), func(i int) bool { return later[i].bearing > bearing })
	}
	return [2][]echo{later[:beyond(e.bearing+width)], later[beyond(e.bearing+360-width):]}
}
