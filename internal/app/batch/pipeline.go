package batch

import (
	"io"
	"sync/atomic"

	"github.com/immtrack/immtrack/tracker"
)

// Reading and writing run beside the engine, and hand over whole batches. These are small,
// so that both are at work just when the engine can use only one core.
const (
	batchSize = 128
	inFlight  = 32 // batches between two stages
)

// plotBatch is the result of one Read.
type plotBatch struct {
	sensors []tracker.Sensor
	plots   []tracker.Plot
	err     error
}

// reader reads ahead on a goroutine.
type reader struct {
	full chan plotBatch
	free chan []tracker.Plot
	in   *Input
}

func startReader(in *Input) *reader {
	r := &reader{full: make(chan plotBatch, inFlight), free: make(chan []tracker.Plot, inFlight), in: in}
	for range inFlight {
		r.free <- make([]tracker.Plot, batchSize)
	}
	go func() {
		defer close(r.full)
		for plots := range r.free {
			n, err := in.Read(plots[:batchSize])
			if r.full <- (plotBatch{in.Announced(), plots[:n], err}); err != nil {
				return
			}
		}
	}()
	return r
}

// stop returns once the goroutine has ended, even if a stream is silent.
func (r *reader) stop() {
	close(r.free)
	r.in.cancel()
	for range r.full { // until the goroutine closes it
	}
}

// reportBatch is some reports, and the health after them if the format tells of it.
type reportBatch struct {
	reports []tracker.Report
	health  *tracker.Health
}

// writer encodes and writes reports on a goroutine.
type writer struct {
	batch   []tracker.Report
	full    chan reportBatch
	free    chan []tracker.Report
	done    chan struct{}
	failure atomic.Pointer[error]
}

func startWriter(out io.Writer, encoder *Encoder) *writer {
	w := &writer{
		batch: make([]tracker.Report, 0, batchSize),
		full:  make(chan reportBatch, inFlight), free: make(chan []tracker.Report, inFlight),
		done: make(chan struct{}),
	}
	for range inFlight - 1 {
		w.free <- make([]tracker.Report, 0, batchSize)
	}
	go func() {
		defer close(w.done)
		text := []byte(encoder.header)
		for batch := range w.full {
			for i := range batch.reports {
				text = encoder.append(text, &batch.reports[i])
			}
			if batch.health != nil {
				text = encoder.status(text, batch.health)
			}
			w.free <- batch.reports[:0]
			w.write(out, text)
			text = text[:0]
		}
		if encoder.finish != nil {
			text = encoder.finish(text)
		}
		w.write(out, text)
	}()
	return w
}

func (w *writer) write(out io.Writer, text []byte) {
	if len(text) == 0 || w.err() != nil {
		return
	}
	if _, err := out.Write(text); err != nil {
		w.failure.Store(&err)
	}
}

func (w *writer) err() error {
	if err := w.failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (w *writer) add(report *tracker.Report) {
	if w.batch = append(w.batch, *report); len(w.batch) == batchSize {
		w.flush()
	}
}

// flush sends on the reports so far, without waiting for them to be written.
func (w *writer) flush() {
	if len(w.batch) > 0 {
		w.send(nil)
	}
}

func (w *writer) send(health *tracker.Health) {
	w.full <- reportBatch{w.batch, health}
	w.batch = <-w.free
}

// close writes the rest, and returns the first error in writing.
func (w *writer) close() error {
	w.flush()
	close(w.full)
	<-w.done
	return w.err()
}
