package problem

import (
	"fmt"
	"slices"

	"sfnn/problem/expr"
)

// RadialAxis is the coordinate that is the radius of an axisymmetric problem: the first of space.
func (p *Problem) RadialAxis() int {
	return slices.IndexFunc(p.Coordinates, func(name string) bool { return name != "t" })
}

// axisymmetric reads the key, once the coordinates are known.
func (l *loader) axisymmetric(n *node) {
	if l.Axisymmetric = l.truth(n); !l.Axisymmetric {
		return
	}
	space := slices.DeleteFunc(slices.Clone(l.Coordinates), func(name string) bool { return name == "t" })
	switch {
	case len(space) == 0 || len(space) > 2:
		n.fail("this is for a radius and a length along the axis, as in [r, z], with or without t; here space has %d coordinates", len(space))
	case len(space) == 2 && slices.Contains(radii, space[1]) && !slices.Contains(radii, space[0]):
		n.fail("the radius is the first coordinate; write [%s, %s]", space[1], space[0])
	case len(space) == 2 && slices.Contains(angles, space[1]):
		n.fail("the second coordinate is a length along the axis, and nothing depends on an angle; for polar coordinates leave this out, and write the operator out")
	}
	l.scope.Axisymmetric()
}

// roundAxis multiplies an equation by the power of the radius that keeps its coefficients finite. What is
// left of it on the axis holds for any solution that is smooth there, and is the axis's condition.
func (l *loader) roundAxis(n *node, text string, residual *expr.Expr) *expr.Expr {
	cleared, limit := expr.ClearPole(residual, l.RadialAxis())
	if limit != nil {
		if c := l.linearize("the limit of "+text, n.place, limit); len(c.Terms) > 0 {
			l.onAxis = append(l.onAxis, c)
		}
	}
	return cleared
}

// closeAxis adds the axis's entry, and refuses what would be solved as if in the plane.
func (l *loader) closeAxis(n *node) {
	if !l.Axisymmetric {
		return
	}
	const planar = "%s would use the fundamental solution of the plane, which is wrong with `axisymmetric`; %s"
	for _, equation := range l.Equations {
		if len(equation.Deltas) > 0 {
			panic(equation.Place.Errorf(planar, "delta(...)", "write the source as a narrow Gaussian, or pose the problem in three coordinates"))
		}
	}
	for i, entry := range l.Boundary {
		if shift, _ := l.Period(i); shift[l.RadialAxis()] != 0 {
			panic(entry.Place.Errorf("with `axisymmetric` %s is a radius, and cannot be periodic", l.Coordinates[l.RadialAxis()]))
		}
	}
	if slices.ContainsFunc(l.Basis, func(b Basis) bool { return b.Spectrum == SpectrumSources }) {
		l.root.get("basis").fail(planar, "`spectrum: sources`", "use another spectrum, or leave `basis` out")
	}
	l.Boundary = append(l.Boundary, Entry{Place: n.place, Label: "the axis", Axis: true, Set: l.onAxis})
}

// flatEquation warns of second derivatives along the radius that have no first one beside them.
func (p *Problem) flatEquation() string {
	var has [3]bool
	axis := p.RadialAxis()
	for _, c := range p.Equations {
		for _, t := range c.Terms {
			has[min(t.Order[axis], 2)] = true
		}
	}
	if has[1] || !has[2] {
		return ""
	}
	return fmt.Sprintf("`axisymmetric` makes laplacian and div cylindrical, but d%s(d%[1]s(u)) stays as it is typed, and no equation has the term d%[1]s(u)/%[1]s", p.Coordinates[axis])
}

// IsRadius says whether a coordinate is named as a radius is.
func (p *Problem) IsRadius(axis int) bool { return slices.Contains(radii, p.Coordinates[axis]) }
