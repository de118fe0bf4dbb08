package sample

import (
	"math"
	"slices"
)

// Corner places a corner of a triangle that may be curved. With A, P, q and ℓ its entries in turn, three numbers for each but the
// last, the place is A + ℓ·P/|q|. Blending corners linearly gives the points between, on a plane, an ellipsoid, a cylinder or a disc.
type Corner [10]float64

// FlatCorner is one of a flat triangle.
func FlatCorner(x Vec) Corner { return Corner{x[0], x[1], x[2], 6: 1} }

func roundCorner(a, p, q Vec, l float64) Corner {
	return Corner{a[0], a[1], a[2], p[0], p[1], p[2], q[0], q[1], q[2], l}
}

// Towards is the corner a share t of the way to another.
func (c Corner) Towards(other Corner, t float64) Corner {
	for i := range c {
		c[i] += t * (other[i] - c[i])
	}
	return c
}

// Facet is a triangle of the boundary, anticlockwise from outside the domain.
type Facet struct {
	Corners [3]Corner
	Surface int // in Surfaces
}

// Facets covers the boundary with triangles, which on typed shapes are at most about size long. With holes it covers only the removed shapes.
// It fails if there would be more than most, or if a face is cut by anything but boxes. A corner may lie on another triangle's side.
func (g *Geometry) Facets(size float64, most int, holes bool) (facets []Facet, ok bool) {
	for i, s := range g.surfaces {
		if holes && !s.Hole {
			continue
		}
		wall, flat := s.patch.face.(boxFace)
		if flat && s.patch.clipped && g.stoodOn(s.patch.member, wall) {
			return nil, false
		}
		cut := slices.ContainsFunc(s.patch.pieces, func(p piece) bool { return p.exposed < p.full*(1-1e-9) })
		if !flat && (cut || s.patch.clipped && s.Area < 0.99*s.patch.full) || s.patch.full/size/size > float64(most) {
			return nil, false
		}
		take := func(a, b, c Corner) {
			if s.Hole {
				b, c = c, b
			}
			facets = append(facets, Facet{[3]Corner{a, b, c}, i})
		}
		switch f := s.patch.face.(type) {
		case boxFace:
			g.boxFacets(s.patch.member, f, size, take)
		case meshFace:
			for _, k := range f.facets {
				t := f.mesh.triangle(int(k))
				take(FlatCorner(t[0]), FlatCorner(t[1]), FlatCorner(t[2]))
			}
		case *ellipsoid:
			f.facets(size, take)
		case cylinderSide:
			f.facets(size, take)
		case cylinderEnd:
			f.facets(size, take)
		default:
			return nil, false
		}
	}
	return facets, len(facets) <= most
}

// stoodOn says whether a shape that is no box has a face in one of a box, which it then cuts without being cut itself.
func (g *Geometry) stoodOn(member int, f boxFace) bool {
	return slices.ContainsFunc(g.members[member].near, func(j int) bool {
		_, isBox := boxIn(g.members[j])
		return !isBox && slices.ContainsFunc(g.members[j].faces(), func(other namedFace) bool {
			q := other.at(Vec{0.4, 0.4})
			return math.Abs(dot(q.Normal, f.normal)) > 1-1e-9 && f.holds(q.X, scaled(nudge, g.blur), g.dim) != outside
		})
	})
}

func parts(length, size float64) int { return max(1, int(math.Ceil(length/size-1e-9))) }

// snapped is the coordinate of the first box's face that is the same place along an axis.
func (g *Geometry) snapped(x float64, axis int) float64 {
	for _, m := range g.members {
		if b, isBox := boxIn(m); isBox {
			for _, side := range []float64{b.lo[axis], b.hi[axis]} {
				if math.Abs(side-x) <= nudge*g.blur[axis] {
					return side
				}
			}
		}
	}
	return x
}

// boxLines divides a face along an axis where other boxes touch it, and then into steps of at most size.
func (g *Geometry) boxLines(member int, f boxFace, axis int, size float64) (lines []float64) {
	lo, hi := g.snapped(f.lo[axis], axis), g.snapped(f.hi[axis], axis)
	breaks := []float64{lo, hi}
	for _, j := range g.members[member].near {
		b, isBox := boxIn(g.members[j])
		if !isBox {
			continue
		}
		if overlap := along(b.meet(f.span).size(), nudge, g.blur); slices.Min(overlap[:3]) >= 0 {
			breaks = append(breaks, min(max(g.snapped(b.lo[axis], axis), lo), hi), min(max(g.snapped(b.hi[axis], axis), lo), hi))
		}
	}
	slices.Sort(breaks)
	breaks = slices.Compact(breaks)
	for i, from := range breaks[:len(breaks)-1] {
		for k, n := 0, parts(breaks[i+1]-from, size); k < n; k++ {
			lines = append(lines, from+(breaks[i+1]-from)*float64(k)/float64(n))
		}
	}
	return append(lines, hi)
}

func (g *Geometry) boxFacets(member int, f boxFace, size float64, take func(a, b, c Corner)) {
	across := 3 - f.axes[0] - f.axes[1]
	u, v := (across+1)%3, (across+2)%3
	if f.normal[across] < 0 {
		u, v = v, u
	}
	us, vs := g.boxLines(member, f, u, size), g.boxLines(member, f, v, size)
	at := func(a, b float64) (x Vec) {
		x[across], x[u], x[v] = g.snapped(f.lo[across], across), a, b
		return x
	}
	for i := range len(us) - 1 {
		for j := range len(vs) - 1 {
			middle := at((us[i]+us[i+1])/2, (vs[j]+vs[j+1])/2)
			if g.exposure(member, Point{X: middle, Normal: f.normal}, step) == 0 {
				continue
			}
			ring := [4]Corner{FlatCorner(at(us[i], vs[j])), FlatCorner(at(us[i+1], vs[j])), FlatCorner(at(us[i+1], vs[j+1])), FlatCorner(at(us[i], vs[j+1]))}
			// In a narrow rectangle two of four triangles about the middle would be all but flat.
			const narrow = 3
			if shape := (us[i+1] - us[i]) / (vs[j+1] - vs[j]); shape > narrow || shape < 1.0/narrow {
				take(ring[0], ring[1], ring[2])
				take(ring[0], ring[2], ring[3])
				continue
			}
			for k := range ring {
				take(FlatCorner(middle), ring[k], ring[(k+1)%4])
			}
		}
	}
}

// facets divides the faces of an octahedron.
func (e *ellipsoid) facets(size float64, take func(a, b, c Corner)) {
	n := max(2, parts(2*slices.Max(e.radii[:3]), size))
	for octant := range 8 {
		sign := Vec{float64(1 - octant&1*2), float64(1 - octant&2), float64(1 - octant&4/2)}
		at := func(i, j int) Corner {
			q := unit(times(sign, Vec{float64(n - i - j), float64(i), float64(j)}))
			return roundCorner(e.center, times(q, e.radii), q, 1)
		}
		turned := take
		if product(sign, 3) < 0 {
			turned = func(a, b, c Corner) { take(a, c, b) }
		}
		for i := range n {
			for j := range n - i {
				if turned(at(i, j), at(i+1, j), at(i, j+1)); i+j < n-1 {
					turned(at(i+1, j), at(i+1, j+1), at(i, j+1))
				}
			}
		}
	}
}

// rim gives corners round the axis, anticlockwise from its end, with the first again at the last.
func (c *cylinder) rim(centre Vec, size float64) (ring []Corner) {
	n := max(8, parts(2*math.Pi*c.radius, size))
	for k := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(n))
		q := along(scaled(cos, c.across[0]), sin, cross(c.axis, c.across[0]))
		ring = append(ring, roundCorner(centre, scaled(c.radius, q), q, 1))
	}
	return append(ring, ring[0])
}

func (f cylinderSide) facets(size float64, take func(a, b, c Corner)) {
	below := f.rim(f.from, size)
	for k, n := 1, parts(f.length, min(size, 4*f.radius)); k <= n; k++ {
		centre := f.to
		if k < n {
			centre = along(f.from, float64(k)/float64(n), minus(f.to, f.from))
		}
		above := f.rim(centre, size)
		for i := range len(above) - 1 {
			take(below[i], below[i+1], above[i+1])
			take(below[i], above[i+1], above[i])
		}
		below = above
	}
}

func (f cylinderEnd) facets(size float64, take func(a, b, c Corner)) {
	ring := f.rim(f.center, size)
	if dot(f.normal, f.axis) < 0 {
		slices.Reverse(ring)
	}
	for i := range len(ring) - 1 {
		take(roundCorner(f.center, Vec{}, Vec{}, 0), ring[i], ring[i+1])
	}
}

// Blur is the distance to which the boundary is known.
func (g *Geometry) Blur() float64 { return norm(g.blur) }
