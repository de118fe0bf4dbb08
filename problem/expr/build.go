package expr

import (
	"bytes"
	"math"
	"slices"
)

// The constructors fold constants, gather constant factors and cancel like
// terms. They never reorder a sum or multiply one out: k*(x − x0) has to keep
// its accuracy far from the origin.

// Add is a + b.
func Add(a, b *Expr) *Expr {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	case a.op == opConst && b.op == opConst:
		return node(opAdd, a, b)
	}
	ca, ra := a.factor()
	cb, rb := b.factor()
	if ra.hash == rb.hash {
		return Mul(Add(ca, cb), ra)
	}
	return commuted(opAdd, a, b)
}

// Sub is a − b.
func Sub(a, b *Expr) *Expr { return Add(a, negate(b)) }

// Mul is a·b.
func Mul(a, b *Expr) *Expr {
	if a.op == opConst && b.op == opConst {
		return node(opMul, a, b)
	}
	ca, ra := a.factor()
	cb, rb := b.factor()
	c, rest := node(opMul, ca, cb), ra
	switch {
	case c.is(0):
		return zero
	case ra.is(1):
		rest = rb
	case !rb.is(1):
		rest = commuted(opMul, ra, rb)
	}
	if c.is(1) {
		return rest
	}
	return node(opMul, c, rest)
}

// Div is a/b.
func Div(a, b *Expr) *Expr {
	switch {
	case a.op == opConst && b.op == opConst:
		return node(opDiv, a, b)
	case a.is(0):
		return zero
	}
	ca, ra := a.factor()
	cb, rb := b.factor()
	if !rb.is(1) {
		ra = node(opDiv, ra, rb)
	}
	return Mul(node(opDiv, ca, cb), ra)
}

// If is a where the test holds, and b elsewhere.
func If(test, a, b *Expr) *Expr { return apply(opIf, test, a, b) }

// AtMost is the test a ≤ b.
func AtMost(a, b *Expr) *Expr { return apply(opAtMost, apply(opReal, a), apply(opReal, b)) }

func negate(a *Expr) *Expr { return Mul(minusOne, a) }

var minusOne = Const(-1)

// factor splits e into a constant and the rest.
func (e *Expr) factor() (constant, rest *Expr) {
	switch {
	case e.op == opConst:
		return e, one
	case e.op == opMul && e.args[0].op == opConst:
		return e.args[0], e.args[1]
	}
	return one, e
}

func commuted(o op, a, b *Expr) *Expr {
	if bytes.Compare(a.hash[:], b.hash[:]) > 0 {
		a, b = b, a
	}
	return node(o, a, b)
}

// power is a^b, where o is opPow, opCPow or opPowInt.
func power(o op, a, b *Expr) *Expr {
	n := real(b.value)
	switch {
	case b.is(0):
		return one
	case b.is(1):
		return a
	case b.op == opConst && !b.complex && n == math.Trunc(n) && math.Abs(n) <= 1024:
		return node(opPowInt, a, b)
	case o == opCPow && a.nonNegative && !b.complex:
		o = opPow
	}
	return node(o, a, b)
}

func square(a *Expr) *Expr { return power(opPowInt, a, Const(2)) }

// apply makes any node that has arguments, simplified.
func apply(o op, args ...*Expr) *Expr {
	a := args[0]
	switch o {
	case opAdd:
		return Add(a, args[1])
	case opMul:
		return Mul(a, args[1])
	case opDiv:
		return Div(a, args[1])
	case opPow, opCPow, opPowInt:
		return power(o, a, args[1])
	case opIf:
		if a.is(0) || args[1].hash == args[2].hash {
			return args[2]
		}
		if a.op == opConst && !a.has(usesNonFinite) {
			return args[1]
		}
	case opTyped: // smooth data leave no sheet
		axis := int(real(args[1].value))
		if !a.has(usesJet|usesExact|usesTyped) && !slices.ContainsFunc(nodes(a), func(n *Expr) bool { return n.test() != nil || n.stepsAlong(axis) }) {
			return a.Diff(axis)
		}
	case opCSqrt:
		if a.nonNegative {
			o = opSqrt
		}
	case opCLog:
		if a.nonNegative {
			o = opLog
		}
	case opRe, opConj, opReal:
		if !a.complex {
			return a
		}
	case opIm:
		if !a.complex {
			return zero
		}
	}
	return node(o, args...)
}

// node makes o(args) as it stands, or its value if all are constants.
func node(o op, args ...*Expr) *Expr {
	e := &Expr{op: o, args: args, complex: o == opCPow || o == opCSqrt || o == opCLog}
	constant := o != opDelta && o != opGrad
	for _, a := range args {
		e.uses |= a.uses
		e.complex = e.complex || a.complex
		e.imaginary = e.imaginary || a.imaginary
		constant = constant && a.op == opConst
	}
	if constant {
		return Const(fold(e))
	}
	switch o {
	case opAbs, opRe, opIm, opReal:
		e.complex, e.imaginary = false, false
	case opDelta:
		e.uses |= usesDelta
	case opTyped:
		e.uses |= usesTyped
	case opGrad:
		e.uses |= usesVector
	}
	e.nonNegative = !e.complex && isNonNegative(o, args)
	return e.seal()
}

// isNonNegative reports whether a real o(args) is known not to be negative,
// which keeps sqrt(x^2 + y^2) in real arithmetic in a complex problem.
func isNonNegative(o op, args []*Expr) bool {
	all := !slices.ContainsFunc(args, func(a *Expr) bool { return !a.nonNegative })
	switch o {
	case opAbs, opExp, opCosh, opSqrt:
		return true
	case opAdd, opDiv, opMin, opMax, opIf:
		return all
	case opMul:
		return all || args[0].hash == args[1].hash
	case opPow:
		return args[0].nonNegative
	case opPowInt:
		return args[0].nonNegative || int(real(args[1].value))%2 == 0
	}
	return false
}

// replace rebuilds e with leaf(n) for every leaf n of the kinds in which.
func replace(e *Expr, which uses, leaf func(*Expr) *Expr) *Expr {
	return memoise(func(n *Expr, recurse func(*Expr) *Expr) *Expr {
		switch {
		case !n.has(which):
			return n
		case len(n.args) == 0 || n.op == opDelta || n.op == opGrad && which == usesVector:
			return leaf(n)
		}
		return n.with(recurse)
	})(e)
}

// with rebuilds a node from what f makes of its arguments.
func (e *Expr) with(f func(*Expr) *Expr) *Expr {
	args := make([]*Expr, len(e.args))
	for i, a := range e.args {
		args[i] = f(a)
	}
	return apply(e.op, args...)
}
