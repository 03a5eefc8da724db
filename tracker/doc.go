// Package tracker turns the plots of one or more radars into tracks.
//
// Choose a [Preset], describe each [Sensor], create a [Tracker] with [New], and
// [Tracker.Push] plots into it; reports come out through a [Handler]. The
// tracker does no I/O and reads no clock: time is the plots' time, so a
// recording gives the same reports as the live feed did.
//
// Units are metres, seconds and degrees. Bearings and headings run clockwise
// from true north.
package tracker
