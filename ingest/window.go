package ingest

import (
	"bytes"
	"errors"
	"io"
)

const byteOrderMark = "\ufeff"

// window is the part of a text that is in memory: all of a message, or what has
// been read of a file and not yet used.
type window struct {
	data   []byte // unused text
	ended  bool   // nothing follows data
	err    error  // why not, if it is not the end of the file
	reader io.Reader
	buffer []byte
}

// fill reads more, and reports whether it got any. It moves the data.
func (w *window) fill() bool {
	if w.ended {
		return false
	}
	if w.buffer == nil {
		w.buffer = make([]byte, 2*maxRecordSize)
	}
	kept := copy(w.buffer, w.data)
	n, err := io.ReadAtLeast(w.reader, w.buffer[kept:], 1)
	w.data = w.buffer[:kept+n]
	if w.ended = err != nil; !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n > 0
}

// end returns the error with which the text ends.
func (w *window) end() error {
	if w.err != nil {
		return w.err
	}
	return io.EOF
}

// find returns the index of a byte at or after from, reading as needed. It
// returns -1 if there is none within the size of a record.
func (w *window) find(c byte, from int) int {
	for {
		if i := bytes.IndexByte(w.data[from:], c); i >= 0 && from+i <= maxRecordSize {
			return from + i
		}
		if from = len(w.data); from > maxRecordSize || !w.fill() {
			return -1
		}
	}
}
