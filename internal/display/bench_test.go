package display_test

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/immtrack/immtrack/scenarios"
)

// BenchmarkPan pans a full-HD scope of 5,000 live tracks, one step in each
// frame of the screen, and reports the time from frame to frame.
func BenchmarkPan(b *testing.B) {
	scenario := scenarios.New(600, scenarios.NewRadar("north"))
	scenario.Radars[0].MaxRange = 400e3
	scenario.Traffic = []scenarios.Traffic{{Count: 5000}}
	page := openTab(b, startBrowser(b), startDemo(b, scenario).PageURL(), chromedp.EmulateViewport(1920, 1080))
	page.await(`picture.tracks.size >= 4900 && picture.demo.time > Date.now() / 1000 - 30`)

	for _, view := range []struct {
		name string
		zoom float64
	}{{"all", 1}, {"zoom=3", 3}, {"zoom=8", 8}} {
		b.Run(view.name, func(b *testing.B) {
			times := evaluate[[]float64](page, `await (async () => {
				scope.fit();
				scope.zoom(%g);
				const times = [];
				for (let last = await new Promise(requestAnimationFrame); times.length < %d;) {
					scope.pan(times.length %% 40 < 20 ? 3 : -3, 0);
					const now = await new Promise(requestAnimationFrame);
					times.push(now - last);
					last = now;
				}
				return times;
			})()`, view.zoom, b.N)
			slices.Sort(times)
			b.ReportMetric(times[len(times)/2], "median-ms/frame")
			b.ReportMetric(times[len(times)*95/100], "p95-ms/frame")
		})
	}
}
