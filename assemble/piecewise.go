package assemble

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"sfnn/assemble/kernel"
	"sfnn/assemble/lattice"
	"sfnn/factor"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// Cells that share a box have a kind of their own, so that a reader which goes by boxes does not take the wrong one.
const piecewiseKind, dividedKind = "cells", "pieces"

// piecewise are the lattices of a partition's cells, one after the other. Each column is zero outside its cell.
type piecewise struct {
	tree   *partition.Tree
	first  []int // each cell's first column, and the end
	traits Traits
}

// NewPiecewise is the family of a partition.
func NewPiecewise(tree *partition.Tree, media *expr.Media, domain func() *sample.Geometry) Family {
	f := &piecewise{tree: tree, first: []int{0}, traits: Traits{Cells: tree}}
	for i, c := range tree.Cells {
		f.first = append(f.first, f.first[i]+lattice.Of(c).Len())
		for j := range tree.Dim {
			f.traits.Highest[j] = max(f.traits.Highest[j], 2*c.Step[j]*float64(c.Degree)/c.Width(j))
		}
	}
	f.traits.First = f.first
	f.traits.Locate = func(x []Vec) []int {
		return Locate(tree, media, func(c *partition.Node, x Vec) bool { return Holds(domain())(c, x) }, x...)
	}
	// A point meets one cell's columns, and tables that cost about as much again.
	f.traits.Work = 2 / float64(len(tree.Cells))
	return f
}

// Holds says whether a cell has some of the domain right beside a point of its side.
func Holds(g *sample.Geometry) func(*partition.Node, Vec) bool {
	return func(c *partition.Node, x Vec) bool {
		lo, hi := c.Lo, c.Hi
		const beside = 64 // finest lengths, within which the domain is looked for
		for j, finest := range g.Finest() {
			lo[j], hi[j] = max(lo[j], x[j]-beside*finest), min(hi[j], x[j]+beside*finest)
		}
		some, _ := g.Fills(lo, hi)
		return some
	}
}

// Locate gives the number of the cell that has each point.
func Locate(tree *partition.Tree, media *expr.Media, holds func(*partition.Node, Vec) bool, x ...Vec) []int {
	cells := make([]int, len(x))
	var divided []int
	var at []Vec
	var boxes []*partition.Node
	for i := range x {
		box := tree.Locate(x[i], holds)
		if cells[i] = box.Number; box.Divided() {
			divided, at, boxes = append(divided, i), append(at, x[i]), append(boxes, box)
		}
	}
	if len(at) > 0 {
		for k, medium := range media.At(at...) {
			cells[divided[k]] = boxes[k].Piece(medium).Number
		}
	}
	return cells
}

func (f *piecewise) Len() int       { return f.first[len(f.first)-1] }
func (f *piecewise) Traits() Traits { return f.traits }

func (f *piecewise) lower([]float64, []Vec, int, bool) {}

// power is that of one column that varies over the domain's width, or at the highest frequency.
func (f *piecewise) power(order [4]int) float64 {
	var rate Vec
	for j := range f.tree.Dim {
		rate[j] = f.traits.Highest[j] + 2/f.tree.Window.Width(j)
	}
	return math.Pow(monomial(rate, order), 2)
}

// Record has the tree as text for sfnn, and each cell's numbers for other readers.
func (f *piecewise) Record() Record {
	text, _ := f.tree.MarshalText() // it cannot fail
	r := Record{Kind: piecewiseKind, Tree: text, Constants: map[string][]float64{}}
	if len(f.tree.Boxes) < len(f.tree.Cells) {
		r.Kind = dividedKind
	}
	for _, c := range f.tree.Cells {
		dim, whole := f.tree.Dim, map[bool]float64{true: 1}[c.Whole]
		for name, values := range map[string][]float64{"min": c.Lo[:dim], "max": c.Hi[:dim], "step": c.Step[:dim], "degree": {float64(c.Degree)}, "whole": {whole}} {
			r.Constants[name] = append(r.Constants[name], values...)
		}
	}
	return r
}

func restorePiecewise(r Record, dim int, media *expr.Media, domain func() *sample.Geometry) (Family, error) {
	tree := &partition.Tree{}
	if err := tree.UnmarshalText(r.Tree); err != nil || tree.Dim != dim {
		return nil, cmp.Or(err, errors.New("its cells have another number of coordinates"))
	}
	return NewPiecewise(tree, media, domain), nil
}

// batchInCell is as many points as keep a cell's tables in cache.
const batchInCell = 256

func (f *piecewise) addTo(p Part, out []Values, points *kernel.Points, jets []expr.Jet, vectors []Vector) {
	jets = slices.DeleteFunc(slices.Clone(jets), func(jet expr.Jet) bool { return jet.Field != p.Field })
	var orders [4]int
	for _, jet := range jets {
		for j, n := range jet.Order {
			orders[j] = max(orders[j], n)
		}
	}
	type batch struct {
		cell   int
		points []int
	}
	var batches []batch
	open := map[int]int{} // the last batch of each cell
	if len(jets) == 0 {
		return
	}
	for i, cell := range f.traits.Locate(points.X) {
		at, known := open[cell]
		if !known || len(batches[at].points) == batchInCell {
			at, batches = len(batches), append(batches, batch{cell: cell})
			open[cell] = at
		}
		batches[at].points = append(batches[at].points, i)
	}
	var crew *factor.Crew
	if len(points.X) > 4*batchInCell {
		crew = factor.NewCrew()
	}
	crew.Each(len(batches), func(k int) {
		b := batches[k]
		x := make([]Vec, len(b.points))
		for i, at := range b.points {
			x[i] = points.X[at]
		}
		table := lattice.Of(f.tree.Cells[b.cell]).At(x, orders)
		for v, vector := range vectors {
			for _, jet := range jets {
				to := out[v][jet]
				for i, z := range table.Sum(jet.Order, p.Coefficients[vector][f.first[b.cell]:]) {
					to[b.points[i]] += z
				}
			}
		}
	})
}

// Cells is the partition that a solution was found on, or nil for one cell.
func (s *Solution) Cells() *partition.Tree {
	if len(s.Parts) == 0 {
		return nil
	}
	return s.Parts[0].Family.Traits().Cells
}

// OnCell gives a field's coefficients from those of one cell on.
func (s *Solution) OnCell(field int, v Vector, cell int) []complex128 {
	part := s.Parts[field]
	return part.Coefficients[v][part.Family.Traits().First[cell]:]
}
