package snapshot

import (
	"bytes"
	"math"
	"reflect"
	"testing"
)

type sample struct {
	number float64
	count  int
	flag   bool
	name   string
	list   []float64
	table  [5]uint32
}

func (s *sample) walk(c *Codec) {
	c.Floats(&s.number)
	c.Index(&s.count, 1000)
	c.Bools(&s.flag)
	c.Strings(&s.name)
	Slice(c, &s.list, func(v *float64) { c.Floats(v) })
	Sparse(c, s.table[:], func(v *uint32) { Ints(c, v) })
}

var filled = sample{1, 300, true, "ab", []float64{-2}, [5]uint32{3: 7}}

func TestTheLayoutIsFixed(t *testing.T) {
	want := []byte{
		0, 0, 0, 0, 0, 0, 0xf0, 0x3f, // 1 in IEEE 754
		0xac, 0x02, // 300 as a varint
		1,
		2, 'a', 'b',
		1, 0, 0, 0, 0, 0, 0, 0, 0xc0,
		3, 7, 5, // an index and its value, then the table's length
	}
	writer, written := NewWriter(nil), filled
	if written.walk(writer); !bytes.Equal(writer.Bytes(), want) {
		t.Errorf("wrote %x, want %x", writer.Bytes(), want)
	}
	var read sample
	if read.walk(NewReader(want)); !reflect.DeepEqual(read, filled) {
		t.Errorf("read %+v, want %+v", read, filled)
	}
	for size := range want {
		reader := NewReader(want[:size])
		if new(sample).walk(reader); !reader.Failed() {
			t.Errorf("read a whole sample from its first %d bytes", size)
		}
	}
}

func TestARecordCanGainFields(t *testing.T) {
	type values struct{ first, added, after float64 }
	walk := func(v *values, newer bool) func(*Codec) {
		return func(c *Codec) {
			c.Record(func() {
				if c.Floats(&v.first); newer {
					c.Floats(&v.added)
				}
			})
			c.Floats(&v.after)
		}
	}
	for _, newerWriter := range []bool{false, true} {
		envelope, _ := Open(Seal(nil, 0, walk(&values{1, 2, math.Pi}, newerWriter)))
		got := values{added: -1}
		if !Read(envelope.Body, Version, walk(&got, !newerWriter)) || got != (values{1, -1, math.Pi}) {
			t.Errorf("with a newer writer %v: got %v", newerWriter, got)
		}
	}
}

func TestAnyChangedBitIsNoticed(t *testing.T) {
	written := filled
	state := Seal(nil, 42, written.walk)
	if envelope, ok := Open(state); !ok || envelope.Digest != 42 || envelope.Version != Version {
		t.Fatalf("got %+v, %v", envelope, ok)
	}
	for bit := range 8 * len(state) {
		damaged := bytes.Clone(state)
		damaged[bit/8] ^= 1 << (bit % 8)
		if _, ok := Open(damaged); ok {
			t.Errorf("opened with bit %d changed", bit)
		}
	}
}

func TestAHugeLengthIsRefused(t *testing.T) {
	var list []float64
	c := NewReader([]byte{0xff, 0xff, 0xff, 0xff, 0x07, 1, 2})
	if Slice(c, &list, func(v *float64) { c.Floats(v) }); !c.Failed() || len(list) > 0 {
		t.Errorf("read %d values", len(list))
	}
}
