package problem

import "slices"

// Slit gives the axis along which a removed box is flat, if it is.
func (s Shape) Slit(dim int) (axis int, flat bool) {
	for axis := 0; axis < dim && s.Kind == Box; axis++ {
		if s.Min[axis] == s.Max[axis] {
			return axis, true
		}
	}
	return 0, false
}

// Slits are the removed boxes of no width.
func (p *Problem) Slits() []Shape {
	return slices.DeleteFunc(slices.Clone(p.Domain.Remove), func(s Shape) bool {
		_, flat := s.Slit(len(p.Coordinates))
		return !flat
	})
}

// Screens are the removed shapes of no thickness that cells cannot take.
func (p *Problem) Screens() []Shape {
	return slices.DeleteFunc(slices.Clone(p.Domain.Remove), func(s Shape) bool {
		_, flat := s.Slit(len(p.Coordinates))
		return !s.Open && !(flat && p.Open() && len(p.Coordinates) == 3 && !p.Cells.Many())
	})
}

// leastDegree leaves the coarser solution that the error is measured against a second derivative that varies; mostDegree is far above what pays.
const leastDegree, mostDegree = 5, 48

// ByHand says whether the file gives a basis or points.
func (p *Problem) ByHand() bool {
	return p.Basis != nil || p.Points.Grid != nil || p.Points.Count > 0 || p.Points.Boundary > 0
}

func (l *loader) cells(n *node) {
	byHand, slits := l.ByHand(), l.Slits()
	l.Cells = Cells{One: byHand}
	switch {
	case !n.given():
	case n.kind == scalar:
		l.Cells.One = l.choice(n, "auto", "1") == "1"
	default:
		l.Cells = Cells{Degree: l.whole(n.get("degree"), leastDegree, mostDegree)}
		if size := n.get("size"); l.word(size) != "" {
			l.Cells.Size = l.positive(size)
		}
	}
	// What only repeats the default is no part of the problem's fingerprint.
	l.Cells.stated = l.Cells != Cells{One: byHand}
	switch {
	case l.Cells.Many() && byHand:
		n.fail("cells bring their own columns and points; leave out `basis` and `points`, or write `cells: 1`")
	case len(l.Screens()) > 0 && (byHand || l.Cells.Many()):
		panic(l.Screens()[0].Place.Errorf("%q has no thickness, which only panels can take; leave out `basis`, `points` and `cells`", l.Screens()[0].Name))
	case len(slits) > 0 && len(l.Screens()) == 0 && (l.Cells.One || byHand):
		panic(slits[0].Place.Errorf("%q has no width, and one cell cannot tell its two sides apart; leave out `basis`, `points` and `cells`", slits[0].Name))
	}
	l.Cells.One = l.Cells.One || l.Open() && !l.Cells.Many()
}

// AllowsCells says whether the file leaves room for more than one.
func (p *Problem) AllowsCells() bool { return !p.ByHand() && !(p.Cells.stated && p.Cells.One) }
