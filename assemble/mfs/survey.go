// Package mfs is the method of fundamental solutions. It says where point sources stand behind a domain's walls, and
// which points on the walls it takes to hold them. Both are functions of the
// problem and of a basis entry alone.
//
// Sources reproduce a field if they lie between the wall and the singularities
// of its continuation. Those are unknown, and are taken to lie part of the way
// to the middle of each obstacle, at corners, and at the images of deltas.
//
// A constant that is called tuned was set by trial on discs, polygons, spheres, boxes and the cabin.
// Stored runs place their source points again, so none may change without a new format version.
package mfs

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/mirror"
)

// Survey is what a domain's shape says about where sources can go.
type Survey struct {
	problem    *problem.Problem
	geometry   *sample.Geometry
	dim        int
	wavenumber float64 // |k|
	size       float64 // of the walls: the diagonal of their box
	surfaces   []sample.Surface
	walls      []wall
	nearWall   *cloud
	corners    []corner
	edges      []edge
	singular   *cloud
	deltas     *cloud

	// Sources stand in the sector of the planes, which are the mirrors and then the endless ones. The walls and the deltas have their images in those.
	mirrors, endless, planes mirror.Planes

	known *sync.Map // results that the choice of a basis asks for again and again
}

// remember computes the result of a name once.
func remember[T any](s *Survey, name string, compute func() T) T {
	result, _ := s.known.LoadOrStore(name, sync.OnceValue(compute))
	return result.(func() T)()
}

// wall is a point of the boundary.
type wall struct {
	sample.Point
	entry int
	shape string
}

// A survey is asked for by every stage of a step, and takes a good part of a small run.
var last struct {
	sync.Mutex
	survey *Survey
}

// Of surveys a problem whose equation is Helmholtz's, in two or three coordinates.
func Of(p *problem.Problem, g *sample.Geometry) (*Survey, error) {
	last.Lock()
	defer last.Unlock()
	if s := last.survey; s != nil && s.problem == p && s.geometry == g {
		return s, nil
	}
	medium, _ := p.Helmholtz()
	s := &Survey{problem: p, geometry: g, dim: len(p.Coordinates), wavenumber: cmplx.Abs(medium.K), known: &sync.Map{}}
	s.endless = collocate.Endless(p, g)
	s.planes, s.deltas = s.endless, newCloud(s.endless.Images(p.Deltas()), itself)
	s.surfaces = slices.DeleteFunc(g.Surfaces(), func(f sample.Surface) bool { return p.Open() && !f.Hole })
	s.size = distance(g.Bounds())
	if err := s.findCorners(); err != nil {
		return nil, err
	}
	if err := s.findWalls(); err != nil {
		return nil, err
	}
	s.findSingularities()
	if s.dim == 3 {
		s.findEdges()
	}
	last.survey = s
	return s, nil
}

const (
	curvePoints, surfacePoints = 1500, 3000 // show a shape's thickness to a few percent in a fraction of a second
	perOutline, perSolid       = 100, 200   // the least for one shape, however small
	perZone                    = 8          // points across a corner's zone
)

// The streams that each use of graded points draws from.
const surveyKey, demandKey, spreadKey, fittedKey, validationKey = 1, 2, 3, 4, 5

func (s *Survey) findWalls() error {
	areas, total := map[string]float64{}, 0.0
	for _, f := range s.surfaces {
		areas[f.Shape] += f.Area
		total += f.Area
	}
	corners := newCloud(s.corners, func(c corner) vec { return c.X })
	batches, err := collocate.Graded(s.problem, s.geometry, func(f sample.Surface, x vec) float64 {
		if s.dim == 3 {
			return math.Sqrt(min(total/surfacePoints, areas[f.Shape]/perSolid))
		}
		h := min(total/curvePoints, areas[f.Shape]/perOutline)
		if i, gap := corners.nearest(x, perZone*h); i >= 0 {
			h = min(h, max(gap, s.corners[i].zone())/perZone)
		}
		return h
	}, mostPoints, surveyKey)
	for _, b := range batches {
		for i, x := range b.X {
			for image := range s.endless.Parities() {
				q := sample.Point{X: s.endless.Point(image, x), Normal: s.endless.Direction(image, b.Normal[i]), Weight: b.Weight[i]}
				s.walls = append(s.walls, wall{q, b.Entry, b.Part.Shape})
			}
		}
	}
	if s.nearWall = newCloud(s.walls, func(w wall) vec { return w.X }); len(s.walls) > 0 {
		s.size = distance(s.nearWall.lo, s.nearWall.hi)
	}
	return err
}

// outside says whether a source may stand at x.
func (s *Survey) outside(x vec) bool {
	x = s.endless.Clear(x, s.geometry.Grain())
	return !s.geometry.Contains(x) && (!s.problem.Open() || s.geometry.Removes(x))
}

// behind says whether an entry's sources lie behind a shape.
func behind(entry problem.Basis, shape string) bool {
	return len(entry.At) == 0 || slices.Contains(entry.At, shape)
}

// Shapes lists those that have walls.
func (s *Survey) Shapes() (names []string) {
	for _, f := range s.surfaces {
		names = append(names, f.Shape)
	}
	return slices.Compact(names)
}

// Walls gives up to about n points that are spread over the walls.
func (s *Survey) Walls(n int) (x []problem.Vec) {
	for i := 0; i < len(s.walls); i += 1 + len(s.walls)/n {
		x = append(x, s.walls[i].X)
	}
	return x
}
