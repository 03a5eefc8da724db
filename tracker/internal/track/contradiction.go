package track

import "iter"

// Contradiction is the record of a target whose reported position the radars do not bear out.
type Contradiction struct {
	Sensor int     // that gave the position
	Time   float64 // when it was last contradicted, or 0
}

// distrust is how many seconds a target's positions must agree with the radars
// before they count again: a few scans.
const distrust = 15

// Contradict notes that the radars contradict a sensor's position at a time.
func (k *Track) Contradict(sensor int, time float64) {
	k.Contradiction = Contradiction{sensor, max(time, k.Contradiction.Time)}
}

// Contradicted reports whether the target's positions are set aside at a time.
func (k *Track) Contradicted(time float64) bool {
	return k.Contradiction.Time > 0 && time-k.Contradiction.Time < distrust
}

// Witnesses yields the sensors that hold the track, and have not missed it twice.
func (k *Track) Witnesses() iter.Seq[int] {
	return func(yield func(int) bool) {
		for holder := range k.Holders() {
			if holder.Missed < 2 && !yield(holder.Sensor) {
				return
			}
		}
	}
}
