package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/io/mesh"
	"sfnn/io/stl"
)

// This file turns a polyhedron from a file into a test, by a binary space partition along its own faces.

const (
	// mostPlanes bound a region's faces. Each edge between two of them is a singularity that cells have to grade towards.
	mostPlanes = 100
	// mostRays are the facets at which a surface is tested for being closed. Each test passes over all.
	mostRays = 1000
	// inPlane is the share of the farthest corner's distance from the origin within which a corner lies in a plane: some roundings of single precision.
	inPlane = 1e-6
)

// facet is a convex part of a face.
type facet struct {
	corners []r3.Vec
	normal  r3.Vec
}

// solid is a closed surface of triangles, which may face either way.
type solid struct {
	facets []facet
	slack  float64
}

// Solids are the named parts of the file of an stl or a mesh.
func (s Shape) Solids() ([]stl.Solid, error) {
	if s.Kind == Mesh {
		return mesh.Parse(s.File, s.Data)
	}
	return stl.Parse(s.Data)
}

// decimal undoes single precision, so that a face drawn at 0.1 is flush with a box typed there.
func decimal(x float64) float64 {
	if float64(float32(x)) == x {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', -1, 32), 64)
	}
	return x
}

func newSolid(shape Shape) (s solid, err error) {
	parts, err := shape.Solids()
	if err != nil {
		return s, err
	}
	var faces []facet
	for _, part := range parts {
		for _, t := range part.Triangles {
			var f facet
			for _, x := range t {
				f.corners = append(f.corners, r3.Scale(shape.Scale, r3.Vec{X: decimal(x[0]), Y: decimal(x[1]), Z: decimal(x[2])}))
				s.slack = max(s.slack, inPlane*r3.Norm(f.corners[len(f.corners)-1]))
			}
			if f.normal = r3.Triangle(f.corners).Normal(); r3.Norm(f.normal) > 0 {
				s.facets = append(s.facets, f)
			}
		}
	}
	// A plane is known best from its largest triangle.
	slices.SortStableFunc(s.facets, func(a, b facet) int { return cmp.Compare(r3.Norm(b.normal), r3.Norm(a.normal)) })
	for i := range s.facets {
		f := &s.facets[i]
		if f.normal = r3.Unit(f.normal); !slices.ContainsFunc(faces, func(g facet) bool { return s.sides(g, *f) == [2]bool{} }) {
			faces = append(faces, *f)
		}
		if len(faces) > mostPlanes {
			return s, fmt.Errorf("its faces lie in over %d planes, and cells would have to follow every edge; type a curved region as a ball, an ellipsoid, a cylinder or `where`", mostPlanes)
		}
	}
	for some := range slices.Chunk(s.facets, 1+len(s.facets)/mostRays) {
		if f := some[0]; s.holdsBeside(f, -1) == s.holdsBeside(f, 1) {
			return s, fmt.Errorf("no facet parts inside from outside at %.6g; a region needs a closed surface, with no walls within it", [3]float64{f.middle().X, f.middle().Y, f.middle().Z})
		}
	}
	if len(s.facets) == 0 {
		return s, errors.New("it has no triangle with an area")
	}
	return s, nil
}

func (f facet) height(x r3.Vec) float64 { return r3.Dot(f.normal, r3.Sub(x, f.corners[0])) }

func (f facet) middle() (x r3.Vec) {
	for _, corner := range f.corners {
		x = r3.Add(x, r3.Scale(1/float64(len(f.corners)), corner))
	}
	return x
}

// sides says whether a facet reaches below the plane of another, and above it.
func (s solid) sides(plane, f facet) (reaches [2]bool) {
	for _, x := range f.corners {
		reaches = [2]bool{reaches[0] || plane.height(x) < -s.slack, reaches[1] || plane.height(x) > s.slack}
	}
	return reaches
}

// holdsBeside counts the triangles on a ray from just beside a facet, in a direction that no drawing has.
func (s solid) holdsBeside(f facet, side float64) (inside bool) {
	from := r3.Add(f.middle(), r3.Scale(2*side*s.slack, f.normal))
	ray := r3.Add(r3.Scale(side, f.normal), r3.Vec{X: 1 / math.Pi, Y: 1 / math.E, Z: math.Phi / 7})
	for _, t := range s.facets {
		turns := 0.0
		for i, corner := range t.corners {
			turns += math.Copysign(1, r3.Dot(ray, r3.Cross(r3.Sub(corner, from), r3.Sub(t.corners[(i+1)%3], from))))
		}
		inside = inside != (math.Abs(turns) == 3 && t.height(from)*r3.Dot(ray, t.normal) < 0)
	}
	return inside
}

// clip is the part of a facet on one side of a plane.
func clip(plane, f facet, side float64) facet {
	part := facet{normal: f.normal}
	for i, a := range f.corners {
		b := f.corners[(i+1)%len(f.corners)]
		p, q := side*plane.height(a), side*plane.height(b)
		if p >= 0 {
			part.corners = append(part.corners, a)
		}
		if p*q < 0 {
			part.corners = append(part.corners, r3.Add(a, r3.Scale(p/(p-q), r3.Sub(b, a))))
		}
	}
	return part
}

// test holds in the solid, within the convex part of space that has these facets. A plane with all the others on one side
// comes first, since the test then switches nowhere on it but at the solid's own face.
func (s solid) test(facets []facet, below func(at, normal Vec) string) string {
	plane := facets[max(0, slices.IndexFunc(facets, func(plane facet) bool {
		reaches := func(side int) bool {
			return slices.ContainsFunc(facets, func(f facet) bool { return s.sides(plane, f)[side] })
		}
		return !reaches(0) || !reaches(1)
	}))]
	if s.holdsBeside(plane, 1) {
		plane.normal = r3.Scale(-1, plane.normal)
	}
	var tests [2]string // with no facet left, all below the plane is inside and all above it outside
	for k, side := range [2]float64{-1, 1} {
		var parts []facet
		for _, f := range facets {
			if s.sides(plane, f)[k] {
				parts = append(parts, clip(plane, f, side))
			}
		}
		if parts != nil {
			tests[k] = s.test(parts, below)
		}
	}
	at, n := plane.corners[0], plane.normal
	half := below(Vec{at.X, at.Y, at.Z}, Vec{n.X, n.Y, n.Z})
	switch {
	case tests[0] == "" && tests[1] == "":
		return half
	case tests[1] == "":
		return half + " and " + tests[0]
	case tests[0] == "":
		return fmt.Sprintf("(%s or %s)", half, tests[1])
	}
	return fmt.Sprintf("(%s and %s or not %[1]s and %[3]s)", half, tests[0], tests[1])
}
