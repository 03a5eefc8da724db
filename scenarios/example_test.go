package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/immtrack/immtrack/scenarios"
)

// In a test, scenarios.Test(t, "testdata/turn.yaml") does all of this for a file.
func ExampleScenario_Evaluate() {
	s, err := scenarios.Parse("turn.yaml", []byte(`
radars: [{id: field, lat: 47.45, lon: 8.56}]
flights:
  - {at: [-30000, 10000], heading: 90, speed: 180, legs: [{for: 120}, {turn: -90}, {for: 120}]}
expect:
  completeness: {min: 95}
  tracks: {min: 2}
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := s.Evaluate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("switches:", result.Trials[0].Figures["switches"])
	fmt.Println(result.Err())
	// Output:
	// switches: 0
	// turn: tracks is 1, below the limit of 2 (seed 1)
}

func ExampleNew() {
	radar := scenarios.NewRadar("field")
	radar.Pd, radar.Measures = 1, []string{"callsign"}
	s := scenarios.New(60, radar)
	s.Flights = []scenarios.Flight{{
		Callsign: "ABC123", At: scenarios.Point{0, 20_000}, Speed: 100,
		Legs: []scenarios.Leg{{For: 30}, {Turn: 180, TurnRate: 2}},
	}}
	sim, err := s.Simulate()
	if err != nil {
		log.Fatal(err)
	}
	for plot := range sim.Plots() {
		fmt.Printf("%s sees %s at %.0f km\n", plot.Sensor, plot.Callsign, plot.Range/1000)
		break
	}
	fmt.Printf("after 45 s it heads %.0f°\n", sim.Truth(s.Start + 45)[0].Heading)
	// Output:
	// field sees ABC123 at 20 km
	// after 45 s it heads 30°
}
