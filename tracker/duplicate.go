package tracker

import "math"

// duplicates remembers a fingerprint of roughly the last so many plots.
type duplicates [1 << duplicateBits]uint64

const duplicateBits = 13

// repeats reports whether the same sensor sent the same plot before, under any
// ID. A plot that is newer than all of its sensor's cannot be a repeat, which
// spares the wait for its slot.
func (d *duplicates) repeats(s *sensor, p *Plot, newest bool) bool {
	hash := uint64(s.index)<<32 | uint64(parseAddress(p.Address))
	for _, value := range [4]float64{p.Time, p.Range, p.Bearing, p.Altitude.Value} {
		hash = (hash ^ math.Float64bits(value)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	hash |= 1
	slot := &d[hash>>(64-duplicateBits)]
	seen := !newest && *slot == hash
	*slot = hash
	return seen
}
