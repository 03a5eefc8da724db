package calibrate

import (
	"math"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/snapshot"
)

// readVersion2 restores a calibration from version 2 of the state.
func (c *Calibration) readVersion2(codec *snapshot.Codec) {
	codec.Record(func() {
		codec.Floats(&c.awake)
		// Its figures are worked out again, but for the rates of false plots and of new targets.
		const scans = 10 // that they are worth
		var falsePlots, newTargets float64
		codec.Retired(3, "ffffff")
		codec.Floats(&falsePlots, new(float64), &newTargets, new(float64))
		c.falsePlots, c.newTargets = Mean{falsePlots * scans, scans}, Mean{newTargets * scans, scans}
		codec.Floats(&c.farthest, &c.firstPlots)
		c.rangeNoise.Walk(codec)
		c.bearingNoise.Walk(codec)
		codec.Record(func() { c.readCells(codec) })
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

// readCells turns the map of version 2 into events around the sensor. It counted plots in
// cells of range and bearing at three scales, in layers of recent and lasting clutter and of births.
func (c *Calibration) readCells(codec *snapshot.Codec) {
	const (
		rings, sectors, coarser = 17 * 16, 128, 17 * (8 + 128) // at the finest scale, from 8 m out; cells before those
		most, golden            = 256, 0.6180339887            // events of a cell; a step that spreads them evenly
	)
	var layers [3]struct{ unit, scans float64 }
	for i := range layers {
		codec.Retired(3, "fff")
		codec.Floats(&layers[i].unit, &layers[i].scans)
	}
	cells := make([][len(layers)]float32, coarser+rings*sectors)
	snapshot.Sparse(codec, cells, func(cell *[len(layers)]float32) { codec.Float32s(&cell[0], &cell[1], &cell[2]) })
	for i, m := range [...]*intensity{1: &c.aboard, 2: &c.births} {
		if m == nil || !(layers[i].scans >= 1 && layers[i].scans < birthMemory) {
			continue
		}
		m.now = layers[i].scans
		for cell, n := 0, 0.0; cell < rings*sectors; cell++ {
			for left := min(float64(cells[coarser+cell][i])*layers[i].unit, most); left > 0.01; left, n = left-1, n+1 {
				ring, part := cell/sectors, func(step float64) float64 { return math.Mod(n*step, 1) }
				distance := math.Ldexp(1+(float64(ring%16)+part(golden))/16, 3+ring/16)
				east, north := math.Sincos(2 * math.Pi * (float64(cell%sectors) + part(math.Sqrt2)) / sectors)
				m.insert(event{float32(distance * east), float32(distance * north), tagOf(m.now*part(math.E), min(left, 1))})
			}
		}
	}
}

// Land moves the maps that were read from version 2 into the plane. A sensor that moves keeps its clutter aboard.
func (c *Calibration) Land(move func(models.Vec) models.Vec, moves bool) {
	if !moves {
		c.ground, c.aboard = c.aboard, intensity{}
	}
	c.Carry(move)
}
