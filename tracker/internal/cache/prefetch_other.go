//go:build !amd64 || purego

package cache

import "unsafe"

func prefetch(unsafe.Pointer, uintptr) {}
