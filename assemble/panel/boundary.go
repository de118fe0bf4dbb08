package panel

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/features"
	"sfnn/sample/mirror"
)

const (
	// perWave is the longest side in wavelengths. Rounds raise the degree, which gains most on long triangles.
	perWave = 0.8
	// clearance is the longest side over the distance of a delta or a small body, whose field a polynomial then follows at a digit for each two degrees.
	clearance = 1.5
	// mostTriangles would take hours to integrate over in pairs.
	mostTriangles = 400_000
)

// Boundary is one that panels can cover.
type Boundary struct {
	*walls
	K complex128
	// Size is that of the largest body. Touch is a distance that is zero but for rounding, and Skin one that the shapes are known to.
	Size, Touch, Skin float64
	// Rough says whether the data of some triangle switch, or are too narrow for points to show.
	Rough bool
	// Mirrors are the planes that its elements are their own image in.
	Mirrors mirror.Planes

	images [][]int          // of each surface, by plane
	twin   func() *Boundary // with mirrors, or nil
	base   *mesh
	bodies map[int]body
	finest float64 // width of a strip
	spaces sync.Map
}

// body is a connected surface.
type body struct {
	box r3.Box
	// size is the side of a cube of its area, and thickness that of a cube with its volume for each area. A room's is infinite.
	size, thickness float64
}

var last struct {
	sync.Mutex
	problem  *problem.Problem
	geometry *sample.Geometry
	boundary *Boundary
}

// Of gives a problem's boundary, or nil if panels cannot solve it. The last one is kept.
func Of(p *problem.Problem, g *sample.Geometry, v collocate.Validation) *Boundary {
	last.Lock()
	defer last.Unlock()
	if last.problem != p || last.geometry != g {
		last.problem, last.geometry, last.boundary = p, g, newBoundary(p, g, v)
	}
	return last.boundary
}

func newBoundary(p *problem.Problem, g *sample.Geometry, v collocate.Validation) *Boundary {
	medium, known := p.Helmholtz()
	unseen := slices.ContainsFunc(v.Features, func(f collocate.Feature) bool { return f.Kind == features.Unseen })
	if !known || len(p.Coordinates) != 3 || !p.Linear || p.Forced() || unseen {
		return nil
	}
	w, ok := newWalls(p, g.Surfaces(), slices.Concat(v.Batches, v.Patches))
	if !ok {
		return nil
	}
	longest := perWave * 2 * math.Pi / cmplx.Abs(medium.K)
	facets, ok := g.Facets(longest, mostTriangles, p.Open())
	if !ok {
		return nil
	}
	b, reach := &Boundary{walls: w, K: medium.K}, 0.0
	for _, f := range facets {
		reach = max(reach, r3.Norm(place(f.Corners[0])), r3.Norm(place(f.Corners[1])), r3.Norm(place(f.Corners[2])))
	}
	b.Touch = 3e-14 * reach
	b.Skin, b.finest = max(g.Blur(), 1e4*b.Touch), 1e6*b.Touch
	if b.base, ok = newMesh(facets, b.Skin); !ok {
		return nil
	}
	if len(p.Slits())+len(p.Screens()) == 0 { // ties could part the two sides of a screen
		b.base.delaunay(b.Skin)
	}
	b.findBodies()
	if !b.resolve(longest, p.Deltas()) {
		return nil
	}
	b.shorten()
	b.followPlanes()
	b.Rough = slices.ContainsFunc(b.base.triangles, func(t triangle) bool { return b.rough(&t) })
	b.twin = sync.OnceValue(func() *Boundary {
		if b.Rough {
			return nil
		}
		return b.mirrored(g, collocate.Mirrors(p, g, v, collocate.MostOff))
	})
	return b
}

func (b *Boundary) findBodies() {
	b.bodies = map[int]body{}
	volumes := map[int]float64{}
	for _, t := range b.base.triangles {
		x := t.Places()
		one, known := b.bodies[t.body]
		if !known {
			one.box = r3.Box{Min: x[0], Max: x[0]}
		}
		for _, y := range x {
			lo, hi := &one.box.Min, &one.box.Max
			*lo, *hi = r3.Vec{X: min(lo.X, y.X), Y: min(lo.Y, y.Y), Z: min(lo.Z, y.Z)}, r3.Vec{X: max(hi.X, y.X), Y: max(hi.Y, y.Y), Z: max(hi.Z, y.Z)}
		}
		one.size = math.Sqrt(one.size*one.size + t.Area()/6)
		b.bodies[t.body], b.Size = one, max(b.Size, one.size)
		volumes[t.body] -= r3.Dot(r3.Sub(x[0], place(b.base.triangles[t.body].Shape[0])), x.Normal()) / 6
	}
	for number, one := range b.bodies {
		if one.thickness = volumes[number] / one.size / one.size; one.thickness < -b.Skin {
			one.thickness = math.Inf(1)
		}
		b.bodies[number] = one
	}
}

// resolve halves triangles until they are short beside the waves, and beside their distance from the deltas and from smaller bodies.
func (b *Boundary) resolve(longest float64, deltas []problem.Vec) bool {
	for changed := true; changed; {
		m := b.base
		if len(m.triangles) > mostTriangles {
			return false
		}
		allowed := make([]float64, len(m.triangles))
		for i := range m.triangles {
			t := &m.triangles[i]
			allowed[i] = longest * (1 + 1e-9)
			for _, delta := range deltas {
				allowed[i] = min(allowed[i], clearance*max(t.gap(R3(delta)), b.Skin))
			}
			for number, other := range b.bodies {
				if width := r3.Norm(other.box.Size()); number != t.body && width < t.Length() {
					allowed[i] = min(allowed[i], clearance*max(t.gap(other.box.Center()), width))
				}
			}
		}
		b.base, changed = m.halve(func(i, _ int, length float64) bool { return length > allowed[i] })
	}
	return true
}

// shorten halves the longest sides for as long as they are few. CAD leaves some on each large face, which would hold back the first rounds.
func (b *Boundary) shorten() {
	// Sides of a quarter of a wavelength serve the second degree. Each pass takes the longest tenth.
	const enough, fewMore, step = 0.25, 1.25, 0.9
	most, longest := int(fewMore*float64(len(b.base.triangles))), 0.0
	for i := range b.base.triangles {
		longest = max(longest, b.base.triangles[i].Length())
	}
	for longest *= step; longest > enough*2*math.Pi/cmplx.Abs(b.K); longest *= step {
		finer, _ := b.base.halve(func(_, _ int, length float64) bool { return length > longest })
		if len(finer.triangles) > most {
			return
		}
		b.base = finer
	}
}

// gap is about the distance of a point: never much less, and not more if the triangle is as small.
func (s *Shape) gap(x r3.Vec) float64 {
	p := s.At(1.0/3, 1.0/3)
	return max(math.Abs(r3.Dot(r3.Sub(x, p.X), p.Normal))-2*s.Bulge(), distance(x, p.X)-s.Length()/2)
}

// Reentrant says whether the domain opens by more than a half turn at some edge.
func (b *Boundary) Reentrant() bool {
	return b.hasEdge(func(angle, rounding float64) bool { return angle > math.Pi+rounding })
}

// Oblique says whether the domain opens by an angle that does not divide a half turn. No images continue the field across such an edge.
func (b *Boundary) Oblique() bool {
	return b.hasEdge(func(angle, rounding float64) bool {
		return math.Abs(angle-math.Pi/max(1, math.Round(math.Pi/angle))) > rounding
	})
}

func (b *Boundary) hasEdge(opens func(angle, rounding float64) bool) bool {
	for _, pair := range b.base.sidesOf() {
		if len(pair) == 2 {
			s, t := &b.base.triangles[pair[0].triangle].Shape, &b.base.triangles[pair[1].triangle].Shape
			// Rounded coordinates bend a flat wall a little.
			if opens(opening(s, pair[0].k, t, pair[1].k), 1e-6+4*b.Skin*max(s.Length()/s.Area(), t.Length()/t.Area())) {
				return true
			}
		}
	}
	return false
}
