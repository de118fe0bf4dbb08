package panel

import (
	"math"
	"math/bits"
	"slices"

	"sfnn/assemble/kernel"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/mirror"
)

// A mirrored boundary is cut along its planes. Only the sector's triangles become elements, and their images cover the rest.

// mirrored gives the boundary with those of some planes that it can use, or nil if there are none.
func (b *Boundary) mirrored(g *sample.Geometry, planes mirror.Planes) *Boundary {
	twin := &Boundary{walls: b.walls, K: b.K, Size: b.Size, Touch: b.Touch, Skin: b.Skin, base: b.base, bodies: b.bodies, finest: b.finest}
	for _, plane := range planes {
		if images, ok := b.surfaceImages(g, plane); ok {
			twin.Mirrors, twin.images = append(twin.Mirrors, plane), append(twin.images, images)
			twin.base = twin.cutAlong(plane, 1<<(len(twin.Mirrors)-1))
		}
	}
	if len(twin.Mirrors) == 0 || !twin.resolve(math.Inf(1), twin.Mirrors.Images(b.problem.Deltas())) {
		return nil
	}
	for _, pair := range twin.base.sidesOf() {
		if len(pair) == 2 && bits.OnesCount(uint(twin.base.across(pair))) > 1 {
			return nil
		}
	}
	// The sector's triangles have to follow the data on every side.
	for _, t := range twin.base.triangles {
		for reflection := 0; reflection < twin.Mirrors.Parities() && t.beyond == 0; reflection++ {
			if image := twin.image(t, reflection); b.rough(&image) {
				return nil
			}
		}
	}
	return twin
}

// surfaceImages gives the surface that a plane takes each one to. It fails unless the images lie within the skin of whole surfaces.
func (b *Boundary) surfaceImages(g *sample.Geometry, plane mirror.Plane) (images []int, ok bool) {
	planes, slack := mirror.Planes{plane}, problem.Vec{b.Skin / 2, b.Skin / 2, b.Skin / 2}
	images = slices.Repeat([]int{-1}, len(g.Surfaces()))
	for _, t := range b.base.triangles {
		p := t.At(1.0/3, 1.0/3)
		image, _ := g.SurfaceAt(sample.Point{X: planes.Point(1, Vec(p.X)), Normal: planes.Direction(1, Vec(p.Normal))}, slack)
		if known := images[t.surface]; image < 0 || known >= 0 && known != image {
			return nil, false
		}
		images[t.surface] = image
	}
	const sameArea = 1e-4 // leaves room for vertices in single precision
	for s, image := range images {
		if image >= 0 && math.Abs(g.Surfaces()[image].Area/g.Surfaces()[s].Area-1) > sameArea {
			return nil, false
		}
	}
	return images, true
}

// cutAlong divides the triangles that a plane passes through, and marks those beyond it with a bit.
func (b *Boundary) cutAlong(plane mirror.Plane, bit int) *mesh {
	// On a shape that is its own image either A lies in the plane or P does, so that this vanishes where the place's distance does.
	level := func(c sample.Corner) float64 { return c[plane.Axis] + c[3+plane.Axis] - plane.At }
	c := cuts{}
	for i := range b.base.triangles {
		t := &b.base.triangles[i]
		for k := range 3 {
			if from, to := level(t.Shape[k]), level(t.Shape[(k+1)%3]); from*to < 0 && min(math.Abs(from), math.Abs(to)) > b.Skin {
				c.add(t, k, from/(from-to))
			}
		}
	}
	m := b.base.cut(c, joinAll)
	for i := range m.triangles {
		t, side := &m.triangles[i], 0.0
		for k, corner := range t.Shape {
			if math.Abs(level(corner)) > b.Skin {
				side += level(corner)
			} else if corner[9] == 0 {
				t.Shape[k][plane.Axis] = plane.At
			}
		}
		if side == 0 { // a screen in the plane belongs to the side that it faces
			side = -Vec(t.At(1.0/3, 1.0/3).Normal)[plane.Axis]
		}
		if side > 0 {
			t.beyond |= bit
		}
	}
	return m
}

// across has the planes that lie between the two sides of an edge.
func (m *mesh) across(pair []side) int {
	return m.triangles[pair[0].triangle].beyond ^ m.triangles[pair[1].triangle].beyond
}

// sector lists the triangles that are beyond no plane.
func (m *mesh) sector() []triangle {
	return slices.DeleteFunc(slices.Clone(m.triangles), func(t triangle) bool { return t.beyond != 0 })
}

// image keeps the first corner, and the numbers of the vertices.
func (b *Boundary) image(t triangle, reflection int) triangle {
	for i, plane := range b.Mirrors {
		if reflection>>i&1 == 0 {
			continue
		}
		for k := range t.Shape {
			c := &t.Shape[k]
			c[plane.Axis], c[3+plane.Axis] = 2*plane.At-c[plane.Axis], -c[3+plane.Axis]
		}
		t.Shape[1], t.Shape[2], t.vertex[1], t.vertex[2] = t.Shape[2], t.Shape[1], t.vertex[2], t.vertex[1]
		t.surface = b.images[i][t.surface]
	}
	return t
}

// orbit says of which of the sector's columns one is an image, and by which reflection.
type orbit struct {
	column     int32
	reflection int
}

// unfold adds the images of the elements, which are those of the sector of a mesh.
func (s *Space) unfold(whole *mesh, sector []triangle) {
	vertices, edges := map[int32]int{}, map[int32]int{}
	for e, pair := range whole.sidesOf() {
		for _, one := range pair {
			if t := &whole.triangles[one.triangle]; t.beyond == 0 {
				edges[int32(e)] = whole.across(pair)
				vertices[t.vertex[one.k]] |= whole.across(pair)
				vertices[t.vertex[(one.k+1)%3]] |= whole.across(pair)
			}
		}
	}
	monomials, columns := kernel.Monomials(s.Degree), map[orbit]int32{}
	s.onPlanes = make([]int, s.Columns)
	for i, t := range sector {
		for m, powers := range monomials {
			if k, missing := slices.Index(powers[:], s.Degree), slices.Index(powers[:], 0); k >= 0 {
				s.onPlanes[s.Elements[i].Column[m]] = vertices[t.vertex[k]]
			} else if missing >= 0 {
				s.onPlanes[s.Elements[i].Column[m]] = edges[t.edge[(missing+1)%3]]
			}
		}
	}
	for column := range int32(s.Columns) {
		columns[orbit{column, 0}], s.orbits = column, append(s.orbits, orbit{column, 0})
	}
	for reflection := 1; reflection < s.Mirrors.Parities(); reflection++ {
		images := &mesh{}
		for _, t := range sector {
			images.triangles = append(images.triangles, s.image(t, reflection))
		}
		for i, entry := range s.entriesOf(images) {
			t := images.triangles[i]
			e := Element{Shape: t.Shape, Surface: t.surface, Entry: entry, vertex: t.vertex}
			for _, powers := range monomials {
				if bits.OnesCount(uint(reflection))%2 == 1 {
					powers[1], powers[2] = powers[2], powers[1]
				}
				own := s.Elements[i].Column[slices.Index(monomials, powers)]
				o := orbit{own, reflection &^ s.onPlanes[own]}
				if _, known := columns[o]; !known {
					columns[o], s.orbits = int32(len(s.orbits)), append(s.orbits, o)
				}
				e.Column = append(e.Column, columns[o])
			}
			s.Elements = append(s.Elements, e)
		}
	}
	s.Columns = len(s.orbits)
}

// Parity is the part of a mirrored space that is odd in some planes, and even in the others.
func (s *Space) Parity(parity int) *Space {
	one := *s
	one.Signs, one.Unknowns = make([][]kernel.Share, s.Columns), 0
	for column, o := range s.orbits {
		switch {
		case s.onPlanes[o.column]&parity != 0: // it would be its own negative
		case o.reflection == 0:
			one.Signs[column] = []kernel.Share{{Unknown: int32(one.Unknowns), Weight: 1}}
			one.Unknowns++
		default:
			one.Signs[column] = []kernel.Share{{Unknown: one.Signs[o.column][0].Unknown, Weight: mirror.Character(parity, o.reflection)}}
		}
	}
	return &one
}

// Tested is the number of the leading elements whose rows stand for those of all.
func (s *Space) Tested() int {
	if s.Signs == nil {
		return len(s.Elements)
	}
	return len(s.Elements) / s.Mirrors.Parities()
}
