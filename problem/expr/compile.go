package expr

import "slices"

// compiler hands out registers, and takes each back after its last use.
type compiler struct {
	Program
	free [2][]register
}

func (c *compiler) take(isComplex bool) register {
	kind := int(truth(isComplex))
	if last := len(c.free[kind]) - 1; last >= 0 {
		r := c.free[kind][last]
		c.free[kind] = c.free[kind][:last]
		return r
	}
	c.registers[kind]++
	return register{isComplex, c.registers[kind] - 1}
}

func (c *compiler) release(r register) {
	kind := int(truth(r.complex))
	c.free[kind] = append(c.free[kind], r)
}

// operands are the arguments that need a register: a constant factor or an
// integer exponent is part of the step.
func (e *Expr) operands() []*Expr {
	switch {
	case e.op == opPowInt:
		return e.args[:1]
	case e.op == opMul && e.args[0].op == opConst:
		return e.args[1:]
	}
	return e.args
}

// Compile makes a Program. A nil output is zero.
func Compile(outputs ...*Expr) *Program {
	outputs = slices.Clone(outputs)
	readers := map[[32]byte]int{}
	for i := range outputs {
		if outputs[i] == nil {
			outputs[i] = zero
		}
		readers[outputs[i].hash]++
	}
	for _, n := range nodes(outputs...) {
		for _, a := range n.operands() {
			readers[a.hash]++
		}
	}
	c := &compiler{Program: Program{jets: jetsOf(opJet, outputs...)}}
	emit := memoise(func(n *Expr, emit func(*Expr) register) register {
		var in []register
		for _, a := range n.operands() {
			in = append(in, emit(a))
		}
		out := c.operation(n, in)
		for _, a := range n.operands() {
			if readers[a.hash]--; readers[a.hash] == 0 {
				c.release(emit(a))
			}
		}
		return out
	})
	for _, e := range outputs {
		c.outputs = append(c.outputs, emit(e))
	}
	return &c.Program
}

// operation adds the steps that compute n from its operands.
func (c *compiler) operation(n *Expr, in []register) register {
	out := c.take(n.complex)
	var step func(*machine)
	switch {
	case len(in) == 0:
		step = leafStep(n, out)
	case n.complex:
		for i, from := range in {
			if !from.complex && (n.op != opIf || i > 0) {
				to := c.take(true)
				defer c.release(to)
				c.steps = append(c.steps, func(m *machine) { widen(m.complex(to), m.real(from)) })
				in[i] = to
			}
		}
		step = arithmetic(n, out, in, (*machine).complex, n.args[0].value, complexUnary[n.op], principalPow)
	case in[0].complex:
		f := complexToReal[n.op]
		step = func(m *machine) {
			to := m.real(out)
			for i, v := range m.complex(in[0]) {
				to[i] = f(v)
			}
		}
	default:
		step = arithmetic(n, out, in, (*machine).real, real(n.args[0].value), realUnary[n.op], realBinary[n.op])
	}
	c.steps = append(c.steps, step)
	return out
}
