package problem

import (
	"slices"

	"sfnn/problem/expr"
)

// This file has what open space round a medium asks of a problem.

// Continued is the first equation in a medium that does not change along an axis.
func (p *Problem) Continued(axis int) (c Condition) {
	jets, coefficients, _ := expr.Linearize(p.typed[0].Level(axis), false)
	for i, jet := range jets {
		c.Terms = append(c.Terms, Term{jet, coefficients[i]})
	}
	return c
}

// Homogeneous is the linear condition that some text, of the problem's own names, is zero.
func (p *Problem) Homogeneous(name, text string) Condition {
	e, err := p.Expression(text)
	if err != nil {
		panic(err)
	}
	return (&loader{Problem: &Problem{}}).linearize(name, Place{}, e)
}

// HoldsValue says whether some wall's condition has the field itself in it.
func (p *Problem) HoldsValue() bool {
	return slices.ContainsFunc(p.Boundary, func(e Entry) bool {
		return e.Point == nil && slices.ContainsFunc(e.Set, Condition.hasValue)
	})
}

func (c Condition) hasValue() bool {
	return slices.ContainsFunc(c.Terms, func(t Term) bool { return t.Order == [4]int{} })
}
