package tracker_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/scenarios"
	"github.com/immtrack/immtrack/tracker"
)

// The rules_ files hold a test for each situation that the engine must deal
// with. Most play a small scenario with a few plots altered.

const (
	// others keeps a radar at work, far to the west of the flights under test.
	others = "\ntraffic: [{count: 5, at: [-90000, 0], radius: 25000}]"
	// sure is a radar that misses nothing, though its data sheet says it may.
	sure = "pd: 1, told: {pd: 0.95}"

	noTarget = "false" // the source of a false plot
	forever  = 1e9     // s
)

// sent is a plot on its way, with times in seconds of the scenario.
type sent struct {
	tracker.Plot
	source  string // a target, or noTarget
	arrival float64
	edit    *func(*tracker.Config) // of the config, which must be in force when it arrives
}

// An alteration returns what is sent in place of a plot.
type alteration func(p sent) []sent

// plotsOf picks those of a target or a sensor, or with "" all, between two times.
func plotsOf(name string, from, until float64, alter alteration) alteration {
	return func(p sent) []sent {
		if (name == "" || p.source == name || p.Sensor == name) && p.Time >= from && p.Time < until {
			return alter(p)
		}
		return []sent{p}
	}
}

func lost(name string, from, until float64) alteration {
	return plotsOf(name, from, until, func(sent) []sent { return nil })
}

func changed(name string, from, until float64, change func(*sent)) alteration {
	return plotsOf(name, from, until, func(p sent) []sent { change(&p); return []sent{p} })
}

// doubled adds a changed copy of each plot of target a.
func doubled(from, until float64, change func(*sent)) alteration {
	return plotsOf("a", from, until, func(p sent) []sent {
		second := p
		change(&second)
		return []sent{p, second}
	})
}

// reconfigured edits the tracker's config at a time.
func reconfigured(time float64, edit func(*tracker.Config)) alteration {
	return func(p sent) []sent {
		if p.arrival >= time {
			p.edit = &edit
		}
		return []sent{p}
	}
}

// scanOf returns the number of the 4 s scan that a plot is of.
func scanOf(p sent) int { return int(p.Time / 4) }

// take is one run of a scenario.
type take struct {
	sim           *scenarios.Simulation
	start         float64
	plots         map[string]sent // by id
	reports       []tracker.Report
	owner         map[uint64]string // the source of most of each track's plots
	health        tracker.Health    // after the last plot
	refused       map[tracker.Reason]int
	notices       []string
	meanTentative float64
}

// outcome is all runs of a scenario. Its figures are means over them.
type outcome struct {
	t     *testing.T
	takes []*take
}

func parse(t testing.TB, scenario string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("rule.yaml", []byte(scenario))
	must(t, err)
	return s
}

func play(t *testing.T, scenario string, alterations ...alteration) outcome {
	t.Helper()
	return playScenario(t, parse(t, scenario), alterations)
}

func playSmoothed(t *testing.T, scenario string, alterations ...alteration) outcome {
	t.Helper()
	s := parse(t, scenario)
	s.Tracker.Smooth = true
	return playScenario(t, s, alterations)
}

func playScenario(t *testing.T, s *scenarios.Scenario, alterations []alteration) outcome {
	t.Helper()
	o := outcome{t: t}
	for range s.Runs {
		sim, err := s.Simulate()
		must(t, err)
		k := &take{sim: sim, start: s.Start, plots: map[string]sent{}}
		k.track(t, s.TrackerConfig(), k.feed(alterations))
		o.takes = append(o.takes, k)
		next := *s
		next.Seed++
		s = &next
	}
	return o
}

func (k *take) feed(alterations []alteration) (feed []sent) {
	for d := range k.sim.Detections() {
		d.Plot.Time -= k.start
		feed = append(feed, sent{Plot: d.Plot, source: cmp.Or(d.Target, noTarget), arrival: d.Arrival - k.start})
	}
	for _, alter := range alterations {
		var altered []sent
		for _, p := range feed {
			altered = append(altered, alter(p)...)
		}
		feed = altered
	}
	slices.SortStableFunc(feed, func(a, b sent) int { return cmp.Compare(a.arrival, b.arrival) })
	return feed
}

func (k *take) track(t *testing.T, config tracker.Config, feed []sent) {
	t.Helper()
	const checks = 10
	r := newRecorder(t, config)
	var edit *func(*tracker.Config)
	for i, p := range feed {
		if p.edit != edit {
			edit = p.edit
			(*edit)(&config)
			must(t, r.Reconfigure(config))
		}
		p.ID = fmt.Sprint(i)
		k.plots[p.ID] = p
		p.Time += k.start
		if r.Push(p.Plot); (i+1)%(len(feed)/checks+1) == 0 {
			k.meanTentative += float64(r.Health().Tentative) / checks
		}
	}
	k.health = r.Health()
	r.Flush()
	requireWellFormed(t, r.reports)
	k.reports, k.refused, k.notices, k.owner = r.reports, r.refused, r.notices, map[uint64]string{}
	type vote struct {
		track  uint64
		source string
	}
	votes := map[vote]int{}
	for i := range k.reports {
		report := &k.reports[i]
		if report.Time -= k.start; report.Plot != "" {
			v := vote{report.Track, k.plots[report.Plot].source}
			if votes[v]++; votes[v] > votes[vote{v.track, k.owner[v.track]}] {
				k.owner[v.track] = v.source
			}
		}
	}
}

// is reports whether a source is the named target, or with "" any target.
func is(source, name string) bool { return source == name || name == "" && source != noTarget }

// truthOf returns where a report's target was, and the report's error in m east and north.
func (k *take) truthOf(r *tracker.Report) (truth scenarios.Truth, miss models.Vec, ok bool) {
	all := k.sim.Truth(k.start + r.Time)
	i := slices.IndexFunc(all, func(x scenarios.Truth) bool { return x.Target == k.owner[r.Track] })
	if i < 0 {
		return truth, miss, false
	}
	plane := models.NewPlane(all[i].Lat, all[i].Lon)
	return all[i], plane.Project(r.Lat, r.Lon), true
}

// figure is a measured value that a test sets limits on.
type figure struct {
	t     *testing.T
	name  string
	value float64
}

func (f figure) between(low, high float64) {
	f.t.Helper()
	report := f.t.Logf
	if !(f.value >= low && f.value <= high) {
		report = f.t.Errorf
	}
	report("%s: got %.4g, want %.6g to %.6g", strings.TrimSuffix(f.name, " of "), f.value, low, high)
}

func (f figure) atMost(limit float64)  { f.t.Helper(); f.between(math.Inf(-1), limit) }
func (f figure) atLeast(limit float64) { f.t.Helper(); f.between(limit, math.Inf(1)) }
func (f figure) equals(want float64)   { f.t.Helper(); f.between(want-1e-9, want+1e-9) }

type vec = models.Vec
