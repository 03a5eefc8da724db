package main

import (
	"os"
	"runtime/debug"
)

// paceCollector suits the garbage collector to a heap that is mostly tracks,
// which are no garbage. By default it would run again and again while a picture
// builds up, and then let a large one grow to twice its size.
//
// The ballast must be kept alive. It counts as heap, but is never touched and so
// takes no memory.
func paceCollector() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	debug.SetGCPercent(35)
	return make([]byte, 128<<20)
}
