package snapshot

import (
	"encoding/binary"
	"hash/crc32"
)

// A saved state is the magic, a version, a digest of the config, the body, and
// a CRC-32 of all that. New fields need no new version.
const (
	magic  = "IMMT"
	header = len(magic) + 4 + 8

	// Version is that of the states that are written.
	Version = 3
)

// Envelope is a saved state whose checksum holds.
type Envelope struct {
	Version uint32
	Digest  uint64
	Body    []byte
}

// Seal appends to b a state whose body is one record.
func Seal(b []byte, digest uint64, walk func(*Codec)) []byte {
	start := len(b)
	b = binary.LittleEndian.AppendUint32(append(b, magic...), Version)
	c := NewWriter(binary.LittleEndian.AppendUint64(b, digest))
	c.Record(func() { walk(c) })
	return binary.LittleEndian.AppendUint32(c.data, crc32.ChecksumIEEE(c.data[start:]))
}

// Open returns the parts of a state, unless it is damaged.
func Open(state []byte) (e Envelope, ok bool) {
	end := len(state) - crc32.Size
	if end < header || string(state[:len(magic)]) != magic ||
		binary.LittleEndian.Uint32(state[end:]) != crc32.ChecksumIEEE(state[:end]) {
		return e, false
	}
	return Envelope{binary.LittleEndian.Uint32(state[len(magic):]), binary.LittleEndian.Uint64(state[header-8:]), state[header:end]}, true
}

// Read walks a body of version 2 or later, and reports whether it was sound.
func Read(body []byte, version uint32, walk func(*Codec)) bool {
	c := &Codec{data: body, reading: true, version: version}
	c.Record(func() { walk(c) })
	return !c.failed && len(c.data) == 0
}
