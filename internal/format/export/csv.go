package export

import (
	"slices"
	"strings"

	"github.com/immtrack/immtrack/tracker"
)

// The first line of a CSV file of reports.
const (
	ReportCSVHeader = "track,time,status,plot,sensor,lat,lon,x,y,vx,vy,speed,heading,turn_rate," +
		"cov_ee,cov_en,cov_nn,mode_cv,mode_ca,mode_ct,altitude,climb_rate,squawk,address,callsign," +
		"mmsi,sensors,contradicted,continues,altitude_age,flags,existence,velocity_cov_ee,velocity_cov_en,velocity_cov_nn\n"
)

// AppendReportCSV appends a row, with its newline.
func AppendReportCSV(b []byte, r *tracker.Report) []byte {
	b = appendWhole(b, r.Track)
	b = appendFixedCells(b, timeDecimals, r.Time)
	b = appendCells(b, string(r.Status), r.Plot, r.Sensor)
	b = appendFixedCells(b, degreeDecimals, r.Lat, r.Lon)
	b = appendFixedCells(b, metreDecimals, r.X, r.Y)
	b = appendFixedCells(b, speedDecimals, r.VX, r.VY, r.Speed)
	b = appendFixedCells(b, headingDecimals, printedHeading(r.Heading))
	b = appendFixedCells(b, turnRateDecimals, r.TurnRate)
	b = appendCov(append(b, ','), &r.Cov)
	modes := printedModes(r.Modes)
	b = appendFixedCells(b, modeDecimals, modes[:]...)
	for _, number := range [...]tracker.Optional{r.Altitude, r.ClimbRate} {
		if b = append(b, ','); number.Valid {
			b = appendFixed(b, number.Value, metreDecimals)
		}
	}
	b = appendCells(b, r.Squawk, r.Address, r.Callsign, r.MMSI)
	b = appendSensorsCell(append(b, ','), r.Sensors)
	if b = append(b, ','); r.Contradicted {
		b = append(b, "true"...)
	}
	if b = append(b, ','); r.Continues != 0 {
		b = appendWhole(b, r.Continues)
	}
	if b = append(b, ','); r.AltitudeAge.Valid {
		b = appendFixed(b, r.AltitudeAge.Value, ageDecimals)
	}
	if b = append(appendFlagsCell(append(b, ','), r.Flags), ','); r.Existence != 0 {
		b = appendFixed(b, r.Existence, modeDecimals)
	}
	if r.VelocityCov == ([3]float64{}) {
		return append(b, ",,,\n"...)
	}
	return append(appendCov(append(b, ','), &r.VelocityCov), '\n')
}

// appendFlagsCell appends the names with | between them.
func appendFlagsCell(b []byte, flags tracker.Flags) []byte {
	start := len(b)
	for name := range flags.Names() {
		b = append(append(b, name...), '|')
	}
	return b[:max(start, len(b)-1)]
}

// appendSensorsCell appends the IDs with | between them.
func appendSensorsCell(b []byte, sensors tracker.SensorSet) []byte {
	start := len(b)
	for id := range sensors.All() {
		b = append(append(b, id...), '|')
	}
	b = b[:max(start, len(b)-1)]
	special := func(c byte) bool { return c < '0' || c > '|' || c == ';' || c == '=' || c == '@' }
	if slices.ContainsFunc(b[start:], special) {
		return AppendCell(b[:start], string(b[start:]))
	}
	return b
}

func appendFixedCells(b []byte, decimals int, numbers ...float64) []byte {
	for _, number := range numbers {
		b = appendFixed(append(b, ','), number, decimals)
	}
	return b
}

func appendCells(b []byte, texts ...string) []byte {
	for _, text := range texts {
		b = AppendCell(append(b, ','), text)
	}
	return b
}

// AppendCell appends text so that it stays text: an apostrophe goes before what
// a spreadsheet would run as a formula, and the reader of plots takes it off.
func AppendCell(b []byte, text string) []byte {
	if text == "" {
		return b
	}
	if bare := strings.TrimLeft(text, "' \t\r\n"); bare != "" && strings.IndexByte("=+-@", bare[0]) >= 0 {
		text = "'" + text
	}
	text = strings.ToValidUTF8(text, "\ufffd")
	if !strings.ContainsAny(text, "\",;\t\r\n") {
		return append(b, text...)
	}
	b = append(b, '"')
	b = append(b, strings.ReplaceAll(text, `"`, `""`)...)
	return append(b, '"')
}
