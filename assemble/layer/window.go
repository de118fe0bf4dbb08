package layer

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble/mfs"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/partition"
)

// rimPoints on a surface, or along a side, show what holds there.
const rimPoints = 256

// Of finds the open sides of a problem's window. It gives nil if there is no window, and an error if no layer can continue it.
func Of(p *problem.Problem, g *sample.Geometry) (*Layer, error) {
	if !p.Open() {
		return nil, nil
	}
	l := &Layer{problem: p, geometry: g, leaving: map[string]bool{}}
	l.domain = problem.Domain{Add: slices.Clone(p.Domain.Add), Keep: slices.Clone(p.Domain.Keep), Remove: p.Domain.Remove}
	l.Window.Lo, l.Window.Hi = g.Bounds()
	if len(p.Fields) > 1 || len(p.Equations) > 1 || len(p.Coordinates) > 3 || p.Equations[0].Order() != 2 {
		return nil, l.place().Errorf("outgoing needs one field in up to three coordinates, with one equation of second order; %s", mfs.Robin)
	}
	if err := l.findSides(); err != nil {
		return nil, err
	}
	for j, finest := range g.Finest() {
		// A little within, so that a region that ends on a side runs on however its test is typed.
		if l.inner.Lo[j], l.inner.Hi[j] = math.Inf(-1), math.Inf(1); l.Open[j][0] {
			l.inner.Lo[j] = l.Window.Lo[j] + finest
		}
		if l.Open[j][1] {
			l.inner.Hi[j] = l.Window.Hi[j] - finest
		}
	}
	return l, l.readMedium()
}

func (l *Layer) place() problem.Place {
	return l.problem.Boundary[slices.IndexFunc(l.problem.Boundary, func(e problem.Entry) bool { return e.Outgoing })].Place
}

// findSides opens those on which a flat face is outgoing. A curved window is replaced by the box round it.
func (l *Layer) findSides() error {
	p, g := l.problem, l.geometry
	matcher, err := collocate.NewMatcher(p, g)
	if err != nil {
		return err
	}
	outgoing := func(b collocate.Batch) bool { return p.Boundary[b.Entry].Outgoing }
	walled := map[string]bool{}
	l.enclosed = true
	var curved []string
	for _, s := range g.Surfaces() {
		batches, err := matcher.Split(s, slices.Collect(g.Validation(s, rimPoints, 1)))
		if err != nil {
			return err
		}
		at := slices.IndexFunc(batches, outgoing)
		if at < 0 {
			walled[s.Shape], l.enclosed = true, l.enclosed && s.Hole
			continue
		}
		b, name := batches[at], collocate.Name(s.Part)
		switch place, shape := p.Boundary[b.Entry].Place, p.Domain.Shape(s.Shape); {
		case s.Hole:
			return place.Errorf("outgoing holds on %s, which is an obstacle and not a window; give %s a condition in an earlier entry", name, name)
		case slices.ContainsFunc(batches, func(b collocate.Batch) bool { return !outgoing(b) }):
			return place.Errorf("outgoing holds on only a part of %s; make the opening a face of a shape of its own, such as a box for a duct", name)
		case l.openSide(shape, b):
		case shape.Kind == problem.Box:
			return place.Errorf("outgoing holds on %s, which is not on the box round the domain; lengthen that shape until it is", name)
		default:
			curved = append(curved, s.Shape)
		}
	}
	for _, name := range curved {
		if walled[name] {
			return l.place().Errorf("outgoing holds on a curved or slanted face of %s, and another condition on the rest of it; make the window a box", name)
		}
		l.squareOff(name)
	}
	if shape, at, found := g.Protruding(); found && l.enclosed {
		return shape.Place.Errorf("with outgoing every obstacle must lie inside the window, and %q does not at %s; enlarge the window", shape.Name, p.FormatPoint(at))
	}
	return nil
}

// openSide opens the side of the window in which the points of a shape's face lie, if they do.
func (l *Layer) openSide(shape problem.Shape, b collocate.Batch) bool {
	for j, finest := range l.geometry.Finest() {
		for side, plane := range [2]float64{l.Window.Lo[j], l.Window.Hi[j]} {
			off := func(x problem.Vec) bool { return math.Abs(x[j]-plane) > finest }
			if j < len(l.problem.Coordinates) && endsOf(&shape, j) != nil && !slices.ContainsFunc(b.X, off) {
				l.Open[j][side], l.leaving[sideName(shape.Name, j, side)] = true, true
				return true
			}
		}
	}
	return false
}

// squareOff makes a shape the window's box, and opens each side that no wall or axis lies in.
func (l *Layer) squareOff(name string) {
	g := l.geometry
	for _, shapes := range [][]problem.Shape{l.domain.Add, l.domain.Keep} {
		if at := slices.IndexFunc(shapes, func(s problem.Shape) bool { return s.Name == name }); at >= 0 {
			shapes[at] = problem.Shape{Name: name, Place: shapes[at].Place, Kind: problem.Box, Min: l.Window.Lo, Max: l.Window.Hi}
		}
	}
	for j := range l.problem.Coordinates {
		for side, plane := range [2]float64{l.Window.Lo[j], l.Window.Hi[j]} {
			if !slices.ContainsFunc(g.Surfaces(), func(s sample.Surface) bool {
				for q := range g.Validation(s, rimPoints, 1) {
					if math.Abs(q.X[j]-plane) > g.Finest()[j] {
						return false
					}
				}
				return true
			}) {
				l.Open[j][side] = true
			}
			l.leaving[sideName(name, j, side)] = l.Open[j][side]
		}
	}
}

// rim is a thin slab just within an open side.
func (l *Layer) rim(axis, side int) partition.Box {
	b := l.Window
	if thickness := 4 * l.geometry.Finest()[axis]; side == 0 {
		b.Hi[axis] = b.Lo[axis] + thickness
	} else {
		b.Lo[axis] = b.Hi[axis] - thickness
	}
	return b
}

// eachSide visits the open ones, with points of the domain on each.
func (l *Layer) eachSide(visit func(axis, side int, x []problem.Vec) error) error {
	square, err := l.Domain(l.Window)
	for j, open := range l.Open {
		for side := 0; side < 2 && err == nil; side++ {
			if !open[side] {
				continue
			}
			var x []problem.Vec
			b, lines := l.rim(j, side), int(math.Pow(rimPoints, 1/max(1, float64(len(l.problem.Coordinates)-1))))
			for _, q := range square.GaussAcross(square, b.Halves(j, b.Middle(j))[1].Lo, b.Halves(j, b.Middle(j))[0].Hi, j, lines) {
				x = append(x, q.X)
			}
			err = visit(j, side, x)
		}
	}
	return err
}

// readMedium finds the least wavenumber, and refuses an equation whose waves a layer might not tell from those that come in.
func (l *Layer) readMedium() error {
	p := l.problem
	err := l.eachSide(func(axis, side int, x []problem.Vec) error {
		if !p.Axisymmetric && p.IsRadius(axis) {
			return l.place().Errorf("outgoing takes %s for a straight line; for a radius write `axisymmetric: true`", p.Coordinates[axis])
		}
		c, programs := p.Continued(axis), map[expr.Medium]*expr.Program{}
		for _, at := range x {
			var medium expr.Medium
			if p.Media != nil {
				medium = p.Media.At(at)[0]
			}
			if programs[medium] == nil {
				var outputs []*expr.Expr
				for _, term := range c.Terms {
					outputs = append(outputs, p.Media.In(medium, term.Coefficient))
				}
				programs[medium] = expr.Compile(outputs...)
			}
			k, plain := 0.0, len(programs[medium].Jets()) == 0
			if plain {
				k, plain = l.wavenumberOf(c, programs[medium].Eval(expr.Input{X: []problem.Vec{at}}), axis, at)
			}
			if !plain {
				return l.place().Errorf("outgoing needs a linear equation of the form div(a*grad(u)) + b*u = f on the window, and at %s it has another; %s", p.FormatPoint(at), mfs.Robin)
			}
			if k > 0 && (l.wavenumber == 0 || k < l.wavenumber) {
				l.wavenumber = k
			}
		}
		return nil
	})
	if err != nil || l.Waves() {
		return err
	}
	if len(p.Coordinates) == 1 || l.Guides() || l.onlyDucts() {
		return l.place().Errorf("outgoing has no meaning for Laplace's equation on a line or in a duct, where the field does not fall off; give a value or a slope at each end")
	}
	if slices.ContainsFunc(p.Boundary, func(e problem.Entry) bool { return e.Point != nil }) {
		return l.place().Errorf("round a medium, outgoing fixes the constant far away; leave the pinned point out")
	}
	return nil
}

// onlyDucts says whether no shape is open along every axis, so that there is no room for a field to spread in.
func (l *Layer) onlyDucts() bool {
	return len(l.domain.Keep) == 0 && !slices.ContainsFunc(l.domain.Add, func(s problem.Shape) bool {
		for j := range l.problem.Coordinates {
			if !l.leaving[sideName(s.Name, j, 0)] && !l.leaving[sideName(s.Name, j, 1)] {
				return false
			}
		}
		return true
	})
}

// wavenumberOf is that across a side, for an equation with these coefficients. It must be elliptic, with no mixed derivative and no drift across the side.
func (l *Layer) wavenumberOf(c problem.Condition, values [][]complex128, axis int, at problem.Vec) (k float64, plain bool) {
	const rounding = 1e-12
	leading := termOf(c, axis, 2)
	if leading < 0 {
		return 0, false
	}
	drift := 0.0
	if l.problem.Axisymmetric && axis == l.problem.RadialAxis() {
		drift = 1 / at[axis]
	}
	var slope complex128
	diagonal := 0
	for t, term := range c.Terms {
		switch ratio := values[t][0] / values[leading][0]; {
		case term.Order == [4]int{}:
			k = math.Sqrt(cmplx.Abs(ratio))
		case slices.Max(term.Order[:]) == 2:
			if real(ratio) > 0 {
				diagonal++
			}
		case t == termOf(c, axis, 1):
			slope = ratio
		case term.Order[axis] > 0 && cmplx.Abs(ratio) > rounding:
			return 0, false
		}
	}
	return k, diagonal == len(l.problem.Coordinates) && cmplx.Abs(slope-complex(drift, 0))*l.Width() < rounding*max(1, k*l.Width())
}
