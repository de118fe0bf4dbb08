package resources

import (
	"math"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/assemble/choose"
	"sfnn/factor"
	"sfnn/problem"
)

// frontRows is the height of a streamed front's chunks. It is the same in any job, so that the bits are.
const frontRows = 2048

// PlanFront is how to make the R of a streamed front, on each of so many ranks.
func PlanFront(p *problem.Problem, width, ranks int) (factor.Plan, error) {
	return planFor(p, width, ranks, mostFrontRows(width, ranks))
}

// mostFrontRows leaves a team, whose bits depend on its size in any case, the taller chunks that its plan prefers.
func mostFrontRows(width, ranks int) int64 {
	if ranks == 1 {
		return frontRows
	}
	return int64(width)
}

// largestPlan is the one that takes a rank the most memory. In a team that may be for a narrower front, which fewer ranks share.
func largestPlan(p *problem.Problem, root *factor.Front, widest int) (largest factor.Plan, err error) {
	if largest, err = PlanFront(p, widest+assemble.Sides(p), p.Solver.Nodes); p.Solver.Nodes == 1 {
		return largest, err
	}
	Mapping(p, wholeTree).Walk(root, 0, p.Solver.Nodes, func(f *factor.Front, _, ranks int) {
		if f.Streamed() && err == nil {
			var plan factor.Plan
			if plan, err = PlanFront(p, f.Columns+assemble.Sides(p), ranks); plan.Bytes > largest.Bytes {
				largest = plan
			}
		}
	})
	return largest, err
}

// forecastCells walks the fronts.
func forecastCells(p *problem.Problem, choice *choose.Cells, shards int) (s Size, err error) {
	tree := choice.Tree
	space, sides := cells.NewSpace(p, tree), assemble.Sides(p)
	space.Root.Hold(choice.Held)
	s = Size{Columns: space.Columns, Cells: len(tree.Cells), Widest: space.Widest(), Flops: space.Flops(), Plan: factor.Plan{ChunkRows: frontRows}}
	for _, c := range tree.Cells {
		n := float64(c.Degree + int(cells.Fitted))
		inside, around := int64(math.Pow(n, float64(tree.Dim))), int64(2*float64(tree.Dim)*math.Pow(n-1, float64(tree.Dim-1)))
		s.Points, s.Made = s.Points+inside+around, s.Made+(inside+2*around)*int64(len(p.Equations))
	}
	bytes := func(elements int) int64 { return int64(elements) * factor.Bytes(1, p.Complex) }
	var small int64
	space.Root.Walk(func(f *factor.Front) bool {
		width := f.Columns + sides
		s.solveBytes += float64(bytes(factor.TriangleSize(width, f.Pivots)))
		if s.Fronts++; !f.Streamed() {
			// Its stack has up to twice the rows of its R, and its children's triangles wait beside it.
			small, s.Disk = max(small, bytes(3*width*width)), s.Disk+bytes(factor.TriangleSize(width, f.Pivots))
			return true
		}
		// It has a checkpoint while it is made, and its children's tasks keep their whole top fronts.
		s.R, s.Disk = max(s.R, factor.Bytes(width, p.Complex)), s.Disk+2*factor.Bytes(width, p.Complex)
		return true
	})
	s.root = space.Root
	if s.root.Divide(shards); s.R > 0 {
		if s.Plan, err = largestPlan(p, s.root, s.Widest); err != nil {
			return s, err
		}
	}
	// Two threads may each have a small front at its largest. Solve holds every side's unknowns three times, and the iterate.
	s.smallBytes, s.vectorBytes = 2*small, int64(space.Columns)*int64(sides+1)*6*16
	s.Plan.Bytes = max(s.Plan.Bytes, s.smallBytes) + s.vectorBytes
	s.Factored, s.Disk = s.Made, s.Disk+s.Points*8*int64(2*tree.Dim+1)
	return s, nil
}
