package imm

// WithoutLanes returns the bank with its vector kernels switched off, and
// whether it had any.
func (b *Bank) WithoutLanes() (*Bank, bool) { return &Bank{modes: b.modes}, b.lanes != nil }
