package cells

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sfnn/assemble/lattice"
	"sfnn/factor"
	"sfnn/factor/blas"
	"sfnn/problem"
	"sfnn/sample/partition"
)

// This file ties two cells by the low moments of their joints. Beyond the plane a cell's faces have several times as many
// traces as the equation leaves it solutions, and fronts cost the cube of those. Moments two degrees down still hold all the solutions.

// byMoments says whether a problem's faces are tied so. Along time, or where a field has a lower order, what one face lets through is all that a cell gets.
func byMoments(p *problem.Problem, orders [][4]int) bool {
	dim := len(p.Coordinates)
	return dim > 2 && !slices.Contains(p.Coordinates, "t") &&
		!slices.ContainsFunc(orders, func(o [4]int) bool { return slices.Min(o[:dim]) != 2 || slices.Max(o[:]) != 2 })
}

// momentDegree is that of the moments on a face of cells of that degree. With one less, a cell has more solutions than its share of them.
func momentDegree(degree int) int { return max(degree-leastBeyondOrder, leastBeyondOrder) }

// flatUnit is the unit box of one coordinate fewer.
func flatUnit(dim int) (b partition.Box) {
	for j := range dim - 1 {
		b.Lo[j], b.Hi[j] = -1, 1
	}
	return b
}

// places are those of a side's points in its lattice. A border's lie in flatUnit, as they are seen along its mean normal in a cell that is taken for a cube.
func (s Side) places() []problem.Vec {
	if !s.border {
		return s.X
	}
	dim := s.Axis
	var mean problem.Vec
	for i, n := range s.Normal {
		for j := range dim {
			mean[j] += s.Weight[i] * n[j] * s.Width(j)
		}
	}
	// A Householder reflection takes the normal to the last axis.
	mean[dim-1] += math.Copysign(cmp.Or(floats.Norm(mean[:], 2), 1), mean[dim-1])
	places, extent := make([]problem.Vec, len(s.X)), partition.Box{}
	for i, x := range s.X {
		at := &places[i]
		for j := range dim {
			at[j] = (x[j] - s.Lo[j]) / s.Width(j)
		}
		if floats.AddScaled(at[:], -2*floats.Dot(at[:], mean[:])/floats.Dot(mean[:], mean[:]), mean[:]); i == 0 {
			extent = partition.Box{Lo: *at, Hi: *at}
		}
		for j, v := range at {
			extent.Lo[j], extent.Hi[j] = min(extent.Lo[j], v), max(extent.Hi[j], v)
		}
	}
	for i := range places {
		for j := range dim - 1 {
			places[i][j] = (places[i][j] - extent.Middle(j)) / cmp.Or(extent.Width(j)/2, 1)
		}
	}
	return places
}

// moments makes a side's rows: each joint's moments less its traces. The first is its integral.
func moments[T factor.Scalar](l *Leaf, s Side, firstTrace, firstSide int, rows blas.Matrix[T]) {
	count, n, each := l.Lattice.Len(), len(s.X), s.Face.Lattice.Len()
	shares := floats.ScaleTo(make([]float64, n), 1/floats.Sum(s.Weight), s.Weight)
	basis, free := orthonormal[T](s.Face.Lattice, s.places(), shares)
	defer free()
	own := len(l.Problem.Fields) * count
	for k, joint := range s.Joints {
		// One scale for all points leaves both cells the same traces.
		square, scale := 0.0, make([]float64, n)
		for i, length := range l.JumpLength(s, k) {
			square += shares[i] * length * length / (s.weight[i] * s.weight[i])
		}
		size := math.Sqrt(floats.Sum(s.Share) / square)
		for i, share := range shares {
			scale[i] = size * math.Sqrt(share)
		}
		atPoints, free := factor.Scratch[T](n, own+rows.Cols-firstSide)
		for t, term := range joint.Terms {
			lattice.AddRows(s.Table, term.Order, scaled(scale, s.Values[k][t], 1), atPoints.Slice(0, n, term.Field*count, (term.Field+1)*count))
		}
		for side, rhs := range s.Values[k][len(joint.Terms):] {
			setColumn(atPoints.Col(own+side), scaled(scale, rhs, 1))
		}
		sums := rows.Slice(k*each, (k+1)*each, 0, rows.Cols)
		blas.Gemm(blas.Adjoint, blas.Plain, 1, basis, atPoints.Slice(0, n, 0, own), 0, sums.Slice(0, each, 0, own))
		blas.Gemm(blas.Adjoint, blas.Plain, 1, basis, atPoints.Slice(0, n, own, atPoints.Cols), 0, sums.Slice(0, each, firstSide, rows.Cols))
		free()
		for i := range each {
			sums.Col(firstTrace + k*each + i)[i] = factor.FromComplex[T](complex(-size, 0))
		}
		for j := 0; j < sums.Cols && l.Conservation > 1; j++ {
			sums.Col(j)[0] *= factor.FromComplex[T](complex(l.Conservation, 0))
		}
	}
}

// Felt is the mean square of the error that a jump of one of a side's joints leaves in the cell, if r is that jump over its length.
// What the moments do not hold varies faster along the face than the length allows for. It dies away as much sooner, and
// takes that much less of a field to make.
func (l *Leaf) Felt(s Side, joint int, r []complex128) (square float64) {
	for i, z := range r {
		square += s.Share[i] * real(z*cmplx.Conj(z))
	}
	if !l.byMoments {
		return square
	}
	slower := 0.0
	for _, c := range s.Cells {
		for j, rate := range l.rates(c.Cell) {
			slower = max(slower, min(1, rate*s.Width(j)/2/float64(s.Face.Lattice.Degree+1)))
		}
	}
	basis, free := orthonormal[float64](s.Face.Lattice, s.places(), floats.ScaleTo(make([]float64, len(r)), 1/floats.Sum(s.Share), s.Share))
	defer free()
	held := 0.0
	for k := range basis.Cols {
		var moment complex128
		for i, v := range basis.Col(k) {
			moment += complex(v*math.Sqrt(s.Share[i]), 0) * r[i]
		}
		held += real(moment * cmplx.Conj(moment))
	}
	return min(held, square) + max(square-held, 0)*math.Pow(slower, float64(2*s.Joints[joint].Order()+1))
}
