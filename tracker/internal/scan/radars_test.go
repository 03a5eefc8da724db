package scan

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

type arrival struct {
	plot
	arrives float64
}

// A schedule returns the times at which a radar looks at a bearing, for its nth object.
type schedule func(rng *rand.Rand, n int, bearing, from, to float64) []float64

// scene is traffic under a radar.
type scene struct {
	looks   schedule
	seconds float64
	targets int
	clutter int        // false plots in each period
	period  float64    // s, the right answer at the end
	sector  [2]float64 // degrees; all round if empty
	pd      float64    // 0.95 if 0
	echoes  int        // more than one in each pass, along an object of 200 m
	tick    float64    // s to which times are rounded down
	jitter  float64    // s by which times are late
	delay   float64    // s by which plots arrive late
	rests   bool       // for 60 s in every 100
	sigmas  float64    // the factor by which they are misstated
	small   bool       // cars within 200 m, not aircraft within 100 km
}

func steadily(first, step, from, to float64) (times []float64) {
	for k := math.Ceil((from - first) / step); first+k*step < to; k++ {
		times = append(times, first+k*step)
	}
	return times
}

// twoFaces is an antenna with two faces back to back, which turns once in so many seconds.
func twoFaces(turn float64) schedule {
	return func(_ *rand.Rand, _ int, bearing, from, to float64) []float64 {
		return steadily(bearing/360*turn, turn/2, from, to)
	}
}

// turning is an antenna whose period, negative if anticlockwise, may change at a time.
func turning(period, change, later float64) schedule {
	return func(_ *rand.Rand, _ int, bearing, from, to float64) []float64 {
		times := steadily(bearing/360*period, math.Abs(period), from, min(to, change))
		return append(times, steadily(change+(bearing/360-change/period)*later, math.Abs(later), max(from, change), to)...)
	}
}

func turns(period float64) schedule { return turning(period, 1e9, period) }

// slowing is an antenna whose period grows by a share of itself in each turn.
func slowing(period, share float64) schedule {
	return func(_ *rand.Rand, _ int, bearing, from, to float64) (times []float64) {
		for turn := bearing / 360; ; turn++ {
			if t := period * math.Expm1(share*turn) / share; t >= to {
				return times
			} else if t >= from {
				times = append(times, t)
			}
		}
	}
}

func sweeps(period, left, right float64, toAndFro bool) schedule {
	return func(_ *rand.Rand, _ int, bearing, from, to float64) []float64 {
		part := math.Mod(bearing-left+720, 360) / (right - left)
		if part > 1 {
			return nil
		} else if !toAndFro {
			return steadily(part*period, period, from, to)
		}
		return append(steadily(part*period/2, period, from, to), steadily(-part*period/2, period, from, to)...)
	}
}

func stares(period float64) schedule {
	return func(_ *rand.Rand, _ int, _, from, to float64) []float64 { return steadily(0, period, from, to) }
}

// revisits gives the objects the intervals in turn.
func revisits(intervals ...float64) schedule {
	return func(_ *rand.Rand, n int, _, from, to float64) []float64 {
		step := intervals[n%len(intervals)]
		return steadily(math.Mod(float64(n)*0.618034, 1)*step, step, from, to)
	}
}

func atRandom(shortest, longest float64) schedule {
	return func(_ *rand.Rand, n int, _, from, to float64) (times []float64) {
		own := rand.New(rand.NewPCG(uint64(n), 7))
		for t := own.Float64() * longest; t < to; t += shortest + own.Float64()*(longest-shortest) {
			if t >= from {
				times = append(times, t)
			}
		}
		return times
	}
}

// roughly is revisits with each look off by up to a fifth of the interval.
func roughly(intervals ...float64) schedule {
	return func(rng *rand.Rand, n int, bearing, from, to float64) []float64 {
		times := revisits(intervals...)(rng, n, bearing, from, to)
		for i := range times {
			times[i] += 0.4 * rng.Float64() * intervals[n%len(intervals)]
		}
		return times
	}
}

func bearingOf(at complex128) float64 { return math.Mod(450-cmplx.Phase(at)*180/math.Pi, 360) }

// play returns the plots in order of arrival, and the scale as the user states it.
func (s scene) play(seed uint64) ([]arrival, Scale) {
	rng := rand.New(rand.NewPCG(seed, 1))
	scale, reach := Scale{350, 50, 0.08}, 100e3
	if s.small {
		scale, reach = Scale{35, 0.2, 0.3}, 200
	}
	somewhere := func() complex128 {
		bearing := s.sector[0] + rng.Float64()*cmp.Or(s.sector[1]-s.sector[0], 360)
		return cmplx.Rect(reach*math.Sqrt(0.1+0.9*rng.Float64()), (90-bearing)*math.Pi/180)
	}
	var plots []arrival
	see := func(t float64, at complex128) {
		if s.rests && math.Mod(t, 100) > 40 {
			return
		}
		t += s.jitter * rng.Float64()
		stamp := t
		if s.tick > 0 {
			stamp = math.Floor(t/s.tick) * s.tick
		}
		plots = append(plots, arrival{plot{1.7e9 + stamp, cmplx.Abs(at) + scale.SigmaRange*rng.NormFloat64(),
			math.Mod(bearingOf(at)+scale.SigmaBearing*rng.NormFloat64()+360, 360)}, t + s.delay*rng.Float64()})
	}
	for n := range s.targets {
		start, velocity := somewhere(), cmplx.Rect(scale.MaxSpeed*(0.2+0.4*rng.Float64())*min(1, 4/s.period), 7*rng.Float64())
		for from := 0.0; from < s.seconds; from += s.period {
			for range 1 + s.echoes {
				origin := start + complex(float64(min(s.echoes, 1))*200*rng.Float64(), 0)
				at := func(t float64) complex128 { return origin + velocity*complex(t, 0) }
				for _, t := range s.looks(rng, n, bearingOf(at(from)), from, from+s.period) {
					if rng.Float64() < cmp.Or(s.pd, 0.95) {
						see(t, at(t))
					}
				}
			}
		}
	}
	for from := 0.0; from < s.seconds; from += s.period {
		for range s.clutter {
			at := somewhere()
			for _, t := range s.looks(rng, rng.IntN(1000), bearingOf(at), from, from+s.period) {
				see(t, cmplx.Rect(cmplx.Abs(somewhere()), cmplx.Phase(at)))
			}
		}
	}
	slices.SortStableFunc(plots, func(a, b arrival) int { return cmp.Compare(a.arrives, b.arrives) })
	scale.SigmaRange *= cmp.Or(s.sigmas, 1)
	scale.SigmaBearing *= cmp.Or(s.sigmas, 1)
	return plots, scale
}
