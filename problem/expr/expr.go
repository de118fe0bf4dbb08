// Package expr is the expression language: parsing, symbolic derivatives, and
// evaluation over arrays of points.
package expr

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/problem/spline"
)

// Jet is one partial derivative of one field.
type Jet struct {
	Field int
	Order [4]int
}

func (j Jet) total() int { return j.Order[0] + j.Order[1] + j.Order[2] + j.Order[3] }

// compareJets sorts by field, then by total order, then dx before dy.
func compareJets(a, b Jet) int {
	return cmp.Or(cmp.Compare(a.Field, b.Field), cmp.Compare(a.total(), b.total()), slices.Compare(b.Order[:], a.Order[:]))
}

// op names a kind of node. The names enter Hash, which run folders store, so
// they never change.
type op string

const (
	opConst      op = "const"
	opCoordinate op = "coordinate"
	opNormal     op = "normal"
	opJet        op = "jet"
	opExact      op = "exact" // a jet of the exact solution, until Parse puts its formula in
	opDelta      op = "delta"
	opTable      op = "table"
	opLines      op = "lines" // of a table, in an Enclosure alone
	opGrad       op = "grad"  // its arguments are its components
	opAdd        op = "+"
	opMul        op = "*"
	opDiv        op = "/"
	opPowInt     op = "powi"
	opPow        op = "pow"
	opSqrt       op = "sqrt"
	opLog        op = "log"
	opCPow       op = "cpow" // principal values, also of negative reals
	opCSqrt      op = "csqrt"
	opCLog       op = "clog"
	opSin        op = "sin"
	opCos        op = "cos"
	opTan        op = "tan"
	opExp        op = "exp"
	opSinh       op = "sinh"
	opCosh       op = "cosh"
	opTanh       op = "tanh"
	opAtan       op = "atan"
	opAtan2      op = "atan2"
	opErf        op = "erf"
	opBesselJ    op = "besselj"
	opBesselY    op = "bessely"
	opAbs        op = "abs"
	opRe         op = "re"
	opIm         op = "im"
	opConj       op = "conj"
	opReal       op = "real" // its argument where that is real, and NaN elsewhere
	opMin        op = "min"
	opMax        op = "max"
	opLess       op = "<"
	opAtMost     op = "<="
	opEqual      op = "=="
	opAnd        op = "and"
	opOr         op = "or"
	opNot        op = "not"
	opIf         op = "if"
	opTyped      op = "d" // a derivative that is not carried out, and its axis
)

// uses is the set of things that occur in an expression. The low four bits
// are the coordinates.
type uses uint16

const usesCoordinates uses = 15

const (
	usesNormal uses = 16 << iota
	usesJet
	usesExact
	usesDelta
	usesNonFinite
	usesVector
	usesTyped
)

// Expr is an immutable expression: a node of a graph in which equal
// subexpressions are known by their hash.
type Expr struct {
	op          op
	args        []*Expr
	value       complex128 // of a constant
	jet         Jet
	axis        int
	table       *spline.Table
	uses        uses
	complex     bool // is evaluated in complex arithmetic
	imaginary   bool // has i or a complex field in it, not only a root that may be complex
	nonNegative bool
	hash        [32]byte
}

var zero, one = Const(0), Const(1)

// Const is the constant v.
func Const(v complex128) *Expr {
	if imag(v) == 0 { // −0 and 0 have one hash
		v = complex(real(v), 0)
	}
	if real(v) == 0 {
		v = complex(0, imag(v))
	}
	e := &Expr{op: opConst, value: v, complex: imag(v) != 0, imaginary: imag(v) != 0}
	e.nonNegative = !e.complex && real(v) >= 0
	if cmplx.IsNaN(v) || cmplx.IsInf(v) {
		e.uses = usesNonFinite
	}
	return e.seal(math.Float64bits(real(v)), math.Float64bits(imag(v)))
}

func number(v float64) *Expr { return Const(complex(v, 0)) }

func coordinate(axis int) *Expr {
	return (&Expr{op: opCoordinate, axis: axis, uses: 1 << axis}).seal(uint64(axis))
}

func normal(axis int) *Expr {
	return (&Expr{op: opNormal, axis: axis, uses: usesNormal}).seal(uint64(axis))
}

// jetLeaf makes an opJet or an opExact.
func jetLeaf(o op, j Jet, isComplex bool) *Expr {
	e := &Expr{op: o, jet: j, uses: usesJet, complex: isComplex, imaginary: isComplex}
	if o == opExact {
		e.uses = usesExact
	}
	kind := uint64(0)
	if isComplex {
		kind = 1
	}
	return e.seal(kind, uint64(j.Field), uint64(j.Order[0]), uint64(j.Order[1]), uint64(j.Order[2]), uint64(j.Order[3]))
}

// seal sets the hash from the op, the arguments and a leaf's own words.
func (e *Expr) seal(words ...uint64) *Expr {
	b := append(append(make([]byte, 0, 160), e.op...), 0)
	for _, a := range e.args {
		b = append(b, a.hash[:]...)
	}
	for _, w := range words {
		b = binary.LittleEndian.AppendUint64(b, w)
	}
	e.hash = sha256.Sum256(b)
	return e
}

// Constant gives the value of an expression that depends on nothing.
func (e *Expr) Constant() (complex128, bool) { return e.value, e.op == opConst }

// Hash identifies the structure of e, the same in every process and release.
func (e *Expr) Hash() [32]byte { return e.hash }

// UsesCoordinate reports whether that coordinate occurs in e, fields aside.
func (e *Expr) UsesCoordinate(axis int) bool { return axis >= 0 && axis < 4 && e.has(1<<axis) }

// UsesCoordinates reports whether any does.
func (e *Expr) UsesCoordinates() bool { return e.has(usesCoordinates) }

// IsReal reports whether e is known to have no imaginary part.
func (e *Expr) IsReal() bool { return !e.complex }

// IsTest reports whether e is a comparison, or a combination or choice of them.
func (e *Expr) IsTest() bool {
	return slices.Contains([]op{opLess, opAtMost, opEqual, opAnd, opOr, opNot, opIf}, e.op)
}

// Jets lists the jets in e by field, then by total order.
func (e *Expr) Jets() []Jet { return jetsOf(opJet, e) }

func (e *Expr) has(u uses) bool { return e.uses&u != 0 }

func (e *Expr) is(v complex128) bool { return e.op == opConst && e.value == v }

func jetsOf(o op, roots ...*Expr) []Jet {
	var jets []Jet
	for _, n := range nodes(roots...) {
		if n.op == o {
			jets = append(jets, n.jet)
		}
	}
	slices.SortFunc(jets, compareJets)
	return slices.Compact(jets)
}

// nodes lists the distinct subexpressions, each after its arguments.
func nodes(roots ...*Expr) []*Expr {
	var order []*Expr
	visit := memoise(func(e *Expr, visit func(*Expr) struct{}) struct{} {
		for _, a := range e.args {
			visit(a)
		}
		order = append(order, e)
		return struct{}{}
	})
	for _, e := range roots {
		visit(e)
	}
	return order
}

// memoise makes a recursive function that runs once for each distinct node.
func memoise[T any](f func(e *Expr, recurse func(*Expr) T) T) func(*Expr) T {
	known := map[[32]byte]T{}
	var recurse func(*Expr) T
	recurse = func(e *Expr) T {
		v, ok := known[e.hash]
		if !ok {
			v = f(e, recurse)
			known[e.hash] = v
		}
		return v
	}
	return recurse
}
