// Package snapshot writes and reads the tracker's state. Each type lists its
// fields once, in a Walk method that serves both directions, so that the two
// cannot drift apart. Numbers are little-endian and floats keep every bit.
//
// To add a field, walk it last in its [Codec.Record]. An older state then leaves
// it at the value that it had before the walk, and an older program skips it.
package snapshot

import (
	"encoding/binary"
	"math"

	"github.com/immtrack/immtrack/models"
)

// Codec copies values to or from bytes. After a failed read it changes none.
type Codec struct {
	data    []byte
	depth   int    // of records
	version uint32 // of what is read, or 0 for the current one
	reading bool
	failed  bool
}

// NewWriter returns a codec that appends to data.
func NewWriter(data []byte) *Codec { return &Codec{data: data} }

// NewReader returns a codec that fills values from data.
func NewReader(data []byte) *Codec { return &Codec{data: data, reading: true} }

// Reading reports the direction.
func (c *Codec) Reading() bool { return c.reading }

// Before reports whether what is read is of a format older than a version.
func (c *Codec) Before(version uint32) bool { return c.version != 0 && c.version < version }

// Retired skips fields that a version of the format gave up, if an older one is read. Each
// has a letter: f for a float, i for an integer, a flag or a short number, r for a record.
func (c *Codec) Retired(version uint32, fields string) {
	if !c.Before(version) {
		return
	}
	for _, field := range fields {
		switch field {
		case 'f':
			c.Floats(new(float64))
		case 'i':
			Ints(c, new(uint64))
		default:
			c.Record(func() {})
		}
	}
}

// Bytes returns what was written, or what is left to read.
func (c *Codec) Bytes() []byte { return c.data }

// Failed reports whether the data ran out or broke a requirement.
func (c *Codec) Failed() bool { return c.failed }

// Require fails a reading codec unless a condition holds.
func (c *Codec) Require(condition bool) {
	if !condition && c.reading {
		c.failed, c.data = true, nil
	}
}

// absent reports whether the next field is not there to be read.
func (c *Codec) absent() bool { return c.reading && (c.failed || c.depth > 0 && len(c.data) == 0) }

// take reads so many bytes, or fails.
func (c *Codec) take(size int) (bytes []byte) {
	if c.Require(size <= len(c.data)); !c.failed {
		bytes, c.data = c.data[:size], c.data[size:]
	}
	return bytes
}

// Record walks a group of fields that can grow at its end.
func (c *Codec) Record(fields func()) {
	const header = 4 // bytes, of its length
	if !c.reading {
		start := len(c.data)
		c.data = append(c.data, make([]byte, header)...)
		fields()
		binary.LittleEndian.PutUint32(c.data[start:], uint32(len(c.data)-start-header))
		return
	}
	if c.absent() {
		return
	}
	size := c.take(header)
	if c.failed {
		return
	}
	record := c.take(int(binary.LittleEndian.Uint32(size) & math.MaxInt32))
	rest := c.data
	c.data = record
	c.depth++
	fields()
	c.depth--
	if !c.failed {
		c.data = rest
	}
}

// Floats walks numbers of eight bytes each.
func (c *Codec) Floats(values ...*float64) {
	if !c.reading {
		data := c.data
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(*v))
		}
		c.data = data
		return
	}
	for _, v := range values {
		if c.absent() {
			return
		}
		if bytes := c.take(8); !c.failed {
			*v = math.Float64frombits(binary.LittleEndian.Uint64(bytes))
		}
	}
}

// Float32s walks short numbers, as the varints of their bits.
func (c *Codec) Float32s(values ...*float32) {
	for _, v := range values {
		bits := math.Float32bits(*v)
		Ints(c, &bits)
		*v = math.Float32frombits(bits)
	}
}

// Vecs walks vectors.
func (c *Codec) Vecs(values ...*models.Vec) {
	for _, v := range values {
		c.Floats(&v.X, &v.Y)
	}
}

// Syms walks symmetric matrices.
func (c *Codec) Syms(values ...*models.Sym) {
	for _, v := range values {
		c.Floats(&v.XX, &v.XY, &v.YY)
	}
}

// Mats walks matrices.
func (c *Codec) Mats(values ...*models.Mat) {
	for _, v := range values {
		c.Floats(&v.XX, &v.XY, &v.YX, &v.YY)
	}
}

// Ints walks integers, as varints.
func Ints[T ~int | ~uint8 | ~uint32 | ~uint64](c *Codec, values ...*T) {
	for _, v := range values {
		switch {
		case !c.reading:
			c.data = binary.AppendUvarint(c.data, uint64(*v))
		case !c.absent():
			value, size := binary.Uvarint(c.data)
			if c.Require(size > 0); !c.failed {
				*v, c.data = T(value), c.data[size:]
			}
		}
	}
}

// Index walks an integer from 0 to below a bound.
func (c *Codec) Index(value *int, bound int) {
	Ints(c, value)
	if c.Require(*value >= 0 && *value < bound); c.failed {
		*value = 0
	}
}

// Bools walks flags of one byte each.
func (c *Codec) Bools(values ...*bool) {
	for _, v := range values {
		number := 0
		if *v {
			number = 1
		}
		c.Index(&number, 2)
		*v = number == 1
	}
}

// length walks the count of things that each take at least one byte.
func (c *Codec) length(count int) int {
	c.Index(&count, len(c.data)+1)
	return count
}

// Strings walks texts, each after its length.
func (c *Codec) Strings(values ...*string) {
	for _, v := range values {
		if c.absent() {
			return
		}
		if size := c.length(len(*v)); c.reading {
			*v = string(c.take(size))
		} else {
			c.data = append(c.data, *v...)
		}
	}
}

// Slice walks a length and then each element.
func Slice[T any](c *Codec, slice *[]T, walk func(*T)) {
	if c.absent() {
		return
	}
	count := c.length(len(*slice))
	if c.reading {
		*slice = nil
	}
	for i := 0; i < count && !c.failed; i++ {
		if c.reading {
			c.Require(len(c.data) > 0)
			*slice = append(*slice, *new(T))
		}
		walk(&(*slice)[i])
	}
}

// Sparse walks the elements of a table that are not zero, each after its index.
func Sparse[T comparable](c *Codec, table []T, walk func(*T)) {
	var zero T
	end := len(table)
	if !c.reading {
		for i := range table {
			if table[i] != zero {
				c.Index(&i, end)
				walk(&table[i])
			}
		}
		c.Index(&end, end+1)
		return
	}
	if c.absent() {
		return
	}
	clear(table)
	for i := 0; !c.failed; walk(&table[i]) {
		c.Require(len(c.data) > 0)
		if c.Index(&i, end+1); i == end {
			return
		}
	}
}
