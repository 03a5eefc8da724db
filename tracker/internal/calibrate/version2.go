package calibrate

import "github.com/immtrack/immtrack/tracker/internal/snapshot"

// readVersion2 restores a calibration from version 2 of the state.
func (c *Calibration) readVersion2(codec *snapshot.Codec) {
	codec.Record(func() {
		codec.Floats(&c.awake)
		// Its figures are worked out again, but for the rates of false plots and of new targets.
		// They stand in for its map of cells until the nearest plots have taken over.
		const scans = 10 // that they are worth
		var falsePlots, newTargets float64
		codec.Retired(3, "ffffff")
		codec.Floats(&falsePlots, new(float64), &newTargets, new(float64))
		c.falsePlots, c.newTargets = Mean{falsePlots * scans, scans}, Mean{newTargets * scans, scans}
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
