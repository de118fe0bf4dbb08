package mfs

import (
	"slices"

	"sfnn/assemble/baffle"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/mirror"
)

const needsHelmholtz = "%s needs a fundamental solution, which sfnn has only for one field in up to three coordinates with one equation " +
	"of the form a*laplacian(u) + b*u = f, where a and b are constants; %s"

// Check refuses a delta, `outgoing` or sources where they would not be exact. validation covers the boundary.
func Check(p *problem.Problem, g *sample.Geometry, validation []collocate.Batch) error {
	_, known := p.Helmholtz()
	known = known && len(p.Coordinates) < 4
	endless := collocate.Endless(p, g)
	for _, c := range p.AllCases() {
		for _, equation := range c.Problem.Equations {
			for _, delta := range equation.Deltas {
				switch at := p.FormatPoint(delta.At); {
				case !known:
					return equation.Place.Errorf(needsHelmholtz, "delta(...)", "here, write the source as a narrow Gaussian")
				case !g.Contains(delta.At):
					return equation.Place.Errorf("the delta at %s%s is outside the domain; move it inside, or enlarge the domain", at, ofCase(c))
				case slices.ContainsFunc(endless, func(plane mirror.Plane) bool { return len(plane.Flips) > 0 && plane.Beyond(delta.At) > -g.Grain() }):
					return equation.Place.Errorf("the delta at %s%s lies in a soft plane, where its image cancels it; move it a little way inside", at, ofCase(c))
				case !g.Within(endless.Clear(delta.At, g.Grain())):
					return equation.Place.Errorf("the delta at %s%s lies on the boundary, where its strength has no one meaning; move it a little way inside", at, ofCase(c))
				}
			}
		}
	}
	if slices.ContainsFunc(p.Basis, func(b problem.Basis) bool { return b.Spectrum == problem.SpectrumSources }) {
		if !known {
			return p.At("basis").Errorf(needsHelmholtz, "`spectrum: sources`", "use another spectrum, or leave `basis` out")
		}
		if len(p.Coordinates) == 1 {
			return p.At("basis").Errorf("`spectrum: sources` needs two or three coordinates; leave `basis` out")
		}
	}
	if p.Open() {
		return checkOpen(p, g, validation, known)
	}
	return nil
}

func ofCase(c problem.Case) string {
	if c.Name == "" {
		return ""
	}
	return " in case " + c.Name
}

func checkOpen(p *problem.Problem, g *sample.Geometry, validation []collocate.Batch, known bool) error {
	window := p.Boundary[slices.IndexFunc(p.Boundary, func(e problem.Entry) bool { return e.Outgoing })].Place
	switch {
	case !known:
		return window.Errorf(needsHelmholtz, "outgoing", Robin)
	case len(p.Coordinates) == 1:
		return window.Errorf("outgoing has no meaning for Laplace's equation on a line; give a value or a slope at each end")
	case len(p.Coordinates) == 2 && len(p.Slits()) > 0:
		return p.Slits()[0].Place.Errorf("%q has no width, which leaves point sources no room, and cells cannot take this window; give it a thickness", p.Slits()[0].Name)
	case p.Forced():
		return p.Equations[0].Place.Errorf("with outgoing the equation may have no source but delta(...), since a distributed one sends waves of its own; "+
			"put an incident wave into the obstacles' conditions and solve for the scattered field, or note that %s", Robin)
	case slices.ContainsFunc(p.Basis, func(b problem.Basis) bool {
		return b.Spectrum != "" && b.Spectrum != problem.SpectrumSources
	}):
		return p.At("basis").Errorf("with outgoing the basis may hold only `spectrum: sources`, since cosines bring waves in; leave `basis` out")
	}
	endless, err := collocate.CheckEndless(p, g, validation)
	if err != nil {
		return err
	}
	if shape, at, found := g.Protruding(func(x problem.Vec) bool { return endless.Beyond(x) > -g.Grain() }); found {
		return shape.Place.Errorf("with outgoing every obstacle must lie inside the window, and %q does not at %s; enlarge the window, which costs nothing. "+
			"A ground is a face of the window with dn(u) = 0 or u = 0",
			shape.Name, p.FormatPoint(at))
	}
	holes := map[problem.Part]bool{}
	for _, s := range g.Surfaces() {
		holes[s.Part] = s.Hole
	}
	for _, b := range validation {
		hole, onSurface := holes[b.Part]
		if !onSurface {
			continue
		}
		entry, name := p.Boundary[b.Entry], collocate.Name(b.Part)
		if hole && entry.Outgoing {
			return entry.Place.Errorf("outgoing holds on %s, which is an obstacle and not a window; give %s a condition in an earlier entry", name, name)
		}
	}
	_, err = baffle.Of(p, g)
	return err
}

// Robin ends a refusal of `outgoing`.
const Robin = "an absorbing condition such as dn(u) = i*k*u is an approximation that works with any problem"
