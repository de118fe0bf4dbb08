package problem

import (
	"slices"

	"sfnn/problem/expr"
)

// typedEquations reads the equations once more, with their derivatives as they are typed.
func (l *loader) typedEquations(caseLets *node) {
	scope := l.scope
	l.scope = l.bare.Typed()
	l.scope.SetExact(l.Exact)
	l.lets(caseLets)
	for _, item := range l.root.get("equations").items {
		residual, _, _ := expr.Deltas(l.parse(item, 0, expr.PointSources|expr.Equation|expr.Fields))
		l.typed = append(l.typed, residual)
	}
	l.scope = scope
}

// divide finds the media that all cases share, and what joins them in each.
func (l *loader) divide(cases ...*Problem) {
	var roots []*expr.Expr
	for _, p := range cases {
		roots = append(roots, p.typed...)
	}
	media, first := expr.Divide(len(l.Coordinates), roots...), cases[0]
	for i := 0; i < len(cases) && media != nil; i++ {
		l.Problem = cases[i]
		joints, faulty, err := expr.NewJoints(l.typed, media)
		if err != nil {
			panic(l.Equations[faulty].Place.Errorf("%v", err))
		}
		l.Media, l.jumps = media, slices.ContainsFunc(l.typed, (*expr.Expr).Jumps)
		first.sheets = first.sheets || joints.Steps
		l.Joints = make([][]Condition, len(l.Coordinates)+1)
		for axis := range l.Joints {
			for k, e := range joints.Kept {
				if axis < len(l.Coordinates) {
					e = e.Across(axis)
				}
				if from := l.Equations[joints.Equation[k]]; len(e.Jets()) > 0 {
					l.Joints[axis] = append(l.Joints[axis], l.linearize(from.Text, from.Place, e))
				}
			}
			if !slices.EqualFunc(l.Joints[axis], first.Joints[axis], sameTerms) {
				l.root.get("cases").items[i].fail("this case changes what holds between the materials; use `sfnn sweep`")
			}
		}
		l.refuseOneCell()
	}
	for _, p := range cases {
		p.sheets = first.sheets
		p.Layered = p.jumps || p.sheets && p.AllowsCells()
	}
}

func sameTerms(a, b Condition) bool {
	return slices.EqualFunc(a.Terms, b.Terms, func(a, b Term) bool { return a.Jet == b.Jet && a.Coefficient.Hash() == b.Coefficient.Hash() })
}

func (l *loader) refuseOneCell() {
	if l.jumps && !l.AllowsCells() {
		l.root.get("equations").fail("a field stands under a derivative with a coefficient that may jump, and one cell would lose the condition at the jump; " +
			"leave out `basis`, `points` and `cells`")
	}
}

// SameSheets says whether two problems of one Fingerprint also have the same sources on the borders between media.
// Stored fingerprints pass over those where only data jump.
func (p *Problem) SameSheets(q *Problem) bool {
	sheets := func(p *Problem) (all []Condition) {
		for _, c := range p.AllCases() {
			if c.Problem.Layered {
				all = append(all, c.Problem.Joints[len(p.Coordinates)]...)
			}
		}
		return all
	}
	return slices.EqualFunc(sheets(p), sheets(q), func(a, b Condition) bool { return a.Residual.Hash() == b.Residual.Hash() })
}
