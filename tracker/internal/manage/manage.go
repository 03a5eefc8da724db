// Package manage runs a track's life by its odds of existing: initiation,
// confirmation, merging, deletion and succession.
package manage

import (
	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
	"github.com/immtrack/immtrack/tracker/internal/store"
	"github.com/immtrack/immtrack/tracker/internal/track"
)

// Rules are the settings that users choose; tracker.Config explains them.
type Rules struct {
	ConfirmOdds float64
	M, N        int
	Misses      int     // or 0
	Unseen      float64 // s
	MaxTracks   int
}

// Manager applies the rules.
type Manager struct {
	Scorer

	lost  []record // oldest first
	large float64  // when a large object last had a plot
	swept float64  // when duplicates were last searched for

	// Scratch.
	near, namesakes []int
	points          []assoc.Point
	grid            assoc.Grid
}

// Walk saves or restores what the manager remembers.
func (m *Manager) Walk(c *snapshot.Codec) {
	c.Record(func() {
		snapshot.Slice(c, &m.lost, func(r *record) { r.walk(c) })
		c.Floats(&m.coasted, &m.swept, &m.large)
	})
}

// Scorer applies the rules that touch only one track, so that workers may share it.
type Scorer struct {
	Rules   Rules
	coasted float64 // when a confirmed track last did
	Model   *track.Model
	Network *sensor.Network
	Store   *store.Store
}
