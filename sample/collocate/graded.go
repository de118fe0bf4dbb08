package collocate

import (
	"sfnn/problem"
	"sfnn/sample"
)

// Graded gives points at a spacing that varies, on all surfaces but windows, up to about most on each.
func Graded(p *problem.Problem, g *sample.Geometry, spacing func(sample.Surface, problem.Vec) float64, most int, key uint64) ([]Batch, error) {
	m, err := newMatcher(p, g)
	if err != nil {
		return nil, err
	}
	var all []Batch
	for _, s := range g.Surfaces() {
		if p.Open() && !s.Hole {
			continue
		}
		batches, err := m.split(s, g.Graded(s, func(x problem.Vec) float64 { return spacing(s, x) }, most, key))
		if err != nil {
			return nil, err
		}
		for _, b := range batches {
			b.Graded = true
			all = append(all, b)
		}
	}
	return all, nil
}
