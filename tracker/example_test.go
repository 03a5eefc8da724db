package tracker_test

import (
	"fmt"
	"log"

	"github.com/immtrack/immtrack/tracker"
)

// An aircraft flies straight away from a radar, at 150 m/s.
func Example() {
	radar := tracker.NewSensor("bcn")
	radar.Lat, radar.Lon, radar.Period = 41.3007, 2.1021, 4
	t, err := tracker.New(tracker.Civil.Config(radar), tracker.Handler{Report: func(r tracker.Report) {
		fmt.Printf("%.0f s: track %d %s, %.0f m/s, straight %.1f\n", r.Time, r.Track, r.Status, r.Speed, r.Modes.CV)
	}})
	if err != nil {
		log.Fatal(err)
	}
	for time := 0.0; time <= 16; time += 4 {
		t.Push(tracker.Plot{Time: time, Range: 60e3 + 150*time, Bearing: 90})
	}
	t.Advance(22) // no plot came at 20 s
	// Output:
	// 4 s: track 1 confirmed, 145 m/s, straight 0.9
	// 8 s: track 1 confirmed, 149 m/s, straight 0.9
	// 12 s: track 1 confirmed, 150 m/s, straight 0.9
	// 16 s: track 1 confirmed, 150 m/s, straight 0.9
	// 20 s: track 1 coasting, 150 m/s, straight 0.9
}
