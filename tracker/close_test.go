package tracker_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker"
)

const closeScans = 81

// closeTargets returns the places, scan by scan, of four targets that drift to one point and apart again. The first ends there.
func closeTargets(rng *rand.Rand, middle vec) (truth [closeScans][]vec) {
	normal := func(sigma float64) vec { return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sigma) }
	for target := range 4 {
		at, speed := middle.Add(normal(math.Sqrt(0.1))), normal(math.Sqrt(0.1))
		truth[closeScans/2] = append(truth[closeScans/2], at)
		for _, step := range []int{-1, 1} {
			pos, vel := at, speed.Scale(float64(step))
			for scan := closeScans/2 + step; scan >= 0 && scan < closeScans && (target > 0 || step < 0); scan += step {
				push := normal(0.1)
				pos, vel = pos.Add(vel).Add(push.Scale(0.5)), vel.Add(push)
				truth[scan] = append(truth[scan], pos)
			}
		}
	}
	return truth
}

// The scene on which multi-target filters are usually compared (García-Fernández and others, IEEE
// Trans. AES 54(4), 2018): errors of 1 m, and ten false plots a scan in a square of 300 m.
func TestFourTargetsThatMeetInOnePoint(t *testing.T) {
	const runs, cutoff, distance = 30, 10, 5000 // m
	radar := tracker.NewSensor("r")
	radar.Period, radar.SigmaRange, radar.SigmaBearing, radar.FalsePlots = 1, 1, 1/(distance*models.Degree), 10
	config := tracker.Surface.Config(radar)
	config.MaxSpeed = 4
	var cost, targets float64
	for seed := range uint64(runs) {
		rng, r := rand.New(rand.NewPCG(seed, 1)), newRecorder(t, config)
		see := func(scan int, at vec) {
			r.Push(tracker.Plot{Time: epoch + float64(scan), X: tracker.Some(at.X + rng.NormFloat64()), Y: tracker.Some(at.Y + rng.NormFloat64())})
		}
		for scan, truth := range closeTargets(rng, vec{Y: distance}) {
			for _, at := range truth {
				if rng.Float64() < radar.Pd {
					see(scan, at)
				}
			}
			for range int(distuv.Poisson{Lambda: radar.FalsePlots, Src: rng}.Rand()) {
				see(scan, vec{X: 300*rng.Float64() - 150, Y: distance + 300*rng.Float64() - 150})
			}
			r.Advance(epoch + float64(scan) + 0.5)
			cost, targets = cost+gospaSquared(t, truth, r.Tracks(), cutoff), targets+float64(len(truth))
		}
	}
	figure{t, "GOSPA a target, in m, of which an empty picture has 7.1", math.Sqrt(cost / targets)}.atMost(2.9)
}

func gospaSquared(t *testing.T, truth []vec, shown []tracker.Report, cutoff float64) float64 {
	t.Helper()
	var pairs []assoc.Pair
	for i, at := range truth {
		for j := range shown {
			miss := at.Sub(vec{X: shown[j].X, Y: shown[j].Y})
			pairs = append(pairs, assoc.Pair{Row: i, Column: j, Cost: min(miss.Dot(miss)-cutoff*cutoff, 0)})
		}
	}
	matches, err := new(assoc.Solver).Solve(len(truth), len(shown), pairs, 0)
	must(t, err)
	cost := cutoff * cutoff / 2 * float64(len(truth)+len(shown))
	for i, j := range matches {
		if j != assoc.Unassigned {
			cost += pairs[i*len(shown)+j].Cost
		}
	}
	return cost
}
