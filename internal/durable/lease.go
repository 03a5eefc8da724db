package durable

// Numbers are a message number and a track number.
type Numbers struct {
	Seq   uint64 `json:"seq"`
	Track uint64 `json:"track"`
}
