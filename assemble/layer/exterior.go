package layer

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// Exterior is a solution beyond its window. By Green's formula that is ∮ u·∂g/∂n − g·∂u/∂n over the window's box.
type Exterior struct {
	solution assemble.Solution
	uniform  *problem.Problem // of the medium outside
	window   partition.Box
	patches  []patch
}

// patch is a part of a side, with point sources at its Gauss points.
type patch struct {
	partition.Box
	axis    int
	outward float64
	lines   int
	sources assemble.Part
}

// ExteriorOf needs a solution on cells whose window is open all round, in one medium.
func ExteriorOf(s *assemble.Solution, g *sample.Geometry) (*Exterior, error) {
	p := s.Problem
	l, err := Of(p, g)
	if err != nil {
		return nil, err
	}
	dim := len(p.Coordinates)
	if p.Axisymmetric || dim == 1 || !l.enclosed || slices.ContainsFunc(l.Open[:dim], func(open [2]bool) bool { return open != [2]bool{true, true} }) {
		return nil, errors.New("on cells the field beyond the window needs one that is open all round, in the plane or in space; enlarge the window instead")
	}
	medium, uniform := p.HelmholtzAt(l.Seen(l.Window.Lo)[0])
	err = l.eachSide(func(_, _ int, x []problem.Vec) error {
		for _, at := range x {
			const same = 1e-6 // a weaker change scatters less than a far field is read to
			there, _ := p.HelmholtzAt(at)
			if !uniform || cmplx.Abs(there.Factor/medium.Factor-1) > same || cmplx.Abs(there.K-medium.K) > same*cmplx.Abs(medium.K) {
				return fmt.Errorf("the field beyond the window needs one uniform medium there, and that at %s differs; enlarge the window instead", p.FormatPoint(at))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	outside := *p
	outside.Equations = []problem.Condition{p.Homogeneous("", fmt.Sprintf("laplacian(%s) + (%v + (%v)*i)^2*%[1]s", p.Fields[0], real(medium.K), imag(medium.K)))}
	e := &Exterior{solution: *s, uniform: &outside, window: l.Window}
	for _, c := range s.Cells().Boxes {
		for j := 0; j < dim && !c.Layer; j++ {
			// Twice the degree takes the field times a wave of the same medium.
			if c.Lo[j] == l.Window.Lo[j] {
				e.patches = append(e.patches, e.laid(patch{Box: c.Box.Halves(j, c.Lo[j])[0], axis: j, outward: -1, lines: 2 * c.Degree}))
			}
			if c.Hi[j] == l.Window.Hi[j] {
				e.patches = append(e.patches, e.laid(patch{Box: c.Box.Halves(j, c.Hi[j])[1], axis: j, outward: 1, lines: 2 * c.Degree}))
			}
		}
	}
	return e, nil
}

// laid gives a patch its sources.
func (e *Exterior) laid(f patch) patch {
	points := sample.GaussFlat(f.Lo, f.Hi, f.lines)
	x, slope := make([]problem.Vec, len(points)), expr.Jet{}
	for i, q := range points {
		x[i] = q.X
	}
	slope.Order[f.axis] = 1
	var vectors []assemble.Vector
	for c := range e.uniform.AllCases() {
		vectors = append(vectors, assemble.Vector(c))
	}
	dipoles, monopoles, strengths := make([]problem.Vec, 2*len(x)), make([]complex128, 2*len(x)), make([][]complex128, len(vectors))
	for i, q := range points {
		dipoles[i][f.axis], monopoles[len(x)+i] = -f.outward*q.Weight, complex(-f.outward*q.Weight, 0)
	}
	for c, values := range e.solution.At(x, []expr.Jet{{}, slope}, vectors...) {
		strengths[c] = slices.Concat(values[expr.Jet{}], values[slope])
	}
	f.sources = assemble.Emitters(e.uniform, slices.Concat(x, x), dipoles, monopoles, strengths)
	return f
}

// Radiator is the field as point sources give it, which is right far from the window.
func (e *Exterior) Radiator() *assemble.Solution {
	s := &assemble.Solution{Problem: e.uniform}
	for _, f := range e.patches {
		s.Parts = append(s.Parts, f.sources)
	}
	return s
}

// At is Solution.At for points anywhere.
func (e *Exterior) At(x []problem.Vec, jets []expr.Jet, vectors []assemble.Vector) []assemble.Values {
	const skin = 1e-5 // of the window: so far the cells' own columns hold, and the sources would be too near for their digits
	out := e.solution.At(x, jets, vectors...)
	// Within, the integral is zero but for the constant that a field with no waves may tend to.
	constant := e.integral(e.window.Centre(), jets, vectors)
	for i, at := range x {
		if e.window.Gap(at, e.solution.Cells().Size()) <= skin {
			continue
		}
		for v, values := range e.integral(at, jets, vectors) {
			for jet, z := range values {
				if out[v][jet][i] = z[0]; jet == (expr.Jet{}) && len(e.uniform.Equations[0].Terms) == len(e.uniform.Coordinates) {
					out[v][jet][i] -= constant[v][jet][0]
				}
			}
		}
	}
	return out
}

// integral halves each patch until it is no wider than it is far from x.
func (e *Exterior) integral(x problem.Vec, jets []expr.Jet, vectors []assemble.Vector) []assemble.Values {
	s := &assemble.Solution{Problem: e.uniform}
	for left := slices.Clone(e.patches); len(left) > 0; left = left[1:] {
		f, widest := left[0], 0
		for j := range x {
			if f.Width(j) > f.Width(widest) {
				widest = j
			}
		}
		if f.Width(widest) <= f.Gap(x, problem.Vec{1, 1, 1, 1}) {
			s.Parts = append(s.Parts, f.sources)
			continue
		}
		for _, f.Box = range f.Halves(widest, f.Middle(widest)) {
			left = append(left, e.laid(f))
		}
	}
	return s.At([]problem.Vec{x}, jets, vectors...)
}
