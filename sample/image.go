package sample

import (
	"math"
	"slices"
)

// Slack is how far apart two places may be and count as one: a share of the domain's size, but no more than
// the shapes' own numbers leave open, and no less than rounding.
func (g *Geometry) Slack(share float64) (slack Vec) {
	for j := range g.dim {
		size := g.bounds.size()[j]
		slack[j] = max(min(step*g.blur[j], share*size), 1e-13*size+step*rounding*g.bounds.reach()[j])
	}
	return slack
}

// SurfaceAt finds the surface that passes within slack of a point with about its normal. It gives −1 if none does, and
// else its index in Surfaces, and the point, which on a box it puts back on the face to the last bit.
func (g *Geometry) SurfaceAt(q Point, slack Vec) (int, Vec) {
	const sameWay = 0.99 // cosine
	for i, s := range g.surfaces {
		var holds bool
		own := q
		if s.Hole {
			own.Normal = minus(Vec{}, q.Normal)
		}
		switch f := s.patch.face.(type) {
		case boxFace:
			if holds = dot(f.normal, own.Normal) > sameWay && f.holds(q.X, slack, g.dim) != outside; holds {
				for j := range g.dim {
					own.X[j] = min(max(q.X[j], f.lo[j]), f.hi[j])
				}
			}
		case cylinderSide:
			holds = math.Abs(dot(f.axis, own.Normal)) < 1-sameWay && f.locate(q.X, slack) == unsure
		case cylinderEnd:
			holds = dot(f.normal, own.Normal) > sameWay && f.locate(q.X, slack) == unsure
		case meshFace:
			solid := f.mesh.facets[f.facets[0]].solid
			holds = f.mesh.tree.any(around(q.X, slack), func(k int) bool {
				t := f.mesh.triangle(k)
				return f.mesh.facets[k].solid == solid && t.touches(q.X, slack) && dot(unit(t.normal()), own.Normal) > sameWay
			})
		default:
			holds = g.members[s.patch.member].locate(q.X, slack) == unsure
		}
		if holds && (!s.patch.clipped || g.exposure(s.patch.member, own, step) > 0) {
			return i, own.X
		}
	}
	return -1, q.X
}

// Middles are the places along an axis at which a mirror may stand: the middle of the whole, and those of shapes that are
// near it, since the bounds of a domain that has been cut are not tight. With holes only the removed shapes count.
func (g *Geometry) Middles(axis int, holes bool) []float64 {
	var shapes []span
	for _, s := range g.surfaces {
		if s.Hole || !holes {
			shapes = append(shapes, g.members[s.patch.member].bounds())
		}
	}
	if len(shapes) == 0 {
		return nil
	}
	whole := g.bounds
	if holes {
		whole = shapes[0]
		for _, s := range shapes {
			whole = whole.join(s)
		}
	}
	const near, most = 0.1, 4 // of the width, which is what bounds may be loose by; places
	middles := []float64{whole.lo[axis]/2 + whole.hi[axis]/2}
	for _, s := range shapes {
		if at := s.lo[axis]/2 + s.hi[axis]/2; math.Abs(at-middles[0]) < near*whole.size()[axis] && !slices.Contains(middles, at) && len(middles) < most {
			middles = append(middles, at)
		}
	}
	return middles
}

// KeepsVertices says whether every vertex of a polygon or a mesh that is on the boundary has its image there too.
// Scattered points would miss a small facet. With holes only the removed shapes count.
func (g *Geometry) KeepsVertices(image func(Vec) Vec, slack Vec, holes bool) bool {
	for _, m := range g.members {
		var vertices []Vec
		own := m.shape
		if c, trims := own.(complement); trims {
			own = c.shape
		}
		switch s := own.(type) {
		case *polygon:
			vertices = s.corners
		case *mesh:
			vertices = s.vertices
		}
		if (m.operation == remove || !holes) && slices.ContainsFunc(vertices, func(x Vec) bool {
			return g.locate(image(x), slack) != unsure && g.locate(x, slack) == unsure
		}) {
			return false
		}
	}
	return true
}
