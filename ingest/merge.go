package ingest

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/immtrack/immtrack/tracker"
)

// witnesses is how many plots are asked whether a step forward in time is real.
const witnesses = 15

// merger takes the earliest of the next plots of several files. Each file keeps
// its own order.
type merger struct {
	queues  []*queue // by turn, once started
	started bool
	last    float64 // the turn of the plot before
	ordinal int64
	texts   textArena
}

// queue is the next plots of one file.
type queue struct {
	file  *file
	plots []tracker.Plot
	turn  float64 // when the first is due
	ended bool
}

func (m *merger) next(p *tracker.Plot) error {
	if !m.started {
		m.started, m.last = true, math.Inf(-1)
		all := m.queues
		m.queues = nil
		for _, q := range all {
			if err := m.enter(q); err != nil {
				return err
			}
		}
	} else if len(m.queues) > 0 {
		q := m.queues[0]
		q.plots, m.queues = slices.Delete(q.plots, 0, 1), slices.Delete(m.queues, 0, 1)
		if err := m.enter(q); err != nil {
			return err
		}
	}
	if len(m.queues) == 0 {
		return io.EOF
	}
	*p, m.last = m.queues[0].plots[0], m.queues[0].turn
	if m.ordinal++; p.ID == "" {
		p.ID = m.texts.number(m.ordinal)
	}
	return nil
}

// enter puts a file in line for its next plot, if it has one. A wild time far
// ahead takes its turn with the plots behind it, or it would hold them all back.
func (m *merger) enter(q *queue) error {
	if err := q.fill(1); err != nil || len(q.plots) == 0 {
		return err
	}
	if q.turn = q.plots[0].Time; q.turn > m.last+longStep {
		if err := q.fill(witnesses); err != nil {
			return err
		}
		times := make([]float64, 0, witnesses)
		for i := range q.plots {
			times = append(times, q.plots[i].Time)
		}
		slices.Sort(times)
		if i := slices.IndexFunc(q.plots, func(p tracker.Plot) bool { return p.Time <= times[len(times)/2] }); q.turn > q.plots[i].Time+longStep {
			q.turn = q.plots[i].Time
		}
	}
	at := slices.IndexFunc(m.queues, func(other *queue) bool {
		return other.turn > q.turn || other.turn == q.turn && other.file.index > q.file.index
	})
	if at < 0 {
		at = len(m.queues)
	}
	m.queues = slices.Insert(m.queues, at, q)
	return nil
}

func (q *queue) fill(count int) error {
	for len(q.plots) < count && !q.ended {
		q.plots = append(q.plots, tracker.Plot{})
		if err := q.file.next(&q.plots[len(q.plots)-1]); err != nil {
			if q.plots, q.ended = q.plots[:len(q.plots)-1], true; !errors.Is(err, io.EOF) {
				return err
			}
		}
	}
	return nil
}
