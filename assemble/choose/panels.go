package choose

import (
	"errors"
	"fmt"
	"slices"

	"sfnn/assemble/panel"
	"sfnn/factor"
	"sfnn/problem"
	"sfnn/sample/collocate"
)

// Panels are a level of them, with its sizes.
type Panels struct {
	panel.Level
	Triangles int `json:"triangles"`
	Columns   int `json:"columns"`
	// Work is that of the integrals, in flops of a large QR.
	Work float64 `json:"work"`
}

// PanelsReach is an error that panels get to on any body of a few faces. Below it they are dear, or fail.
const PanelsReach = 1e-6

// sourcesReach is an error that point sources get to in a round or two where walls meet at a slant. Below it panels are cheaper.
const sourcesReach = 5e-3

// Boundary is nil where panels cannot solve the problem, or the file says what the columns or the points are.
func (s Setting) Boundary() *panel.Boundary {
	p := s.Problem
	if p.ByHand() || p.Cells.Many() || p.Layered ||
		p.IsTrial() && !s.searchesOnPanels() || len(collocate.Endless(p, s.Geometry)) > 0 {
		return nil
	}
	return panel.Of(p, s.Geometry, s.Validation)
}

// OnPanels is the choice of a level.
func (s Setting) OnPanels(level panel.Level, reason string) Choice {
	space := s.Boundary().Space(level)
	what := fmt.Sprintf("%d panels of degree %d", len(space.Elements), space.Degree)
	if space.Coarse != nil {
		what += fmt.Sprintf(", with unknowns at %d of their %d corners", space.Unknowns, space.Columns)
	}
	c := Choice{Panels: &Panels{level, len(space.Elements), space.Unknowns, space.Work()}, Reason: what + ": " + reason}
	if space.Coarse == nil && space.Columns > Free {
		c.Points.Mirrors = space.Mirrors
	}
	return c
}

// Laid gives the panels of a choice, which follow from the problem and the level: no file holds them before the solution's.
func (s Setting) Laid(c Choice) (*panel.Space, error) {
	if b := s.Boundary(); b != nil && b.Space(c.Panels.Level).Unknowns == c.Panels.Columns {
		return b.Space(c.Panels.Level), nil
	}
	return nil, errors.New("this sfnn does not lay the panels that the run was begun with; run again with --replace")
}

// Covering is the boundary that panels start from: with its mirrors, where those pay.
func (s Setting) Covering() *panel.Boundary {
	if s.Problem.Solver.NoSymmetry {
		return s.Boundary()
	}
	return s.Boundary().Cheapest(s.Target())
}

// Flops are those of the QRs of so many parities, which start from an empty R.
func (c *Panels) Flops(parities, shards int, isComplex bool) float64 {
	each := c.Columns / parities
	return float64(parities) * factor.Flops(int64(each), each, shards, shards == 1, isComplex)
}

// FirstPanels is the round to start from with panels, if one fits in memory. It serves to measure the next against.
func (s Setting) FirstPanels(reason string) (first Choice, ok bool) {
	b := s.Boundary()
	const soon = 4 // a level that a run usually gets to
	if b == nil || len(s.Validation.Features) > 0 && b.Space(panel.Level{Degree: soon}).Hides(s.Validation.Features) {
		return first, false
	}
	// On many facets the first round has no strips, and shows where they are wanted.
	b = s.Covering()
	level := b.Plain()
	space := b.Space(level)
	if space.Columns < Free/4 {
		level = b.Plan(2, s.Target(), "")
	}
	// Where the facets are many and gentle, the columns need not follow them.
	for space.ModelWith("") < s.Target() && space.Unknowns > max(2*Free, space.ForWaves()) {
		coarser := b.Space(panel.Level{Degree: level.Degree - 1, Mirrored: level.Mirrored})
		if coarser.Unknowns > space.Unknowns/2 { // there are many small bodies
			break
		}
		space = coarser
		level.Degree--
	}
	first = s.OnPanels(level, reason)
	return first, first.Columns() <= s.MaxColumns*first.Parities()
}

// startOnPanels decides the first round where that has to be of panels.
func (s Setting) startOnPanels() (first Choice, decided bool, err error) {
	if reason := s.panelsFirst(); reason != "" {
		first, decided = s.FirstPanels(reason)
	}
	if screens := s.Problem.Screens(); !decided && len(screens) > 0 {
		return first, true, screens[0].Place.Errorf("%q has no thickness, which only panels can take here. They need Laplace's or Helmholtz's equation with no source but "+
			"deltas, one linear condition on u and dn(u) for each wall, no pinned point, no shapes that cut each other but boxes, no search for modes, no data too narrow for them, and room in solver.memory", screens[0].Name)
	}
	return first, decided, nil
}

// panelsFirst says why point sources are not worth a first round, if they are not: they stand off
// the boundary, and follow neither an edge that juts into the domain nor a switch in the data.
func (s Setting) panelsFirst() (reason string) {
	p := s.Problem
	if p.IsTrial() && s.Boundary() != nil {
		return "the walls meet at edges"
	}
	if !p.Open() && len(p.Deltas()) == 0 && len(p.Slits())+len(p.Screens()) == 0 {
		return "" // the data may be those of a smooth solution, which cosines find in a moment
	}
	faceted := slices.ContainsFunc(slices.Concat(p.Domain.Add, p.Domain.Remove), func(shape problem.Shape) bool { return shape.Data != nil })
	angular := len(p.Domain.Add) > 1 || slices.ContainsFunc(p.Domain.Remove, func(shape problem.Shape) bool {
		return shape.Kind == problem.Box || shape.Kind == problem.Cylinder
	})
	switches := len(s.Validation.Features) > 0 || slices.ContainsFunc(p.Boundary, func(e problem.Entry) bool { return e.Where != nil })
	if !faceted && !angular && !switches || s.Boundary() == nil {
		return ""
	}
	switch loose := s.Target() >= PanelsReach; {
	case len(p.Screens()) > 0 || loose && len(p.Slits()) > 0:
		return "a screen has two sides"
	case (faceted || loose) && s.Boundary().Reentrant():
		return "edges jut into the domain"
	case loose && s.Target() < sourcesReach && s.Boundary().Oblique():
		return "the walls meet at a slant"
	case loose && switches && s.Boundary().Rough:
		return "the boundary data switch within a face"
	}
	return ""
}
