package associate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// bruteForce returns the probability of each pair, by summing over every assignment.
func bruteForce(g *Graph) []float64 {
	sums, total := make([]float64, len(g.Pairs)), 0.0
	var extend func(track int, chosen []int, weight float64)
	extend = func(track int, chosen []int, weight float64) {
		if track == len(g.Tracks) {
			total += weight
			for _, n := range chosen {
				sums[n] += weight
			}
			return
		}
		t := g.Tracks[track]
		extend(track+1, chosen, weight)
		for n := t.First; n < t.End; n++ {
			if p := g.Pairs[n]; !slices.ContainsFunc(chosen, func(m int) bool { return g.Pairs[m].Plot == p.Plot }) {
				extend(track+1, append(slices.Clone(chosen), n), weight*t.Odds*p.Likelihood/g.Plots[p.Plot].Background)
			}
		}
	}
	extend(0, nil, 1)
	for n := range sums {
		sums[n] /= total
	}
	return sums
}

// randomGraph gives each track the plots that are listed for it.
func randomGraph(rng *rand.Rand, plotsOf [][]int) *Graph {
	g := &Graph{Plots: make([]Plot, 1+slices.Max(slices.Concat(plotsOf...)))}
	for i := range g.Plots {
		g.Plots[i].Background = 1e-6 * math.Exp(rng.NormFloat64())
	}
	for _, plots := range plotsOf {
		g.Tracks = append(g.Tracks, Track{Odds: math.Exp(2 * rng.NormFloat64()), First: len(g.Pairs), End: len(g.Pairs) + len(plots)})
		for _, plot := range plots {
			g.Pairs = append(g.Pairs, Pair{Plot: plot, Likelihood: 1e-5 * math.Exp(2*rng.NormFloat64())})
		}
	}
	return g
}

func TestMarginalsAgreeWithBruteForce(t *testing.T) {
	for name, c := range map[string]struct {
		plotsOf     [][]int
		worst, mean float64
	}{
		"one track":       {[][]int{{0, 1, 2, 3}}, 1e-12, 1e-12},
		"one plot":        {[][]int{{0}, {0}, {0}}, 1e-12, 1e-12},
		"a chain":         {[][]int{{0, 1}, {1, 2}, {2, 3}}, 0.01, 1e-3},
		"a loop":          {[][]int{{0, 1}, {0, 1}}, 0.45, 0.06},
		"all against all": {[][]int{{0, 1, 2, 3}, {0, 1, 2, 3}, {0, 1, 2, 3}}, 0.45, 0.04},
	} {
		t.Run(name, func(t *testing.T) {
			rng, sum, count := rand.New(rand.NewPCG(1, 2)), 0.0, 0.0
			for range 300 {
				g := randomGraph(rng, c.plotsOf)
				want := bruteForce(g)
				g.Propagate()
				for _, track := range g.Tracks {
					total := 1.0
					for n := track.First; n < track.End; n++ {
						total += track.Odds * g.Ratio(&g.Pairs[n])
					}
					for n := track.First; n < track.End; n++ {
						miss := math.Abs(track.Odds*g.Ratio(&g.Pairs[n])/total - want[n])
						if sum, count = sum+miss, count+1; !(miss <= c.worst) {
							t.Fatalf("pair %d is off by %g", n, miss)
						}
					}
				}
			}
			if sum/count > c.mean {
				t.Errorf("off by %g on average, want at most %g", sum/count, c.mean)
			}
		})
	}
}

func TestATrackExplainsASecondPlotOnlyAsAnEcho(t *testing.T) {
	for _, served := range []bool{false, true} {
		g := Graph{
			Tracks: []Track{{Odds: 9, Served: served, End: 2}},
			Plots:  []Plot{{Background: 1e-9}, {Background: 1e-9}},
			Pairs:  []Pair{{Plot: 0, Likelihood: 1e-3}, {Plot: 1, Likelihood: 1e-9, Echo: 1e-6}},
		}
		if g.Propagate(); math.Abs(g.Plots[1].Claims/1e-6-1) > 1e-3 {
			t.Errorf("served %t: got a claim of %g, want that of the echo", served, g.Plots[1].Claims)
		}
	}
}
