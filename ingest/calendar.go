package ingest

import "math"

const day = 86400 // s

// calendar gives times of day their date, and follows them across midnight.
type calendar struct {
	midnight int64   // Unix seconds at the start of the first day
	previous float64 // the time before, in Unix seconds
	started  bool
	// takesNumbers makes times that are plain numbers count from midnight too.
	takesNumbers bool
}

// dayOf returns the midnight that puts a time of day closest to the one before.
func (c *calendar) dayOf(seconds float64) int64 {
	midnight := c.midnight
	if !(math.Abs(seconds) < 2*day) { // a count that runs on, or nonsense
		return midnight
	}
	if c.started {
		midnight += day * int64(math.Round((c.previous-float64(midnight)-seconds)/day))
	}
	c.previous, c.started = float64(midnight)+seconds, true
	return midnight
}
