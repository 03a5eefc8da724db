package tracker

// step slides a sensor's window once. This is the whole algorithm.
func (t *Tracker) step(s *sensor) {
	due := t.open(s)
	s.age(due)
	if due > 0 {
		// Associate and update: each cluster is gated, assigned and filtered
		// on its own, on any core.
		t.findClusters()
		t.crew.share(t, t.clusters.Len(), (*worker).resolve)

		// Confirm, report and start, in the order of the plots.
		for i := range t.window.entries {
			if e := &t.window.entries[i]; e.due {
				t.conclude(e)
			}
		}
	}
	t.window.close()

	// Coast and drop.
	t.countMisses(s)
	t.removeEnded()

	t.biases.Drift(s.index, s.step())
	if due > 0 {
		s.recalibrate(&t.config)
	}
}
