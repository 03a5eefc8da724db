package tracker

import (
	"math"
	"slices"

	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// duplicates remembers the fingerprints of roughly the last so many plots.
type duplicates [1 << duplicateBits]uint64

const duplicateBits = 14

// fingerprint is the same for a plot that a sensor sends again, under any ID,
// and never 0. It starts to load the plot's slot, which is looked at later.
func (d *duplicates) fingerprint(s *sensor, p *Plot) uint64 {
	hash := uint64(s.index)<<32 | uint64(parseAddress(p.Address))
	for _, value := range [4]float64{p.Time, p.Range, p.Bearing, p.Altitude.Value} {
		hash = (hash ^ math.Float64bits(value)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	cache.Fetch(d.slot(hash))
	return hash | 1
}

func (d *duplicates) slot(fingerprint uint64) *uint64 { return &d[fingerprint>>(64-duplicateBits)] }

// refuseDuplicates screens the plots that have come since the sensor's last step.
func (t *Tracker) refuseDuplicates(s *sensor) {
	found := false
	for i := range s.pending {
		x := &s.pending[i]
		if x.fingerprint == 0 {
			continue
		}
		if slot := t.seen.slot(x.fingerprint); *slot != x.fingerprint {
			*slot, x.fingerprint = x.fingerprint, 0
			continue
		}
		t.refuse(x.refuse(Duplicate, "sensor %q sent it before", s.ID))
		s.plots--
		found = true
	}
	if found {
		s.pending = slices.DeleteFunc(s.pending, func(x sighting) bool { return x.fingerprint != 0 })
	}
}
