package service

import (
	"bytes"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/immtrack/immtrack/tracker"
)

// Limits on the input that waits for the pipeline: some seconds at full speed.
const (
	maxQueuedBytes    = 64 << 20
	maxQueuedMessages = 1 << 18
)

// runLive tracks what arrives on plain subscriptions until the context ends.
// Its tracks end with it, so they are then dropped.
func (s *Service) runLive(ctx context.Context) error {
	p, err := s.newPipeline()
	if err != nil {
		return err
	}
	p.start()
	defer p.finish()
	q := newQueue(s.rejects, p.steps)
	defer q.close()

	handlers := map[string]nats.MsgHandler{
		s.prefix.Picture(): (&pager{picture: &p.output.picture, pageBytes: s.messageLimit()}).answer,
		s.prefix.Sync(): func(request *nats.Msg) {
			// The barrier lets the other subscriptions hand over what they hold.
			_ = s.conn.Barrier(func() { q.mark(func() { _ = request.Respond(request.Data) }) })
		},
	}
	for _, subject := range s.prefix.Inputs() {
		handlers[subject] = q.add
	}
	unsubscribe, err := s.subscribe(handlers)
	if err != nil {
		return err
	}
	defer unsubscribe()

	var receivers sync.WaitGroup
	defer receivers.Wait()
	receiving, stopReceiving := context.WithCancel(ctx)
	defer stopReceiving()
	if err := s.receiveUDP(receiving, &receivers, q.add); err != nil {
		return err
	}

	s.picture.Store(&p.output.picture)
	s.accepting.Store(true)
	<-ctx.Done()
	s.settle()
	return nil
}

// queue stands between the subscriptions and the pipeline. It never blocks a
// subscription, so what it cannot hold is refused and counted plot by plot.
type queue struct {
	rejects *rejecter
	bytes   atomic.Int64
	drained chan struct{}

	mu      sync.Mutex
	waiting chan queued
	closed  bool
}

type queued struct {
	message *nats.Msg
	arrived time.Time
	done    func()
}

func newQueue(rejects *rejecter, steps chan<- *step) *queue {
	q := &queue{rejects: rejects, waiting: make(chan queued, maxQueuedMessages), drained: make(chan struct{})}
	go func() {
		defer close(q.drained)
		for next := range q.waiting {
			s := messageStep(next.message, next.arrived)
			if s.done = next.done; s.message != nil {
				q.bytes.Add(-int64(s.message.Size()))
			}
			steps <- s
		}
		steps <- &step{flush: true}
	}()
	return q
}

func (q *queue) add(message *nats.Msg) {
	size := int64(message.Size())
	if q.bytes.Add(size) <= maxQueuedBytes && q.offer(queued{message: message, arrived: time.Now()}) {
		return
	}
	q.bytes.Add(-size)
	plots := max(1, bytes.Count(message.Data, []byte(`"bearing"`)))
	q.rejects.add(message.Subject, &tracker.Refusal{
		Reason: tracker.Overload,
		Detail: fmt.Sprintf("a message with %d plots was dropped: the input queue is full", plots),
	}, plots)
}

// mark calls done once all that is queued now has been dealt with.
func (q *queue) mark(done func()) {
	const retry = 10 * time.Millisecond
	for range time.Second / retry {
		if q.offer(queued{done: done}) {
			return
		}
		time.Sleep(retry)
	}
}

func (q *queue) offer(next queued) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed || len(q.waiting) == cap(q.waiting) {
		return false
	}
	q.waiting <- next
	return true
}

// close passes on what is queued, and then the end of the input.
func (q *queue) close() {
	q.mu.Lock()
	q.closed = true
	close(q.waiting)
	q.mu.Unlock()
	<-q.drained
}
