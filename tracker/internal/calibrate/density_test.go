package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/immtrack/immtrack/models"
)

func TestTheTreeFindsTheNearestEventsAsBruteForceDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	point := func() models.Vec { // at all scales
		return models.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(math.Exp(12 * rng.Float64()))
	}
	var m intensity
	for range 300 {
		m.pass(0.5, 40)
		for range 5 {
			m.add(point(), rng.Float64())
		}
		var (
			got  search
			want []neighbour
		)
		m.nearest(&got, point())
		for _, e := range m.list() {
			want = append(want, neighbour(math.Float32bits((e.x-got.x)*(e.x-got.x)+(e.y-got.y)*(e.y-got.y)))<<32|neighbour(e.tag))
		}
		slices.Sort(want)
		if n := min(len(want), neighbours); !slices.Equal(got.nearest[:n], want[:n]) {
			t.Fatalf("of %d: got %v, want %v", len(want), got.nearest, want[:n])
		}
	}
	if m.count > 5*2*40 {
		t.Errorf("%d events are kept", m.count)
	}
}

func TestClutterIsEstimatedAtAnyScaleAndSoon(t *testing.T) {
	const plots = 20 // a scan
	for _, side := range []float64{10, 1e3, 1e5} {
		for _, scans := range []int{2, 60} {
			rng := rand.New(rand.NewPCG(1, 2))
			var m intensity
			for range 30 { // a quiet time before
				m.pass(1, clutterMemory)
			}
			inside := func(share float64) models.Vec {
				return models.Vec{X: rng.Float64() - 0.5, Y: rng.Float64() - 0.5}.Scale(share * side).Add(models.Vec{X: 2e3})
			}
			for range scans {
				for range plots {
					m.add(inside(1), 1)
				}
				m.pass(1, clutterMemory)
			}
			sum := 0.0
			for range 100 {
				density := m.at(inside(0.5), &query{even: 1e-12, cover: 1e12, target: 1})
				sum += density / 100
			}
			near(t, fmt.Sprintf("in a patch of %g m after %d scans, the density", side, scans), sum, plots/(side*side), 0.35)
		}
	}
}

func TestAClumpIsMoreThanOneTargetCouldGive(t *testing.T) {
	const even = 1e-6
	for plots, want := range map[int]bool{1: false, 3: true} {
		var m intensity
		for range 3 {
			for n := range plots {
				m.add(models.Vec{X: float64(n)}, 1)
			}
			m.pass(1, clutterMemory)
		}
		if got := m.at(models.Vec{}, &query{even: even, cover: 1e6, cell: 10, target: 1, close: 25}); got > even != want {
			t.Errorf("%d a scan: got %g", plots, got)
		}
	}
}

// The nearest 12 events alone would be off by 30%.
func TestEvenClutterIsKnownFromAllOfItsPlots(t *testing.T) {
	const plots, side = 50, 1 << 14 // a scan; m
	rng := rand.New(rand.NewPCG(1, 2))
	point := func() models.Vec { return models.Vec{X: rng.Float64(), Y: rng.Float64()}.Scale(side) }
	var m intensity
	for range 40 {
		for range plots {
			m.add(point(), 1)
		}
		m.pass(1, clutterMemory)
	}
	var errors []float64
	for range 400 {
		errors = append(errors, math.Abs(m.at(point(), &query{even: 1e-12, cover: 1e12, target: 1})*side*side/plots-1))
	}
	if slices.Sort(errors); errors[len(errors)/2] > 0.12 {
		t.Errorf("the median error is %.2f", errors[len(errors)/2])
	}
}

func TestTalliesAreTheSumsOfTheEventsThatAreLeft(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var m intensity
	for n := range 2000 {
		at := models.Vec{X: float64(rng.IntN(8)), Y: float64(rng.IntN(2))} // so that leaves overflow
		if m.add(at, rng.Float64()); n%7 == 0 {
			m.retract(at, 1, 1)
			m.pass(0.25, 40)
		}
		var want tally
		for _, e := range m.list() {
			want.add(e.tag, 1)
		}
		if m.nodes[0].tally != want {
			t.Fatalf("after %d events: got %v, want %v", n, m.nodes[0].tally, want)
		}
	}
}

func TestGapsAreSharedBetweenBadLuckAndHiding(t *testing.T) {
	want := Detectability{Pd: 0.8, Hide: 0.01, Emerge: 0.1}
	rng := rand.New(rand.NewPCG(1, 2))
	var g gaps
	hidden, missed, got := false, 0, g.estimate(0.95)
	for range 200_000 {
		if hidden = hidden && rng.Float64() > want.Emerge || !hidden && rng.Float64() < want.Hide; hidden || rng.Float64() > want.Pd {
			missed++
			continue
		}
		g.add(missed, &got)
		for _, mean := range []*Mean{&g.misses, &g.hides, &g.emerges} {
			mean.Fade(1 - 5e-5)
		}
		missed, got = 0, g.estimate(0.95)
	}
	near(t, "Pd", got.Pd, want.Pd, 0.03)
	near(t, "the chance of hiding", got.Hide, want.Hide, 0.4)
	near(t, "that of emerging", got.Emerge, want.Emerge, 0.25)
}
