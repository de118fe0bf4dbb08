package panel

import (
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/features"
)

// walls are the boundary's conditions in the form a·u + ∂u/∂n = g, or u = g.
type walls struct {
	problem  *problem.Problem
	entries  [][]int // by surface: those that may hold on it, in order
	scanners []*features.Scanner
	where    []*expr.Program // by entry
	programs []*expr.Program // each term's coefficient, then each case's right-hand side
}

// newWalls fails unless each wall has one linear condition of that form. batches cover the boundary.
func newWalls(p *problem.Problem, surfaces []sample.Surface, batches []collocate.Batch) (*walls, bool) {
	w := &walls{problem: p, where: make([]*expr.Program, len(p.Boundary)), programs: make([]*expr.Program, len(p.Boundary))}
	for i, entry := range p.Boundary {
		if entry.Where != nil {
			w.where[i] = expr.Compile(entry.Where)
		}
		if entry.Outgoing {
			continue
		}
		if len(entry.Set) != 1 || entry.Point != nil || entry.Periodic || entry.Set[0].Order() > 1 {
			return nil, false
		}
		var outputs []*expr.Expr
		for _, term := range entry.Set[0].Terms {
			outputs = append(outputs, term.Coefficient)
		}
		for _, c := range p.AllCases() {
			outputs = append(outputs, c.Problem.Boundary[i].Set[0].RHS)
		}
		w.programs[i] = expr.Compile(outputs...)
	}
	for _, s := range surfaces {
		var data []*expr.Expr
		entries := collocate.MayHold(p, s)
		for _, i := range entries {
			data = append(data, features.Data(p, i)...)
		}
		w.entries, w.scanners = append(w.entries, entries), append(w.scanners, features.NewScanner(len(p.Coordinates), data...))
	}
	return w, !slices.ContainsFunc(batches, func(b collocate.Batch) bool {
		if b.Entry == problem.Interior || p.Boundary[b.Entry].Outgoing {
			return false
		}
		_, _, fault := w.Condition(b.Entry, b.X, b.Normal)
		return fault >= 0
	})
}

// Flux says whether an entry's condition has a derivative.
func (w *walls) Flux(entry int) bool { return w.problem.Boundary[entry].Set[0].Order() == 1 }

// Entries are those that hold at points of a surface. Where none does it is the last that may.
func (w *walls) Entries(surface int, x, normal []problem.Vec) []int {
	candidates := slices.DeleteFunc(slices.Clone(w.entries[surface]), func(entry int) bool { return w.programs[entry] == nil })
	entries := slices.Repeat(candidates[len(candidates)-1:], len(x))
	for _, entry := range slices.Backward(candidates[:len(candidates)-1]) {
		for i, holds := range w.where[entry].Eval(expr.Input{X: x, Normal: normal})[0] {
			if holds != 0 {
				entries[i] = entry
			}
		}
	}
	return entries
}

// Condition gives a, which is 1 if there is no derivative, and each case's g. fault is a point at which the condition has no such form, or −1.
func (w *walls) Condition(entry int, x, normal []problem.Vec) (a []complex128, g [][]complex128, fault int) {
	terms := w.problem.Boundary[entry].Set[0].Terms
	values := w.programs[entry].Eval(expr.Input{X: x, Normal: normal})
	a, flux := make([]complex128, len(x)), w.Flux(entry)
	for _, side := range values[len(terms):] {
		g = append(g, slices.Clone(side))
	}
	for i := range x {
		var slope [3]complex128
		var lead complex128
		for t, term := range terms {
			if axis := slices.Index(term.Order[:], 1); axis >= 0 {
				slope[axis], lead = values[t][i], lead+values[t][i]*complex(normal[i][axis], 0)
			} else {
				a[i] = values[t][i]
			}
		}
		oblique := 0.0
		for axis, s := range slope {
			oblique += cmplx.Abs(s - lead*complex(normal[i][axis], 0))
		}
		if !flux {
			lead = a[i]
		}
		a[i] /= lead
		sum := a[i]
		for _, side := range g {
			side[i] /= lead
			sum += side[i]
		}
		if cmplx.IsNaN(sum) || cmplx.IsInf(sum) || oblique > 1e-12*cmplx.Abs(lead) {
			return nil, nil, i
		}
	}
	return a, g, -1
}

// entriesOf gives the entry that holds in the middle of each triangle.
func (w *walls) entriesOf(m *mesh) []int {
	entries := make([]int, len(m.triangles))
	for i := range m.triangles {
		t := &m.triangles[i]
		if entries[i] = w.entries[t.surface][0]; len(w.entries[t.surface]) > 1 {
			p := t.At(1.0/3, 1.0/3)
			entries[i] = w.Entries(t.surface, []problem.Vec{Vec(p.X)}, []problem.Vec{Vec(p.Normal)})[0]
		}
	}
	return entries
}
