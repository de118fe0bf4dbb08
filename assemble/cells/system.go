package cells

import (
	"math"
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/stat"

	"sfnn/assemble"
	"sfnn/assemble/layer"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// System is the least-squares problem of one linear step. Its right-hand sides are one for each case, and the probe.
type System struct {
	*Space
	// Conservation weighs the integrals of the residuals. Only Factor reads it.
	Conservation float64
	// Levels are for the rows and the solution. The residuals of that need none.
	Levels   Levels
	last     *assemble.Solution // the iterate that it is linearised at
	known    []assemble.Part    // the fields of deltas
	posed    *problem.Problem   // as the file has it, with no layer
	layer    *layer.Layer
	programs sync.Map // by formula: each term's coefficient, then each case's right-hand side
	lead     struct{ equation, field int }
	typical  [][]float64 // the mean size of each equation's coefficients over the domain
	relaxed  *relaxation
	// conducts is the mean of the materials' conductance, if there are any.
	conductance *conductance
	conducts    float64
}

// formula names a condition as it stands in a medium. Its entry may also be jointsAcross an axis.
type formula struct {
	medium       expr.Medium
	entry, index int
}

// jointsAcross numbers the axes below the entries, and is its own inverse.
func jointsAcross(axis int) int { return problem.Interior - 1 - axis }

func (f formula) of(p *problem.Problem) problem.Condition {
	if f.entry < problem.Interior {
		return p.Joints[jointsAcross(f.entry)][f.index]
	}
	return p.Conditions(f.entry)[f.index]
}

// relaxation takes a share of the starting guess's residual off every condition, for continuation.
type relaxation struct {
	share float64
	start *assemble.Solution
}

// NewSystem sets up the step that follows the iterate last, which only a nonlinear problem reads. inside is a fair sample of
// the domain. Of the residual that the starting guess has, the share unloaded is to be left.
func NewSystem(s *Space, g *sample.Geometry, inside []problem.Vec, last *assemble.Solution, unloaded float64) (*System, error) {
	p := s.Problem
	s, open, _, err := s.open(g)
	if err != nil {
		return nil, err
	}
	system := &System{Space: s, last: last, known: knownFields(p, g), posed: p, layer: open, conductance: newConductance(p)}
	if unloaded > 0 {
		system.relaxed = &relaxation{unloaded, assemble.Start(p, g)}
	}
	const samplePoints = 256 // tell a mean to a tenth
	sample := Group{Entry: problem.Interior, X: inside[:min(len(inside), samplePoints)]}
	if system.conductance != nil {
		system.conducts = stat.Mean(system.conductance.at(sample.X, last), nil)
	}
	highest := -1
	for e, equation := range p.Equations {
		values, err := system.evaluate(formula{"", problem.Interior, e}, sample)
		if err != nil {
			return nil, err
		}
		system.typical = append(system.typical, meanSizes(values[:len(equation.Terms)], nil))
		for _, term := range equation.Terms {
			if order := total(term.Order); order > highest {
				highest, system.lead.equation, system.lead.field = order, e, term.Field
			}
		}
	}
	return system, nil
}

func total(order [4]int) int { return order[0] + order[1] + order[2] + order[3] }

// meanSizes gives the mean modulus of each row of values. Without weights the points count equally.
func meanSizes(values [][]complex128, weights []float64) []float64 {
	means := make([]float64, len(values))
	for t, row := range values {
		sum := 0.0
		for i, z := range row {
			w := 1.0
			if weights != nil {
				w = weights[i]
			}
			means[t], sum = means[t]+w*modulus(z), sum+w
		}
		means[t] /= sum
	}
	return means
}

func modulus(z complex128) float64 {
	if imag(z) == 0 {
		return math.Abs(real(z))
	}
	return cmplx.Abs(z)
}

// evaluate runs a formula's program at a group's points.
func (s *System) evaluate(f formula, g Group) ([][]complex128, error) {
	p, c := s.Problem, f.of(s.Problem)
	program, known := s.programs.Load(f)
	if !known {
		var outputs []*expr.Expr
		for _, term := range c.Terms {
			outputs = append(outputs, p.Media.In(f.medium, term.Coefficient))
		}
		for _, one := range p.AllCases() {
			outputs = append(outputs, p.Media.In(f.medium, f.of(one.Problem).RHS))
		}
		program, _ = s.programs.LoadOrStore(f, expr.Compile(outputs...))
	}
	return assemble.Coefficients(p, c, program.(*expr.Program), s.last, g.X, g.Normal)
}

// inCell is evaluate for a cell's medium, and in a layer for its stretch.
func (s *System) inCell(cell *partition.Node, entry, index int, g Group) ([][]complex128, error) {
	f, x := formula{cell.Medium, entry, index}, g.X
	if !cell.Layer {
		return s.evaluate(f, g)
	}
	if entry <= problem.Interior || !s.Problem.Boundary[entry].Outgoing {
		g.X = s.layer.Seen(x...)
	}
	values, err := s.evaluate(f, g)
	if err == nil {
		s.layer.Turn(f.of(s.Problem), entry == problem.Interior, s.layer.Across(cell.Box), x, values)
	}
	return values, err
}

// coefficients are those of a condition. The columns solve for what the deltas' fields leave of the right-hand sides.
func (s *System) coefficients(cell *partition.Node, g Group, index int) ([][]complex128, error) {
	c := s.Problem.Conditions(g.Entry)[index]
	values, err := s.inCell(cell, g.Entry, index, g)
	if err != nil {
		return nil, err
	}
	if s.relaxed != nil && !cell.Layer {
		program := expr.Compile(c.Residual)
		in := expr.Input{X: g.X, Normal: g.Normal, Jets: s.relaxed.start.At(g.X, program.Jets(), 0)[0]}
		for i, r := range program.Eval(in)[0] {
			values[len(c.Terms)][i] += complex(s.relaxed.share, 0) * r
		}
	}
	if s.Levels.subtract(c, values); g.Entry == problem.Interior {
		s.subtractInside(cell, c, g.X, values)
	} else {
		s.subtract(cell, c, g.X, values, assemble.Part.Known)
	}
	return values, nil
}

// Solution takes all unknowns for each right-hand side.
func (s *System) Solution(g *sample.Geometry, x [][]complex128) *assemble.Solution {
	p := s.posed
	cases := len(p.AllCases())
	solution := &assemble.Solution{Problem: p, Units: s.units(s.rates(partition.Cell{Box: s.Tree.Window})), Misfit: make([]float64, cases)}
	family := assemble.NewPiecewise(s.Tree, p.Media, func() *sample.Geometry { return g })
	for field := range p.Fields {
		part := assemble.Part{Member: assemble.Member{Field: field, Family: family}, Coefficients: make([][]complex128, solution.Noise()+1)}
		for side, all := range x {
			coefficients := make([]complex128, 0, family.Len())
			for _, own := range s.own {
				count := (own.To - own.From) / len(p.Fields)
				coefficients = append(coefficients, all[own.From+field*count:][:count]...)
				if side < cases { // a cell's first column is 1
					coefficients[len(coefficients)-count] += s.Levels.of(side, field)
				}
			}
			if side < cases {
				part.Coefficients[side], part.Coefficients[solution.Nested(side)] = coefficients, make([]complex128, family.Len())
			} else {
				part.Coefficients[solution.Noise()] = coefficients
			}
		}
		solution.Parts = append(solution.Parts, part)
	}
	solution.Parts = append(solution.Parts, s.known...)
	return solution
}

// Lead is the field of the highest order, in whose unit errors are measured.
func (s *System) Lead() int { return s.lead.field }
