package collocate

import (
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
)

// Matcher gives each boundary point the first entry that matches it.
type Matcher struct {
	problem  *problem.Problem
	geometry *sample.Geometry
	where    []*expr.Program
}

// NewMatcher refuses an entry that names no part of the domain.
func NewMatcher(p *problem.Problem, g *sample.Geometry) (*Matcher, error) {
	m := &Matcher{p, g, make([]*expr.Program, len(p.Boundary))}
	for i, entry := range p.Boundary {
		for _, part := range entry.At {
			if err := g.Has(part); err != nil {
				return nil, entry.Place.Errorf("%v", err)
			}
		}
		if entry.Point != nil && !g.Contains(*entry.Point) {
			return nil, entry.Place.Errorf("the pinned point %s is outside the domain", p.FormatPoint(*entry.Point))
		}
		if entry.Where != nil {
			m.where[i] = expr.Compile(entry.Where)
		}
	}
	return m, checkQuantities(p, g)
}

// checkQuantities refuses an integral over what is no part of the boundary, which would pass for zero.
func checkQuantities(p *problem.Problem, g *sample.Geometry) error {
	for _, q := range p.Quantities {
		for i, part := range q.Over {
			if err := g.Has(part); err != nil {
				return q.Place.Errorf("%v", err)
			}
			if !slices.ContainsFunc(g.Surfaces(), func(s sample.Surface) bool { return problem.Includes(q.Over[i:i+1], s.Part) }) {
				return q.Place.Errorf("no part of %s is on the boundary, so there is nothing to integrate over", Name(part))
			}
		}
	}
	return nil
}

// Covers says whether an entry names a surface.
func Covers(entry problem.Entry, s sample.Surface) bool {
	return entry.Point == nil && !entry.Axis && problem.Includes(entry.At, s.Part)
}

// Split shares some points of a surface out among the entries. It leaves out the second of two periodic faces.
func (m *Matcher) Split(s sample.Surface, points []sample.Point) ([]Batch, error) {
	axis, walls, err := m.partAxis(s, points)
	if err != nil {
		return nil, err
	}
	batches, err := m.share(s, walls, func(entry problem.Entry) bool { return Covers(entry, s) })
	if err != nil {
		return nil, err
	}
	more, err := m.share(s, axis, func(entry problem.Entry) bool { return entry.Axis || namesFace(entry, s) })
	return append(batches, more...), err
}

func (m *Matcher) share(s sample.Surface, points []sample.Point, takes func(problem.Entry) bool) ([]Batch, error) {
	var batches []Batch
	for i, entry := range m.problem.Boundary {
		if len(points) == 0 || !takes(entry) {
			continue
		}
		b, rest, err := m.claim(i, points)
		if err != nil {
			return nil, err
		}
		points, b.Part = rest, s.Part
		if shift, periodic := m.problem.Period(i); periodic {
			second := s.Part != entry.At[0]
			if err := m.checkPartners(entry, b.X, shift, second); err != nil {
				return nil, err
			}
			if second {
				continue // the first face's rows hold for both
			}
		}
		if len(b.X) > 0 {
			batches = append(batches, b)
		}
	}
	if len(points) > 0 {
		return nil, m.problem.At("boundary").Errorf(
			"no entry covers the boundary %s, which is left open at %s; give it a condition, or `set: []` to leave it free on purpose",
			Name(s.Part), m.problem.FormatPoint(points[0].X))
	}
	return batches, nil
}

// claim takes the points where an entry's `where` holds.
func (m *Matcher) claim(entry int, points []sample.Point) (b Batch, rest []sample.Point, err error) {
	var holds []complex128
	if m.where[entry] != nil {
		var in expr.Input
		for _, point := range points {
			in.X, in.Normal = append(in.X, point.X), append(in.Normal, point.Normal)
		}
		holds = m.where[entry].Eval(in)[0]
	}
	if b.Entry = entry; holds == nil {
		b.X, b.Normal, b.Weight = slices.Grow(b.X, len(points)), slices.Grow(b.Normal, len(points)), slices.Grow(b.Weight, len(points))
	}
	for i, point := range points {
		switch {
		case holds != nil && cmplx.IsNaN(holds[i]):
			return b, nil, m.problem.Boundary[entry].Place.Errorf("`where` is NaN at %s", m.problem.FormatPoint(point.X))
		case holds != nil && holds[i] == 0:
			rest = append(rest, point)
		default:
			b.X, b.Normal, b.Weight = append(b.X, point.X), append(b.Normal, point.Normal), append(b.Weight, point.Weight)
		}
	}
	return b, rest, nil
}

func (m *Matcher) checkPartners(entry problem.Entry, x []problem.Vec, shift problem.Vec, backwards bool) error {
	if backwards {
		for axis := range shift {
			shift[axis] = -shift[axis]
		}
	}
	for i, partner := range problem.Shifted(x, shift) {
		if !m.geometry.Contains(partner) {
			return entry.Place.Errorf("the periodic faces differ: %s is on one, but its partner %s is outside the domain",
				m.problem.FormatPoint(x[i]), m.problem.FormatPoint(partner))
		}
	}
	return nil
}

// Name is a part as it is typed after `at`.
func Name(part problem.Part) string {
	if part.Face == "" {
		return part.Shape
	}
	return part.Shape + "." + part.Face
}

// MayHold lists the entries that may hold on a surface, in order.
func MayHold(p *problem.Problem, s sample.Surface) (entries []int) {
	for i, entry := range p.Boundary {
		if Covers(entry, s) {
			if entries = append(entries, i); entry.Where == nil {
				break
			}
		}
	}
	return entries
}
