// Package scenarios flies simulated traffic past simulated radars, runs the
// tracker on the plots, and scores its tracks against the truth.
//
// A [Scenario] comes from a YAML file or from those built in ([Load]), or is
// put together in Go ([New]). [Scenario.Simulate] gives its plots and its truth.
// The same scenario and seed always give the same plots.
package scenarios
