// Package saved writes and reads the tracker's state. Each type lists its
// fields once, in a Walk method that serves both directions, so that the two
// cannot drift apart. Numbers are little-endian and floats keep every bit.
package saved

import (
	"encoding/binary"
	"math"

	"github.com/immtrack/immtrack/models"
)

// Codec copies values to or from bytes. After a failed read it yields zeros.
type Codec struct {
	data    []byte
	reading bool
	failed  bool
}

// NewWriter returns a codec that appends to data.
func NewWriter(data []byte) *Codec { return &Codec{data: data} }

// NewReader returns a codec that fills values from data.
func NewReader(data []byte) *Codec { return &Codec{data: data, reading: true} }

// Reading reports the direction.
func (c *Codec) Reading() bool { return c.reading }

// Bytes returns what was written, or what is left to read.
func (c *Codec) Bytes() []byte { return c.data }

// Failed reports whether the data ran out or broke a requirement.
func (c *Codec) Failed() bool { return c.failed }

// Require fails the codec unless a condition holds.
func (c *Codec) Require(condition bool) {
	if !condition && c.reading {
		c.failed, c.data = true, nil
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
		*v = 0
		if c.Require(len(c.data) >= 8); !c.failed {
			*v, c.data = math.Float64frombits(binary.LittleEndian.Uint64(c.data)), c.data[8:]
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
func Ints[T ~int | ~uint32 | ~uint64](c *Codec, values ...*T) {
	for _, v := range values {
		if !c.reading {
			c.data = binary.AppendUvarint(c.data, uint64(*v))
			continue
		}
		value, size := binary.Uvarint(c.data)
		*v = T(value)
		if c.Require(size > 0); !c.failed {
			c.data = c.data[size:]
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
		size := c.length(len(*v))
		if !c.reading {
			c.data = append(c.data, *v...)
		} else if c.Require(size <= len(c.data)); !c.failed {
			*v, c.data = string(c.data[:size]), c.data[size:]
		}
	}
}

// Slice walks a length and then each element.
func Slice[T any](c *Codec, slice *[]T, walk func(*T)) {
	count := c.length(len(*slice))
	if c.reading {
		*slice = nil
	}
	for i := 0; i < count && !c.failed; i++ {
		if c.reading {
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
	clear(table)
	for i := 0; !c.failed; walk(&table[i]) {
		if c.Index(&i, end+1); i == end {
			return
		}
	}
}
