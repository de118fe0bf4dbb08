// Package choose settles what a problem file leaves open: frequencies, the
// number of features, and points. It reads only the equations and their data.
//
// Lengths enter only through the domain's own widths, so neither units nor
// position change a choice.
//
// A constant that is called tuned was set by trial on the generated problems of tests/trust and on configs/.
package choose

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sfnn/assemble/cells"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/features"
	"sfnn/sample/mirror"
)

type vec = problem.Vec

// Setting is what a choice is made for.
type Setting struct {
	Problem    *problem.Problem
	Geometry   *sample.Geometry
	Validation collocate.Validation
	MaxColumns int
	// Share is the part of the tolerance to aim for, once a round has shown that a constant makes up much of a field. Zero means all.
	Share float64
}

// Planner turns recipes into choices.
type Planner struct {
	Setting
	CosinesOnly bool // leave source points out
	Affordable  int  // columns that there is time for, or zero for any

	mirrors mirror.Planes // that sources are counted for
}

// Choice is a basis and points with nothing left open.
type Choice struct {
	Basis  []problem.Basis  `json:"basis"`
	Points collocate.Layout `json:"points"`
	Reason string           `json:"reason,omitempty"` // empty where the file gives the basis
	Cells  *Cells           `json:"cells,omitempty"`  // in place of all those, if there is more than one
	Panels *Panels          `json:"panels,omitempty"` // in place of the basis and the points
	Recipe *Recipe          `json:"recipe,omitempty"` // nil where there is nothing to refine
}

// Columns is the number of unknowns.
func (c Choice) Columns() int {
	if c.Cells != nil {
		return c.Cells.Columns
	}
	if c.Panels != nil {
		return c.Panels.Columns
	}
	return Columns(c.Basis)
}

// Parities is the number of least-squares problems that mirrors split it into.
func (c Choice) Parities() int { return c.Points.Mirrors.Parities() }

// Why is the reason without the list of entries that it begins with.
func (c Choice) Why() string { return strings.TrimPrefix(c.Reason, describe(c.Basis)+": ") }

// Columns is that of some entries.
func Columns(basis []problem.Basis) (sum int) {
	for _, entry := range basis {
		sum += entry.Features * len(entry.Fields)
	}
	return sum
}

const (
	defaultTolerance = 1e-8 // half of float64's digits, which every smooth problem can give
	defaultDigits    = 8    // the same
	// With a given size of basis and no tolerance, only a plain failure is untrusted.
	laxTolerance = 1e-2
)

// Tolerance is the estimated error above which a solution is not to be trusted.
func (s Setting) Tolerance() float64 {
	if s.Problem.Tolerance == 0 && (s.Sized() || s.Problem.Cells.Fixed()) {
		return laxTolerance
	}
	return s.Target()
}

// Target is the error that a search aims for.
func (s Setting) Target() float64 {
	return cmp.Or(s.Problem.Tolerance, defaultTolerance) * cmp.Or(s.Share, 1)
}

// Sized says whether the file fixes the number of columns.
func (s Setting) Sized() bool {
	return len(s.BareFields()) == 0 && !slices.ContainsFunc(s.Problem.Basis, func(b problem.Basis) bool { return b.Features == 0 })
}

// BareFields are in no entry of `basis`.
func (s Setting) BareFields() (fields []int) {
	for field := range s.Problem.Fields {
		if !slices.ContainsFunc(s.Problem.Basis, func(b problem.Basis) bool { return slices.Contains(b.Fields, field) }) {
			fields = append(fields, field)
		}
	}
	return fields
}

// Dim is the number of coordinates.
func (s Setting) Dim() int { return len(s.Problem.Coordinates) }

// OneCell is the choice to start from with one cell.
func (setting Setting) OneCell() (Choice, error) {
	s := Planner{Setting: setting}
	given, open := slices.Clone(s.Problem.Basis), !s.Sized()
	for i, entry := range given {
		switch {
		case len(entry.Scale) > 0 || isSources(entry):
		case entry.Spectrum != problem.SpectrumShell:
			open = true
		case wavenumber(s.Setting) == 0:
			return Choice{}, s.Problem.At("basis").Errorf(
				"`spectrum: shell` needs a `scale`, since the equation is not Helmholtz's with a constant real wavenumber")
		default:
			given[i] = planeWaves(s.Setting, entry, 0)
		}
	}
	if !open {
		return Choice{Basis: given, Points: points(s.Setting, given, 1)}, nil
	}
	if s.needsSources() && !s.Problem.Forced() {
		return s.Follow(s.FirstSources(Recipe{Digits: defaultDigits, Density: 1}), "every column satisfies the equation"), nil
	}
	recipe, reason := s.firstRecipe()
	if s.needsSources() {
		recipe = s.FirstSources(recipe)
	}
	return s.Follow(recipe, reason), nil
}

// Follow turns a recipe into a choice.
func (s Planner) Follow(r Recipe, reason string) Choice {
	basis := s.Basis(r)
	return Choice{Basis: basis, Points: points(s.Setting, basis, r.Density), Reason: describe(basis) + ": " + reason, Recipe: &r}
}

// Basis keeps what the file's entries give, and takes the rest from the recipe.
func (s Planner) Basis(r Recipe) []problem.Basis {
	basis := s.entries(r)
	if r.Sources != nil && len(s.Problem.Deltas()) > 0 {
		// Mirrored sources have to resolve the deltas' images too.
		if s.mirrors = s.Mirrors(basis); len(s.mirrors) > 0 {
			return s.entries(r)
		}
	}
	return basis
}

func (s Planner) entries(r Recipe) (basis []problem.Basis) {
	entries := slices.Clone(s.Problem.Basis)
	if bare := s.BareFields(); len(bare) > 0 {
		entries = append(entries, problem.Basis{Fields: bare, Seed: 1})
	}
	for _, entry := range entries {
		switch {
		case entry.Spectrum == problem.SpectrumShell:
			basis = append(basis, planeWaves(s.Setting, entry, r.Digits))
		case r.Sources != nil && (isSources(entry) || len(entry.Scale) == 0):
			basis = append(basis, s.withSources(r, entry)...)
		case len(entry.Scale) > 0 || isSources(entry):
			if entry.Features == 0 {
				entry.Features = featureCount(s.Setting, entry, r.Digits)
			}
			basis = append(basis, entry)
		default:
			basis = append(basis, share(s.cover(r, entry), entry.Features)...)
		}
	}
	return basis
}

// share divides a given number of features among entries, in proportion.
func share(entries []problem.Basis, features int) []problem.Basis {
	if features == 0 {
		return entries
	}
	wanted := 0
	for _, entry := range entries {
		wanted += entry.Features
	}
	for i, entry := range entries {
		entries[i].Features = int(math.Round(float64(features) * float64(entry.Features) / float64(wanted)))
		features, wanted = features-entries[i].Features, wanted-entry.Features
	}
	return slices.DeleteFunc(entries, func(b problem.Basis) bool { return b.Features == 0 })
}

func describe(basis []problem.Basis) string {
	var sets []string
	for _, entry := range basis {
		set := fmt.Sprintf("%s of %d", entry.Spectrum, entry.Features)
		if len(entry.Scale) > 0 {
			set += fmt.Sprintf(" at scale %.3g", entry.Scale)
		}
		if len(entry.Center) > 0 {
			set += fmt.Sprintf(" around %.3g", entry.Center)
		}
		if entry.Corners {
			set += " at corners"
		}
		sets = append(sets, set)
	}
	return strings.Join(sets, ", ")
}

// First is the choice to start from: one cell, or many where the problem needs them or they are cheaper.
func (s Setting) First() (Choice, error) {
	p := s.Problem
	if p.Cells.Many() {
		return s.FirstCells("the file asks for them")
	}
	if needed, _ := s.NeedsCells(); needed {
		return s.FirstCells("point sources cannot take this medium or this window")
	}
	if first, decided, err := s.startOnPanels(); decided {
		return first, err
	}
	if len(p.Slits()) > 0 {
		return s.FirstCells("a slit has two sides")
	}
	if p.Layered {
		return s.FirstCells("the materials differ")
	}
	if s.Dim() <= 2 && !p.Cells.One && cells.HasKinks(p) {
		if many, err := s.FirstCells("a coefficient's table has kinks"); err == nil && s.Holds(many.Cells) {
			return many, nil
		}
	}
	one, err := s.OneCell()
	if err != nil || p.Cells.One {
		return one, err
	}
	lo, hi := s.Geometry.Bounds()
	hides := features.NewScanner(s.Dim(), features.Data(p, problem.Interior)...).Scan(lo, hi).Hidden != [4]bool{}
	// Point sources follow corners and whatever the walls do, at far less cost.
	singular := hides || s.Dim() == 2 && (Planner{Setting: s}).Survey() == nil
	cost := s.Cost(one)
	if s.Dim() <= 2 && (Planner{Setting: s}).Survey() == nil {
		// Mirrors save only on the QR. Where one cell has to fill the plane, its rows and its further rounds still cost more than cells do.
		cost *= float64(one.Parities() * one.Parities())
	}
	if !singular && (cost < CheapRound || s.Dim() > 2 && (cost < dearInSpace || (Planner{Setting: s}).Survey() != nil)) {
		return one, nil
	}
	many, err := s.FirstCells("they cost less than one")
	if err != nil || many.Cells.Creased || !s.Holds(many.Cells) {
		return one, nil //nolint:nilerr // one cell needs nothing of what went wrong
	}
	for _, c := range many.Cells.Tree.Cells {
		for j := range s.Dim() {
			if singular && c.Width(j) < narrow*s.Validation.Width[j] || s.Dim() <= 2 && c.Medium != many.Cells.Tree.Cells[0].Medium {
				return s.OnCells(many.Cells.Tree, "the data or the corners have features that are too sharp for one"), nil
			}
		}
	}
	// Cells are sized to the medium and to narrow data, and not to the waves of a source. With fewer columns than one cell they have missed some waves.
	if (hides || many.Cells.Columns >= one.Columns()) && cost > max(CheapRound, CellRounds*s.Cost(many)) {
		return many, nil
	}
	return one, nil
}
