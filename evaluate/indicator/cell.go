package indicator

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/problem"
	"sfnn/sample/partition"
)

// local is one vector's residual in one cell, as an error of the leading field.
type local struct {
	square float64   // its mean square, over the inside and the walls
	jumps  []float64 // the same on each side
	// misfit is what the equations add to the sum of squares, if the cell is thin: its rows then weigh far more than its own error does.
	misfit float64
	// ends has the parts of that square in the lowest and the highest quarter along each axis.
	ends     [4][2]float64
	means    map[[2]int]complex128 // of each condition, by entry and index
	accounts []account
}

// account is one condition's residual as it is typed.
type account struct {
	entry, index           int
	weight, squares, terms float64 // the last is the sum of the squares of its terms' sizes
	largest                float64
	worst                  problem.Vec
}

func (l *local) add(c *partition.Node, x problem.Vec, square float64) {
	l.square += square
	for j := range x {
		if x[j] < c.Lo[j]+c.Width(j)/4 {
			l.ends[j][0] += square
		} else if x[j] > c.Hi[j]-c.Width(j)/4 {
			l.ends[j][1] += square
		}
	}
}

// residuals works out a vector's conditions in a leaf whose system is linearised at the solution itself.
func residuals(leaf *cells.Leaf, s *assemble.Solution, v assemble.Vector) local {
	l := local{means: map[[2]int]complex128{}}
	for _, a := range leaf.Conditions {
		var rhs []complex128
		if v == s.Noise() {
			rhs = leaf.Probe(a)
		} else {
			rhs = a.Values[len(a.Terms)+int(v)]
		}
		r, terms := make([]complex128, len(a.X)), make([]float64, len(a.X))
		for t, term := range a.Terms {
			for i, z := range a.Table.Sum(term.Order, s.OnCell(term.Field, v, leaf.Cell.Number)) {
				z *= a.Values[t][i]
				r[i], terms[i] = r[i]+z, terms[i]+math.Sqrt(abs2(z))
			}
		}
		acc := account{entry: a.Entry, index: a.Index, worst: a.X[0]}
		faster := leaf.Faster(a)
		var sum complex128
		var length, share float64
		for i, w := range a.Weight {
			r[i] -= rhs[i]
			square := abs2(r[i])
			l.add(leaf.Cell, a.X[i], a.Share[i]*abs2(r[i]*complex(1/(a.Length[i]*faster), 0)))
			if a.Entry == problem.Interior && leaf.Thinness() > 1 {
				l.misfit += a.Share[i] * square * math.Pow(leaf.Weight()/a.Length[i], 2)
			}
			if square > acc.largest {
				acc.largest, acc.worst = square, a.X[i]
			}
			size := terms[i] + math.Sqrt(abs2(rhs[i]))
			acc.weight, acc.squares, acc.terms = acc.weight+w, acc.squares+w*square, acc.terms+w*size*size
			sum, length, share = sum+complex(a.Share[i], 0)*r[i], length+a.Share[i]*a.Length[i], share+a.Share[i]
		}
		if length > 0 {
			l.means[[2]int{a.Entry, a.Index}] += sum * complex(share/length, 0)
		}
		l.accounts = append(l.accounts, acc)
	}
	return l
}

// jump is the mean square by which a vector's joints differ across a side. far is the same face from its other cell.
func jump(leaf *cells.Leaf, side, far cells.Side, s *assemble.Solution, v assemble.Vector) (square float64) {
	for k, joint := range side.Joints {
		r := make([]complex128, len(side.X))
		for i, one := range []cells.Side{side, far} {
			sign, values := complex(float64(1-2*i), 0), one.Values[k]
			for t, term := range joint.Terms {
				for i, z := range one.Table.Sum(term.Order, s.OnCell(term.Field, v, one.Cells[one.Which].Number)) {
					r[i] += sign * values[t][i] * z
				}
			}
			if v != s.Noise() {
				cmplxs.AddScaled(r, -sign, values[len(joint.Terms)+int(v)])
			}
		}
		// The better conductor takes up a flux that is left over.
		here, there := leaf.JumpLength(side, k), leaf.JumpLength(far, k)
		for i := range r {
			r[i] *= complex(1/max(here[i], there[i]), 0)
		}
		square += leaf.Felt(side, k, r)
	}
	return square
}

// defect is what the fitted points miss of the conditions' integrals: a source that the whole domain feels.
func defect(fitted, checked local) (largest float64) {
	for condition, mean := range checked.means {
		largest = max(largest, cmplx.Abs(mean-fitted.means[condition]))
	}
	return largest
}

// spectrum gives, along each axis, the size of a cell's two highest degrees, and by what they fall for each further one.
func spectrum(leaf *cells.Leaf, s *assemble.Solution, v assemble.Vector) (tail, fall problem.Vec) {
	p := leaf.Cell.Degree
	for j := range leaf.Tree.Dim {
		sizes := make([]float64, p+1)
		for field := range s.Problem.Fields {
			coefficients := s.OnCell(field, v, leaf.Cell.Number)
			for k, m := range leaf.Lattice.Index {
				sizes[m[j]] = max(sizes[m[j]], cmplx.Abs(coefficients[k])/leaf.Unit(field))
			}
		}
		// Pairs, since a solution may be even or odd.
		middle := max(2, p/2)
		tail[j] = max(sizes[p], sizes[p-1])
		fall[j] = math.Pow(tail[j]/max(sizes[middle], sizes[middle-1], math.SmallestNonzeroFloat64), 1/float64(p-middle))
	}
	return tail, fall
}
