package expr

import "slices"

// Parts splits e into summands: its terms with fields, then the data as one.
func Parts(e *Expr) []*Expr {
	var parts []*Expr
	data := zero
	splits := 256 // a shared sum can be exponentially long when written out
	var split func(factor, n *Expr)
	split = func(factor, n *Expr) {
		splits--
		switch {
		case !n.has(usesJet):
			data = Add(data, Mul(factor, n))
		case splits > 0 && n.op == opAdd:
			split(factor, n.args[0])
			split(factor, n.args[1])
		case splits > 0 && n.op == opMul && !n.args[0].has(usesJet):
			split(Mul(factor, n.args[0]), n.args[1])
		case splits > 0 && n.op == opMul && !n.args[1].has(usesJet):
			split(Mul(factor, n.args[1]), n.args[0])
		case splits > 0 && n.op == opDiv && !n.args[1].has(usesJet):
			split(Div(factor, n.args[1]), n.args[0])
		default:
			parts = append(parts, Mul(factor, n))
		}
	}
	split(one, e)
	if !data.is(0) {
		parts = append(parts, data)
	}
	return parts
}

// Deltas splits e into rest + Σ strengths[i]·δ(x − at[i]).
func Deltas(e *Expr) (rest *Expr, at [][4]float64, strengths []complex128) {
	if !e.has(usesDelta) {
		return e, nil, nil
	}
	// The parser lets a delta only into sums and constant multiples, so one
	// pass from the root down gives each its weight.
	weight := map[[32]byte]complex128{e.hash: 1}
	for _, n := range slices.Backward(nodes(e)) {
		w := weight[n.hash]
		switch {
		case w == 0 || !n.has(usesDelta):
		case n.op == opAdd:
			weight[n.args[0].hash] += w
			weight[n.args[1].hash] += w
		case n.op == opMul:
			weight[n.args[1].hash] += w * n.args[0].value
		case n.op == opDelta:
			var point [4]float64
			for axis, a := range n.args {
				point[axis] = real(a.value)
			}
			at, strengths = append(at, point), append(strengths, w)
		}
	}
	return replace(e, usesDelta, func(*Expr) *Expr { return zero }), at, strengths
}
