package tracker

import (
	"cmp"
	"slices"

	"github.com/immtrack/immtrack/imm"
	"github.com/immtrack/immtrack/tracker/internal/manage"
	"github.com/immtrack/immtrack/tracker/internal/measure"
	"github.com/immtrack/immtrack/tracker/internal/sensor"
	"github.com/immtrack/immtrack/tracker/internal/smooth"
	"github.com/immtrack/immtrack/tracker/internal/track"
	"github.com/immtrack/immtrack/tracker/internal/update"
)

// smoother holds back the reports of each track, and publishes them smoothed.
// With hindsight, a track and those that continue it are one, under the first
// number. A nil smoother does nothing.
type smoother struct {
	model    *track.Model
	reporter *reporter
	publish  func(*Report)
	journals map[uint64]*journal // of live tracks, by serial
	dropped  []*journal          // that may yet be continued, oldest first
}

type journal struct {
	smooth.Journal[heldReport]
	number  uint64  // under which it is published; 0 for its track's
	latest  uint64  // of its last track, once that is dropped
	expires float64 // when that can no longer be continued
}

type heldReport struct {
	Report
	// The plot went to a rival too, which may publish it. A plot must not be in
	// two reports, so this track only draws on it.
	borrowed bool
}

// record takes a track's report, with the measurement of its plot if it has one,
// and publishes what is ready.
func (s *smoother) record(k *track.Track, r *Report, z *measure.Measurement, borrowed bool) {
	j := s.journalOf(k)
	page := smooth.Page[heldReport]{Report: heldReport{*r, borrowed}, Time: r.Time, HasPlot: z != nil, Altitude: k.Altitude}
	if z != nil {
		page.Z = *z
	}
	ready := j.Add(&page, k.Confirmed())
	j.number = cmp.Or(j.number, k.Number)
	if r.Status != Dropped {
		s.release(j, ready)
		return
	}
	delete(s.journals, k.Serial)
	if k.Confirmed() {
		const mostDropped = 4096
		j.latest, j.expires = k.Number, k.Time+manage.LongestRest
		if s.dropped = append(s.dropped, j); len(s.dropped) > mostDropped {
			s.dropped[0].expires = 0
		}
	}
}

func (s *smoother) journalOf(k *track.Track) *journal {
	if s.journals[k.Serial] == nil {
		s.journals[k.Serial] = new(journal)
	}
	return s.journals[k.Serial]
}

// expire publishes the dropped tracks that can no longer be continued at a time.
func (s *smoother) expire(time float64) {
	for s != nil && len(s.dropped) > 0 && s.dropped[0].expires < time {
		s.release(s.dropped[0], len(s.dropped[0].Pages))
		s.dropped[0], s.dropped = nil, s.dropped[1:]
	}
}

// takeOver joins a track's journal to that of the live track whose number it has got.
func (s *smoother) takeOver(k, old *track.Track) {
	if s != nil {
		s.join(k, s.journalOf(old))
		delete(s.journals, old.Serial)
	}
}

// resume joins a track's journal to that of the dropped track that it continues,
// if any, with a coasting report for each period of the gap.
func (s *smoother) resume(k *track.Track, period float64) {
	if s == nil || k.Continues == 0 {
		return
	}
	i := slices.IndexFunc(s.dropped, func(j *journal) bool { return j.latest == k.Continues })
	if i < 0 {
		return
	}
	old := s.dropped[i]
	s.dropped = slices.Delete(s.dropped, i, i+1)
	last := &old.Pages[len(old.Pages)-1]
	last.Report.Status = Coasting
	const mostPages = 256
	gap := k.Birth.Time - last.Time
	page, step := *last, max(period, gap/mostPages)
	for page.Time += step; page.Time < k.Birth.Time-step/2; page.Time += step {
		old.Pages = append(old.Pages, page)
	}
	s.join(k, old)
}

func (s *smoother) join(k *track.Track, old *journal) {
	old.Append(&s.journalOf(k).Journal)
	s.journals[k.Serial] = old
}

// release smooths a journal, and publishes so many of its pages.
func (s *smoother) release(j *journal, count int) {
	if count == 0 {
		return
	}
	for i := len(j.Pages) - 2; i >= 0; i-- { // codes go back to the reports from before they were known
		r, next := &j.Pages[i].Report, &j.Pages[i+1].Report
		r.Squawk, r.Address = cmp.Or(r.Squawk, next.Squawk), cmp.Or(r.Address, next.Address)
		r.Callsign, r.MMSI = cmp.Or(r.Callsign, next.Callsign), cmp.Or(r.MMSI, next.MMSI)
	}
	j.Publish(s.model, count, func(p *smooth.Page[heldReport], e *imm.Estimate) {
		if r := &p.Report; !r.borrowed {
			r.Measured.Ages = r.Measured.Ages.After(max(p.Time-r.Time, 0))
			r.Track, r.Continues, r.Time = j.number, 0, p.Time
			s.reporter.describeState(&r.Report, &p.Altitude, e)
			s.publish(&r.Report)
		}
	})
}

// lift corrects a sensor's plots of a track to the height that was inferred for it.
func (s *smoother) lift(k *track.Track, from *sensor.Sensor) {
	if s == nil {
		return
	}
	pages := s.journalOf(k).Pages
	for i := range pages {
		update.Lift(&pages[i].Z, from, k.Altitude.Inferred)
	}
}
