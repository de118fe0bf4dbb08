package sample

import (
	"math"
	"slices"
	"sync"
)

// Lengths in units of the blur.
const (
	step  = 4  // across a surface, to be clearly on one side of it
	nudge = 32 // along a surface, to get clear of an edge
)

// findNear spares each member the tests against shapes that it does not reach.
func (g *Geometry) findNear(i int) {
	own := g.members[i].bounds()
	for j, m := range g.members {
		overlap := along(m.bounds().meet(own).size(), 2*nudge, g.blur)
		if j != i && (m.operation == keep || m.body != nil && m.body == g.members[i].body || slices.Min(overlap[:g.dim]) >= 0) {
			g.members[i].near = append(g.members[i].near, j)
		}
	}
}

// owns says whether the surface of member i is boundary between the boxes
// in ± r, on the domain's side of it, and out ± r. Where surfaces coincide the
// boundary belongs to the first member that makes it one, so it counts once.
func (g *Geometry) owns(i int, in, out, r Vec) side {
	own := g.members[i].operation
	result, addedIn, addedOut := inside, outside, outside
	if own == add {
		addedIn = inside
	}
	for _, j := range g.members[i].near {
		m := &g.members[j]
		if m.body != nil && m.body == g.members[i].body { // the other parts have to hold what lies behind
			if result = min(result, m.shape.locate(out, r)); j < i {
				result = min(result, m.shape.locate(in, r))
			}
			continue
		}
		a := m.locate(in, r)
		b := a
		if out != in {
			b = m.locate(out, r)
		}
		if m.operation == remove {
			a, b = -a, -b
		}
		switch {
		case m.operation == add:
			addedIn, addedOut = max(addedIn, a), max(addedOut, b)
			if own == add && j < i {
				result = min(result, -a)
			}
		case j < i:
			result = min(result, a, b)
		default:
			result = min(result, a)
		}
		if result == outside {
			return outside
		}
	}
	if own == add {
		return min(result, -addedOut)
	}
	return min(result, addedIn, addedOut)
}

// across is a move of one blur out of the domain from the surface of member i,
// whose own normal is n. It is also given as a unit vector in units of the blur.
func (g *Geometry) across(i int, n Vec) (offset, direction Vec) {
	direction = unit(times(n, g.blur))
	if g.members[i].operation == remove {
		direction = scaled(-1, direction)
	}
	return times(direction, g.blur), direction
}

// exposure is the share of the surface around p, a point of member i, that is
// boundary: 0 or 1, or a fraction on the rim of an exposed piece. Another
// surface through p is taken to coincide with it if they stay within gap blurs.
func (g *Geometry) exposure(i int, p Point, gap float64) float64 {
	if s := g.owns(i, p.X, p.X, g.blur); s != unsure {
		return float64(max(0, s))
	}
	// Look into each quadrant of the tangent plane, askew so as to follow no edge.
	offset, direction := g.across(i, p.Normal)
	basis := tangents(direction, g.dim)
	var onFace, exposed float64
	for quadrant := range 1 << (g.dim - 1) {
		x := p.X
		for k, skew := range []float64{1, math.Sqrt2 / 2, math.Pi / 4}[:g.dim-1] {
			x = along(x, nudge*skew*float64(1-2*(quadrant>>k&1)), times(basis[k], g.blur))
		}
		in, out := along(x, -gap, offset), along(x, gap, offset)
		if m := g.members[i].shape; m.locate(along(x, -step, offset), Vec{}) == m.locate(along(x, step, offset), Vec{}) && product(m.bounds().size(), g.dim) > 0 {
			continue
		}
		if onFace++; g.owns(i, in, out, Vec{}) == inside {
			exposed++
		}
	}
	return exposed / max(1, onFace)
}

// patch is the exposed part of one face.
type patch struct {
	face
	member  int
	least   float64 // points that it gets, however small it is
	full    float64 // the area of the whole face
	area    float64
	clipped bool
	pieces  []piece // cover what is exposed, if clipped
	count   uint64  // its share, if the shape's `points` is a count
	tiled   sync.Once
	tiles   []tile
}

// piece is a tile of a face's parameters.
type piece struct {
	span
	normal        Vec
	full, exposed float64 // areas
}

// expose finds what is boundary of a face of member i. Its area is zero if nothing is.
func (g *Geometry) expose(i int, f face) *patch {
	rank := g.dim - 1
	p := &patch{face: f, member: i}
	if rank == 0 {
		p.full = 1
		p.area = g.exposure(i, f.at(Vec{}), step)
		return p
	}
	const samples = 1 << 12
	for k := range uint64(samples) {
		p.full += f.at(spiral(k, samples, rank, 0)).Weight / samples
	}
	p.area = p.full
	bounds := g.members[i].bounds()
	if g.owns(i, bounds.center(), bounds.center(), along(g.blur, 0.5, bounds.size())) == inside {
		return p
	}
	c := cover{rank, func(tile span) (side, float64) {
		x, r, size := g.core(f.enclose(tile))
		offset, _ := g.across(i, f.at(tile.center()).Normal)
		return g.owns(i, along(x, -step, offset), along(x, step, offset), r), size
	}}
	// So many tiles cover a clipped face. Each gets few samples, or many if too few of them all are exposed.
	const faceTiles, few, many, leastHits = 1 << 11, 8, 128, 1000
	tiles := c.refine(firstTiles(rank), faceTiles)
	hits := g.measure(p, tiles, few)
	if hits > 0 && hits < leastHits {
		g.measure(p, tiles, many)
	}
	return p
}

// firstTiles divides a face's parameters finely enough for encloseSmooth.
func firstTiles(rank int) []span {
	tiles := []span{{hi: uniform(1, rank)}}
	for level := range [...]int{1: 8, 2: 6, 3: 6}[rank] {
		var next []span
		for _, tile := range tiles {
			halves := tile.halves(level % rank)
			next = append(next, halves[:]...)
		}
		tiles = next
	}
	return tiles
}

// measure sets the pieces and the area of p, from at least each samples in
// every tile. It returns how many of them were exposed.
func (g *Geometry) measure(p *patch, tiles []judged, each float64) (hits int) {
	rank := g.dim - 1
	p.pieces, p.area = nil, 0
	var parameters float64 // the measure of those that are sure to be exposed
	var firm float64       // the area that is still exposed on a closer look
	for k, tile := range tiles {
		size := product(tile.size(), rank)
		part := piece{span: tile.span, normal: p.at(tile.center()).Normal}
		n := whole(max(each, 4096*size))
		for i := range n {
			q := p.at(tile.at(spiral(i, n, rank, uint64(k+1))))
			area, share := q.Weight*size/float64(n), g.exposure(p.member, q, step)
			if part.full += area; share > 0 {
				hits++
				part.exposed += share * area
				firm += g.exposure(p.member, q, closeGap) * area
			}
		}
		if tile.side == inside {
			parameters += size
		}
		p.pieces = append(p.pieces, part)
		p.area += part.exposed
	}
	switch p.clipped = parameters < 1; {
	case !p.clipped:
		p.pieces, p.area = nil, p.full
	case firm < firmShare*p.area && p.area < p.full*g.contact():
		// Surfaces that only touch at a tangent seem to coincide over a width
		// that goes as the square root of the gap.
		p.area = 0
		return 0
	}
	return hits
}

// contact bounds the relative width over which a tangent is within the blur of its surface.
func (g *Geometry) contact() (width float64) {
	for j := range g.dim {
		width = max(width, 20*math.Sqrt(g.blur[j]/g.bounds.size()[j]))
	}
	return width
}

// Where surfaces only touch, less than firmShare of the area stays exposed within a gap of closeGap blurs.
const closeGap, firmShare = 0.25, 0.6
