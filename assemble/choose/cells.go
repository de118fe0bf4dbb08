package choose

import (
	"fmt"
	"math"
	"slices"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/assemble/mfs"
	"sfnn/factor"
	"sfnn/sample/partition"
)

// Cells is a partition, with its sizes.
type Cells struct {
	// Tree is left out of the record of a past round.
	Tree    *partition.Tree `json:"tree,omitempty"`
	Count   int             `json:"count"`
	Columns int             `json:"columns"`
	Widest  int             `json:"widest"` // front
	Flops   float64         `json:"flops"`
	// Held is the width below which no front is streamed. It is set in space, where most are wide, unless a GPU or a team can take them.
	Held int `json:"held,omitempty"`
	// Conservation is the weight of each residual's integral.
	Conservation float64 `json:"conservation"`
	// Levels are the constants that are taken out of the fields, if any.
	Levels cells.Levels `json:"levels,omitempty"`
	// Integrated is set if the rows of the equations are integrals.
	Integrated bool `json:"integrated,omitempty"`
	// Confirms is set if every cell is finer than in the round before, so that the change between the two measures the error.
	Confirms bool `json:"confirms,omitempty"`
	// Creased is set on first cells whose data are singular along a curve. One cell does better there.
	Creased bool `json:"-"`
}

// OnCells is the choice of a partition.
func (s Setting) OnCells(tree *partition.Tree, reason string) Choice {
	space := cells.NewSpace(s.Problem, tree)
	least, most := math.MaxInt, 0
	for _, c := range tree.Cells {
		least, most = min(least, c.Degree), max(most, c.Degree)
	}
	degrees := fmt.Sprint("degree ", most)
	if least < most {
		degrees = fmt.Sprintf("degrees %d to %d", least, most)
	}
	held := 0
	if solver := s.Problem.Solver; s.Dim() > 2 && solver.Nodes == 1 && solver.Device != "cuda" {
		held = factor.HeldColumns(s.MaxColumns, s.Problem.Complex)
	}
	return Choice{
		Cells: &Cells{Tree: tree, Count: len(tree.Cells), Columns: space.Columns, Widest: space.Widest(), Flops: space.Flops(), Held: held,
			Conservation: cells.Conservation(s.Target()), Integrated: tree.Cells[0].Integrated},
		Reason: fmt.Sprintf("%d cells of %s: %s", len(tree.Cells), degrees, reason),
	}
}

// Holds says whether the memory of an R of MaxColumns is enough for the widest front, and for all coefficients.
func (s Setting) Holds(c *Cells) bool {
	const numbersPerColumn = 32 // of every right-hand side, and of the round before
	return c.Widest <= s.MaxColumns && numbersPerColumn*float64(c.Columns) <= math.Pow(float64(s.MaxColumns), 2)/2
}

// Cost is about the work of a step, in flops of a large QR.
func (s Setting) Cost(c Choice) float64 {
	if c.Cells != nil {
		return CellsCost(c.Cells.Flops, c.Cells.Columns)
	}
	if c.Panels != nil {
		return c.Panels.Work + c.Panels.Flops(c.Parities(), 1, s.Problem.Complex)
	}
	parities := float64(c.Parities())
	m := float64(c.Columns()) / parities
	return parities * factor.Flops(int64(assemble.Oversampling*m), int(m), 1, true, s.Problem.Complex)
}

// CellsCost is Cost for cells whose fronts take so many flops.
func CellsCost(flops float64, columns int) float64 {
	return smallFronts*flops + perColumn*float64(columns)
}

const (
	// smallFronts is the time of a round's fronts over that of their flops in a large QR, and perColumn the flops that
	// take as long as a column's points, rows and indicator; measured.
	smallFronts, perColumn = 3, 1e6
	// CellRounds is what all rounds on cells usually cost, in first rounds.
	CellRounds = 5
	// CheapRound takes about a second on two cores. Below it one cell is tried first, whatever cells might save.
	CheapRound = 1e11
	// dearInSpace is the same beyond two coordinates, where merely cutting a curved domain takes seconds.
	dearInSpace = 100 * CheapRound
	// narrow is the share of the domain's width below which a feature takes one cell over a hundred waves along an axis.
	narrow = 1.0 / 64
	// mostCells bound the first partition, at some terabytes of R.
	mostCells = 1 << 21
	// ConfirmingDegrees is what the degree rises by in a round that confirms. One more may add nothing to a solution that is even or odd.
	ConfirmingDegrees = 2
)

// NeedsCells says whether the problem has deltas or open space that the point sources of one cell cannot take. It gives an error if cells cannot either.
func (s Setting) NeedsCells() (bool, error) {
	p := s.Problem
	refusal := mfs.Check(p, s.Geometry, slices.Concat(s.Validation.Batches, s.Validation.Patches))
	if refusal == nil && !p.Cells.Many() || !p.AllowsCells() {
		return false, refusal
	}
	err := cells.Check(p, s.Geometry, s.Validation, s.Target())
	if _, uniform := p.Helmholtz(); err != nil && refusal != nil && uniform && !p.Forced() {
		return false, refusal
	}
	return err == nil, err
}

// FirstCells is the choice to start from with cells.
func (s Setting) FirstCells(reason string) (Choice, error) {
	cutter, err := cells.NewCutter(s.Problem, s.Geometry, s.Target())
	if err != nil {
		return Choice{}, err
	}
	tree := cutter.First(mostCells)
	if tree == nil || len(tree.Cells) == 0 {
		return Choice{}, s.Problem.At("cells").Errorf("this takes more than %d cells, or leaves none with room for points; give a larger `size`, or a lower frequency", mostCells)
	}
	if s.Problem.Cells.Fixed() {
		for _, c := range tree.Boxes {
			c.Degree -= ConfirmingDegrees
		}
		tree, reason = cutter.Finish(tree.Root), "a coarser solution, which the error of the one asked for is measured against"
	}
	first := s.OnCells(tree, reason)
	first.Cells.Creased = cutter.Creased(tree)
	return first, nil
}
