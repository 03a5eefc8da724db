package tracker

import "strings"

// identity is what a target's transponder says of it. Codes are evidence and
// never proof: they change and garble, many aircraft share a squawk, and two
// may have one address.
type identity struct {
	squawk, address, callsign label
}

// label is a text that changes only when two plots in a row agree on another.
type label struct {
	text, rival string
}

// Likelihood ratios that a plot is a track's own.
const (
	sameAddress   = 300
	otherAddress  = 1e-4
	sameSquawk    = 30
	sameSharedOne = 2
	otherSquawk   = 0.03
)

func (d *identity) evidence(p *Plot) float64 {
	ratio := 1.0
	if p.Address != "" && d.address.text != "" {
		if d.address.fits(p.Address) {
			return sameAddress // and then another squawk is just a change of code
		}
		ratio = otherAddress
	}
	switch {
	case p.Squawk == "" || d.squawk.text == "":
		return ratio
	case !d.squawk.fits(p.Squawk):
		return ratio * otherSquawk
	case isShared(p.Squawk) || ratio < 1:
		return ratio * sameSharedOne
	}
	return sameSquawk
}

// isShared reports whether a squawk is one that many aircraft use at once.
func isShared(squawk string) bool {
	switch squawk {
	case "7000", "1200", "2000", "1000", "0000", "7777":
		return true
	}
	return false
}

func (l *label) fits(text string) bool { return text == l.text || strings.EqualFold(text, l.text) }

func (d *identity) update(p *Plot) {
	d.squawk.update(p.Squawk)
	d.address.update(p.Address)
	d.callsign.update(p.Callsign)
}

// update copies what it keeps, since a plot's text may be part of a large buffer.
func (l *label) update(text string) {
	switch {
	case text == "":
	case l.fits(text):
		l.rival = ""
	case l.text == "" || text == l.rival:
		l.text, l.rival = strings.Clone(text), ""
	default:
		l.rival = strings.Clone(text)
	}
}
