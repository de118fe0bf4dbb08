package sweep

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/evaluate/rational"
	"sfnn/problem"
	"sfnn/problem/expr"
)

// checkData doubts the cases whose problem does not follow from those of the solved ones. A switch, a kink or a narrow
// bump in the key may fall between all solves, but the problem's own numbers are known at every value.
func (g *guessing) checkData() {
	// A resonance magnifies a change in the data by its Q. Interpolation itself is no better than the floor.
	const highQ, floor = 1000, 1e-10
	slack := max(g.setting.Tolerance()/highQ, floor)
	data := g.data()
	var samples []rational.Sample
	for _, i := range g.solved {
		samples = append(samples, rational.Sample{At: g.at[i], Values: data[i], Noise: slack / 10})
	}
	width := len(samples[0].Values)
	if slices.ContainsFunc(samples, func(s rational.Sample) bool { return len(s.Values) != width || width == 0 }) {
		samples = nil
	}
	var guesses []rational.Guess
	if samples != nil {
		guesses = rational.Unchecked(samples, width, g.places(g.wanted))
	}
	for k, i := range g.wanted {
		if guesses == nil || len(data[i]) != width {
			g.doubt(i, math.Inf(1))
			continue
		}
		for output, v := range data[i] {
			g.doubt(i, cmplx.Abs(v-guesses[k].Values[output])/slack)
		}
	}
}

// data has the numbers of each case's problem, each over its largest along the line. A case that is bad input has none.
func (g *guessing) data() [][]complex128 {
	if g.numbers[g.rows[0]] != nil {
		return g.numbers[g.rows[0]]
	}
	x, data, largest := witnesses(g.problem), make([][]complex128, len(g.rows)), map[int]float64{}
	for i, row := range g.rows {
		if p, err := g.Problem(g.Cases[row]); err == nil {
			for _, c := range p.AllCases() {
				data[i] = append(data[i], numbersOf(c.Problem, x)...)
			}
		}
		for k, v := range data[i] {
			if cmplx.IsNaN(v) || cmplx.IsInf(v) {
				data[i][k] = 0
			}
			largest[k] = max(largest[k], cmplx.Abs(data[i][k]))
		}
	}
	for _, numbers := range data {
		for k := range numbers {
			numbers[k] /= complex(cmp.Or(largest[k], 1), 0)
		}
	}
	g.numbers[g.rows[0]] = data
	return data
}

// witnesses are a few points at which formulas are compared, and one more in each material that many points find.
func witnesses(p *problem.Problem) []problem.Vec {
	const few, many = 8, 4096
	x := scatter(p, few)
	if p.Media != nil {
		tried, seen := scatter(p, many), map[expr.Medium]bool{}
		for i, medium := range p.Media.At(tried...) {
			if !seen[medium] {
				seen[medium], x = true, append(x, tried[i])
			}
		}
	}
	return x
}

// numbersOf a problem change whenever it does: its shapes and places, and its formulas at the points x, for made-up fields.
func numbersOf(p *problem.Problem, x []problem.Vec) (numbers []complex128) {
	put := func(values ...float64) {
		for _, v := range values {
			numbers = append(numbers, complex(v, 0))
		}
	}
	for _, s := range slices.Concat(p.Domain.Add, p.Domain.Keep, p.Domain.Remove) {
		put(s.Radius, s.Scale)
		for _, v := range append([]problem.Vec{s.Min, s.Max, s.Center, s.Radii, s.From, s.To}, s.Vertices...) {
			put(v[:len(p.Coordinates)]...)
		}
		if s.Curve != nil {
			radii, _ := s.Curve([]float64{0.3, 1.7, 2.9, 4.1, 5.6})
			put(radii...)
		}
	}
	for _, probe := range p.Probes {
		put(probe.At[:len(p.Coordinates)]...)
	}
	var formulas []*expr.Expr
	for entry := problem.Interior; entry < len(p.Boundary); entry++ {
		for _, c := range p.Conditions(entry) {
			// Apart, so that small data are not lost beside large terms.
			formulas = append(formulas, c.RHS, expr.Add(c.Residual, c.RHS))
			moments := make([]complex128, 1+len(p.Coordinates))
			for _, delta := range c.Deltas {
				for k, factor := range append([]float64{1}, delta.At[:len(p.Coordinates)]...) {
					moments[k] += delta.Strength * complex(factor, 0)
				}
			}
			numbers = append(numbers, moments...)
		}
	}
	for _, e := range p.Boundary {
		if numbers = append(numbers, e.Phase); e.Where != nil {
			formulas = append(formulas, e.Where)
		}
		if e.Point != nil {
			put(e.Point[:]...)
		}
	}
	for _, q := range p.Quantities {
		formulas = append(formulas, q.Integrand)
	}
	program := expr.Compile(formulas...)
	in := expr.Input{X: x, Normal: slices.Repeat([]problem.Vec{{0.8, 0.48, 0.288, 0.216}}, len(x)), Jets: map[expr.Jet][]complex128{}}
	for _, jet := range program.Jets() {
		for i := range x {
			// Sizes of many orders let each term lead at some point.
			seed := float64((i + 1) * (1 + jet.Field + 3*jet.Order[0] + 7*jet.Order[1] + 17*jet.Order[2] + 37*jet.Order[3]))
			in.Jets[jet] = append(in.Jets[jet], complex(math.Pow(10, -3-3*math.Sin(seed)), 0))
		}
	}
	return append(numbers, slices.Concat(program.Eval(in)...)...)
}
