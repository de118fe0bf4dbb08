package kernel

// #include "panels_job.h"
import "C"

import (
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r3"
)

// Share is the weight with which a column of panels goes into one of a matrix, or a test function into a row.
type Share struct {
	Unknown int32
	Weight  float64
}

// Test is a triangle that rows are integrated over.
type Test struct {
	Panel
	Weak bool // the condition has ∂φ/∂n
	// Ends divide the points into rules: Gauss's from LeastOrder up, and last the one for panels that are near.
	Ends   []int
	Points []Probe
	Values []float64 // each test function's weighted value and two derivatives, as [point][function][3]
}

// Integrals are a run of rows of panels. The test functions are numbered as the panels' columns are.
type Integrals struct {
	*Panels
	// Rows has the shares of each test function, and Columns those of each column.
	Rows, Columns [][]Share
	// Tested has the function that each monomial of each test triangle is a part of, and Test makes that triangle.
	Tested [][]int32
	Test   func(i int) (Test, error)
}

// Untested marks a monomial that goes into no row.
const Untested = -1

// RowsOf are those that monomial m of test triangle i goes into.
func (job Integrals) RowsOf(i, m int) []Share {
	if function := job.Tested[i][m]; function != Untested {
		return job.Rows[function]
	}
	return nil
}

// Width is one more than the last column of the matrix that it adds to.
func (job Integrals) Width() (width int) {
	for _, shares := range job.Columns {
		for _, s := range shares {
			width = max(width, int(s.Unknown)+1)
		}
	}
	return width
}

// header describes a test whose points come after so many others.
func (p *Panels) header(t Test, before int) C.panel_test {
	centre, radius := t.ball()
	_, side := t.longestSide()
	_ = t.Values[3*t.Ends[len(t.Ends)-1]*p.Shapes()-1]
	h := C.panel_test{
		centre: triple(centre), radius: C.double(radius), half_length: C.double(r3.Norm(side) / 2),
		weak: C.index_t(flag(t.Weak)), least: C.index_t(p.LeastOrder(t.Panel)), rules: C.index_t(len(t.Ends)),
	}
	for r, end := range slices.Concat([]int{0}, t.Ends) {
		h.first[r] = C.index_t(before + end)
	}
	return h
}

// Only leaves out the tiles that have no wanted column. It is nil if that is all of them.
func (p *Panels) Only(wanted func(column int32) bool) *Panels {
	some, each := &Panels{Layer: p.Layer, job: p.job, rules: p.rules}, p.Shapes()*panelTile
	for t, tile := range p.tiles {
		if columns := p.column[t*each:][:each]; slices.ContainsFunc(columns, func(column int32) bool { return column != padding && wanted(column) }) {
			some.tiles, some.column = append(some.tiles, tile), append(some.column, columns...)
		}
	}
	if some.job.tiles = C.index_t(len(some.tiles)); len(some.tiles) == 0 {
		return nil
	}
	return some
}

// Triangles is the number of lanes in all tiles.
func (p *Panels) Triangles() int { return len(p.tiles) * panelTile }

// Each visits the monomials of the triangles, which it numbers as lanes.
func (p *Panels) Each(visit func(triangle, monomial int, column int32)) {
	for at, column := range p.column {
		if column != padding {
			visit(at/panelTile/p.Shapes()*panelTile+at%panelTile, at/panelTile%p.Shapes(), column)
		}
	}
}

// Image is what the kernel reads for some tests, to be copied to a device: the job, the tiles, Gauss's rules, and the tests' headers, points and values.
func (p *Panels) Image(tests []Test) [][]byte {
	job := p.job
	job.on_surface = 1
	var headers []C.panel_test
	var targets []C.panel_target
	var values []float64
	for _, t := range tests {
		headers = append(headers, p.header(t, len(targets)))
		targets, values = append(targets, p.targets(t.Points)...), append(values, t.Values...)
	}
	return [][]byte{bytesOf([]C.panel_job{job}), bytesOf(p.tiles), bytesOf(p.rules), bytesOf(headers), bytesOf(targets), bytesOf(values)}
}

func bytesOf[T any](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), len(s)*int(unsafe.Sizeof(s[0])))
}
