package assemble

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble/kernel"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// LocalFields are what each delta would give if the medium were everywhere as it is there. Only the cells near it hold that, and solve for the
// rest. Further off it would be a wave that is not there, and that the columns would have to cancel.
func LocalFields(p *problem.Problem, g *sample.Geometry) (parts []Part) {
	const ofDomain = 0.25 // or a wavelength: the next cells are then no wider than a few times their distance
	lo, hi := g.Bounds()
	width := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	s := &Solution{Problem: p}
	for c, one := range p.AllCases() {
		for _, delta := range one.Problem.Equations[0].Deltas {
			if delta.Strength == 0 {
				continue
			}
			medium, _ := p.HelmholtzAt(delta.At)
			t := fundamentalTraits{Helmholtz: kernel.Helmholtz{K: medium.K, Length: ofDomain * width, Real: !p.Complex}, dim: len(p.Coordinates), known: true}
			t.reach = min(ofDomain*width, 2*math.Pi/cmplx.Abs(medium.K))
			part := zeroPart(Member{0, newFundamentals(t, []Vec{delta.At}, make([]Vec, 1), []complex128{1})}, int(s.Noise())+1)
			part.Coefficients[c][0], part.Coefficients[s.Nested(c)][0] = -delta.Strength/medium.Factor, -delta.Strength/medium.Factor
			parts = append(parts, part)
		}
	}
	return parts
}

// Local says whether the part is one of LocalFields.
func (p Part) Local() bool { return p.Family.Traits().Reach > 0 }

// HeldBy says whether a cell's field has the part in it.
func (p Part) HeldBy(c *partition.Node) bool {
	t := p.Family.Traits()
	return t.Reach == 0 || !c.Layer && c.Gap(t.Poles[0], Vec{1, 1, 1, 1}) < t.Reach
}

// addLocal adds a part at those points whose cells hold it.
func (s *Solution) addLocal(part Part, out []Values, x []Vec, cells []int, jets []expr.Jet, vectors []Vector) {
	var held []int
	var at []Vec
	for i, cell := range cells {
		if part.HeldBy(s.Cells().Cells[cell]) {
			held, at = append(held, i), append(at, x[i])
		}
	}
	alone := &Solution{Problem: s.Problem, Parts: []Part{part}}
	for v, values := range alone.Here(at, slices.Clone(jets), vectors...) {
		for jet, column := range values {
			for k, z := range column {
				out[v][jet][held[k]] += z
			}
		}
	}
}
