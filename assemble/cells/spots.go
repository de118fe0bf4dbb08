package cells

import (
	"math"
	"slices"

	"sfnn/problem"
	"sfnn/sample/features"
	"sfnn/sample/partition"
)

// This file cuts rings round a narrow peak in space. Halving would close in on it from one side, with faces that do not match and
// cells that are wide for their distance. With the peak at a vertex, each ring is 56 cells that meet face to face.

// spot is a peak of the data. Its rings are the surfaces of boxes about its centre.
type spot struct {
	centre, shape problem.Vec
	rings         []float64 // half widths in units of shape, from the largest down
}

const (
	// ringRatio is that of neighbouring rings, at most. The field of a source is then followed at a digit for each two degrees.
	ringRatio = 3
	// innerRings are the most that a peak takes within its support. A Gaussian takes two. What takes more is a sheet or a line.
	innerRings = 4
	// mostPeaks are ringed. The planes of each pass through the cells of the others.
	mostPeaks = 8
)

func (s spot) box(ring float64) (b partition.Box) {
	for j, w := range s.shape {
		b.Lo[j], b.Hi[j] = s.centre[j]-ring*w, s.centre[j]+ring*w
	}
	return b
}

// steepIn says whether the data in a box, or on its walls, have something smooth that is too narrow for it.
func (c *Cutter) steepIn(b partition.Box) bool {
	steep := func(s *features.Scanner, lo, hi problem.Vec) bool { return s.Scan(lo, hi).Steep != [4]bool{} }
	for _, s := range c.geometry.Surfaces() {
		if c.around[s.Part] == nil {
			continue
		}
		if lo, hi, meets := c.geometry.ExtentOn(s, b.Lo, b.Hi); meets && steep(c.scannerOf(wall{s.Part, ""}), lo, hi) {
			return true
		}
	}
	return steep(c.inside, b.Lo, b.Hi)
}

// support takes off a box the slabs in which nothing is steep, until that gains little.
func (c *Cutter) support(b partition.Box) partition.Box {
	const bisections, little = 8, 0.95
	for {
		tight := b
		for side := range 2 * c.dim() {
			j, upper := side/2, side%2
			ends := [2]*float64{&tight.Lo[j], &tight.Hi[j]}
			clear, steep := *ends[upper], *ends[1-upper]
			for range bisections {
				if middle := clear/2 + steep/2; c.steepIn(b.Halves(j, middle)[upper]) {
					steep = middle
				} else {
					clear = middle
				}
			}
			*ends[upper] = clear
		}
		if !c.steepIn(tight) {
			return b
		}
		if c.Extent(tight) > little*c.Extent(b) {
			return tight
		}
		b = tight
	}
}

// supports gives one for each part of a box's steep data that a plane divides from the others, up to a few more than mostPeaks.
func (c *Cutter) supports(b partition.Box, found []partition.Box) []partition.Box {
	if len(found) > mostPeaks || !c.steepIn(b) {
		return found
	}
	b = c.support(b)
	const slabs = 8
	for k := range c.dim() * (slabs - 2) {
		j, slab := k%c.dim(), b
		slab.Lo[j] += float64(1+k/c.dim()) * b.Width(j) / slabs
		slab.Hi[j] = slab.Lo[j] + b.Width(j)/slabs
		if below, above := b.Halves(j, slab.Lo[j])[0], b.Halves(j, slab.Hi[j])[1]; !c.steepIn(slab) && c.steepIn(below) && c.steepIn(above) {
			return c.supports(above, c.supports(below, found))
		}
	}
	return append(found, b)
}

// findSpots gives the peaks that rings can follow.
func (c *Cutter) findSpots() (spots []spot) {
	supports := c.supports(c.window, nil)
	for i := 0; i < len(supports) && len(supports) <= mostPeaks; i++ {
		// A wall may cut a peak off, whose centre is that of the whole.
		b, whole := supports[i], supports[i]
		for j := range c.dim() {
			if b.Lo[j] == c.window.Lo[j] {
				whole.Lo[j] -= b.Width(j)
			}
			if b.Hi[j] == c.window.Hi[j] {
				whole.Hi[j] += b.Width(j)
			}
		}
		if s, ok := c.spotOf(c.support(whole)); ok {
			spots = append(spots, s)
		}
	}
	return spots
}

// spotOf lays rings out to the window at even ratios, and inwards each as wide as it can be with nothing steep in its cells.
func (c *Cutter) spotOf(support partition.Box) (s spot, ok bool) {
	const flat = 0.1 // of its largest width: it lies on a wall, and fades as fast away from that
	s.centre, s.rings = support.Centre(), []float64{1}
	widest, reach := slices.Max(widths(support)), 1.0
	for j := range c.dim() {
		if s.shape[j] = support.Width(j) / 2; support.Width(j) < flat*widest && !c.onlyInside(support) {
			s.shape[j] = widest / 2
		}
		reach = max(reach, (c.window.Hi[j]-s.centre[j])/s.shape[j], (s.centre[j]-c.window.Lo[j])/s.shape[j])
	}
	const steps = 8 // of the search for a ring, between a half and the whole of the last
	for outer := 1.0; c.steepBetween(s, 0, outer); outer = s.rings[len(s.rings)-1] {
		step := 0
		inner := func() float64 { return outer * math.Exp2(float64(step)/steps-1) }
		for step < steps && c.steepBetween(s, inner(), outer) {
			step++
		}
		if step == steps || len(s.rings) > innerRings {
			return s, false
		}
		s.rings = append(s.rings, inner())
	}
	count := math.Ceil(math.Log(reach) / math.Log(ringRatio))
	for k := 1.0; k < count; k++ {
		s.rings = slices.Insert(s.rings, 0, math.Pow(reach, k/count))
	}
	return s, true
}

func (c *Cutter) onlyInside(b partition.Box) bool {
	return c.inside.Scan(b.Lo, b.Hi).Steep != [4]bool{}
}

// steepBetween looks at the cells between two rings, or with an inner one of zero at those of the core.
func (c *Cutter) steepBetween(s spot, inner, outer float64) bool {
	marks := slices.Compact([]float64{-outer, -inner, 0, inner, outer})
	each := len(marks) - 1
	for cell := range int(math.Pow(float64(each), float64(c.dim()))) {
		var b partition.Box
		within := inner > 0
		for j := range c.dim() {
			k := cell % each
			b.Lo[j], b.Hi[j], cell = s.centre[j]+marks[k]*s.shape[j], s.centre[j]+marks[k+1]*s.shape[j], cell/each
			within = within && k > 0 && k < each-1
		}
		if !within && c.steepIn(b) {
			return true
		}
	}
	return false
}

// roundSpot cuts a cell through a spot's centre, or else at the largest of the rings that reach it. It leaves no part thin for its ring.
func (c *Cutter) roundSpot(n *partition.Node, spots []spot) bool {
	cut := func(j int, at, ring float64) bool {
		return min(at-n.Lo[j], n.Hi[j]-at) > ring/(2*ringRatio) && c.cut(n, j, at)
	}
	for i := 0; i < len(spots) && !n.Layer; i++ {
		s := spots[i]
		gap := n.Gap(s.centre, s.shape) * (1 - 1e-9)
		for j := 0; j < c.dim() && gap <= s.rings[0]; j++ {
			if cut(j, s.centre[j], max(gap, s.rings[len(s.rings)-1])*s.shape[j]) {
				return true
			}
		}
		for _, ring := range s.rings {
			b := s.box(ring)
			for j := 0; j < c.dim() && gap <= ring; j++ {
				if cut(j, b.Lo[j], ring*s.shape[j]) || cut(j, b.Hi[j], ring*s.shape[j]) {
					return true
				}
			}
		}
	}
	return false
}
