// Command compare runs every filter of package kalman on one radar problem, and
// prints the table of docs/filters.md.
package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"time"

	"github.com/immtrack/immtrack/imm/kalman"
)

const flights = 10

func main() {
	perPlot, err := costs(entrants())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print("| Filter |")
	for _, v := range variants() {
		fmt.Printf(" %s |", v.name)
	}
	fmt.Println(" NEES | µs per plot |\n|---|--:|--:|--:|--:|--:|--:|")
	for i, e := range entrants() {
		var scores []score
		fmt.Printf("| %s |", e.name)
		for _, v := range variants() {
			s, err := measure(e.estimate, v, flights)
			if err != nil {
				log.Fatalf("%s, %s: %v", e.name, v.name, err)
			}
			scores = append(scores, s)
			fmt.Printf(" %.0f |", s.rms)
		}
		fmt.Printf(" %.2f | %.0f |\n", scores[0].nees, perPlot[i].Seconds()*1e6)
	}
}

type score struct {
	rms  float64 // position error, m
	nees float64 // per state, so that 1 is honest
}

func measure(estimate estimator, v variant, flights uint64) (score, error) {
	motion, err := cruise(calm)
	if err != nil {
		return score{}, err
	}
	var s score
	count := float64(flights * scans)
	for seed := range flights {
		truth, plots := v.fly(seed)
		states, err := estimate(motion, plots)
		if err != nil {
			return score{}, err
		}
		for k, state := range states {
			miss := math.Hypot(state.Mean[0]-truth[k][0], state.Mean[1]-truth[k][1])
			s.rms += miss * miss / count
			nees, err := kalman.NEES(state, truth[k])
			if err != nil { // particles that have collapsed claim to have no error
				nees = math.Inf(1)
			}
			s.nees += nees / 4 / count
		}
	}
	s.rms = math.Sqrt(s.rms)
	return s, nil
}

// costs returns each entrant's time per plot in the fastest of many short runs,
// since other work on the machine only ever adds to it. They take turns, so
// that a busy spell slows all alike.
func costs(all []entrant) ([]time.Duration, error) {
	const runs, length = 200, 50
	motion, err := cruise(calm)
	if err != nil {
		return nil, err
	}
	_, plots := variants()[0].fly(0)
	best := slices.Repeat([]time.Duration{math.MaxInt64}, len(all))
	for range runs {
		for i, e := range all {
			start := time.Now()
			if _, err := e.estimate(motion, plots[:length]); err != nil {
				return nil, fmt.Errorf("%s: %w", e.name, err)
			}
			best[i] = min(best[i], time.Since(start)/length)
		}
	}
	return best, nil
}
