package cells

import (
	"math"
	"math/rand/v2"
	"testing"

	"sfnn/factor"
	"sfnn/problem"
	"sfnn/sample/partition"
)

// chained has cells of one column, and an order that takes them in singly. A face is two cells and its traces.
func chained(cells int, faces [][3]int) (*Space, *patch) {
	s := &Space{Problem: &problem.Problem{Fields: []string{"u"}}, Tree: &partition.Tree{}}
	order := &patch{}
	for i := range cells {
		if s.Tree.Cells = append(s.Tree.Cells, &partition.Node{Number: i}); i > 0 {
			order = &patch{parts: []*patch{order, {cell: i}}}
		}
	}
	for _, f := range faces {
		between := partition.Face{Cells: [2]*partition.Node{s.Tree.Cells[f[0]], s.Tree.Cells[f[1]]}}
		s.Faces = append(s.Faces, Face{Face: between, Joints: make([]problem.Condition, 1), points: f[2]})
	}
	return s, order
}

func TestRotationTakesSmallPatchesInTogether(t *testing.T) {
	const small, wide = 8, 1000
	faces := [][3]int{{0, small + 1, wide}}
	for i := range small {
		faces = append(faces, [3]int{0, i + 1, 10})
	}
	s, order := chained(small+2, faces)
	s.eliminate(s.rotate(order))
	copies := 0
	s.Root.Walk(func(f *factor.Front) bool {
		if len(f.Children) > 0 && f.Columns >= wide {
			copies++
		}
		return true
	})
	if copies > 2 {
		t.Errorf("the wide face is in %d fronts", copies)
	}
}

func TestRotationKeepsEveryUnknownAndAddsNoWork(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		cells := 1 + random.IntN(20)
		faces := make([][3]int, random.IntN(3*cells)) // some are periodic, and some cells have none
		for i := range faces {
			faces[i] = [3]int{random.IntN(cells), random.IntN(cells), 1 << random.IntN(8)}
		}
		s, order := chained(cells, faces)
		s.eliminate(order)
		columns, before := s.Columns, s.Flops()
		order = s.rotate(order)
		s.eliminate(order)

		pivots, leaves := 0, map[int]bool{}
		var visit func(p *patch, f *factor.Front)
		visit = func(p *patch, f *factor.Front) {
			if pivots += f.Pivots; p.parts == nil {
				leaves[f.Leaf] = true
			} else if math.Abs(p.flops-f.Flops()) > 1e-12*f.Flops() {
				t.Errorf("trial %d: a front of %g flops was taken for %g", trial, f.Flops(), p.flops)
			}
			for i, part := range p.parts {
				visit(part, f.Children[i])
			}
		}
		visit(order, s.Root)
		if len(leaves) != cells || pivots != columns || s.Columns != columns || s.Flops() > before*(1+1e-12) {
			t.Errorf("trial %d: %d of %d cells and %d of %d unknowns take %g flops, and took %g", trial, len(leaves), cells, pivots, columns, s.Flops(), before)
		}
	}
}
