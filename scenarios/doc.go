// Package scenarios flies simulated traffic past simulated radars, runs the
// tracker on the plots, and scores its tracks against the truth.
//
// A [Scenario] comes from a YAML file or from those built in ([Load]), or is
// put together in Go ([New]). [Scenario.Simulate] gives its plots and its truth.
// [Scenario.Evaluate] tracks and scores them, and [Test] makes a Go test of that.
// The same scenario and seed always give the same plots.
package scenarios
