// Package evaluate measures a solution: its errors where the answer is known,
// its residuals, and how far to trust it where the answer is not.
package evaluate

import (
	"math"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample/collocate"
)

// jetsOf lists what conditions read, and every field's value.
func jetsOf(p *problem.Problem, entry int) []expr.Jet {
	jets := Fields(p)
	for _, c := range p.Conditions(entry) {
		jets = append(jets, c.Residual.Jets()...)
		jets = append(jets, c.RHS.Jets()...)
		for _, term := range c.Terms {
			jets = append(append(jets, term.Jet), term.Coefficient.Jets()...)
		}
	}
	return jets
}

// Fields are the jets of the fields' own values.
func Fields(p *problem.Problem) []expr.Jet {
	jets := make([]expr.Jet, len(p.Fields))
	for f := range jets {
		jets[f].Field = f
	}
	return jets
}

// jetsOn gives what a batch's conditions read. A periodic condition reads the jump between its faces.
func jetsOn(s *assemble.Solution, b collocate.Batch, vectors ...assemble.Vector) []assemble.Values {
	jets := jetsOf(s.Problem, b.Entry)
	if b.Entry == problem.Interior {
		return jetsInside(s, b.X, jets, vectors)
	}
	values := s.At(b.X, jets, vectors...)
	if shift, periodic := s.Problem.Period(b.Entry); periodic {
		for v, partner := range s.At(problem.Shifted(b.X, shift), jets, vectors...) {
			values[v] = combine(1, values[v], -s.Problem.Unwind(b.Entry), partner)
		}
	}
	return values
}

// combine is a·u + b·v.
func combine(a complex128, u assemble.Values, b complex128, v assemble.Values) assemble.Values {
	sum := assemble.Values{}
	for jet := range u {
		sum[jet] = slices.Clone(u[jet])
		for i, z := range v[jet] {
			sum[jet][i] = a*sum[jet][i] + b*z
		}
	}
	return sum
}

// trial is one condition worked out at a batch of points, for given jets.
type trial struct {
	problem.Condition
	residual, rhs       []complex128
	coefficients, parts [][]complex128
	periodic            bool // so that the jets are jumps
}

func newTrial(p *problem.Problem, c problem.Condition, b collocate.Batch, jets assemble.Values) trial {
	outputs := []*expr.Expr{c.Residual, c.RHS}
	for _, term := range c.Terms {
		outputs = append(outputs, term.Coefficient)
	}
	values := expr.Compile(append(outputs, c.Parts...)...).Eval(expr.Input{X: b.X, Normal: b.Normal, Jets: jets})
	_, periodic := p.Period(b.Entry)
	return trial{c, values[0], values[1], values[2:len(outputs)], values[len(outputs):], periodic}
}

// apply is the linear operator of the condition on other jets.
func (t trial) apply(jets assemble.Values) []complex128 {
	sum := make([]complex128, len(t.residual))
	for k, term := range t.Terms {
		for i, z := range jets[term.Jet] {
			sum[i] += t.coefficients[k][i] * z
		}
	}
	return sum
}

// scales are one over the lengths of the condition's rows in the basis of s.
// They turn a residual into the size of the coefficients that would cause it.
func (t trial) scales(s *assemble.Solution) []float64 {
	scales := make([]float64, len(t.residual))
	for k, term := range t.Terms {
		derivativeScale := complex(s.DerivativeScale(term.Jet), 0)
		for i, c := range t.coefficients[k] {
			scales[i] += abs2(c * derivativeScale)
		}
	}
	for i, square := range scales {
		if square > 0 {
			scales[i] = 1 / math.Sqrt(square)
		}
	}
	return scales
}
