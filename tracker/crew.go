package tracker

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"github.com/immtrack/immtrack/assoc"
)

// crew shares independent jobs among cores. Each job writes only to its own
// tracks and plots, so the outcome does not depend on who does which.
//
// A step takes about as long as waking a core several times, so a helper stays
// up for a while after its last job. The lead never waits for one to start.
type crew struct {
	workers []*worker // the first is the lead, on the caller's goroutine
	job     job
	_       [64]byte     // keeps what follows on a cache line of its own
	waiting atomic.Int64 // jobs that no one has taken
	open    atomic.Int64 // jobs that are not done
}

// job does the jobs of a range of indices.
type job func(k *worker, from, to int)

// worker holds the scratch space of one core.
type worker struct {
	*Tracker
	help               func() // runs as a goroutine; made once, as closures allocate
	awake              atomic.Bool
	stock              stock
	fetcher, refetcher fetcher
	trial              trial
	near               []int
	nearby             []int
	pairs              []assoc.Pair
	links              []link
	rows               []row
	costs              []assoc.Pair
	solver             assoc.Solver
}

const (
	jobsPerWorker = 64   // fewer are not worth sharing
	fewestJobs    = 8    // that a worker takes at a time
	patience      = 4000 // idle looks, about half a millisecond, before a helper ends
)

// share does the jobs below a count, and returns when all are done.
func (c *crew) share(t *Tracker, count int, job job) {
	lead := c.lead(t)
	helpers := c.workers[1:min(max(count/jobsPerWorker, 1), len(c.workers))]
	if len(helpers) == 0 {
		job(lead, 0, count)
		return
	}
	c.job = job
	c.open.Store(int64(count))
	c.waiting.Store(int64(count))
	for _, k := range helpers {
		if k.awake.CompareAndSwap(false, true) {
			go k.help()
		}
	}
	for c.work(lead) || c.open.Load() > 0 {
		if c.waiting.Load() == 0 {
			runtime.Gosched()
		}
	}
}

// work does a share of the waiting jobs, and reports whether there were any.
// Shares shrink towards the end, so that all finish together.
func (c *crew) work(k *worker) bool {
	end := c.waiting.Load()
	if end == 0 {
		return false
	}
	start := max(end-max(end/int64(2*len(c.workers)), fewestJobs), 0)
	if c.waiting.CompareAndSwap(end, start) {
		c.job(k, int(start), int(end))
		c.open.Add(start - end)
	}
	return true
}

// lead returns the worker of the tracker's own goroutine.
func (c *crew) lead(t *Tracker) *worker {
	if c.workers == nil {
		c.hire(t)
	}
	return c.workers[0]
}

func (c *crew) hire(t *Tracker) {
	for range cmp.Or(t.config.Workers, runtime.GOMAXPROCS(0)) {
		k := &worker{Tracker: t, solver: assoc.Solver{MaxSearch: maxRivals}}
		k.trial.predicted = t.bank.NewBelief()
		k.help = func() {
			for idle := 0; idle < patience; idle++ {
				if c.work(k) {
					idle = 0
				} else {
					runtime.Gosched()
				}
			}
			k.awake.Store(false)
		}
		c.workers = append(c.workers, k)
	}
}
