// Package export writes reports and plots in the formats that other programs
// read. Its encoders append to a buffer of the caller's.
package export

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const (
	eightDigits = 100_000_000
	eightZeros  = 0x3030303030303030 // "00000000"
)

var powersOfTen = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// appendExact appends the shortest text that reads back as the same float64,
// or null for NaN and infinity, which JSON cannot hold.
func appendExact(b []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case size == 0 || size >= 1e-9 && size < 1e21:
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	case size <= math.MaxFloat64:
		return strconv.AppendFloat(b, v, 'e', -1, 64)
	}
	return append(b, "null"...)
}

// appendFixed appends v rounded to at most 8 decimals, without trailing zeros
// and never as -0. It takes a fraction of the time of strconv.AppendFloat.
func appendFixed(b []byte, v float64, decimals int) []byte {
	size := math.Abs(v)
	if !(size < 1e15) {
		return appendExact(b, v)
	}
	whole := int64(size)
	fraction := uint64(int64((size-float64(whole))*float64(int64(powersOfTen[decimals]))+0.5)) * powersOfTen[8-decimals]
	if fraction == eightDigits {
		whole, fraction = whole+1, 0
	}
	if v < 0 && (whole != 0 || fraction != 0) {
		b = append(b, '-')
	}
	switch {
	case whole < 10:
		b = append(b, '0'+byte(whole))
	case whole < eightDigits:
		digits := spread(uint64(whole))
		leading := bits.TrailingZeros64(digits) / 8
		b = appendDigits(b, digits>>(8*leading), 8-leading)
	default:
		b = strconv.AppendInt(b, whole/eightDigits, 10)
		b = appendDigits(b, spread(uint64(whole%eightDigits)), 8)
	}
	if fraction == 0 {
		return b
	}
	digits := spread(fraction)
	return appendDigits(append(b, '.'), digits, 8-bits.LeadingZeros64(digits)/8)
}

// spread returns the eight decimal digits of n, one a byte, with the first in
// the lowest byte. It halves all groups of digits at once, three times over;
// the multiplications and shifts divide by 100 and by 10.
func spread(n uint64) uint64 {
	fours := n/10000 | n%10000<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f_0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (twos-10*tens)<<8
}

// appendDigits appends the first count digits that spread returned.
func appendDigits(b []byte, digits uint64, count int) []byte {
	return binary.LittleEndian.AppendUint64(b, digits|eightZeros)[:len(b)+count]
}
