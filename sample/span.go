package sample

import "math"

// span is a box with faces along the axes, in space or in a face's parameters.
type span struct{ lo, hi Vec }

func around(center, radius Vec) span { return span{minus(center, radius), plus(center, radius)} }

func (s span) size() Vec { return minus(s.hi, s.lo) }

func (s span) center() Vec { return s.at(Vec{0.5, 0.5, 0.5, 0.5}) }

func (s span) at(u Vec) Vec { return plus(s.lo, times(u, s.size())) }

// reach is the largest magnitude of each coordinate.
func (s span) reach() (r Vec) {
	for j := range r {
		r[j] = max(math.Abs(s.lo[j]), math.Abs(s.hi[j]))
	}
	return r
}

func (s span) join(t span) span {
	for j := range s.lo {
		s.lo[j], s.hi[j] = min(s.lo[j], t.lo[j]), max(s.hi[j], t.hi[j])
	}
	return s
}

func (s span) meet(t span) span {
	for j := range s.lo {
		s.lo[j], s.hi[j] = max(s.lo[j], t.lo[j]), min(s.hi[j], t.hi[j])
	}
	return s
}

// hull is the smallest span that holds the points.
func hull(points ...Vec) span {
	s := span{points[0], points[0]}
	for _, x := range points[1:] {
		s = s.join(span{x, x})
	}
	return s
}

func (s span) halves(axis int) [2]span {
	h := [2]span{s, s}
	middle := s.center()[axis]
	h[0].hi[axis], h[1].lo[axis] = middle, middle
	return h
}
