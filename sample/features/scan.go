// Package features finds what is too narrow in a problem's formulas for points
// to show: steep steps, spikes, small patches, jumps and singularities.
package features

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"sfnn/problem"
	"sfnn/problem/expr"
)

// Data lists the expressions without fields that the conditions of an entry, or
// of problem.Interior, are made of in any case, with the entry's `where`.
func Data(p *problem.Problem, entry int) []*expr.Expr {
	roots := Coefficients(p, entry)
	for _, c := range p.AllCases() {
		for _, condition := range c.Problem.Conditions(entry) {
			roots = append(roots, condition.RHS)
		}
	}
	if entry != problem.Interior {
		roots = append(roots, p.Boundary[entry].Where)
	}
	return expr.Data(roots...)
}

// Coefficients are the data of the operator alone, which all cases share.
func Coefficients(p *problem.Problem, entry int) []*expr.Expr {
	var roots []*expr.Expr
	for _, condition := range p.Conditions(entry) {
		for _, t := range condition.Terms {
			roots = append(roots, t.Coefficient)
		}
	}
	return expr.Data(roots...)
}

// Scanner examines expressions over boxes. It is safe for concurrent use.
type Scanner struct {
	dim       int
	data      []*expr.Expr
	enclosure *expr.Enclosure
	across    [4]func() *expr.Program // the data and their derivatives along an axis
}

// Finding is what a Scanner sees in one box.
type Finding struct {
	// Hidden marks the axes along which something is too narrow for about ten
	// samples to show, or switches strictly inside the box, or is singular.
	Hidden [4]bool
	// Steep marks those of them along which something smooth is too narrow, and nothing is singular.
	Steep [4]bool
	// Rough marks those of them that are steep or singular, and do not merely switch.
	Rough [4]bool
	// Switch marks all along which anything may switch, however smoothly.
	Switch [4]bool
	// Cut is the coordinate of a switch or a singularity in a plane normal to the
	// axis, strictly inside the box. It is NaN where there is none.
	Cut [4]float64
	// Size bounds each expression's modulus. It may be +Inf.
	Size []float64
}

// NewScanner compiles expressions that have no fields.
func NewScanner(dim int, data ...*expr.Expr) *Scanner {
	s := &Scanner{dim: dim, data: data, enclosure: expr.Enclose(dim, data...)}
	for axis := range dim {
		s.across[axis] = sync.OnceValue(func() *expr.Program {
			all := slices.Clone(data)
			for i := range joinOrder * len(data) {
				all = append(all, all[i].Diff(axis))
			}
			return expr.Compile(all...)
		})
	}
	return s
}

const (
	// joinOrder is how many derivatives must agree where branches join smoothly.
	joinOrder = 4
	// joinDepth is how many smooth joins a box is searched for.
	joinDepth = 3
	// joinGap is the share of their sizes by which joined branches may differ.
	joinGap = 1e-11
)

// Scan examines the box from lo to hi, which may be flat. A normal may be any.
func (s *Scanner) Scan(lo, hi problem.Vec) Finding {
	b, cut := s.examine(Region(lo, hi), joinDepth, true)
	f := Finding{Hidden: b.Hidden(), Cut: cut, Size: make([]float64, len(s.data))}
	for i := range s.data {
		f.Size[i] = math.Hypot(b.Re[i].Magnitude(), b.Im[i].Magnitude())
	}
	if f.Hidden != [4]bool{} {
		f.Switch = s.enclosure.Over(Region(lo, hi)).Switch
	}
	// A singularity on the box's side is merely steep within it.
	closed := b
	if b.Steep != [4]bool{} {
		r := Region(lo, hi)
		for axis := range s.dim {
			r.X[axis] = expr.Interval{Lo: lo[axis] - lastBits*math.Abs(lo[axis]), Hi: hi[axis] + lastBits*math.Abs(hi[axis])}
		}
		closed = s.enclosure.Over(r)
	}
	for axis, singular := range closed.Singular {
		f.Steep[axis], f.Rough[axis] = b.Steep[axis] && !singular, b.Steep[axis] || b.Singular[axis]
	}
	return f
}

// Region leaves out the last bits of a box, so that a switch that lies on its
// side to rounding is outside.
func Region(lo, hi problem.Vec) expr.Region {
	var r expr.Region
	for axis := range lo {
		r.X[axis], r.Normal[axis] = inner(lo[axis], hi[axis]), expr.Interval{Lo: -1, Hi: 1}
	}
	return r
}

const lastBits = 0x1p-51

func inner(lo, hi float64) expr.Interval {
	if a, b := lo+lastBits*math.Abs(lo), hi-lastBits*math.Abs(hi); a < b {
		return expr.Interval{Lo: a, Hi: b}
	}
	return expr.Interval{Lo: lo, Hi: hi}
}

// examine bounds the data. With planes it also finds those, and looks past the
// ones on which the data join smoothly.
func (s *Scanner) examine(r expr.Region, depth int, planes bool) (expr.Bounds, [4]float64) {
	b, cut := s.enclosure.Over(r), [4]float64{}
	for axis := range cut {
		if cut[axis] = math.NaN(); planes {
			cut[axis] = s.enclosure.Cut(r, b, axis)
		}
	}
	for axis, at := range cut {
		if depth == 0 || math.IsNaN(at) || !s.joins(r, axis, at) {
			continue
		}
		below, above := r, r
		below.X[axis].Hi, above.X[axis].Lo = inner(r.X[axis].Lo, at).Hi, inner(at, r.X[axis].Hi).Lo
		b, cut = s.examine(below, depth-1, true)
		other, otherCut := s.examine(above, depth-1, true)
		b.Join(other)
		for i := range cut {
			if math.IsNaN(cut[i]) {
				cut[i] = otherCut[i]
			}
		}
		break
	}
	return b, cut
}

// joins reports whether the data are smooth across a plane. A few points tell,
// since whatever could hide between them is also hidden on one of its sides.
func (s *Scanner) joins(r expr.Region, axis int, at float64) bool {
	const points = 8
	side := r.X[axis].Width()
	gap := max(2*lastBits*math.Abs(at), lastBits*lastBits*side)
	var in expr.Input
	for i := range points {
		x := spread(r.X, i)
		for _, place := range []float64{x[axis], at - gap, at + gap} {
			x[axis] = place
			in.X, in.Normal = append(in.X, x), append(in.Normal, spread(r.Normal, i))
		}
	}
	values := s.across[axis]().Eval(in)
	for e := range s.data {
		size, jump, length := 0.0, 0.0, 1.0
		for k := e; k < len(values); k += len(s.data) {
			for i := 0; i < 3*points; i += 3 {
				size, jump = max(size, length*cmplx.Abs(values[k][i])), max(jump, length*cmplx.Abs(values[k][i+1]-values[k][i+2]))
			}
			length *= side
		}
		if !(jump <= joinGap*size) || math.IsInf(size, 0) {
			return false
		}
	}
	return true
}

// spread is point i of a Kronecker sequence in a box.
func spread(box [4]expr.Interval, i int) (x problem.Vec) {
	for axis, step := range [4]float64{math.Phi, math.Sqrt2, 1.7320508075688772, 2.6457513110645907} {
		_, share := math.Modf(0.5 + float64(i+1)*step)
		x[axis] = box[axis].Lo + share*box[axis].Width()
	}
	return x
}
