// Package layer closes an `outgoing` window round any medium with a perfectly matched layer of cells.
//
// Beyond an open side the medium stays what it is on that side, there are no sources, and walls run on. The distance from
// the side is turned into the complex plane. That continues the solution analytically and so reflects nothing, while
// waves that leave and those that merely fade both die away. Where there are no waves nothing is turned, and the layer is only far-reaching.
package layer

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// Layer is what lies beyond the open sides of a window. A nil one stands for a problem that has none.
type Layer struct {
	// Window is the bounding box of the domain, and Open marks its low and high sides along each axis.
	Window partition.Box
	Open   [4][2]bool

	problem    *problem.Problem
	geometry   *sample.Geometry
	domain     problem.Domain // with curved windows squared off
	leaving    map[string]bool
	enclosed   bool          // there is no wall but an obstacle's
	inner      partition.Box // at which the medium is read
	wavenumber float64       // the least on the open sides that is not zero, or else zero
}

// turn is the angle of the stretch. It damps waves that leave as fast as it leaves those that fade to do so.
const turn = math.Pi / 4

// Waves says whether the equation has a length of its own on the open sides, over which its solutions die away in the layer.
func (l *Layer) Waves() bool { return l.wavenumber > 0 }

// Guides says whether the layer is that of a duct or a grating: closed at both ends of some axis.
func (l *Layer) Guides() bool { return slices.Contains(l.Open[:len(l.problem.Coordinates)], [2]bool{}) }

// Stretch is the factor on lengths across the layer.
func (l *Layer) Stretch() complex128 {
	if l.Waves() && l.problem.Complex {
		return cmplx.Rect(1, turn)
	}
	return 1
}

// Width is the window's largest.
func (l *Layer) Width() (width float64) {
	for j := range l.Open {
		width = max(width, l.Window.Width(j))
	}
	return width
}

// Reach is the depth from which a wave of that wavenumber comes back smaller by so many digits. One that runs straight out
// loses √2·k·depth nepers. One that grazes the window's whole width W, and is scattered back as far, loses only k·depth²/W.
func (l *Layer) Reach(k, digits float64) float64 {
	nepers := digits * math.Ln10
	return max(nepers/(math.Sqrt2*k), math.Sqrt(nepers*l.Width()/k))
}

// Left is the most that reaches the window of an error at each of some points. That is what grazes it, and not what runs straight back.
func (l *Layer) Left(x []problem.Vec) []float64 {
	left := make([]float64, len(x))
	for i := range x {
		depth := cmplx.Rect(l.Window.Gap(x[i], problem.Vec{1, 1, 1, 1}), turn)
		left[i] = math.Exp(-l.wavenumber * imag(cmplx.Sqrt(depth*depth+complex(l.Width()*l.Width(), 0))))
	}
	return left
}

// Ratio is that of the depths at which a ring of cells ends and begins. A field that falls as a power then gains half a digit with each degree.
const Ratio = 4

const (
	// deepInWaves, in radians, takes in the modes of a duct that are further than a ten-thousandth from their cut-off.
	deepInWaves = 1000
	// deepest, in widths of the window, leaves places in the window known to ten digits.
	deepest = 1e5
)

// Depths are those of the first ring, whose cells are like the window's, and of the whole layer.
func (l *Layer) Depths(digits float64) (first, whole float64) {
	first, least := l.Width()/2, l.Width()*math.Pow(10, (digits+1)/l.fall())
	if l.Waves() {
		first, least = min(first, l.Reach(l.wavenumber, digits)), deepInWaves/l.wavenumber
	}
	for whole = Ratio * first; whole < min(least, deepest*l.Width()); {
		whole *= Ratio
	}
	return first, whole
}

// fall is the number of dimensions that a field spreads in.
func (l *Layer) fall() float64 {
	if l.problem.Axisymmetric {
		return 3
	}
	return float64(len(l.problem.Coordinates))
}

// Truncation is the share of a field with no waves that the far wall sends back. Its condition is exact for a monopole, and a dipole returns so.
func (l *Layer) Truncation(whole partition.Box) (share float64) {
	for j, open := range l.Open {
		for side, depth := range [2]float64{l.Window.Lo[j] - whole.Lo[j], whole.Hi[j] - l.Window.Hi[j]} {
			if open[side] {
				share = max(share, math.Pow(l.Width()/depth, l.fall()))
			}
		}
	}
	return share
}

// Around is the window with so much more on its open sides.
func (l *Layer) Around(depth float64) partition.Box {
	b := l.Window
	for j, open := range l.Open {
		if open[0] {
			b.Lo[j] -= depth
		}
		if open[1] {
			b.Hi[j] += depth
		}
	}
	return b
}

// Across marks the axes along which a box lies beyond the window.
func (l *Layer) Across(b partition.Box) (axes [4]bool) {
	for j := 0; l != nil && j < len(axes); j++ {
		axes[j] = l.Open[j][0] && b.Hi[j] <= l.Window.Lo[j] || l.Open[j][1] && b.Lo[j] >= l.Window.Hi[j]
	}
	return axes
}

// Seen gives the points of the window that have the medium of some others.
func (l *Layer) Seen(x ...problem.Vec) []problem.Vec {
	if l == nil {
		return x
	}
	x = slices.Clone(x)
	for i := range x {
		for j := range x[i] {
			x[i][j] = min(max(x[i][j], l.inner.Lo[j]), l.inner.Hi[j])
		}
	}
	return x
}

// SeenBox is Seen for a box, which comes out flat across the layer.
func (l *Layer) SeenBox(b partition.Box) partition.Box {
	corners := l.Seen(b.Lo, b.Hi)
	return partition.Box{Lo: corners[0], Hi: corners[1]}
}

// Turn makes the values of a condition, read at the Seen points of x, those of a cell that lies across some axes.
// They are each term's coefficient, and then the right-hand sides.
func (l *Layer) Turn(c problem.Condition, equation bool, across [4]bool, x []problem.Vec, values [][]complex128) {
	if across == [4]bool{} {
		return
	}
	read, s := slices.Clone(values), l.Stretch()
	for t := range values {
		values[t] = make([]complex128, len(x))
	}
	for t, term := range c.Terms {
		factor, axis := complex(1, 0), slices.Index(term.Order[:], 1)
		for j, n := range term.Order {
			for ; across[j] && n > 0; n-- {
				factor /= s
			}
		}
		if !equation || axis < 0 || !across[axis] {
			for i, z := range read[t] {
				values[t][i] = factor * z
			}
			continue
		}
		// A first derivative across the layer comes from the medium's slope, which ends with the window, or from the radius.
		if l.problem.Axisymmetric && axis == l.problem.RadialAxis() {
			rim := l.Window.Hi[axis]
			for i, z := range read[termOf(c, axis, 2)] {
				values[t][i] = factor * z / (complex(rim, 0) + s*complex(x[i][axis]-rim, 0))
			}
		}
	}
}

// termOf is the index of a condition's derivative of that order along one axis, or −1.
func termOf(c problem.Condition, axis, order int) int {
	var jet expr.Jet
	jet.Order[axis] = order
	return slices.IndexFunc(c.Terms, func(t problem.Term) bool { return t.Jet == jet })
}

// Domain is the window with a layer that fills a box.
func (l *Layer) Domain(whole partition.Box) (*sample.Geometry, error) {
	finest := l.geometry.Finest()
	extend := func(shapes []problem.Shape, added bool) []problem.Shape {
		shapes = slices.Clone(shapes)
		for i := range shapes {
			s := &shapes[i]
			for j, open := range l.Open {
				ends := endsOf(s, j)
				for side, far := range [2]float64{whole.Lo[j], whole.Hi[j]} {
					out, plane := float64(2*side-1), [2]float64{l.Window.Lo[j], l.Window.Hi[j]}[side]
					if open[side] && ends != nil && (l.leaving[sideName(s.Name, j, side)] || !added) &&
						out*(*ends[side]-plane) > -finest[j] && out*(*ends[1-side]-plane) < -finest[j] {
						*ends[side] = far
					}
				}
			}
		}
		return shapes
	}
	d := problem.Domain{Add: extend(l.domain.Add, true), Keep: extend(l.domain.Keep, false), Remove: extend(l.domain.Remove, false)}
	return l.geometry.Widened(d, l.problem.Coordinates, whole.Lo, whole.Hi)
}

func sideName(shape string, axis, side int) string { return fmt.Sprint(shape, ".", axis, side) }

// endsOf points at the low and high ends of a shape that is the same all along an axis, or is nil.
func endsOf(s *problem.Shape, axis int) []*float64 {
	from, to := s.From, s.To
	from[axis], to[axis] = 0, 0
	switch {
	case s.Kind == problem.Box:
		return []*float64{&s.Min[axis], &s.Max[axis]}
	case s.Kind != problem.Cylinder || from != to:
		return nil
	case s.From[axis] < s.To[axis]:
		return []*float64{&s.From[axis], &s.To[axis]}
	}
	return []*float64{&s.To[axis], &s.From[axis]}
}

// Closed is the problem on that domain: its `outgoing` entries have the condition of the far wall, and its media run on.
func (l *Layer) Closed() *problem.Problem {
	wall := l.wall()
	closed := func(p problem.Problem) *problem.Problem {
		p.Media, p.Boundary = p.Media.Within(l.inner.Lo, l.inner.Hi), slices.Clone(p.Boundary)
		for i, entry := range p.Boundary {
			if entry.Outgoing {
				wall.Place = entry.Place
				p.Boundary[i].Set = []problem.Condition{wall}
			}
		}
		return &p
	}
	p := closed(*l.problem)
	p.Cases = slices.Clone(p.Cases)
	for i, c := range p.Cases {
		p.Cases[i].Problem = closed(*c.Problem)
	}
	return p
}

// wall holds waves at zero. A field with none meets the condition that its monopole does: 1/r in space, and in the plane log r
// with no constant, or a constant if some wall holds its value.
func (l *Layer) wall() problem.Condition {
	p := l.problem
	u := p.Fields[0]
	radial, square := "0", "0"
	for j, name := range p.Coordinates {
		centre := l.Window.Middle(j)
		if p.Axisymmetric && j == p.RadialAxis() {
			centre = 0
		}
		radial += fmt.Sprintf(" + (%s - (%v))*d%[1]s(%[3]s)", name, centre, u)
		square += fmt.Sprintf(" + (%s - (%v))^2", name, centre)
	}
	text := u
	switch {
	case l.Waves():
	case l.fall() == 3:
		text = u + " + " + radial
	case p.HoldsValue():
		text = radial
	default:
		text = fmt.Sprintf("%s - log(%s)/2*(%s)", u, square, radial)
	}
	return p.Homogeneous("outgoing", text)
}
