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
				density, _ := m.at(inside(0.5), &query{share: 1})
				sum += density / 100
			}
			near(t, fmt.Sprintf("in a patch of %g m after %d scans, the density", side, scans), sum, plots/(side*side), 0.35)
		}
	}
}

func TestAClumpIsMoreThanOneTargetCouldGive(t *testing.T) {
	for plots, want := range map[int]bool{1: false, 3: true} {
		var m intensity
		for range 3 {
			for n := range plots {
				m.add(models.Vec{X: float64(n)}, 1)
			}
			m.pass(1, clutterMemory)
		}
		if all, clump := m.at(models.Vec{}, &query{cell: 10, target: 1, close: 25, share: 1}); all != 0 || clump > 0 != want {
			t.Errorf("%d a scan: got %g and %g", plots, all, clump)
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
