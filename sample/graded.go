package sample

import "math"

// Graded gives points on s, in shuffled order, that lie no further apart than
// spacing says, or as nearly so as about most points allow. spacing must not
// change faster than distance does. Each key gives other points.
func (g *Geometry) Graded(s Surface, spacing func(Vec) float64, most int, key uint64) []Point {
	p, rank := s.patch, g.dim-1
	cells := firstCells(rank)
	if rank == 1 && !p.clipped {
		cells = []span{{hi: Vec{1}}}
		for range 4 {
			cells = divided(cells, func(span) int { return 0 })
		}
	}
	var leaves []span
	for len(cells) > 0 && len(cells)+len(leaves) < most {
		var coarse []span
		for _, cell := range cells {
			switch {
			case p.clipped && g.hides(p.enclose(cell)):
			case tooCoarse(p, cell, rank, spacing):
				coarse = append(coarse, cell)
			default:
				leaves = append(leaves, cell)
			}
		}
		cells = divided(coarse, func(cell span) int { return longerAxis(p, cell, rank) })
	}
	leaves = append(leaves, cells...)

	var points []Point
	for q := range g.stream(p, lattice{uint64(len(leaves)), func(i uint64) Point {
		var u Vec
		for j := range rank {
			u[j] = 0.1 + 0.8*fraction(mix(mix(key+uint64(j))+i))
		}
		q := p.at(leaves[i].at(u))
		q.Weight *= product(leaves[i].size(), rank)
		return q
	}}, key) {
		points = append(points, q)
	}
	return points
}

func divided(cells []span, axis func(span) int) (halves []span) {
	for _, cell := range cells {
		h := cell.halves(axis(cell))
		halves = append(halves, h[:]...)
	}
	return halves
}

// hides says whether a box is clear of the boundary.
func (g *Geometry) hides(box span) bool {
	return g.locate(box.center(), along(scaled(nudge, g.blur), 0.5, box.size())) != unsure
}

func tooCoarse(f face, cell span, rank int, spacing func(Vec) float64) bool {
	middle := f.at(cell.center())
	h := spacing(middle.X)
	share := middle.Weight * product(cell.size(), rank) / math.Pow(h, float64(rank))
	// A cell of a mesh may hold facets that lie far apart, and is not followed down for ever.
	return product(cell.size(), 1) > 0x1p-49 && (share > 1 || rank > 1 && share > 0.25 && norm(f.enclose(cell).size()) > 3*h)
}

// longerAxis is the parameter whose halving shrinks a cell most.
func longerAxis(f face, cell span, rank int) (best int) {
	if rank == 1 {
		return 0
	}
	least := math.Inf(1)
	for axis := range rank {
		h := cell.halves(axis)
		if size := norm(f.enclose(h[0]).size()) + norm(f.enclose(h[1]).size()); size < 0.97*least {
			best, least = axis, size
		}
	}
	return best
}
