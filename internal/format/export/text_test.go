package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/immtrack/immtrack/tracker"
)

var rewriteGolden = flag.Bool("update", false, "rewrite the golden files")

// The first of each has every field.
var (
	goldenReports = []tracker.Report{
		{
			Track: 17, Time: 1767268801.25781, Status: tracker.Confirmed, Plot: "812", Sensor: "north",
			Lat: 48.308312349, Lon: -1.598121951, X: -42193.456, Y: 957.234, VX: 118.2346, VY: -40.7891,
			Speed: 125.0718, Heading: 108.7345, TurnRate: -1.9876, Cov: [3]float64{2410.512, -88.149, 1502.004},
			Modes: tracker.Modes{CV: 0.06004, CA: 0.03004, CT: 0.90992}, Altitude: tracker.Some(3048.004), ClimbRate: tracker.Some(-4.126),
			Squawk: "0063", Address: "0a12bc", Callsign: "TEST 1", Innovation: tracker.Innovation{Range: -12.346, Bearing: 0.01234, NIS: 1.2346},
			MMSI: "002241048", Sensors: tracker.NewSensorSet("north", "adsb"), Contradicted: true, Continues: 9,
			Flags: tracker.FlagPSR | tracker.FlagIdent, AltitudeAge: tracker.Some(4.004), Existence: 0.98765, VelocityCov: [3]float64{21.404, -3.216, 48.9},
		},
		{Track: 17, Time: 1767268805, Status: tracker.Confirmed, Plot: `=1+"é",`, Lat: 48.3, Lon: -1.59, X: -0.001, Heading: 359.999, Cov: [3]float64{0.04, 0, 0.01}, Modes: tracker.Modes{CV: 1},
			MMSI: "002241048", Sensors: tracker.NewSensorSet("=a", `"b",`), Continues: 9},
		{Track: 17, Time: 1767268809, Status: tracker.Dropped, Lat: 48.29, Lon: -1.58, Cov: [3]float64{1e8, 0, 1e8}, Modes: tracker.Modes{CV: 1.0 / 3, CA: 1.0 / 3, CT: 1.0 / 3}},
	}
	goldenPlots = []tracker.Plot{
		{ID: "812", Sensor: "north", Time: 1767268801.2578125, Range: 42315.5, Bearing: 271.3, Altitude: tracker.Some(0),
			Elevation: tracker.Some(1.5), RangeRate: tracker.Some(-40), Squawk: "0063", Address: "0a12bc", Callsign: "@TEST"},
		{Time: 1, Range: 2, Bearing: -3},
	}
	// widePlots begins with one that has every field.
	widePlots = func() []tracker.Plot {
		some, full := tracker.Some, goldenPlots[0]
		full.X, full.Y, full.Lat, full.Lon, full.MMSI = some(1), some(2), some(3), some(4), "002241048"
		full.Ghost, full.Flags, full.GeoAltitude = true, tracker.FlagModeS|tracker.FlagTest, some(12)
		full.SigmaPosition, full.Speed, full.Heading = some(5), some(6), some(7)
		full.SensorLat, full.SensorLon, full.SensorHeight, full.SensorHeading = some(8), some(9), some(10), some(11)
		return []tracker.Plot{full, {Time: 1, Lat: some(0), Lon: some(-1.5)}, {Time: 2, SensorLat: some(63), SensorLon: some(10)}}
	}()
)

func appendEach[T any](b []byte, items []T, end string, appendItem func([]byte, *T) []byte) []byte {
	for i := range items {
		b = append(appendItem(b, &items[i]), end...)
	}
	return b
}

func TestTextFormatsMatchGoldenFiles(t *testing.T) {
	var lines TrackLines
	for name, got := range map[string][]byte{
		"reports.jsonl":   appendEach(nil, goldenReports, "\n", AppendReportJSON),
		"reports.csv":     appendEach([]byte(ReportCSVHeader), goldenReports, "", AppendReportCSV),
		"points.geojson":  append(AppendReportsGeoJSON(nil, goldenReports[1:]), '\n'),
		"lines.geojson":   lines.Finish(appendEach(nil, goldenReports, "", lines.Append)),
		"plots.json":      append(AppendPlotsJSON(nil, goldenPlots), '\n'),
		"plots.csv":       appendEach([]byte(PlotCSVHeader), goldenPlots, "", AppendPlotCSV),
		"wide-plots.json": append(AppendPlotsJSON(nil, widePlots), '\n'),
		"wide-plots.csv":  appendEach([]byte(WidePlotCSVHeader), widePlots, "", AppendWidePlotCSV),
	} {
		if *rewriteGolden {
			if err := os.WriteFile("testdata/"+name, got, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile("testdata/" + name)
		if want = bytes.ReplaceAll(want, []byte("\r"), nil); !bytes.Equal(got, want) {
			t.Errorf("%s (%v): got\n%swant\n%s", name, err, got, want)
		}
		if strings.HasSuffix(name, ".csv") {
			_, err = csv.NewReader(bytes.NewReader(got)).ReadAll()
		} else if strings.HasSuffix(name, ".geojson") {
			_, err = geojson.UnmarshalFeatureCollection(got)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSchemasFitTheTypesAndTheOutput(t *testing.T) {
	for _, c := range []struct {
		schema string
		goType reflect.Type
		texts  []byte
	}{
		{"report.schema.json", reflect.TypeFor[tracker.Report](), appendEach(nil, goldenReports, "\n", AppendReportJSON)},
		{"plot.schema.json#/$defs/plot", reflect.TypeFor[tracker.Plot](), appendEach(nil, append(widePlots, goldenPlots...), "\n", AppendPlotJSON)},
	} {
		schema := jsonschema.NewCompiler().MustCompile("../../../docs/schemas/" + c.schema)
		for text := range bytes.Lines(c.texts) {
			value, _ := jsonschema.UnmarshalJSON(bytes.NewReader(text))
			if err := schema.Validate(value); err != nil {
				t.Errorf("%s: %v", text, err)
			}
		}
		full, _, _ := bytes.Cut(c.texts, []byte("\n"))
		members := 0
		for field := range c.goType.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if name == "-" {
				continue
			}
			members++
			if schema.Properties[name] == nil || !bytes.Contains(full, []byte(`"`+name+`":`)) {
				t.Errorf("%s or its encoder lacks %q", c.schema, name)
			}
		}
		if len(schema.Properties) != members {
			t.Errorf("%s has members that %v lacks", c.schema, c.goType)
		}
	}
}

func TestFixedAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20_000 {
		v, decimals := (random.Float64()-0.5)*math.Pow(10, float64(random.IntN(18)-9)), random.IntN(8)
		if i%10 == 0 {
			v = math.Nextafter(math.Pow(10, float64(random.IntN(12))), 0) // carries through every digit
		}
		want := strconv.FormatFloat(v, 'f', decimals, 64)
		if decimals > 0 {
			want = strings.TrimSuffix(strings.TrimRight(want, "0"), ".")
		}
		if got := string(appendFixed(nil, v, decimals)); got != want && (want != "-0" || got != "0") {
			t.Fatalf("%v to %d decimals: got %s, want %s", v, decimals, got, want)
		}
	}
}

func TestExactAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 20_000 {
		digits := random.Int64N(int64(math.Pow10(1 + random.IntN(17))))
		v := math.Copysign(float64(digits)/math.Pow10(random.IntN(8)), random.NormFloat64())
		if got, want := string(appendExact(nil, v)), strconv.FormatFloat(v, 'f', -1, 64); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}

func TestPrintedReportsKeepTheirPromises(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	exact := func(n json.Number) *big.Rat { r, _ := new(big.Rat).SetString(string(n)); return r }
	for range 2000 {
		long := math.Pow(10, 14*random.Float64()-6)
		short := long * math.Pow(10, -10*random.Float64())
		sin, cos := math.Sincos(7 * random.Float64())
		cv := math.Pow(random.Float64(), 4)
		ca := (1 - cv) * random.Float64()
		text := AppendReportJSON(nil, &tracker.Report{
			Heading: 360 - math.Pow(10, -6*random.Float64()), Modes: tracker.Modes{CV: cv, CA: ca, CT: 1 - cv - ca},
			Cov: [3]float64{long*cos*cos + short*sin*sin, (long - short) * sin * cos, long*sin*sin + short*cos*cos},
		})
		var got struct {
			Heading float64
			Cov     [3]float64
			Modes   map[string]json.Number
		}
		if err := json.Unmarshal(text, &got); err != nil {
			t.Fatal(err)
		}
		sum := new(big.Rat)
		for _, p := range got.Modes {
			sum.Add(sum, exact(p))
		}
		determinant := got.Cov[0]*got.Cov[2] - got.Cov[1]*got.Cov[1]
		if sum.Cmp(big.NewRat(1, 1)) != 0 || got.Heading >= 360 || math.Abs(determinant/(long*short)-1) > 0.04 {
			t.Fatalf("axes %g and %g: %s", long, short, text)
		}
	}
}

func TestJSONIsValidWhateverAReportHolds(t *testing.T) {
	for _, v := range []float64{math.NaN(), math.Inf(-1), 1e308, 5e-324} {
		const odd = "\x00\n\"\\\x7f\u0085\u2028<😀"
		text := AppendReportsJSON(nil, []tracker.Report{{Time: v, Lat: v, Cov: [3]float64{v, v, v}, Modes: tracker.Modes{CV: v}, Callsign: odd + "\xff"}})
		var got []tracker.Report
		if err := json.Unmarshal(text, &got); err != nil || got[0].Callsign != odd+"\ufffd" {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestCellsCannotRunInASpreadsheet(t *testing.T) {
	for text, want := range map[string]string{
		"=A1": "'=A1", "+1": "'+1", "-1": "'-1", "@x": "'@x", "\t=A1": "\"'\t=A1\"", "a;=A1": `"a;=A1"`, "a-1": "a-1", "'a": "'a",
	} {
		if got := string(AppendCell(nil, text)); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func drawLines(t *testing.T, reports []tracker.Report) []*geojson.Feature {
	t.Helper()
	var lines TrackLines
	collection, err := geojson.UnmarshalFeatureCollection(lines.Finish(appendEach(nil, reports, "", lines.Append)))
	if err != nil {
		t.Fatal(err)
	}
	return collection.Features
}

func TestTrackLines(t *testing.T) {
	if got := drawLines(t, nil); len(got) != 0 {
		t.Errorf("no reports give %v", got)
	}
	got := drawLines(t, []tracker.Report{{Status: tracker.Confirmed, Lon: 179, Lat: 10}, {Status: tracker.Confirmed, Lon: -177, Lat: 14}})
	if want := (orb.MultiLineString{{{179, 10}, {180, 11}}, {{-180, 11}, {-177, 14}}}); !orb.Equal(got[0].Geometry, want) {
		t.Errorf("across the date line: got %v, want %v", got[0].Geometry, want)
	}
	got = drawLines(t, slices.Repeat([]tracker.Report{{Status: tracker.Confirmed}}, maxLinePoints+5))
	if len(got) != 2 || got[1].Properties.MustInt("updates") != 6 {
		t.Errorf("a long track gives %d features", len(got))
	}
}

func TestEncodingAllocatesNothing(t *testing.T) {
	b := make([]byte, 0, 4096)
	if n := testing.AllocsPerRun(10, func() {
		AppendPlotJSON(AppendReportCSV(AppendReportJSON(b, &goldenReports[0]), &goldenReports[0]), &goldenPlots[0])
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkReportJSON(b *testing.B) {
	for text := []byte(nil); b.Loop(); {
		text = AppendReportJSON(text[:0], &goldenReports[0])
	}
}

func BenchmarkPlotJSON(b *testing.B) {
	for text := []byte(nil); b.Loop(); {
		text = AppendPlotJSON(text[:0], &goldenPlots[0])
	}
}
