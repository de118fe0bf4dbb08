package expr

import (
	"errors"
	"slices"
)

// This file derives what holds across a border between media. There the derivative of A along an axis has, besides
// its value on each side, a sheet n·[A], where [A] is A's jump. An equation's sheets must cancel, and one under a
// further derivative, or within a function, must vanish by itself.

// Typed is a copy of s in which derivatives stay as they are typed. Only Joints and Divide can take what it parses.
func (s *Scope) Typed() *Scope {
	typed := s.Clone()
	typed.typed = true
	return typed
}

// expanded carries out the derivatives, piece by piece.
func expanded(e *Expr) *Expr { return e.Level(-1) }

// Level carries out the derivatives of a typed expression as if only the fields changed along one axis.
func (e *Expr) Level(axis int) *Expr {
	return memoise(func(n *Expr, of func(*Expr) *Expr) *Expr {
		switch {
		case !n.has(usesTyped):
			return n
		case n.op == opTyped && n.typedAxis() == axis:
			return of(n.args[0]).diff(axis, usesJet)
		case n.op == opTyped:
			return of(n.args[0]).Diff(n.typedAxis())
		}
		return n.with(of)
	})(e)
}

func (e *Expr) typedAxis() int { return int(real(e.args[1].value)) }

// Jumps reports whether a typed equation has a field under a derivative with something that jumps. No smooth field solves it.
func (e *Expr) Jumps() bool {
	return slices.ContainsFunc(nodes(e), func(n *Expr) bool {
		return n.op == opTyped && n.has(usesJet) && expanded(n.args[0]).switches(n.typedAxis())
	})
}

// LosesSteps says whether a table that jumps stands under a derivative, and has not been written as media.
func (e *Expr) LosesSteps() bool {
	return slices.ContainsFunc(nodes(e), func(n *Expr) bool {
		return n.op == opTyped && slices.ContainsFunc(nodes(expanded(n.args[0])), func(t *Expr) bool { return t.stepsAlong(n.typedAxis()) })
	})
}

// sheet is one derivative in an equation, with its factor in two parts: one that is continuous, and one that may not be.
type sheet struct {
	operand         *Expr
	axis            int
	smooth, jumping *Expr
}

// Joints are what is the same on both sides of a border.
type Joints struct {
	// Kept are expressions of the fields and the normal. Equation has the one that each comes from.
	Kept     []*Expr
	Equation []int
	// Steps is set if given data that jump stand under a derivative.
	Steps bool
}

// Errors of NewJoints.
var (
	errFactors = errors.New("its derivatives have different factors that jump, so no flux follows from it; " +
		"put each such factor inside its derivative, as in dx(a*dx(u)) + dy(b*dy(u))")
	errNested = errors.New("several expressions that jump stand under two derivatives, so the conditions at the jump do not follow from it; " +
		"name the inner ones as fields, and write a system of second order")
)

// deriver gathers the sheets of a system.
type deriver struct {
	Joints
	axes uses // along which anything switches
	// continuous has, for expressions that must not jump by themselves, the axes across which.
	continuous []continuity
}

type continuity struct {
	*Expr
	axes     uses
	equation int
}

// NewJoints derives them from equations that a Typed scope has parsed. On an error it gives the equation's index.
func NewJoints(equations []*Expr, media *Media) (_ Joints, faulty int, err error) {
	d := &deriver{}
	for _, test := range media.tests {
		d.axes |= test.uses & usesCoordinates
	}
	outer := make([][]sheet, len(equations))
	for i, e := range equations {
		if outer[i], err = d.split(e, i); err != nil {
			return d.Joints, i, err
		}
	}
	for i := range equations {
		if err := d.balance(outer[i], i); err != nil {
			return d.Joints, i, err
		}
	}
	for _, c := range d.continuous {
		across := zero
		for axis := range 4 {
			if c.axes>>axis&1 == 1 {
				across = Add(across, square(normal(axis)))
			}
		}
		if c.axes == d.axes {
			across = one
		}
		d.keep(Mul(across, c.Expr), c.equation)
	}
	return d.Joints, 0, nil
}

func (d *deriver) keep(e *Expr, equation int) {
	if e.has(usesJet) && !slices.ContainsFunc(d.Kept, func(other *Expr) bool { return other.hash == e.hash }) {
		d.Kept, d.Equation = append(d.Kept, e), append(d.Equation, equation)
	}
}

// steps reports whether e has a comparison of the coordinates that it does not owe to the derivative of a kink.
func (e *Expr) steps() bool {
	return slices.ContainsFunc(nodes(e), func(n *Expr) bool { return (n.op == opLess || n.op == opAtMost) && n.has(usesCoordinates) })
}

// hold has an expression not jump across an axis.
func (d *deriver) hold(e *Expr, axis, equation int) {
	if jets := e.Jets(); len(jets) == 1 && !e.steps() {
		e = nodes(e)[slices.IndexFunc(nodes(e), func(n *Expr) bool { return n.op == opJet })]
	}
	if d.axes>>axis&1 == 0 {
		return
	}
	at := d.held(e)
	if at < 0 {
		at, d.continuous = len(d.continuous), append(d.continuous, continuity{e, 0, equation})
	}
	d.continuous[at].axes |= 1 << axis
}

func (d *deriver) held(e *Expr) int {
	return slices.IndexFunc(d.continuous, func(c continuity) bool { return c.hash == e.hash })
}

// split gives an equation's outermost derivatives, and holds the operands of all others.
func (d *deriver) split(e *Expr, equation int) (outer []sheet, _ error) {
	var inner []*Expr
	splits := 4096 // a shared sum can be exponentially long when written out
	var walk func(n *Expr, s sheet)
	times := func(s sheet, factor *Expr) sheet {
		if factor.steps() {
			s.jumping = Mul(s.jumping, factor)
		} else {
			s.smooth = Mul(s.smooth, factor)
		}
		return s
	}
	walk = func(n *Expr, s sheet) {
		if !n.has(usesTyped) {
			return
		}
		a, b := n.args[0], n.args[len(n.args)-1]
		switch splits--; {
		case n.op == opTyped:
			s.operand, s.axis = a, n.typedAxis()
			outer, inner = append(outer, s), append(inner, a)
		case splits < 0:
			inner = append(inner, n)
		case n.op == opAdd:
			walk(a, s)
			walk(b, s)
		case n.op == opMul && !a.has(usesTyped):
			walk(b, times(s, a))
		case n.op == opMul && !b.has(usesTyped):
			walk(a, times(s, b))
		case n.op == opDiv && !b.has(usesTyped):
			walk(a, times(s, Div(one, b)))
		case n.op == opIf && !a.has(usesTyped):
			walk(n.args[1], times(s, apply(opIf, a, one, zero)))
			walk(b, times(s, apply(opIf, a, zero, one)))
		default:
			inner = append(inner, n)
		}
	}
	walk(e, sheet{smooth: one, jumping: one})
	var stepped *Expr
	for _, n := range nodes(inner...) {
		if n.op != opTyped || !n.has(usesJet) {
			continue
		}
		if a := n.args[0]; a.steps() {
			if stepped != nil && stepped.hash != a.hash && a.has(usesTyped) {
				return nil, errNested
			}
			stepped = a
		}
		d.hold(expanded(n.args[0]), n.typedAxis(), equation)
	}
	return outer, nil
}

// balance keeps the sum of an equation's sheets, less those that vanish anyway.
func (d *deriver) balance(sheets []sheet, equation int) error {
	var fields, data []sheet
	jumps := false
	for _, s := range sheets {
		typed, a := s.operand, expanded(s.operand)
		jets := slices.DeleteFunc(nodes(a), func(n *Expr) bool { return n.op != opJet })
		switch s.operand = a; {
		case d.axes>>s.axis&1 == 0:
		case len(jets) == 0:
			if a.steps() {
				data, d.Steps = append(data, s), d.Steps || typed.steps() && !typed.has(usesTyped)
			}
		case !a.steps() && !slices.ContainsFunc(jets, func(jet *Expr) bool { return d.held(jet) < 0 }):
			for _, jet := range jets {
				d.hold(jet, s.axis, equation)
			}
		default:
			fields, jumps = append(fields, s), jumps || a.switches(s.axis)
		}
	}
	if len(fields) == 0 {
		return nil
	}
	// A factor that all share is divided out.
	other := func(s sheet) bool { return s.jumping.hash != fields[0].jumping.hash }
	switch {
	case jumps && slices.ContainsFunc(slices.Concat(fields, data), other):
		return errFactors
	case slices.ContainsFunc(fields, other):
		for _, s := range fields {
			d.hold(s.operand, s.axis, equation)
		}
		return nil
	}
	flux := zero
	for _, s := range append(slices.DeleteFunc(data, other), fields...) {
		flux = Add(flux, Mul(Mul(s.smooth, normal(s.axis)), s.operand))
	}
	d.keep(flux, equation)
	return nil
}

// Across is e on a plane normal to an axis.
func (e *Expr) Across(axis int) *Expr {
	return replace(e, usesNormal, func(n *Expr) *Expr { return number(truth(n.axis == axis)) })
}

// Of is a formula of one coordinate, with inner in its place.
func (e *Expr) Of(inner *Expr) *Expr {
	return replace(e, usesCoordinates, func(*Expr) *Expr { return inner })
}
