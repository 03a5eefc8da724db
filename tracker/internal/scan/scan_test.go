package scan

import (
	"cmp"
	"slices"
	"testing"
)

// anyKind is for scenes whose plots cannot show the kind.
const anyKind = Irregular + 1

var (
	east   = [2]float64{30, 150}
	ahead  = [2]float64{-10, 10}
	corner = [2]float64{0, 90}
)

// Each pattern must be right from `by` seconds on, for nine tenths of the time.
var patterns = []struct {
	name    string
	scene   scene
	kind    Kind
	by      float64
	within  float64 // share of the period; 0.05 if 0
	soonest float64 // s, at most; half the period if 0
}{
	{"clockwise", scene{looks: turns(4), period: 4, targets: 12}, Clockwise, 10, 0, 0},
	{"anticlockwise", scene{looks: turns(-4), period: 4, targets: 12}, Anticlockwise, 10, 0, 0},
	{"two faces", scene{looks: twoFaces(2), period: 1, targets: 40}, Clockwise, 10, 0, 0},
	{"one target", scene{looks: turns(4), period: 4, targets: 1}, anyKind, 16, 0, 0},
	{"one faint target", scene{looks: turns(4), period: 4, targets: 1, pd: 0.6}, anyKind, 40, 0, 0},
	{"three faint targets", scene{looks: turns(-12), period: 12, targets: 3, pd: 0.6}, anyKind, 72, 0, 0},
	{"thousands", scene{looks: turns(-4), period: 4, seconds: 24, targets: 3000, tick: 1.0 / 128}, Anticlockwise, 6, 0, 0},
	{"slow and dense", scene{looks: turns(60), period: 60, targets: 300}, Clockwise, 120, 0, 0},
	{"fast, late plots", scene{looks: turns(1), period: 1, targets: 40, tick: 1.0 / 128, delay: 0.5}, Clockwise, 4, 0, 0},
	{"storm", scene{looks: turns(4), period: 4, targets: 10, clutter: 400, pd: 0.6, delay: 0.5}, Clockwise, 8, 0, 0},
	{"traffic on one side", scene{looks: turns(-4), period: 4, targets: 40, sector: corner}, Anticlockwise, 16, 0, 0},
	{"whole seconds", scene{looks: turns(4.8), period: 4.8, targets: 200, tick: 1}, Clockwise, 30, 0, 0},
	{"whole seconds, few", scene{looks: turns(-2.5), period: 2.5, targets: 6, tick: 1}, anyKind, 25, 0.15, 0},
	{"whole seconds, slow", scene{looks: turns(10), period: 10, targets: 20, tick: 1}, anyKind, 40, 0.1, 0},
	{"echoes", scene{looks: turns(2.5), period: 2.5, targets: 1, echoes: 3}, anyKind, 12, 0, 0},
	{"echoes of many", scene{looks: turns(2.5), period: 2.5, targets: 8, echoes: 3}, Clockwise, 8, 0, 0},
	{"rests", scene{looks: turns(2.5), period: 2.5, seconds: 400, targets: 5, rests: true}, anyKind, 10, 0, 0},
	{"rests, one target", scene{looks: turns(2.5), period: 2.5, seconds: 400, targets: 1, rests: true}, anyKind, 12, 0, 0},
	{"speeds up", scene{looks: turning(6, 60, 2), period: 2, seconds: 90, targets: 12}, Clockwise, 68, 0, 0},
	{"slows down", scene{looks: turning(2, 60, 6), period: 6, targets: 12}, Clockwise, 80, 0, 0},
	{"slows down, dense", scene{looks: turning(-2, 60, -3), period: 3, seconds: 90, targets: 300}, Anticlockwise, 69, 0, 0},
	{"slows down, one target", scene{looks: turning(2, 60, 5), period: 5, targets: 1}, anyKind, 85, 0, 0},
	{"drifts", scene{looks: slowing(2, 0.01), period: 4, seconds: 200, targets: 12}, Clockwise, 190, 0, 0},

	{"to and fro", scene{looks: sweeps(4, 30, 150, true), period: 4, targets: 6, sector: [2]float64{62, 118}}, Sector, 14, 0, 1},
	{"to and fro, faint", scene{looks: sweeps(4, 30, 150, true), period: 4, targets: 6, sector: east, pd: 0.7}, Sector, 24, 0, 1},
	{"to and fro in clutter", scene{looks: sweeps(4, -45, 45, true), period: 4, targets: 5, clutter: 200, sector: [2]float64{-45, 45}}, Sector, 16, 0, 0.5},
	{"one way", scene{looks: sweeps(2, 30, 150, false), period: 2, targets: 5, sector: east}, anyKind, 8, 0, 0},
	{"one way in clutter", scene{looks: sweeps(2, 30, 150, false), period: 2, targets: 5, clutter: 200, sector: east}, Sector, 8, 0, 0},
	{"one way, wide", scene{looks: sweeps(3, 0, 240, false), period: 3, targets: 100, sector: [2]float64{0, 240}}, Sector, 15, 0, 0},

	{"frames", scene{looks: stares(1.68), period: 1.68, targets: 6, clutter: 3, pd: 0.8}, Staring, 7, 0, 0},
	{"frames on whole seconds", scene{looks: stares(1), period: 1, targets: 30}, Staring, 4, 0, 0},
	{"faint frames", scene{looks: stares(2), period: 2, targets: 40, pd: 0.6}, Staring, 8, 0, 0},
	{"frames in clutter", scene{looks: stares(0.5), period: 0.5, targets: 10, clutter: 400}, Staring, 2, 0, 0},
	{"one car", scene{looks: stares(0.02), period: 0.02, seconds: 3, targets: 1, small: true}, Staring, 0.3, 0, 0},
	{"cars ahead", scene{looks: stares(0.05), period: 0.05, seconds: 4, targets: 3, sector: ahead, small: true}, Staring, 0.5, 0, 0},
	{"cars, sigmas too small", scene{looks: stares(0.05), period: 0.05, seconds: 4, targets: 3, sector: ahead, small: true, sigmas: 0.1}, Staring, 0.5, 0, 0},
	{"jittered cars", scene{looks: stares(0.05), period: 0.05, seconds: 4, targets: 8, sector: ahead, small: true, jitter: 0.01}, Staring, 0.6, 0.1, 0},
	{"jittered frames in clutter", scene{looks: stares(1), period: 1, targets: 5, clutter: 200, jitter: 0.2}, Staring, 5, 0, 0},

	{"array", scene{looks: revisits(0.5, 1, 2, 4), period: 4, targets: 8, sector: corner}, Irregular, 20, 0, 0.3},
	{"array, sigmas too large", scene{looks: revisits(0.5, 1, 2, 4), period: 4, targets: 8, sector: corner, sigmas: 10}, Irregular, 20, 0, 0.3},
	{"array, sigmas too small", scene{looks: revisits(0.5, 1, 2, 4), period: 4, targets: 8, sector: corner, sigmas: 0.1}, Irregular, 40, 0, 0.3},
	{"array on a grid", scene{looks: revisits(0.5, 1, 2, 4), period: 4, targets: 40, tick: 0.5}, Irregular, 20, 0, 0.3},
	{"array on whole seconds", scene{looks: revisits(1, 2, 5), period: 5, targets: 12, tick: 1}, Irregular, 25, 0, 0.6},
	{"array in clutter", scene{looks: revisits(1, 3), period: 3, targets: 10, clutter: 15}, Irregular, 30, 0, 0.6},
	{"array, few slow", scene{looks: revisits(1, 1, 1, 1, 1, 1, 1, 1, 1, 6), period: 6, targets: 20}, Irregular, 30, 0, 0.6},
	{"array, hundreds", scene{looks: revisits(0.5, 1, 2, 4), period: 4, seconds: 80, targets: 400}, Irregular, 30, 0, 0.3},
	{"array, one pace", scene{looks: revisits(2), period: 2, targets: 100}, anyKind, 10, 0, 0},
	{"array, roughly", scene{looks: roughly(0.5, 0.7, 1.1, 2, 3.3, 6), period: 6, targets: 12}, Irregular, 45, 0.3, 0.3},
	{"array at random", scene{looks: atRandom(1, 5), period: 5, targets: 10}, Irregular, 20, 0.25, 0.9},
	{"array at random, hundreds", scene{looks: atRandom(0.5, 3), period: 3, seconds: 45, targets: 300, tick: 0.1}, Irregular, 15, 0.25, 0.6},
	{"one target in light clutter", scene{looks: turns(4), period: 4, targets: 1, clutter: 2, pd: 0.8}, anyKind, 20, 0, 0},
	{"two targets", scene{looks: turns(-4), period: 4, targets: 2, pd: 0.8}, anyKind, 20, 0, 0},
	{"whole seconds in clutter", scene{looks: turns(-4), period: 4, targets: 5, clutter: 200, tick: 1, delay: 0.5}, Anticlockwise, 30, 0.1, 0},
	{"whole seconds, one target", scene{looks: turns(4.7), period: 4.7, targets: 1, tick: 1}, anyKind, 25, 0.1, 0},
	{"whole seconds, fast", scene{looks: turns(2), period: 2, targets: 30, tick: 1}, anyKind, 20, 0.1, 0},
	{"jittered beam", scene{looks: turns(2.5), period: 2.5, targets: 30, jitter: 0.1}, Clockwise, 12, 0, 0},
	{"speeds up, one target", scene{looks: turning(6, 60, 2), period: 2, seconds: 120, targets: 1}, anyKind, 72, 0, 0},
	{"to and fro, one target", scene{looks: sweeps(4, 30, 150, true), period: 4, seconds: 60, targets: 1, sector: [2]float64{50, 52}}, anyKind, 20, 0, 1},
	{"to and fro, narrow", scene{looks: sweeps(1, -15, 15, true), period: 1, targets: 10, clutter: 5, sector: [2]float64{-15, 15}}, Sector, 5, 0, 0.2},
	{"to and fro, wide", scene{looks: sweeps(10, 0, 270, true), period: 10, targets: 12, clutter: 2, sector: [2]float64{0, 270}}, Sector, 40, 0, 2},
	{"one way, faint", scene{looks: sweeps(2, 30, 150, false), period: 2, targets: 12, sector: east, pd: 0.6}, anyKind, 12, 0.1, 0},
	{"frames with rests", scene{looks: stares(2), period: 2, seconds: 400, targets: 5, rests: true}, Staring, 8, 0, 0},
	{"crowded frames", scene{looks: stares(2), period: 2, targets: 1500}, Staring, 6, 0, 0},
	{"frames in light clutter", scene{looks: stares(2), period: 2, targets: 2, clutter: 5, pd: 0.7}, anyKind, 14, 0, 0},
	{"faint car", scene{looks: stares(0.05), period: 0.05, seconds: 4, targets: 1, small: true, pd: 0.6}, Staring, 1, 0, 0},
	{"cars in clutter", scene{looks: stares(0.02), period: 0.02, seconds: 2, targets: 3, clutter: 30, sector: ahead, small: true}, Staring, 0.2, 0, 0},
	{"late frames", scene{looks: stares(0.1), period: 0.1, seconds: 10, targets: 10, small: true, delay: 0.3}, Staring, 2, 0, 0},
	{"cars, sigmas too large", scene{looks: stares(0.05), period: 0.05, seconds: 4, targets: 8, sector: ahead, small: true, jitter: 0.01, sigmas: 10}, Staring, 1, 0.1, 0},
	{"frames jittered throughout", scene{looks: stares(1), period: 1, targets: 10, jitter: 0.5}, anyKind, 6, 0.4, 0},
	{"array with rests", scene{looks: revisits(0.5, 1, 2, 4), period: 4, seconds: 400, targets: 8, rests: true}, Irregular, 24, 0, 0.3},
	{"array, late plots", scene{looks: revisits(0.25, 1, 3), period: 3, targets: 9, delay: 0.5}, Irregular, 24, 0, 0.3},
	{"array, faint", scene{looks: revisits(1, 3), period: 3, seconds: 200, targets: 10, pd: 0.7}, Irregular, 60, 0, 0.6},
	{"array, far apart", scene{looks: revisits(0.1, 1, 10), period: 10, seconds: 150, targets: 9}, Irregular, 50, 0, 0.06},
	{"array at random, one target", scene{looks: atRandom(1, 5), period: 5, targets: 1}, Irregular, 30, 0.35, 1.3},
	{"array at random on a grid", scene{looks: atRandom(1, 5), period: 5, targets: 20, tick: 1}, Irregular, 20, 0.25, 1.1},
}

func (s scene) timed() scene {
	s.seconds = cmp.Or(s.seconds, 30*s.period)
	return s
}

func TestPatternsAreFound(t *testing.T) {
	const seeds = 8
	for _, c := range patterns {
		t.Run(c.name, func(t *testing.T) {
			var shares []float64
			var wrong Pattern
			for seed := range uint64(seeds) {
				plots, scale := c.scene.timed().play(seed)
				var l Learner
				right, all := 0.0, 0.0
				for _, p := range plots {
					before, sure, evident := l.Pattern(), l.sure, l.evident
					if changed := l.Add(p.time, p.distance, p.bearing, &scale); changed != (l.Pattern() != before || l.sure != sure || l.evident != evident) {
						t.Fatalf("Add returned %v for a step from %v to %v", changed, before, l.Pattern())
					}
					if p.arrives < c.by {
						continue
					}
					got, soonest := l.Pattern(), cmp.Or(c.soonest, 0.6*c.scene.period)
					if all++; (got.Kind == c.kind || c.kind == anyKind) && near(got.Period, c.scene.period, cmp.Or(c.within, 0.05)) &&
						got.Soonest <= soonest && got.Soonest > soonest/8 {
						right++
					} else {
						wrong = got
					}
				}
				shares = append(shares, right/max(all, 1))
			}
			if mean(shares) < 0.9 || slices.Min(shares) < 0.5 {
				t.Errorf("right for %.2f of the time; was also %.3v", shares, wrong)
			}
		})
	}
}
