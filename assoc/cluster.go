package assoc

import (
	"fmt"
	"slices"
)

// Pair allows a row (a track) to take a column (a measurement) at a cost.
type Pair struct {
	Row, Column int
	Cost        float64
}

// Clusters splits pairs into groups that share no row and no column, each of
// which can be solved alone.
type Clusters struct {
	parent []int32 // union-find over the rows, then the columns
	group  []int32 // for each root, its group plus one
	starts []int
	pairs  []Pair
}

// Split groups the pairs of a problem of so many rows and columns. Groups
// come in the order of their first pairs, and keep their pairs in order.
func (c *Clusters) Split(rows, columns int, pairs []Pair) error {
	c.starts = c.starts[:0]
	if err := checkRange(rows, columns, pairs); err != nil {
		return err
	}
	c.parent, c.group = resize(c.parent, rows+columns), resize(c.group, rows+columns)
	for _, p := range pairs { // only what is used, as rows may far outnumber pairs
		for _, node := range [2]int{p.Row, rows + p.Column} {
			c.parent[node], c.group[node] = int32(node), 0
		}
	}
	for _, p := range pairs {
		c.parent[c.root(p.Row)] = c.root(rows + p.Column)
	}

	// A counting sort by group.
	for _, p := range pairs {
		root := c.root(p.Row)
		if c.group[root] == 0 {
			c.starts = append(c.starts, 0)
			c.group[root] = int32(len(c.starts))
		}
		c.starts[c.group[root]-1]++
	}
	c.starts = append(c.starts, 0)
	for g := 1; g < len(c.starts); g++ {
		c.starts[g] += c.starts[g-1]
	}
	c.pairs = resize(c.pairs, len(pairs))
	for _, p := range slices.Backward(pairs) {
		start := &c.starts[c.group[c.root(p.Row)]-1]
		*start--
		c.pairs[*start] = p
	}
	return nil
}

func (c *Clusters) root(node int) int32 {
	n := int32(node)
	for c.parent[n] != n {
		c.parent[n] = c.parent[c.parent[n]]
		n = c.parent[n]
	}
	return n
}

// Len returns the number of groups.
func (c *Clusters) Len() int { return max(len(c.starts)-1, 0) }

// At returns the pairs of a group, valid until the next Split. It is safe for
// concurrent use.
func (c *Clusters) At(group int) []Pair { return c.pairs[c.starts[group]:c.starts[group+1]] }

func checkRange(rows, columns int, pairs []Pair) error {
	const most = 1 << 30
	if rows < 0 || columns < 0 || rows >= most || columns >= most {
		return fmt.Errorf("assoc: impossible size %d×%d", rows, columns)
	}
	for _, p := range pairs {
		if p.Row < 0 || p.Row >= rows || p.Column < 0 || p.Column >= columns {
			return fmt.Errorf("assoc: pair (%d, %d) is outside a %d×%d problem", p.Row, p.Column, rows, columns)
		}
	}
	return nil
}
