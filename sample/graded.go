package sample

import (
	"math"
	"slices"
)

// Graded gives points on s, in shuffled order, that lie no further apart than
// spacing says, or as nearly so as about most points allow. spacing must not
// change faster than distance does. Each key gives other points.
func (g *Geometry) Graded(s Surface, spacing func(Vec) float64, most int, key uint64) []Point {
	p, rank := s.patch, g.dim-1
	tiles := firstTiles(rank)
	if rank == 1 && !p.clipped {
		tiles = []span{{hi: Vec{1}}}
		for range 4 {
			tiles = divided(tiles, func(span) int { return 0 })
		}
	}
	var leaves []span
	for len(tiles) > 0 && len(tiles)+len(leaves) < most {
		coarse := tiles[:0]
		leaves = slices.Grow(leaves, len(tiles))
		for _, tile := range tiles {
			switch {
			case p.clipped && g.hides(p.enclose(tile)):
			case tooCoarse(p, tile, rank, spacing):
				coarse = append(coarse, tile)
			default:
				leaves = append(leaves, tile)
			}
		}
		tiles = divided(coarse, func(tile span) int { return longerAxis(p, tile, rank) })
	}
	leaves = append(leaves, tiles...)

	points := make([]Point, 0, len(leaves))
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

func divided(tiles []span, axis func(span) int) []span {
	halves := make([]span, 0, 2*len(tiles))
	for _, tile := range tiles {
		h := tile.halves(axis(tile))
		halves = append(halves, h[:]...)
	}
	return halves
}

// hides says whether a box is clear of the boundary.
func (g *Geometry) hides(box span) bool {
	return g.locate(box.center(), along(scaled(nudge, g.blur), 0.5, box.size())) != unsure
}

func tooCoarse(f face, tile span, rank int, spacing func(Vec) float64) bool {
	middle := f.at(tile.center())
	h := spacing(middle.X)
	share := middle.Weight * product(tile.size(), rank) / math.Pow(h, float64(rank))
	// A tile of a mesh may hold facets that lie far apart, and is not followed down for ever.
	return product(tile.size(), 1) > 0x1p-49 && (share > 1 || rank > 1 && share > 0.25 && norm(f.enclose(tile).size()) > 3*h)
}

// longerAxis is the parameter whose halving shrinks a tile most.
func longerAxis(f face, tile span, rank int) (best int) {
	if rank == 1 {
		return 0
	}
	least := math.Inf(1)
	for axis := range rank {
		h := tile.halves(axis)
		if size := norm(f.enclose(h[0]).size()) + norm(f.enclose(h[1]).size()); size < clearGain*least {
			best, least = axis, size
		}
	}
	return best
}
