package mfs

import (
	"cmp"
	"math"
	"slices"
)

// cloud finds the nearest of some points. It is a tree of boxes, which unlike
// a k-d tree's planes prune well for a query far from a surface.
type cloud struct {
	box
	points []indexed
	halves []cloud
}

type indexed struct {
	x     vec
	index int
}

func newCloud[T any](items []T, at func(T) vec) *cloud {
	c := &cloud{points: make([]indexed, len(items))}
	for i, item := range items {
		c.points[i] = indexed{at(item), i}
	}
	if len(items) > 0 {
		c.divide()
	}
	return c
}

func itself(x vec) vec { return x }

const leafPoints = 16 // are searched faster than another level of boxes

func (c *cloud) divide() {
	c.lo, c.hi = c.points[0].x, c.points[0].x
	for i := range c.points {
		c.include(&c.points[i].x)
	}
	if len(c.points) <= leafPoints {
		return
	}
	axis := c.longest()
	slices.SortFunc(c.points, func(a, b indexed) int { return cmp.Or(cmp.Compare(a.x[axis], b.x[axis]), a.index-b.index) })
	c.halves = []cloud{{points: c.points[:len(c.points)/2]}, {points: c.points[len(c.points)/2:]}}
	c.halves[0].divide()
	c.halves[1].divide()
}

// nearest gives the nearest point within reach and its distance, or else −1 and reach.
func (c *cloud) nearest(x vec, reach float64) (index int, gap float64) {
	index, least := -1, reach*reach
	if c.search(&x, &index, &least); index < 0 {
		return index, reach
	}
	return index, math.Sqrt(least)
}

func (c *cloud) gap(x vec, reach float64) float64 {
	_, gap := c.nearest(x, reach)
	return gap
}

func (c *cloud) search(x *vec, index *int, least *float64) {
	if c.halves == nil {
		for i := range c.points {
			if d := square(x, &c.points[i].x); d < *least {
				*index, *least = c.points[i].index, d
			}
		}
		return
	}
	bounds, first := [2]float64{c.halves[0].bound(x), c.halves[1].bound(x)}, 0
	if bounds[1] < bounds[0] {
		first = 1
	}
	for _, half := range [2]int{first, 1 - first} {
		if bounds[half] < *least {
			c.halves[half].search(x, index, least)
		}
	}
}

type box struct{ lo, hi vec }

func (c *box) include(x *vec) {
	for j := range 3 {
		c.lo[j], c.hi[j] = min(c.lo[j], x[j]), max(c.hi[j], x[j])
	}
}

func (c *box) longest() (axis int) {
	size := minus(c.hi, c.lo)
	return slices.Index(size[:], slices.Max(size[:]))
}

// bound is the squared distance to the box.
func (c *box) bound(x *vec) float64 {
	a, b, d := beyond(c.lo[0], c.hi[0], x[0]), beyond(c.lo[1], c.hi[1], x[1]), beyond(c.lo[2], c.hi[2], x[2])
	return a*a + b*b + d*d
}

// beyond is how far x lies outside [lo, hi]. Branches here would be mispredicted half the time.
func beyond(lo, hi, x float64) float64 { return positive(lo-x) + positive(x-hi) }

func positive(x float64) float64 {
	bits := int64(math.Float64bits(x))
	return math.Float64frombits(uint64(bits &^ (bits >> 63)))
}
