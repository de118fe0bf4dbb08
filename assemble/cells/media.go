package cells

import (
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/features"
	"sfnn/sample/partition"
)

const (
	// mostCurl leaves a cell about as wide as it is far from the centre of a border's curvature, where the field outside may be singular.
	mostCurl = 4
	// mostMedia are the combinations of three tests: a coating, or a junction.
	mostMedia = 27
	// fewLines show whether a medium is there, since they are laid over its own extent.
	fewLines = 4
)

// view is the domain as far as it is a cell's.
func view(p *problem.Problem, g *sample.Geometry, n *partition.Node) *sample.Geometry {
	if !n.Divided() {
		return g
	}
	return g.In(p.Media, n.Medium)
}

// crossing lists the media of a cell if a border may pass through it, and says whether pieces can follow that.
func (c *Cutter) crossing(n *partition.Node) (media []expr.Medium, plain bool) {
	if c.problem.Media == nil {
		return nil, true
	}
	mix := c.problem.Media.Over(features.Region(n.Lo, n.Hi))
	if media = mix.Each(mostMedia); len(media) == 1 {
		return nil, true
	}
	return media, media != nil && mix.Curl <= mostCurl
}

// wall is a part of the boundary, as a medium has it.
type wall struct {
	problem.Part
	medium expr.Medium
}

// scannerOf sees a wall's data with the medium's branches taken, since its piece has only those.
func (c *Cutter) scannerOf(w wall) *features.Scanner {
	scanner, known := c.scanners.Load(w)
	if !known {
		var data []*expr.Expr
		for _, e := range c.around[w.Part] {
			data = append(data, c.problem.Media.In(w.medium, e))
		}
		scanner, _ = c.scanners.LoadOrStore(w, features.NewScanner(c.dim(), data...))
	}
	return scanner.(*features.Scanner)
}

// mediaOf lists those that have some of the domain in a cell.
func (c *Cutter) mediaOf(n *partition.Node) []expr.Medium {
	all := c.problem.Media
	media := c.geometry.Mix(all, n.Lo, n.Hi).Each(mostMedia)
	if len(media) != 1 {
		media = slices.DeleteFunc(media, func(m expr.Medium) bool { return len(c.geometry.In(all, m).GaussIn(n.Lo, n.Hi, fewLines)) == 0 })
	}
	if len(media) == 0 {
		media = all.At(places(c.geometry.GaussIn(n.Lo, n.Hi, n.Degree+int(Fitted)))...)
		slices.Sort(media)
	}
	return slices.Compact(media)
}

func places(points []sample.Point) []problem.Vec {
	x := make([]problem.Vec, len(points))
	for i, q := range points {
		x[i] = q.X
	}
	return x
}

// conductance is the size of the highest derivatives' coefficients in the fluxes between media.
type conductance struct {
	problem *problem.Problem
	program *expr.Program
}

// newConductance is nil where the media have no fluxes of their own.
func newConductance(p *problem.Problem) *conductance {
	var outputs []*expr.Expr
	highest := 1
	for axis := 0; axis < len(p.Coordinates) && p.Layered; axis++ {
		for _, joint := range p.Joints[axis] {
			for _, term := range joint.Terms {
				if order := total(term.Order); order > highest {
					highest, outputs = order, []*expr.Expr{term.Coefficient}
				} else if order == highest {
					outputs = append(outputs, term.Coefficient)
				}
			}
		}
	}
	if outputs == nil {
		return nil
	}
	return &conductance{p, expr.Compile(outputs...)}
}

// at takes the fields from an iterate, or else from the starting guess.
func (k *conductance) at(x []problem.Vec, last *assemble.Solution) []float64 {
	if last == nil {
		last = &assemble.Solution{Problem: k.problem, Guess: 1}
	}
	in, sizes := expr.Input{X: x}, make([]float64, len(x))
	if jets := k.program.Jets(); len(jets) > 0 {
		in.Jets = last.At(x, jets, 0)[0]
	}
	for _, values := range k.program.Eval(in) {
		for i, z := range values {
			sizes[i] = max(sizes[i], modulus(z))
		}
	}
	return sizes
}
