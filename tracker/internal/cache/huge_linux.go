package cache

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Concentrate asks for huge pages behind a large slice that is yet to be
// written. Finding a small page costs as much as fetching from it, in a
// virtual machine above all.
func Concentrate[T any](values []T) {
	const page = 2 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), uintptr(cap(values))*unsafe.Sizeof(values[0]))
	if skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(bytes))) % page); len(bytes)-skip >= page {
		_ = unix.Madvise(bytes[skip:][:(len(bytes)-skip)/page*page], unix.MADV_HUGEPAGE) // it is only advice
	}
}
