package tracker

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/immtrack/immtrack/assoc"
)

// crew shares independent jobs among cores. Each job writes only to its own
// tracks and plots, so the outcome does not depend on who does which.
type crew struct {
	workers []*worker
	job     func(*worker, int)
	jobs    int
	next    atomic.Int64
	done    sync.WaitGroup
}

// worker holds the scratch space of one core.
type worker struct {
	*Tracker
	help   func() // runs work as a goroutine; made once, as closures allocate
	trial  trial
	near   []int
	links  []link
	rows   []row
	costs  []assoc.Pair
	solver assoc.Solver
}

const (
	jobsPerBatch  = 16
	jobsPerWorker = 96 // fewer are done before another core has woken
)

// share calls job for each index below jobs, and returns when all are done.
func (c *crew) share(t *Tracker, jobs int, job func(*worker, int)) {
	lead := c.lead(t)
	c.job, c.jobs = job, jobs
	c.next.Store(0)
	for _, k := range c.workers[1:min(max(jobs/jobsPerWorker, 1), len(c.workers))] {
		c.done.Add(1)
		go k.help()
	}
	c.work(lead)
	c.done.Wait()
}

// lead returns the worker of the tracker's own goroutine.
func (c *crew) lead(t *Tracker) *worker {
	if c.workers == nil {
		c.hire(t)
	}
	return c.workers[0]
}

func (c *crew) work(k *worker) {
	for {
		end := int(c.next.Add(jobsPerBatch))
		if end-jobsPerBatch >= c.jobs {
			return
		}
		for i := end - jobsPerBatch; i < min(end, c.jobs); i++ {
			c.job(k, i)
		}
	}
}

func (c *crew) hire(t *Tracker) {
	for range cmp.Or(t.config.Workers, runtime.GOMAXPROCS(0)) {
		k := &worker{Tracker: t, solver: assoc.Solver{MaxSearch: maxRivals}}
		k.trial.predicted = t.bank.NewBelief()
		k.help = func() {
			defer c.done.Done()
			c.work(k)
		}
		c.workers = append(c.workers, k)
	}
}
