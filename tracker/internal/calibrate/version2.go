package calibrate

import "github.com/immtrack/immtrack/tracker/internal/snapshot"

// readVersion2 restores a calibration from version 2 of the state.
func (c *Calibration) readVersion2(codec *snapshot.Codec) {
	codec.Record(func() {
		codec.Floats(&c.awake)
		codec.Retired(3, "ffffffffff") // the figures, which are worked out again
		codec.Floats(&c.farthest, &c.firstPlots)
		c.rangeNoise.Walk(codec)
		c.bearingNoise.Walk(codec)
		codec.Retired(3, "r")
		var repeats Mean
		for _, mean := range [...]*Mean{&c.traffic, &c.used, &c.nis, &c.outliers, &c.gaps.misses, &repeats, &c.trueReplies, &c.falseReplies, &c.firstLost} {
			mean.Walk(codec)
		}
		c.Rates.walk(codec)
		c.Multipath.walk(codec)
		c.Coverage.walk(codec)
		codec.Retired(3, "ff")
		c.jams.Walk(codec)
	})
	c.Refresh()
}
