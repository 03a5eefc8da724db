package export

import (
	"bytes"
	"unicode/utf8"

	"github.com/immtrack/immtrack/tracker"
)

// AppendReportJSON appends a report as one JSON object, without a newline.
func AppendReportJSON(b []byte, r *tracker.Report) []byte {
	b = appendWhole(append(b, `{"track":`...), r.Track)
	b = appendFixed(append(b, `,"time":`...), r.Time, timeDecimals)
	b = appendString(append(b, `,"status":`...), string(r.Status))
	b = appendText(b, `,"plot":`, r.Plot)
	b = appendText(b, `,"sensor":`, r.Sensor)
	b = appendFixed(append(b, `,"lat":`...), r.Lat, degreeDecimals)
	b = appendFixed(append(b, `,"lon":`...), r.Lon, degreeDecimals)
	b = appendFixed(append(b, `,"x":`...), r.X, metreDecimals)
	b = appendFixed(append(b, `,"y":`...), r.Y, metreDecimals)
	b = appendFixed(append(b, `,"vx":`...), r.VX, speedDecimals)
	b = appendFixed(append(b, `,"vy":`...), r.VY, speedDecimals)
	b = appendFixed(append(b, `,"speed":`...), r.Speed, speedDecimals)
	b = appendFixed(append(b, `,"heading":`...), printedHeading(r.Heading), headingDecimals)
	b = appendFixed(append(b, `,"turn_rate":`...), r.TurnRate, turnRateDecimals)
	b = appendCov(append(b, `,"cov":[`...), &r.Cov)
	modes := printedModes(r.Modes)
	b = appendFixed(append(b, `],"modes":{"cv":`...), modes[0], modeDecimals)
	b = appendFixed(append(b, `,"ca":`...), modes[1], modeDecimals)
	b = appendFixed(append(b, `,"ct":`...), modes[2], modeDecimals)
	b = append(b, '}')
	if r.Altitude.Valid {
		b = appendFixed(append(b, `,"altitude":`...), r.Altitude.Value, metreDecimals)
	}
	if r.ClimbRate.Valid {
		b = appendFixed(append(b, `,"climb_rate":`...), r.ClimbRate.Value, metreDecimals)
	}
	b = appendIdentity(b, r.Squawk, r.Address, r.Callsign)
	if r.Innovation != (tracker.Innovation{}) {
		b = appendFixed(append(b, `,"innovation":{"range":`...), r.Innovation.Range, metreDecimals)
		b = appendFixed(append(b, `,"bearing":`...), r.Innovation.Bearing, bearingDecimals)
		b = appendFixed(append(b, `,"nis":`...), r.Innovation.NIS, nisDecimals)
		b = append(b, '}')
	}
	b = appendText(b, `,"mmsi":`, r.MMSI)
	if r.Sensors != (tracker.SensorSet{}) {
		b = append(b, `,"sensors":[`...)
		for id := range r.Sensors.All() {
			b = append(appendString(b, id), ',')
		}
		b[len(b)-1] = ']'
	}
	if r.Contradicted {
		b = append(b, `,"contradicted":true`...)
	}
	if r.Flags != 0 {
		b = appendFlags(b, r.Flags)
	}
	if r.Continues != 0 {
		b = appendWhole(append(b, `,"continues":`...), r.Continues)
	}
	switch {
	case r.AltitudeAge == tracker.Some(0): // as it mostly is
		b = append(b, `,"altitude_age":0`...)
	case r.AltitudeAge.Valid:
		b = appendFixed(append(b, `,"altitude_age":`...), r.AltitudeAge.Value, ageDecimals)
	}
	switch {
	case r.Existence > 0.99995: // as it mostly is
		b = append(b, `,"existence":1`...)
	case r.Existence != 0: // reports that an earlier release stored have none
		b = appendFixed(append(b, `,"existence":`...), r.Existence, modeDecimals)
	}
	if r.VelocityCov != ([3]float64{}) {
		b = append(appendCov(append(b, `,"velocity_cov":[`...), &r.VelocityCov), ']')
	}
	return append(b, '}')
}

func appendFlags(b []byte, flags tracker.Flags) []byte {
	b = append(b, `,"flags":[`...)
	for name := range flags.Names() {
		b = append(append(append(b, '"'), name...), `",`...)
	}
	return append(bytes.TrimSuffix(b, []byte{','}), ']')
}

// AppendReportsJSON appends reports as a JSON array.
func AppendReportsJSON(b []byte, reports []tracker.Report) []byte {
	return appendArray(b, reports, AppendReportJSON)
}

func appendArray[T any](b []byte, items []T, appendItem func([]byte, *T) []byte) []byte {
	b = append(b, '[')
	for i := range items {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendItem(b, &items[i])
	}
	return append(b, ']')
}

func appendIdentity(b []byte, squawk, address, callsign string) []byte {
	b = appendText(b, `,"squawk":`, squawk)
	b = appendText(b, `,"address":`, address)
	return appendText(b, `,"callsign":`, callsign)
}

func appendOptional(b []byte, name string, number tracker.Optional) []byte {
	if !number.Valid {
		return b
	}
	return appendExact(append(b, name...), number.Value)
}

func appendText(b []byte, name, text string) []byte {
	if text == "" {
		return b
	}
	return appendString(append(b, name...), text)
}

// appendString appends a JSON string. Bytes that are not UTF-8 become U+FFFD.
func appendString(b []byte, text string) []byte {
	const hex = "0123456789abcdef"
	b = append(b, '"')
	plain := 0
	for plain < len(text) && text[plain] > '"' && text[plain] < 0x7f && text[plain] != '\\' {
		plain++
	}
	b = append(b, text[:plain]...)
	for _, r := range text[plain:] {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r >= ' ' && r < 0x7f:
			b = append(b, byte(r))
		case r < 0xa0 || r == '\u2028' || r == '\u2029': // controls, and what some readers split lines at
			b = append(b, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}
