package tracker

// step slides a sensor's window once. This is the whole algorithm.
func (t *Tracker) step(s *sensor) {
	cut, decided := s.edge+s.step(), 0
	s.age()
	for t.open(s, cut) {
		// Associate and update: each cluster of tracks and plots is gated,
		// assigned and filtered on its own, on any core.
		t.crew.share(t, t.findClusters(), (*worker).resolveAll)

		// Confirm, report and start tracks, in the order of the plots.
		for i := range t.window.entries {
			t.conclude(i)
		}
		decided += t.window.close()
		t.removeEnded()
	}
	s.edge = cut

	// Coast and drop the tracks that the beam has passed without a plot.
	t.countMisses(s)
	t.removeEnded()

	// Learn.
	t.biases.Drift(s.index, s.step())
	s.traffic.Add(float64(decided))
	if decided > 0 {
		s.recalibrate(&t.config)
	}
}
