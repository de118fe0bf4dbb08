package expr

import (
	"maps"
	"math"
	"slices"

	"sfnn/problem/internal/spell"
)

// functions gives the number of arguments of each, or zero where it varies.
// Those that are nodes have the name of their op.
var functions = map[string]int{
	"sin": 1, "cos": 1, "tan": 1, "exp": 1, "log": 1, "sqrt": 1, "abs": 1, "sinh": 1, "cosh": 1, "tanh": 1,
	"atan": 1, "erf": 1, "re": 1, "im": 1, "conj": 1, "atan2": 2, "if": 3, "min": 0, "max": 0,
	"laplacian": 1, "dn": 1, "exact": 1, "delta": 0,
	"grad": 1, "div": 1, "dot": 2, "log10": 1, "besselj": 2, "bessely": 2, "hankel1": 2,
}

// freeNames are functions whose names a file may also give to values: a call is told apart by its parenthesis.
var freeNames = []string{"re", "im", "conj", "delta", "grad", "div", "dot", "log10", "besselj", "bessely", "hankel1"}

// call reads the arguments of the function t, and applies it.
func (p *parser) call(t token) *Expr {
	if !p.isFunction(t.text) {
		p.unknownFunction(t)
	}
	open := p.next()
	p.groups++
	args := []*Expr{noDelta(t, p.or())}
	for p.accept(",") {
		args = append(args, noDelta(t, p.or()))
	}
	p.closeGroup(open)
	want, axis := functions[t.text], p.derivativeAxis(t.text)
	if axis >= 0 {
		want = 1
	}
	if want > 0 && len(args) != want {
		fail(t.offset, "%s takes %d argument(s), not %d", t.text, want, len(args))
	}
	a, o := args[0], op(t.text)
	switch {
	case axis >= 0:
		return p.derivative(t, noVector(t, a), axis)
	case t.text == "div":
		return p.divergence(t, a)
	case t.text == "dot":
		return p.dot(t, a, args[1])
	}
	for _, arg := range args {
		noVector(t, arg)
	}
	switch t.text {
	case "min", "max":
		if len(args) < 2 {
			fail(t.offset, "%s takes two or more arguments", t.text)
		}
		e := realOnly(t, a)
		for _, b := range args[1:] {
			e = apply(o, e, realOnly(t, b))
		}
		return e
	case "if", "erf":
		args[0] = realOnly(t, a)
	case "atan2":
		return apply(o, realOnly(t, a), realOnly(t, args[1]))
	case "exact":
		return replace(p.charge(t.offset, a), usesJet, func(n *Expr) *Expr { return jetLeaf(opExact, n.jet, n.complex) })
	case "delta":
		return p.delta(t, args)
	case "dn":
		return p.alongNormal(t, a)
	case "grad":
		return p.gradient(t, a)
	case "laplacian":
		return p.divergence(t, p.gradient(t, a))
	case "log10":
		return Div(apply(p.principal(opLog), a), number(math.Ln10))
	case "besselj", "bessely", "hankel1":
		return cylinderFunction(t, a, args[1])
	}
	return apply(p.principal(o), args...)
}

func (p *parser) unknownFunction(t token) {
	if p.names[t.text] != nil {
		fail(t.offset, "%s is not a function: write it with no arguments, and a product with *", t.text)
	}
	if hint := nameHints[t.text]; hint != "" {
		fail(t.offset, "unknown function %s; %s", t.text, hint)
	}
	known := slices.Sorted(maps.Keys(functions))
	for _, c := range p.coordinates {
		known = append(known, "d"+c)
	}
	fail(t.offset, "unknown function %s; %s", t.text, spell.Choices(t.text, known))
}

// principal is the form of o that the scope's numbers call for.
func (p *parser) principal(o op) op {
	if p.complex && (o == opPow || o == opSqrt || o == opLog) {
		return "c" + o
	}
	return o
}

func (p *parser) delta(t token, at []*Expr) *Expr {
	if len(at) != len(p.coordinates) {
		fail(t.offset, "delta takes the position of the source: %d numbers, not %d", len(p.coordinates), len(at))
	}
	for _, a := range at {
		if a.op != opConst || a.complex {
			fail(t.offset, "delta takes the position of the source as real constants: delta(x0, y0), not delta(x - x0, y - y0)")
		}
	}
	return node(opDelta, at...)
}

func (p *parser) alongNormal(t token, a *Expr) *Expr {
	sum := zero
	for axis := range p.coordinates {
		sum = Add(sum, Mul(normal(axis), p.derivative(t, a, axis)))
	}
	return sum
}

func (p *parser) derivative(t token, a *Expr, axis int) *Expr {
	// The normal is constant along its own line, and in no other direction.
	if a.has(usesNormal) && t.text != "dn" {
		fail(t.offset, "%s cannot be taken of the normal or of dn(...); put the normal outside, as in nx*dx(u)", t.text)
	}
	// The steps of a table have to be borders between media, or the flux condition would be lost, and the wrong problem solved with a small residual.
	if steps := func(n *Expr) bool { return n.stepsAlong(axis) }; slices.ContainsFunc(nodes(a), steps) {
		unfolded := a.unfolded()
		if a.has(usesJet) && slices.ContainsFunc(nodes(unfolded), steps) {
			fail(t.offset, "%s of a field times a table that may jump would lose the condition at the jump, unless that is a `nearest` one of at most %d pieces; "+
				"interpolate the table more smoothly, or give the layers as `regions`", t.text, mostUnfolded)
		}
		if p.typed {
			a = unfolded
		}
	}
	if p.typed {
		return apply(opTyped, a, number(float64(axis)))
	}
	return p.charge(t.offset, p.charge(t.offset, a).Diff(axis))
}
