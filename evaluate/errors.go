package evaluate

import (
	"math"
	"math/cmplx"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample/collocate"
)

// Error is the distance from an exact solution.
type Error struct {
	Linf float64 `json:"linf"` // the largest absolute error
	L2   float64 `json:"l2"`   // relative, unless Absolute
	// Absolute is set where the exact solution is zero; L2 is then the root mean square.
	Absolute bool   `json:"absolute,omitempty"`
	Re       *Error `json:"re,omitempty"`
	Im       *Error `json:"im,omitempty"`
}

// Worse takes the larger of each figure.
func (e Error) Worse(o Error) Error {
	worse := Error{Linf: max(e.Linf, o.Linf), L2: max(e.L2, o.L2), Absolute: e.Absolute || o.Absolute}
	if e.Re != nil {
		re, im := e.Re.Worse(*o.Re), e.Im.Worse(*o.Im)
		worse.Re, worse.Im = &re, &im
	}
	return worse
}

// Tally adds up the errors of one case over any number of points.
type Tally struct {
	solution *assemble.Solution
	vector   assemble.Vector
	jets     []expr.Jet
	exact    *expr.Program
	sums     [][3]struct{ difference, exact norm } // by field: whole, real, imaginary
	// Skipped counts the points at which the exact solution is not finite.
	Skipped int
}

// NewTally gives nil if no field has an exact solution.
func NewTally(s *assemble.Solution, c int) *Tally {
	p := s.Problem.AllCases()[c].Problem
	t := &Tally{solution: s, vector: assemble.Vector(c)}
	var exact []*expr.Expr
	for field, e := range p.Exact {
		if e != nil {
			t.jets, exact = append(t.jets, expr.Jet{Field: field}), append(exact, e)
		}
	}
	if exact == nil {
		return nil
	}
	t.exact, t.sums = expr.Compile(exact...), make([][3]struct{ difference, exact norm }, len(exact))
	return t
}

// Add takes in more points of a fair sample.
func (t *Tally) Add(x []problem.Vec) { t.AddWeighted(x, nil) }

// AddKnown is Add, which takes the fields from known if that has them at all the points.
func (t *Tally) AddKnown(x []problem.Vec, known assemble.Values) {
	if len(known[t.jets[0]]) != len(x) {
		t.Add(x)
		return
	}
	t.add(x, known, nil)
}

// AddWeighted takes in points of a quadrature rule.
func (t *Tally) AddWeighted(x []problem.Vec, weights []float64) {
	t.add(x, t.solution.At(x, t.jets, t.vector)[0], weights)
}

func (t *Tally) add(x []problem.Vec, computed assemble.Values, weights []float64) {
	for k, exact := range t.exact.Eval(expr.Input{X: x}) {
		sums := &t.sums[k]
		for i, u := range computed[t.jets[k]] {
			want, w := exact[i], 1.0
			if weights != nil {
				w = weights[i]
			}
			if cmplx.IsNaN(want) || cmplx.IsInf(want) {
				t.Skipped++
				continue
			}
			sums[0].difference.addWeighted(u-want, w)
			sums[0].exact.addWeighted(want, w)
			if t.solution.Problem.Complex {
				sums[1].difference.addWeighted(complex(real(u-want), 0), w)
				sums[1].exact.addWeighted(complex(real(want), 0), w)
				sums[2].difference.addWeighted(complex(imag(u-want), 0), w)
				sums[2].exact.addWeighted(complex(imag(want), 0), w)
			}
		}
	}
}

// Errors gives the figures by field name.
func (t *Tally) Errors() map[string]Error {
	errors := map[string]Error{}
	for k, jet := range t.jets {
		var parts [3]Error
		for i, sums := range t.sums[k] {
			parts[i] = Error{Linf: sums.difference.largest, L2: Ratio(sums.difference.rms(), sums.exact.rms())}
			if sums.exact.largest == 0 {
				parts[i].L2, parts[i].Absolute = sums.difference.rms(), true
			}
		}
		whole := parts[0]
		if t.solution.Problem.Complex {
			whole.Re, whole.Im = &parts[1], &parts[2]
		}
		errors[t.solution.Problem.Fields[jet.Field]] = whole
	}
	return errors
}

// Contradictions lists the conditions that a problem's `exact` does not satisfy.
func Contradictions(p *problem.Problem, validation collocate.Validation) []Residual {
	inside := exactJets(p, validation.Inside().X, jetsOf(p, problem.Interior))
	y := referenceNorm{inside: inside, width: validation.Width}
	for _, jet := range Fields(p) {
		y.field = append(y.field, rms(inside[jet]))
	}
	var accounts ledger
	for _, b := range validation.Batches {
		jets := exactJets(p, b.X, jetsOf(p, b.Entry))
		if shift, periodic := p.Period(b.Entry); periodic {
			jets = combine(1, jets, -p.Unwind(b.Entry), exactJets(p, problem.Shifted(b.X, shift), jetsOf(p, b.Entry)))
		}
		for index, c := range p.Conditions(b.Entry) {
			if _, known := p.WithExact(c.Residual); !known {
				continue
			}
			t, a := newTrial(p, c, b, jets), accounts.of(p, b.Entry, index)
			a.take(p, t, b)
			size := y.terms(t)
			for _, part := range t.parts {
				size += rms(part)
			}
			a.size = max(a.size, size)
		}
	}
	// Far from the origin, a point is on a surface only to the rounding of its coordinates.
	slack := 1e-9
	for axis := range p.Coordinates {
		slack = max(slack, 1e-13*math.Abs(validation.Inside().X[0][axis])/validation.Width[axis])
	}
	var wrong []Residual
	for _, a := range accounts {
		if r := a.close(); r.Relative > slack {
			wrong = append(wrong, r)
		}
	}
	return wrong
}

// exactJets is zero for a field with no exact solution.
func exactJets(p *problem.Problem, x []problem.Vec, jets []expr.Jet) assemble.Values {
	outputs := make([]*expr.Expr, len(jets))
	for i, jet := range jets {
		outputs[i] = expr.Const(0)
		if p.Exact[jet.Field] != nil {
			outputs[i] = assemble.Derive(p.Exact[jet.Field], jet.Order)
		}
	}
	values := assemble.Values{}
	for i, output := range expr.Compile(outputs...).Eval(expr.Input{X: x}) {
		values[jets[i]] = output
	}
	return values
}
