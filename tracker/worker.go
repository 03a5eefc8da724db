package tracker

import (
	"math"

	"github.com/immtrack/immtrack/assoc"
	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/models"
	"github.com/immtrack/immtrack/tracker/internal/associate"
	"github.com/immtrack/immtrack/tracker/internal/cache"
	"github.com/immtrack/immtrack/tracker/internal/calibrate"
	"github.com/immtrack/immtrack/tracker/internal/gate"
	"github.com/immtrack/immtrack/tracker/internal/manage"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/update"
)

// worker is one core's part in a step. It writes only to the tracks and plots
// of its own clusters.
type worker struct {
	window   *gate.Window
	work     *work
	scorer   *manage.Scorer
	reporter *reporter

	search             gate.Search
	associator         *associate.Associator
	updater            *update.Updater
	fetcher, refetcher gate.Fetcher
}

// work is what the workers of a window are given, and give back.
type work struct {
	clusters [][]assoc.Pair
	hits     []hit // one for each plot
}

// hit is what came of a track taking a plot. A worker fills it, and the step
// then applies it to all that tracks share, in the order of the plots. It says
// enough that the usual track need not be fetched from memory again.
type hit struct {
	confirmed   bool // the track was so before
	confirms    bool // it meets the rule for that
	credible    bool // it is more likely real than not, and its plot is to be learned from
	shared      bool // other sensors hold it too
	large       bool // it is likely larger than a cell
	speeding    bool // it is likely faster than MaxSpeed
	secondOfAll bool // it is from the first scan, and showed in the second
	lifted      bool // its height was inferred anew

	splits float64 // second plots, as expected
	gap    float64 // s since this sensor's last plot of the track
	missed int     // looks of this sensor since the track's last plot
	update.Residual
	reflector calibrate.Reflector
	report    Report
}

func newWorker(w *gate.Window, work *work, scorer *manage.Scorer, reporter *reporter) *worker {
	k := &worker{
		window: w, work: work, scorer: scorer, reporter: reporter,
		search: gate.Search{Window: w}, fetcher: gate.Fetcher{Window: w}, refetcher: gate.Fetcher{Window: w},
	}
	hypothesis := gate.NewHypothesis(w)
	k.associator, k.updater = associate.New(w, hypothesis, &k.fetcher), update.New(w, hypothesis)
	return k
}

func (k *worker) place(from, to int) { k.window.Place(from, to) }
func (k *worker) find(from, to int)  { k.search.Find(from, to) }

// resolve decides a range of the clusters, and applies the decisions.
func (k *worker) resolve(from, to int) {
	clusters := k.work.clusters[from:to]
	k.fetcher.Reset()
	for _, pairs := range clusters {
		k.fetcher.Queue(pairs...)
	}
	for _, pairs := range clusters {
		decisions := k.associator.Decide(pairs)
		k.fetchOutputs(&k.fetcher)
		refetch := k.planRefetch(decisions)
		for i := range decisions {
			if refetch && decisions[i].Plot != track.None {
				k.refetcher.Next()
				k.fetchOutputs(&k.refetcher)
			}
			k.apply(&decisions[i])
		}
	}
}

// apply carries out a decision about a track.
func (k *worker) apply(d *associate.Decision) {
	w := k.window
	t, s := w.Store.Tracks[d.Track], w.Sensor
	if d.Plot == track.None {
		k.updater.Hint(d)
		return
	}
	p, h := &w.Plots[d.Plot], &k.work.hits[d.Plot]
	if k.updater.SetsAside(d.Track, p) {
		p.Track, p.Explained = track.None, math.Inf(1)
		return
	}
	h.splits, h.gap = d.Splits, p.Time-t.With(s.Index).Last
	k.updater.Take(d, &h.Residual)
	estimate := w.Model.Estimate(t, 0, nil)
	w.Model.Restrain(t, &estimate)
	h.missed = k.scorer.Hit(s, d, p.Time)
	lifted := k.updater.Review(d.Track, &estimate)

	h.confirmed, h.credible, h.lifted = t.Confirmed(), t.TargetOdds(k.window.Network) >= 1, lifted
	h.confirms = !h.confirmed && k.scorer.Confirms(s, t, p)
	h.shared, h.large, h.speeding = t.HeldByOthers(s.Index), t.Extent.Large(), w.Model.Speeds(t)
	h.credible = h.credible && w.Samples(t.Hits-1)
	h.secondOfAll = t.Hits == 2 && t.Scans == 2 && t.Birth.First
	if h.confirmed {
		h.reflector = calibrate.Reflector{Number: t.Number, Time: t.Time, Pos: t.Pos, Vel: t.Vel}
		if k.describeHit(h, t, p, &estimate); d.Disputed {
			h.report.Plot = ""
		}
	}
}

// describeHit fills the report of a track that has taken a plot, and has an estimate at its latest.
func (k *worker) describeHit(h *hit, t *track.Track, p *gate.Plot, estimate *imm.Estimate) {
	if t.Reported > t.Time { // the plot is out of sequence
		*estimate = k.updater.Predict(t, t.Reported)
	}
	t.Reported = max(t.Reported, t.Time)
	r, s := &h.report, k.window.Sensor
	k.reporter.describe(r, t, estimate, t.Reported)
	r.Status, r.Plot, r.Sensor, r.Innovation = Confirmed, p.ID, s.ID, Innovation{h.Range, h.Bearing, h.NIS}
	if s.Spec.Position {
		r.Innovation = Innovation{Range: math.Hypot(h.Range, h.Bearing*models.Degree*p.Polar.Range), NIS: h.NIS}
	}
}

// planRefetch reports whether a cluster is so large that it has left the cache
// since it was gated, and if so queues it to be fetched again.
func (k *worker) planRefetch(decisions []associate.Decision) bool {
	const large = 32 // tracks
	if len(decisions) < large {
		return false
	}
	k.refetcher.Reset()
	for _, d := range decisions {
		if d.Plot != track.None {
			k.refetcher.Queue(assoc.Pair{Row: d.Track, Column: d.Plot})
		}
	}
	return true
}

func (k *worker) fetchOutputs(f *gate.Fetcher) {
	if plot, ok := f.Outputs(); ok {
		cache.Fetch(&k.work.hits[plot])
	}
}

// fetchOutcome starts to load what the step reads of a plot that is soon to be concluded.
func (k *worker) fetchOutcome(plot int) {
	const ahead = 4 // plots
	if w, i := k.window, plot+ahead; i < len(w.Due) && w.Due[i] {
		cache.Fetch(&w.Plots[i])
		cache.Fetch(&k.work.hits[i])
	}
}
