// Package export writes reports and plots in the formats that other programs
// read. Its encoders append to a buffer of the caller's.
package export

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

var powersOfTen = [...]int64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7}

// appendExact appends the shortest text that reads back as the same float64,
// or null for NaN and infinity, which JSON cannot hold.
func appendExact(b []byte, v float64) []byte {
	// Most measurements have few decimals, and up to 15 digits always read back.
	const decimals, scale, largest = 5, 1e5, 1e10
	switch size := math.Abs(v); {
	case size > 0 && size < largest && math.RoundToEven(size*scale)/scale == size:
		return appendFixed(b, v, decimals)
	case size == 0 || size >= 1e-9 && size < 1e21:
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	case size <= math.MaxFloat64:
		return strconv.AppendFloat(b, v, 'e', -1, 64)
	}
	return append(b, "null"...)
}

// appendFixed appends v rounded to at most 7 decimals, without trailing zeros
// and never as -0. It takes a fraction of the time of strconv.AppendFloat, mostly
// since no branch depends on the sign or on the digits.
func appendFixed(b []byte, v float64, decimals int) []byte {
	size := math.Abs(v)
	if !(size < 1e15) {
		return appendExact(b, v)
	}
	whole := int64(size)
	part := int64((size-float64(whole))*float64(powersOfTen[decimals])+0.5) * powersOfTen[7-decimals]
	if part == 1e7 {
		whole, part = whole+1, 0
	}
	negative := (math.Float64bits(v) & uint64(-(whole | part))) >> 63
	b = appendWhole(append(b, '-')[:len(b)+int(negative)], uint64(whole))
	digits := eightDigits(uint64(part)) // the first is 0, and gives way to the point
	return appendBytes(b, (digits|zeros)&^0xff|'.', (bits.Len64(digits)+7)/8)
}

func appendWhole(b []byte, n uint64) []byte {
	if n < 1e4 { // as most are
		digits := uint64(fourDigits[n])
		leadingZeros := bits.TrailingZeros64(digits|1<<24) / 8
		return appendBytes(b, (digits|zeros)>>(8*leadingZeros), 4-leadingZeros)
	}
	if n >= 1e8 {
		return appendBytes(appendWhole(b, n/1e8), eightDigits(n%1e8)|zeros, 8)
	}
	digits := eightDigits(n)
	leadingZeros := bits.TrailingZeros64(digits|1<<56) / 8
	return appendBytes(b, (digits|zeros)>>(8*leadingZeros), 8-leadingZeros)
}

// zeros turns eight digits into text.
const zeros = 0x30303030_30303030

// eightDigits returns those of a number below 10⁸, one in each byte, the first lowest.
func eightDigits(n uint64) uint64 {
	return uint64(fourDigits[n/1e4]) | uint64(fourDigits[n%1e4])<<32
}

var fourDigits = func() (table [1e4]uint32) {
	for n := range uint32(len(table)) {
		table[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
	return table
}()

// appendBytes appends the lowest bytes of a word. It stores all eight, which is
// quicker than a copy of varying length.
func appendBytes(b []byte, word uint64, count int) []byte {
	return binary.LittleEndian.AppendUint64(b, word)[:len(b)+count]
}
