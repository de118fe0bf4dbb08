package assemble

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/assemble/kernel"
	"sfnn/assemble/panel"
	"sfnn/problem"
	"sfnn/sample"
)

// integrated makes the rows of panels: the boundary condition times each column's density, integrated over the boundary.
// Such a row passes over what edges and facets leave in a residual, and the error away from the boundary is the square of that on it.
type integrated struct {
	*panel.Space
	problem *problem.Problem
	family  *panels
	free    *Solution
	// A column whose density touches a wall with a given value has its row there alone, since Maue's formula
	// needs a test function that vanishes where the flux is not known.
	valued []bool
	scale  []float64 // of each column's row
}

// NewPanelSystem sets up the least-squares problem of a space of panels, or of one of its parities. It is square.
func NewPanelSystem(p *problem.Problem, g *sample.Geometry, space *panel.Space) (*Basis, *System) {
	rows := &integrated{
		Space: space, problem: p, family: newPanels(space.Layer, space.Elements, space.Columns, !p.Complex, space.Size),
		free: &Solution{Problem: p, Parts: freeField(p, g)}, valued: make([]bool, space.Columns), scale: make([]float64, space.Columns),
	}
	for _, e := range space.Elements {
		for _, column := range e.Column {
			rows.valued[column] = rows.valued[column] || !space.Flux(e.Entry)
		}
	}
	rows.scaleRows()
	b := &Basis{members: []Member{{0, rows.family}}, columns: space.Unknowns, leading: space.Unknowns, free: rows.free.Parts}
	if space.Signs != nil {
		b.unknowns = space.Columns
	}
	return b, &System{problem: p, basis: b, integrated: rows, units: []float64{1}, mass: float64(space.Unknowns)}
}

// scaleRows divides a row by about its diagonal entry. Rows that are summed keep their proportions, so that the sums stay symmetric.
func (r *integrated) scaleRows() {
	if r.Coarse != nil {
		for column, valued := range r.valued {
			if r.scale[column] = math.Sqrt(float64(r.Columns)) / r.Size; valued {
				r.scale[column] *= r.scale[column]
			}
		}
		return
	}
	monomials := kernel.Monomials(r.Degree)
	for _, e := range r.Elements {
		for m, column := range e.Column {
			size := e.Length()
			if r.valued[column] {
				size = e.Area()
			}
			// A monomial is so much smaller than Bernstein's polynomial.
			for _, n := range monomials[m] {
				size *= math.Gamma(float64(n + 1))
			}
			r.scale[column] += size / math.Gamma(float64(r.Degree+1))
		}
	}
	for column, size := range r.scale {
		r.scale[column] = 1 / size
	}
}

// shares are the unknowns that a column is made of, and the rows that its own goes into.
func (r *integrated) shares(column int32) []kernel.Share {
	if r.Coarse != nil {
		return r.Coarse[column]
	}
	if r.Signs != nil {
		return r.Signs[column]
	}
	return []kernel.Share{{Unknown: column, Weight: 1}}
}

// fill makes the rows from up to to.
func (r *integrated) fill(ctx context.Context, chunk Chunk, from, to int64) error {
	job := kernel.Integrals{Panels: r.family.packed(), Rows: make([][]kernel.Share, r.Columns), Columns: make([][]kernel.Share, r.Columns)}
	for column := range job.Columns {
		job.Columns[column] = r.shares(int32(column))
		for _, s := range job.Columns[column] {
			if row := int64(s.Unknown); row >= from && row < to {
				job.Rows[column] = append(job.Rows[column], kernel.Share{Unknown: int32(row - from), Weight: s.Weight * r.scale[column]})
			}
		}
	}
	var elements []*panel.Element
	inSector := 0
	for i := range r.Elements {
		e := &r.Elements[i]
		tested := slices.Clone(e.Column)
		for m, column := range tested {
			if r.valued[column] == r.Flux(e.Entry) || len(job.Rows[column]) == 0 {
				tested[m] = kernel.Untested
			}
		}
		if slices.Max(tested) != kernel.Untested {
			elements, job.Tested = append(elements, e), append(job.Tested, tested)
			if i < r.Tested() {
				inSector++
			}
		}
	}
	job.Test = func(i int) (kernel.Test, error) { return r.test(elements[i]) }
	if err := r.addLoads(ctx, chunk, job, elements, int(to-from)); err != nil {
		return err
	}
	job.Tested = job.Tested[:inSector] // the images' integrals are the same; only their data differ
	return chunk.Integrate(ctx, job)
}

func pointsOf(e *panel.Element, rule []kernel.Node) (points []panel.Point, x, normal []Vec) {
	for _, node := range rule {
		p := e.At(node.U, node.V)
		points, x, normal = append(points, p), append(x, panel.Vec(p.X)), append(normal, panel.Vec(p.Normal))
	}
	return points, x, normal
}

func (r *integrated) condition(entry int, x, normal []Vec) (a []complex128, g [][]complex128, err error) {
	a, g, fault := r.Condition(entry, x, normal)
	if c := r.problem.Boundary[entry].Set[0]; fault >= 0 {
		err = c.Place.Errorf("`%s` is not finite at %s, or does not there give the field or its normal derivative", c.Text, r.problem.FormatPoint(x[fault]))
	}
	return a, g, err
}

// test lays an element's rules out for the kernel.
func (r *integrated) test(e *panel.Element) (kernel.Test, error) {
	t, rules := kernel.Test{Panel: e.Panel(), Weak: r.Flux(e.Entry)}, append(r.FarRules(e), r.Rule(e))
	nodes := slices.Concat(rules...)
	points, x, normal := pointsOf(e, nodes)
	a, _, err := r.condition(e.Entry, x, normal)
	if err != nil {
		return t, err
	}
	if slices.ContainsFunc(a, func(z complex128) bool { return cmplx.Abs(z-a[0]) > 1e-12*cmplx.Abs(z) }) {
		rules = rules[len(rules)-1:] // the others make no allowance for a coefficient that varies
		skipped := len(nodes) - len(rules[0])
		points, a = points[skipped:], a[skipped:]
	}
	for _, rule := range rules {
		for _, node := range rule {
			p := points[len(t.Points)]
			t.Points = append(t.Points, kernel.Probe{X: p.X, Normal: p.Normal, Curl: [2]r3.Vec{p.Dv, r3.Scale(-1, p.Du)}, A: a[len(t.Points)]})
			t.Values = panel.Values(t.Values, r.Degree, node.U, node.V, node.Weight*p.Area, node.Weight)
		}
		t.Ends = append(t.Ends, len(t.Points))
	}
	return t, nil
}

// solution takes each Vector's unknowns.
func (r *integrated) solution(unknowns [][]complex128) *Solution {
	part := zeroPart(Member{0, r.family}, len(unknowns))
	for v, c := range unknowns {
		for column := range part.Coefficients[v] {
			for _, s := range r.shares(int32(column)) {
				part.Coefficients[v][column] += complex(s.Weight, 0) * c[s.Unknown]
			}
		}
	}
	return &Solution{Problem: r.problem, Parts: append([]Part{part}, r.free.Parts...), Units: []float64{1}, Misfit: make([]float64, len(r.problem.AllCases()))}
}
