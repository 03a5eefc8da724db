package assoc

// queue is a binary heap with the cheapest edge first. Unlike container/heap
// it does not box its elements, and so does not allocate.
type queue []edge

func (q *queue) push(e edge) {
	h := append(*q, e)
	at := len(h) - 1
	for at > 0 && h[(at-1)/2].cost > e.cost {
		h[at] = h[(at-1)/2]
		at = (at - 1) / 2
	}
	h[at] = e
	*q = h
}

func (q *queue) pop() edge {
	h := *q
	top, last := h[0], h[len(h)-1]
	at := 0
	for child := 1; child < len(h)-1; child = 2*at + 1 {
		if h[child+1].cost < h[child].cost {
			child++
		}
		if h[child].cost >= last.cost {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = last
	*q = h[:len(h)-1]
	return top
}
