package kernel

// #include "panels_job.h"
import "C"

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// rulesFor gives all of panel_job's table.
func rulesFor(degree int) []float64 {
	table := slices.Clone(gaussTable())
	for order := 1; order <= C.PANEL_ORDER; order++ {
		for _, n := range TriangleRule(order) {
			table = append(table, n.U, n.V, n.Weight)
			for _, powers := range slices.Concat(Monomials(degree), Monomials(degree-1)) {
				table = append(table, math.Pow(1-n.U-n.V, float64(powers[0]))*math.Pow(n.U, float64(powers[1]))*math.Pow(n.V, float64(powers[2])))
			}
		}
	}
	return table
}

// Monomials lists the powers of the three barycentric coordinates, in the kernel's order.
func Monomials(degree int) (powers [][3]int) {
	for sum := range degree + 1 {
		for last := range sum + 1 {
			powers = append(powers, [3]int{degree - sum, sum - last, last})
		}
	}
	return powers
}

// gaussTable holds its rules on [0, 1].
var gaussTable = sync.OnceValue(func() []float64 {
	table := make([]float64, 4*C.PANEL_RULES)
	for n := 1; n <= C.PANEL_NODES; n++ {
		part := func(k int) []float64 { return table[k*C.PANEL_RULES+n*(n-1)/2:][:n] }
		quad.Legendre{}.FixedLocations(part(0), part(1), 0, 1)
		if n <= MostOrder {
			golubWelsch(recurrence(n, 1), part(2), part(3))
		}
	}
	return table
})

// MostOrder is the highest of a TriangleRule.
const MostOrder = 2 * C.PANEL_ORDER

// recurrence is the Jacobi matrix of the polynomials that are orthogonal on [0, 1] under the weight 1, or x if power is 1.
func recurrence(n int, power float64) *mat.SymDense {
	m := mat.NewSymDense(n, nil)
	for i := range n {
		k := float64(i)
		m.SetSym(i, i, 0.5+power/2/((2*k+1)*(2*k+3)))
		if sum := 2*k + power; i > 0 {
			m.SetSym(i-1, i, k*(k+power)/sum/math.Sqrt(sum*sum-1))
		}
	}
	return m
}

// golubWelsch finds the rule of a Jacobi matrix, for a weight of integral 1.
func golubWelsch(m *mat.SymDense, nodes, weights []float64) {
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(m, true)
	eigen.Values(nodes)
	eigen.VectorsTo(&vectors)
	for i := range weights {
		weights[i] = vectors.At(0, i) * vectors.At(0, i)
	}
}

// Node is one of a rule on the triangle U, V ≥ 0, U + V ≤ 1.
type Node struct{ U, V, Weight float64 }

// collapsed is the product of a rule along rays from U = V = 0, for the weight 2x, and one across them.
func collapsed(out, outWeights, across, acrossWeights []float64) (nodes []Node) {
	for a, rho := range out {
		for b, t := range across {
			nodes = append(nodes, Node{rho * (1 - t), rho * t, outWeights[a] / 2 * acrossWeights[b]})
		}
	}
	return nodes
}

// TriangleRule has order² nodes, and is exact up to the degree 2·order − 1.
func TriangleRule(order int) []Node {
	part := func(k int) []float64 { return gaussTable()[k*C.PANEL_RULES+order*(order-1)/2:][:order] }
	return collapsed(part(2), part(3), part(0), part(1))
}

// EdgeRule has so many nodes along the rays and across them. It gives up the last degree or two of Gauss's rule to be exact for the
// logarithm of the distance from a side. That is how the slope of a single layer goes where the surface bends.
func EdgeRule(out, across int) []Node {
	a, b := logRule(out, 1), logRule(across, 0)
	return collapsed(a[0], a[1], b[0], b[1])
}

var logRules sync.Map

// logRule changes the last entry of the Jacobi matrix, which moves Gauss's rule towards Lobatto's or Radau's, until log(1 − x) comes out right.
func logRule(n int, power float64) (rule [2][]float64) {
	key := [2]float64{float64(n), power}
	if known, ok := logRules.Load(key); ok {
		return known.([2][]float64)
	}
	rule = [2][]float64{make([]float64, n), make([]float64, n)}
	exact, row := -1.0, n-2
	if power == 1 {
		exact, row = -1.5, n-1
	}
	m := recurrence(n, power)
	for lo, hi := m.At(row, n-1), 2*m.At(row, n-1); hi-lo > 1e-13; {
		m.SetSym(row, n-1, (lo+hi)/2)
		golubWelsch(m, rule[0], rule[1])
		sum := 0.0
		for i, x := range rule[0] {
			sum += rule[1][i] * math.Log(1-x)
		}
		if sum > exact {
			lo = (lo + hi) / 2
		} else { // or NaN, with a node beyond the end
			hi = (lo + hi) / 2
		}
	}
	logRules.Store(key, rule)
	return rule
}
