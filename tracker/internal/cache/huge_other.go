//go:build !linux

package cache

// Concentrate asks for huge pages, where the system takes such advice.
func Concentrate[T any]([]T) {}
