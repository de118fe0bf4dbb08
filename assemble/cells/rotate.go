package cells

import "sfnn/factor"

// This file mends the chains that a greedy order leaves in space, where one wide patch takes in small ones singly and is
// copied whole for each. It does better to take them in together, as a supernode does.

// rotate regroups each ((a, b), c) as (a, (b, c)) where that takes less work, from the leaves up.
func (s *Space) rotate(root *patch) *patch {
	rims := make([][]int, len(s.Tree.Cells))
	for i, f := range s.Faces {
		if a, b := f.Cells[0].Number, f.Cells[1].Number; a != b {
			rims[a], rims[b] = append(rims[a], i), append(rims[b], i)
		}
	}
	var visit func(p *patch) *patch
	visit = func(p *patch) *patch {
		if p.parts == nil {
			p.rim = rims[p.cell]
			return p
		}
		return s.regrouped(s.join(visit(p.parts[0]), visit(p.parts[1])))
	}
	return visit(root)
}

func (s *Space) regrouped(p *patch) *patch {
	const rounding = 1e-9 // of the flops: a smaller gain could go round in circles
	best, gain := p, 0.0
	for i, inner := range p.parts {
		for j, stays := range inner.parts {
			together := s.join(inner.parts[1-j], p.parts[1-i])
			if other := s.join(stays, together); p.flops+inner.flops-(other.flops+together.flops) > gain+rounding*p.flops {
				best, gain = other, p.flops+inner.flops-(other.flops+together.flops)
			}
		}
	}
	if best == p {
		return p
	}
	return s.regrouped(s.join(best.parts[0], s.regrouped(best.parts[1])))
}

// join eliminates the faces that two patches share.
func (s *Space) join(a, b *patch) *patch {
	p, front := &patch{parts: []*patch{a, b}}, factor.Front{Children: make([]*factor.Front, 2)}
	for x, y := a.rim, b.rim; len(x)+len(y) > 0; {
		if len(x) == 0 || len(y) > 0 && y[0] < x[0] {
			x, y = y, x
		}
		unknowns := s.Faces[x[0]].unknowns()
		if front.Columns += unknowns; len(y) > 0 && y[0] == x[0] {
			front.Pivots, y = front.Pivots+unknowns, y[1:]
		} else {
			p.rim = append(p.rim, x[0])
		}
		x = x[1:]
	}
	p.flops = front.Flops()
	return p
}
