package cells

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sfnn/assemble/lattice"
	"sfnn/problem"
	"sfnn/sample/partition"
)

// Leaf is one cell's conditions at its points.
type Leaf struct {
	*System
	Cell       *partition.Node
	Lattice    lattice.Lattice
	Conditions []Applied
	Sides      []Side
	scales
}

// Applied is one condition at a group of points.
type Applied struct {
	problem.Condition
	Group
	Index int
	Table *lattice.Table
	// Values has each term's coefficient and then each case's right-hand side.
	Values [][]complex128
	// Length turns a residual into an error of the leading field. Share is a point's part of the cell.
	Length, Share []float64
	weight        []float64
}

// Leaf works out a cell's conditions at the points of its groups.
func (s *System) Leaf(cell int, groups []Group) (*Leaf, error) {
	c := s.Tree.Cells[cell]
	l := &Leaf{System: s, Cell: c, Lattice: lattice.Of(c)}
	sizes := s.typical[s.lead.equation]
	for _, g := range groups {
		if g.Face >= 0 {
			for which, neighbour := range s.Faces[g.Face].Cells {
				if neighbour != c {
					continue
				}
				side, err := s.Side(g, which)
				if err != nil {
					return nil, err
				}
				l.Sides = append(l.Sides, side)
			}
			continue
		}
		table := l.Lattice.At(g.X, ordersOf(s.Problem.Conditions(g.Entry)))
		for index, condition := range s.Problem.Conditions(g.Entry) {
			values, err := s.coefficients(c, g, index)
			if err != nil {
				return nil, err
			}
			if g.Entry == problem.Interior && index == s.lead.equation {
				sizes = meanSizes(values[:len(condition.Terms)], g.Weight)
			}
			l.Conditions = append(l.Conditions, Applied{Condition: condition, Group: g, Index: index, Table: table, Values: values})
		}
	}
	if l.scales = s.scalesOf(c, sizes); s.conductance != nil && len(groups) > 0 {
		l.scales.conduct(stat.Mean(s.conductance.at(s.layer.Seen(groups[0].X...), s.last), nil), s.conducts)
	}
	for i := range l.Conditions {
		a, rate := &l.Conditions[i], l.across
		if a.Entry == problem.Interior {
			rate = l.rate
		}
		if a.Length = lengths(a.Condition, a.Values, rate, l.scales.units); l.integrates(*a) {
			level(a)
		}
		a.Share, a.weight = s.shares(c, l.scales, a.Group)
	}
	for i := range l.Sides {
		l.Sides[i].Share, l.Sides[i].weight = s.shares(c, l.scales, l.Sides[i].Group)
	}
	return l, nil
}

// Unit is the size of a field in this cell, beside the leading one.
func (l *Leaf) Unit(field int) float64 { return l.scales.units[field] }

// Thinness is how much more a mean residual harms than one that changes sign.
func (l *Leaf) Thinness() float64 { return l.thin }

// Weight is that of the equations' rows, each over its length.
func (l *Leaf) Weight() float64 { return l.inside }

// Stiffness is the size of the leading coefficient in this cell.
func (l *Leaf) Stiffness() float64 { return l.stiffness }

// Probe is the last right-hand side of an equation: a smooth forcing with no symmetry, as strong as the operator is on
// the scale of the domain. The response to it settles under refinement, unless the problem is singular or the cells
// cannot yet follow some field that costs next to nothing.
func (l *Leaf) Probe(a Applied) []complex128 {
	forcing := make([]complex128, len(a.X))
	if a.Entry != problem.Interior || l.Cell.Layer {
		return forcing
	}
	whole := partition.Cell{Box: l.Tree.Window}
	rate := l.rates(whole)
	for i, length := range lengths(a.Condition, a.Values, rate, l.System.units(rate)) {
		angle := float64(a.Index)
		for j, turns := range [4]float64{math.Sqrt2, math.Phi, math.E, math.SqrtPi} {
			angle += turns * rate[j] * (a.X[i][j] - whole.Lo[j])
		}
		forcing[i] = complex(length*(1+math.Cos(angle)), 0)
	}
	return forcing
}

// Faster is how much less an error is than a condition's length makes it. What the columns leave of an equation varies at
// their own highest degree, and not over the cell's width. Its root is taken for that, which leaves a margin.
func (l *Leaf) Faster(a Applied) float64 {
	if a.Entry != problem.Interior {
		return 1
	}
	fast := l.rate
	for j := range l.Tree.Dim {
		fast[j] += (math.Sqrt(float64(l.Cell.Degree)) - 1) * 2 / l.Cell.Width(j)
	}
	return floats.Sum(lengths(a.Condition, a.Values, fast, l.scales.units)) / floats.Sum(a.Length)
}
