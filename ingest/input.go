package ingest

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"time"
)

const (
	// headSize is how many bytes of a file decide how it is read.
	headSize = 4 << 20
	// patience is how long a live stream is held back to fill its head.
	patience = time.Second
)

// input is a file or a stream whose head can be looked at before it is read.
type input struct {
	name  string
	head  []byte
	whole bool // the head is all there is

	ctx    context.Context
	file   *os.File // nil for stdin
	stream *stream  // nil for a regular file
	size   int64    // of a regular file
	used   atomic.Int64
}

func openInput(ctx context.Context, path string, stdin io.Reader) (*input, error) {
	if path == "-" {
		if stdin == nil {
			stdin = os.Stdin
		}
		return &input{name: "stdin", ctx: ctx, stream: newStream(ctx, stdin)}, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	in := &input{name: path, ctx: ctx, file: file}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		in.size = info.Size()
	} else {
		in.stream = newStream(ctx, file)
	}
	return in, nil
}

// lookAhead fills the head. On a live stream, it adds what comes within a moment.
func (in *input) lookAhead() error {
	if in.stream == nil {
		in.head = make([]byte, min(in.size+1, headSize))
		n, err := in.file.ReadAt(in.head, 0)
		if in.head, in.whole = in.head[:n], errors.Is(err, io.EOF); in.whole {
			return nil
		}
		return err
	}
	var timeout <-chan time.Time
	for len(in.head) < headSize && in.stream.await(timeout) {
		if in.head, in.stream.pending = append(in.head, in.stream.pending...), nil; in.stream.err != nil {
			if in.whole = errors.Is(in.stream.err, io.EOF); in.whole {
				return nil
			}
			return in.stream.err
		}
		if timeout == nil {
			timeout = time.After(patience)
		}
	}
	return nil
}

// waiting reports whether lookAhead could add to the head.
func (in *input) waiting() bool {
	return in.stream != nil && in.stream.err == nil && len(in.head) < headSize
}

// fromStart returns the whole content, and lets go of the head.
func (in *input) fromStart() io.Reader {
	head := in.head
	in.head = nil
	if in.stream != nil {
		return io.MultiReader(bytes.NewReader(head), in.stream)
	}
	return in
}

// Read reads a regular file.
func (in *input) Read(b []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := in.file.Read(b)
	in.used.Add(int64(n))
	return n, err
}

// stream reads a pipe on a goroutine, so that a read can be given up, and so
// that it is known whether one would have to wait.
type stream struct {
	ctx     context.Context
	chunks  chan chunk
	pending []byte
	err     error // follows pending
}

type chunk struct {
	data []byte
	err  error
}

func newStream(ctx context.Context, r io.Reader) *stream {
	s := &stream{ctx: ctx, chunks: make(chan chunk, 4)}
	go func() {
		buffer := make([]byte, 64<<10)
		for err := error(nil); err == nil; {
			var n int
			n, err = r.Read(buffer)
			select {
			case s.chunks <- chunk{bytes.Clone(buffer[:n]), err}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return s
}

// await waits for data or an error, and returns false on the timeout.
func (s *stream) await(timeout <-chan time.Time) bool {
	for len(s.pending) == 0 && s.err == nil {
		select {
		case c := <-s.chunks:
			s.pending, s.err = c.data, c.err
		case <-s.ctx.Done():
			s.err = s.ctx.Err()
		case <-timeout:
			return false
		}
	}
	return true
}

// idle reports whether a Read would have to wait.
func (s *stream) idle() bool { return len(s.pending) == 0 && s.err == nil && len(s.chunks) == 0 }

func (s *stream) Read(b []byte) (int, error) {
	if s.await(nil); len(s.pending) == 0 {
		return 0, s.err
	}
	n := copy(b, s.pending)
	s.pending = s.pending[n:]
	return n, nil
}
