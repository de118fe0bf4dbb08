package choose

import (
	"slices"
	"sync"

	"sfnn/assemble"
	"sfnn/assemble/mfs"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/mirror"
)

// offBy is the share of the tolerance by which a wall may miss its image, over the domain's size. Waves multiply that by their radians across it.
const offBy = 0.01

// Every choice of a search asks for the same planes.
var lastMirrors struct {
	sync.Mutex
	problem  *problem.Problem
	geometry *sample.Geometry
	planes   mirror.Planes
}

func (s Setting) symmetry() mirror.Planes {
	last := &lastMirrors
	last.Lock()
	defer last.Unlock()
	if s.Share = 0; last.problem != s.Problem || last.geometry != s.Geometry {
		last.problem, last.geometry = s.Problem, s.Geometry
		last.planes = collocate.Mirrors(s.Problem, s.Geometry, s.Validation, min(offBy*s.Target(), collocate.MostOff))
	}
	return slices.Clone(last.planes)
}

// Mirrors are the planes that split a basis into parities. A basis of up to Free columns is not worth further tasks.
func (s Setting) Mirrors(basis []problem.Basis) mirror.Planes {
	if s.Problem.Solver.NoSymmetry || Columns(basis) <= Free || slices.ContainsFunc(basis, func(b problem.Basis) bool { return !assemble.Symmetric(b) }) {
		return nil
	}
	planes := s.symmetry()
	if len(planes) == 0 || !slices.ContainsFunc(basis, isSources) {
		return planes
	}
	survey, err := mfs.Of(s.Problem, s.Geometry)
	if err != nil {
		return nil // sampling meets the same fault, and reports it
	}
	return slices.DeleteFunc(planes, func(plane mirror.Plane) bool { return !survey.Suits(plane, basis) })
}

// Room is the most columns that a basis of this make can have, with the R of each parity in memory.
func (s Setting) Room(basis []problem.Basis) int { return s.MaxColumns * s.Mirrors(basis).Parities() }

// Fits says whether there is room for a basis, and time.
func (s Planner) Fits(basis []problem.Basis) bool {
	columns := Columns(basis)
	return (s.Affordable == 0 || columns <= s.Affordable) && (columns <= s.MaxColumns || columns <= s.Room(basis))
}
