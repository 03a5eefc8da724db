//go:build !purego

package cache

import "unsafe"

//go:noescape
func prefetch(start unsafe.Pointer, size uintptr)
