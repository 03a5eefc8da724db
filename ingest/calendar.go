package ingest

import "math"

const day = 86400 // s

// calendar gives times of day their date, and follows them across midnight.
type calendar struct {
	midnight int64   // Unix seconds at the start of the current day
	previous float64 // the time before, in Unix seconds
	started  bool
}

// dayOf returns the midnight that puts a time of day closest to the one before.
// Seconds that may count from anything else change their day only where they
// plainly pass through midnight.
func (c *calendar) dayOf(seconds float64, surelyOfDay bool) int64 {
	const near = 600      // s
	if seconds >= 2*day { // a count that runs on, or a wild value
		return c.midnight
	}
	gap := c.previous - float64(c.midnight) - seconds
	days := math.Round(gap / day)
	wraps := math.Abs(days) == 1 && math.Abs(gap-days*day) < near && (seconds < near || math.Abs(seconds-day) < near)
	if c.started && (surelyOfDay || wraps) {
		c.midnight += day * int64(days)
	}
	c.previous, c.started = float64(c.midnight)+seconds, true
	return c.midnight
}
