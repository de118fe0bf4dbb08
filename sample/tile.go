package sample

import "math"

// Tile is a box in space, or in the parameters of a surface. It may reach beyond the domain.
type Tile struct {
	geometry *Geometry
	patch    *patch // nil in space
	cell     span
}

// Space is a tile that holds the domain.
func (g *Geometry) Space() Tile { return Tile{g, nil, g.bounds} }

// Whole is a tile that holds a surface.
func (g *Geometry) Whole(s Surface) Tile { return Tile{g, s.patch, span{hi: uniform(1, g.dim-1)}} }

// Rank is the tile's dimension.
func (t Tile) Rank() int {
	if t.patch == nil {
		return t.geometry.dim
	}
	return t.geometry.dim - 1
}

func (t Tile) box() span {
	if t.patch == nil {
		return t.cell
	}
	return t.inParts(t.cell, t.patch.enclose)
}

// inParts joins the bounds on parts of a cell that are small enough for encloseSmooth.
func (t Tile) inParts(cell span, enclose func(span) span) span {
	longest := [...]float64{1: 1.0 / 256, 2: 1.0 / 8, 3: 1.0 / 4}[t.Rank()] // as in firstTiles
	for axis := range t.Rank() {
		if cell.size()[axis] > longest {
			halves := cell.halves(axis)
			return t.inParts(halves[0], enclose).join(t.inParts(halves[1], enclose))
		}
	}
	return enclose(cell)
}

// Bounds is a box in space that holds the tile.
func (t Tile) Bounds() (lo, hi Vec) {
	box := t.box()
	return box.lo, box.hi
}

// Normals bounds the normal from samples, and so may miss a small facet.
func (t Tile) Normals() (lo, hi Vec) {
	if t.patch == nil {
		return lo, hi
	}
	s := t.inParts(t.cell, func(cell span) span { return encloseSmooth(gaussMap{t.patch}, cell, t.Rank()) })
	if t.geometry.members[t.patch.member].operation == remove {
		return minus(Vec{}, s.hi), minus(Vec{}, s.lo)
	}
	return s.lo, s.hi
}

// gaussMap takes each point of a face to its normal.
type gaussMap struct{ face }

func (m gaussMap) at(u Vec) Point { return Point{X: m.face.at(u).Normal} }

// Empty reports whether the tile is known to hold nothing of the domain, or of its boundary.
func (t Tile) Empty() bool {
	if t.patch == nil {
		return t.geometry.locate(t.cell.center(), scaled(0.5, t.cell.size())) == outside
	}
	return t.patch.clipped && t.geometry.hides(t.box())
}

// Cut divides a tile at a value of one of its own axes.
func (t Tile) Cut(axis int, at float64) [2]Tile {
	parts := [2]Tile{t, t}
	parts[0].cell.hi[axis], parts[1].cell.lo[axis] = at, at
	return parts
}

// Halves divides the tile so as to shrink it most along the marked axes of
// space. It fails where rounding leaves nothing to divide.
func (t Tile) Halves(along [4]bool) (best [2]Tile, ok bool) {
	var measure Vec
	for j := range t.geometry.dim {
		if along[j] {
			measure[j] = 1 / t.geometry.bounds.size()[j]
		}
	}
	least := math.Inf(1)
	for axis := range t.Rank() {
		if t.cell.size()[axis] < 8*rounding*t.cell.reach()[axis] || t.patch == nil && !along[axis] {
			continue
		}
		halves := t.Cut(axis, t.cell.center()[axis])
		if size := norm(times(measure, halves[0].box().size())) + norm(times(measure, halves[1].box().size())); size < clearGain*least {
			best, least, ok = halves, size, true
		}
	}
	return best, ok
}

// Across is the tile's shortest side, as a share of the domain's bounds.
func (t Tile) Across() (side Vec) {
	least := math.Inf(1)
	for axis := range t.Rank() {
		line := span{t.cell.center(), t.cell.center()}
		line.lo[axis], line.hi[axis] = t.cell.lo[axis], t.cell.hi[axis]
		chord := Tile{t.geometry, t.patch, line}.box().size()
		if share := t.geometry.Share(chord); share < least {
			side, least = chord, share
		}
	}
	return side
}

// Share is the length of a vector in units of the domain's bounds.
func (g *Geometry) Share(v Vec) (length float64) {
	for j, size := range g.bounds.size() {
		if j < g.dim {
			length = math.Hypot(length, v[j]/size)
		}
	}
	return length
}

// Portion is the tile's share of all space or of its whole face, by parameters.
func (t Tile) Portion() float64 {
	if t.patch == nil {
		return product(t.cell.size(), t.Rank()) / t.geometry.volume
	}
	return product(t.cell.size(), t.Rank())
}

// Points is a quadrature rule of 2·pairs nodes, less those that are not of the
// domain. On a line it is Gauss's rule of two points, repeated.
func (t Tile) Points(pairs int, key uint64) (points []Point) {
	rank := t.Rank()
	weight := product(t.cell.size(), rank) / float64(2*pairs)
	node := func(i uint64) Vec {
		if rank == 1 {
			return t.cell.at(Vec{(float64(i/2) + 0.5 + (float64(i%2)-0.5)/math.Sqrt(3)) / float64(pairs)})
		}
		return t.cell.at(halton(i, rank, key))
	}
	if t.patch == nil {
		for i := range uint64(2 * pairs) {
			if x := node(i); t.geometry.Contains(x) {
				points = append(points, Point{X: x, Weight: weight})
			}
		}
		return points
	}
	for q := range t.geometry.stream(t.patch, lattice{uint64(2 * pairs), func(i uint64) Point { return t.patch.at(node(i)) }}, 0) {
		q.Weight *= weight
		points = append(points, q)
	}
	return points
}

// clearGain is what a later axis must shrink a tile to, against an earlier one, so that rounding breaks no tie.
const clearGain = 0.97
