// Package assoc decides which measurement belongs to which track. It knows
// nothing of radars: a [Grid] finds what is near, [Gate] says what is near
// enough, [Clusters] splits the problem into independent parts, and a [Solver]
// finds the best assignment in each.
//
// Each type keeps its buffers between calls, so none allocates once it has
// seen its largest problem. Their zero values are ready to use, and none is
// safe for concurrent use unless it says so.
package assoc
