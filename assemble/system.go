package assemble

import (
	"math"

	"sfnn/io/pointfile"
	"sfnn/problem"
	"sfnn/problem/expr"
)

// Group is a set of points at which the same conditions hold.
type Group = pointfile.Group

// Points gives the collocation points, which are stored in shuffled order.
type Points interface {
	Groups() []Group
	// Read gives count points of a group; normal is nil where there are none.
	Read(group int, first, count int64) (x, normal []Vec, err error)
}

// System is the least-squares problem of one linear step, or of one parity of it. Its matrix has the
// basis's columns, a right-hand side for each case, and one of random signs.
// It is made a run of rows at a time, and never exists whole.
type System struct {
	problem *problem.Problem
	basis   *Basis
	points  Points
	last    *Solution
	groups  []group
	layout  layout
	units   []float64
	mass    float64 // the sum of the rows' squared lengths

	splitter   *splitter   // nil unless there are mirrors
	integrated *integrated // makes the rows of panels, in place of the points and their groups
}

type group struct {
	Group
	forms  []*form
	weight float64
}

// NewSystem sets up the step that follows the iterate last, which only a nonlinear problem reads.
func NewSystem(p *problem.Problem, b *Basis, points Points, last *Solution) (_ *System, err error) {
	s := &System{problem: p, basis: b, points: points, last: last}
	s.groups, s.layout = place(p, b, points.Groups())
	if b.Parities() > 1 {
		if s.splitter, err = newSplitter(s); err != nil {
			return nil, err
		}
	}
	return s, s.scale()
}

// Size gives the rows that groups of points would leave to factor, and the rows before sketching.
func Size(p *problem.Problem, b *Basis, groups []Group) (factored, made int64) {
	_, l := place(p, b, groups)
	for _, g := range l.groups {
		made += g.rows()
	}
	return l.rows + farFieldRows(p), made + farFieldRows(p)
}

func place(p *problem.Problem, b *Basis, groups []Group) ([]group, layout) {
	forms := map[int][]*form{}
	var placed []group
	var sizes []placement
	for _, g := range groups {
		if _, known := forms[g.Entry]; !known {
			forms[g.Entry] = nil
			for i := range p.Conditions(g.Entry) {
				if f := newForm(p, b, g.Entry, i); f != nil {
					forms[g.Entry] = append(forms[g.Entry], f)
				}
			}
		}
		placed = append(placed, group{Group: g, forms: forms[g.Entry]})
		sizes = append(sizes, placement{points: g.Points, conditions: int64(len(forms[g.Entry]))})
	}
	return placed, newLayout(sizes, b.columns, b.Surplus, p.Solver.Method)
}

// Sides is the number of right-hand sides that a problem's matrix carries.
func Sides(p *problem.Problem) int { return len(p.AllCases()) + 1 }

// Rows is the number of rows to factor.
func (s *System) Rows() int64 {
	if s.integrated != nil {
		return int64(s.basis.columns)
	}
	return s.layout.rows + farFieldRows(s.problem)
}

// Sketched says whether rows are summed before they are factored. A sketch holds
// the ridge's rows as it does any others; without one, R must start as the ridge.
func (s *System) Sketched() bool { return s.layout.sketchRows > 0 }

// Ridge is λ of the rows λI, which keep the coefficients finite. It is about
// the rounding that a column suffers in any case.
func (s *System) Ridge() float64 {
	return 1e-16 * math.Sqrt(max(1, s.mass/s.perParity())/float64(s.basis.Parities()))
}

// perParity is the mean number of columns. Rows are scaled alike in all parities, as in the whole basis.
func (s *System) perParity() float64 {
	return float64(s.basis.Unknowns()) / float64(s.basis.Parities())
}

// Solution takes the coefficients of each Vector in the matrix's order, and the
// length of each case's residual.
func (s *System) Solution(coefficients [][]complex128, residuals []float64) *Solution {
	if s.integrated != nil {
		return s.integrated.solution(coefficients)
	}
	solution := &Solution{Problem: s.problem, Units: s.units}
	for _, r := range residuals {
		if s.Sketched() && s.basis.Surplus > 0 {
			// A sketch adds an error that goes as one over the root of its surplus, and the estimate has that from the misfit.
			r *= math.Sqrt((Oversampling - 1) * float64(s.basis.columns) / float64(s.basis.Surplus))
		}
		solution.Misfit = append(solution.Misfit, r/math.Sqrt(max(s.mass, 1)))
	}
	for _, m := range s.basis.members {
		solution.Parts = append(solution.Parts, zeroPart(m, len(coefficients)))
	}
	for _, blk := range s.basis.blocks {
		part := solution.Parts[blk.member]
		for v, c := range coefficients {
			unit := s.units[part.Field]
			if Vector(v) == solution.Noise() {
				// Only `columns` components of the random side reach the solution.
				unit *= math.Sqrt(s.mass / float64(s.basis.Unknowns()))
			}
			for _, l := range blk.layers {
				for i, at := range l.index {
					part.Coefficients[v][at] += complex(unit*l.weight[i], 0) * c[blk.column+i]
				}
			}
		}
	}
	solution.Parts = append(solution.Parts, s.basis.free...)
	return solution
}

func (s *System) coefficients(f *form, x, normal []Vec) ([][]complex128, error) {
	return Coefficients(s.problem, f.Condition, f.program, s.last, x, normal)
}

// Coefficients runs a program of a condition at the iterate last, and refuses values that are not finite.
func Coefficients(p *problem.Problem, c problem.Condition, program *expr.Program, last *Solution, x, normal []Vec) ([][]complex128, error) {
	in := expr.Input{X: x, Normal: normal}
	jets := program.Jets()
	if len(jets) > 0 {
		in.Jets = last.At(x, jets, 0)[0]
	}
	values := program.Eval(in)
	point := FirstNonFinite(values)
	switch {
	case point < 0:
		return values, nil
	case len(jets) > 0:
		return nil, c.Place.Errorf("`%s` or its derivative is not finite at %s for the starting guess; give one under `initial` for which it is",
			c.Text, p.FormatPoint(x[point]))
	}
	return nil, notFinite(p, c, x[point])
}
