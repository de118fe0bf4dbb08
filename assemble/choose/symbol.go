package choose

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
)

// wavenumber is k if the problem's one equation is Δu + k²u = f with k real and constant, and else zero.
func wavenumber(s Setting) float64 {
	if m, ok := s.Problem.Helmholtz(); ok && imag(m.K) == 0 {
		return real(m.K)
	}
	return 0
}

const (
	symbolPoints, cheapFields = 200, 4 // find the range of a coefficient; each field beyond so many halves them
	mostFields                = 7      // the determinant has n! terms
	outlier, fifths           = 1.5, 4 // a root so far above that of four fifths of the points is at a vanishing coefficient
	cancellation              = 1e-12  // what rounding leaves of a sum of n! products
)

// roots says how fast solutions of the homogeneous equations may vary along
// each axis, when they vary with the frequencies across along the others: the
// size of the largest root of the determinant of the operator's symbol.
func roots(s Setting, across vec) (roots vec) {
	p := s.Problem
	n := len(p.Fields)
	if n > mostFields {
		return roots
	}
	x := s.Validation.Inside().X
	x = x[:min(len(x), symbolPoints>>max(0, n-cheapFields))]
	guess := &assemble.Solution{Problem: p, Guess: 1}
	values := make([][][]complex128, n)
	for i, equation := range p.Equations[:n] {
		var outputs []*expr.Expr
		for _, term := range equation.Terms {
			outputs = append(outputs, term.Coefficient)
		}
		program := expr.Compile(outputs...)
		values[i] = program.Eval(expr.Input{X: x, Jets: guess.At(x, program.Jets(), 0)[0]})
	}
	for axis := range s.Dim() {
		var sizes []float64
		for point := range x {
			symbol := make([][]polynomial, n)
			for i := range symbol {
				symbol[i] = make([]polynomial, n)
				for t, term := range p.Equations[i].Terms {
					c := values[i][t][point]
					for other, order := range term.Order {
						for range order {
							if other != axis {
								c *= complex(0, across[other])
							}
						}
					}
					symbol[i][term.Field] = symbol[i][term.Field].plus(c, term.Order[axis])
				}
			}
			if size, angles := determinant(symbol, 0).largestRoots(); size < math.Inf(1) {
				sizes = append(sizes, s.frequency(size, angles, axis))
			}
		}
		if slices.Sort(sizes); len(sizes) > 0 {
			roots[axis] = min(sizes[len(sizes)-1], outlier*sizes[len(sizes)*fifths/5])
		}
	}
	return roots
}

// polynomial has its coefficients from the constant up.
type polynomial []complex128

// plus adds c·z^power. What cancels to rounding becomes zero.
func (p polynomial) plus(c complex128, power int) polynomial {
	for len(p) <= power {
		p = append(p, 0)
	}
	if p[power] += c; cmplx.Abs(p[power]) < cancellation*cmplx.Abs(c) {
		p[power] = 0
	}
	return p
}

// determinant expands along the first of the rows, in the columns whose bits are not set in used.
func determinant(rows [][]polynomial, used uint) (sum polynomial) {
	if len(rows) == 0 {
		return polynomial{1}
	}
	sign := complex128(1)
	for column, entry := range rows[0] {
		if used>>column&1 == 1 {
			continue
		}
		if len(entry) > 0 {
			for j, b := range determinant(rows[1:], used|1<<column) {
				for i, a := range entry {
					sum = sum.plus(sign*a*b, i+j)
				}
			}
		}
		sign = -sign
	}
	return sum
}

// largestRoots are those of aₙzⁿ + a_k·z^k for the k that makes them largest. That is exact for zⁿ − c, and otherwise near.
func (p polynomial) largestRoots() (size float64, angles []float64) {
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	for k := 0; k < len(p)-1; k++ {
		order := float64(len(p) - 1 - k)
		if r, angle := cmplx.Polar(-p[k] / p[len(p)-1]); !(math.Pow(r, 1/order) <= size) {
			size, angles = math.Pow(r, 1/order), nil
			for turn := 0.0; turn < order; turn++ {
				angles = append(angles, (angle+2*math.Pi*turn)/order)
			}
		}
	}
	return size, angles
}

// frequency is the band that exp(zx) needs along an axis. Growth by exp(κ) over half the width takes polynomials of
// degree √(2κ·ln(1/ε)) only, which cosines of a narrower band give by cancellation, down to half of κ. In the plane such layers go to cells.
func (s Setting) frequency(size float64, angles []float64, axis int) (band float64) {
	if s.Dim() <= 2 {
		return size
	}
	for _, angle := range angles {
		wave, growth := math.Abs(math.Sin(angle)), math.Abs(math.Cos(angle))
		degree := math.Sqrt(-4 * size * growth * math.Log(min(s.Target(), coarsest)) / s.Validation.Width[axis])
		if degree >= size*growth {
			return size
		}
		band = max(band, math.Hypot(size*wave, max(degree, size*growth/2)))
	}
	return band
}

const (
	boundarySample, outliers = 500, 20 // points of a surface, and one in how many may straddle a jump
	differenceStep           = 1e-4    // of the width: the fourth root of rounding, as a second difference wants
	roundingTurn             = 0.5     // radians in such a step, which no wave that a basis could hold has
)

// boundaryFrequencies say how fast the boundary data vary along each axis, from
// second differences within the boundary.
func boundaryFrequencies(s Setting) (q vec) {
	for _, b := range s.Validation.Batches {
		if b.Entry == problem.Interior || b.Normal == nil {
			continue
		}
		n := min(len(b.X), boundarySample)
		for _, c := range s.Problem.AllCases() {
			for _, condition := range c.Problem.Conditions(b.Entry) {
				if _, constant := condition.RHS.Constant(); constant || len(condition.RHS.Jets()) > 0 {
					continue
				}
				for axis := range s.Dim() {
					q[axis] = max(q[axis], tangential(s, expr.Compile(condition.RHS), b.X[:n], b.Normal[:n], axis))
				}
			}
		}
	}
	return q
}

func tangential(s Setting, g *expr.Program, x, normal []vec, axis int) float64 {
	h := differenceStep * s.Validation.Width[axis]
	var values [3][]complex128
	for side := range values {
		moved := make([]vec, len(x))
		for i, n := range normal {
			tangent := along(vec{}, n, -n[axis])
			tangent[axis]++
			moved[i] = along(x[i], tangent, float64(side-1)*h)
		}
		values[side] = g.Eval(expr.Input{X: moved, Normal: normal})[0]
	}
	sizes, bends := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		sizes[i], bends[i] = cmplx.Abs(values[1][i]), cmplx.Abs(values[0][i]-2*values[1][i]+values[2][i])
	}
	// Not the largest, which may straddle a jump.
	slices.Sort(sizes)
	slices.Sort(bends)
	at := len(x) * (outliers - 1) / outliers
	// Data that are only rounding, as sin(πx) is at x = 1, have differences as large as themselves.
	if turn := math.Sqrt(bends[at] / sizes[at]); turn < roundingTurn {
		return turn / h
	}
	return 0
}

// Wavenumbers say how fast solutions of the equations with no sources may vary along each axis.
func (s Setting) Wavenumbers() vec { return roots(s, vec{}) }
