package tracker

import (
	"github.com/immtrack/immtrack/tracker/internal/cache"
)

// Step slides a sensor's window once. This is the whole algorithm.
func (e *engine) Step(index int) (decided int) {
	s, w := e.network.Sensors[index], &e.window
	cut := s.Edge + s.Step()
	s.Age()
	s.PosePlots(cut+s.Step(), e.refuseStale)
	for w.Open(s, cut) {
		// Gate, associate and update: each cluster on its own, on any core.
		e.pool.Share(e.findClusters(), (*worker).resolve)
		e.pool.Rest()

		// Confirm, report and initiate, in the order of the plots.
		e.registrar.Reset()
		for i, due := range w.Due {
			if e.lead.fetchOutcome(i); due {
				e.conclude(&w.Plots[i], &e.work.hits[i])
				e.initiate(i)
			}
		}
		decided += w.Close()
		e.store.RemoveEnded()
	}
	s.Edge = cut
	e.manager.ReviewTracklets(s, e.promote)

	// Coast and delete the tracks that the sensor should have seen by now, and merge duplicates.
	e.overdue = e.store.Overdue(e.overdue, index, s.MissHorizon())
	for n, i := range e.overdue {
		e.store.FetchAhead(e.overdue, n)
		e.miss(s, i)
	}
	e.manager.Sweep(cut, e.merge)
	e.store.RemoveEnded()
	e.smoother.expire(cut)
	s.NoteStep(decided)
	return decided
}

// findClusters pairs each track with the plots that it might take, and returns
// the number of independent clusters.
func (e *engine) findClusters() int {
	w := &e.window
	e.pool.Share(len(w.Plots), (*worker).place)
	for _, k := range e.pool.Workers {
		k.search.Reset()
	}
	e.pool.Share(w.StartSearch(), (*worker).find)
	e.work.clusters, e.work.hits = w.Clusters(), cache.Resized(e.work.hits, len(w.Plots))
	return len(e.work.clusters)
}
