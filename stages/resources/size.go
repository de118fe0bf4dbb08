package resources

import (
	"cmp"
	"fmt"

	"github.com/dustin/go-humanize"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/assemble/mfs"
	"sfnn/evaluate/drive"
	"sfnn/factor"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/sample/collocate"
	"sfnn/stages/task"
)

// Size is what a step takes. Counts of points are estimates.
type Size struct {
	Points         int64
	Columns        int
	Made, Factored int64 // rows before and after sketching
	Plan           factor.Plan
	R, Disk        int64 // bytes: of one whole R, and of the folder at its fullest
	Flops          float64
	Integrals      float64 // of panels, in flops that take as long
	// Cells is zero for one. Of the Fronts, the widest has so many columns.
	Cells, Fronts, Widest int

	// Parities is zero without mirrors. Widest is then the columns of one, R and Plan are its own, and all else is the sum.
	Parities int

	perRow int           // features that a row takes, if not one for each column
	root   *factor.Front // of cells
	// On cells: the memory of small fronts and of the unknowns, and what back-substitution reads.
	smallBytes, vectorBytes int64
	solveBytes              float64
}

// Forecast works out the size of a step without making its points.
func Forecast(setting choose.Setting, step drive.Step) (Size, error) {
	p := setting.Problem
	if c := step.Choice.Cells; c != nil {
		return forecastCells(p, c, step.Shards)
	}
	if step.Choice.Panels != nil {
		return forecastPanels(setting, step.Choice, step.Shards)
	}
	s, mirrors, parities := Size{Columns: step.Choice.Columns()}, step.Choice.Points.Mirrors, step.Choice.Parities()
	tree := factor.Forest(parities, step.Shards, s.Columns).Trees()[0]
	width, shards := tree.Columns+assemble.Sides(p), tree.To
	if _, err := Plan(p, width, int64(width)); err != nil {
		return s, err
	}
	basis, err := assemble.NewBasis(p, setting.Geometry, step.Choice.Basis, mirrors...)
	if err != nil {
		return s, err
	}
	basis.Surplus = step.Choice.Points.Surplus
	var groups []assemble.Group
	for _, count := range collocate.Counts(p, setting.Geometry, step.Choice.Points, setting.Validation.Batches) {
		groups = append(groups, assemble.Group(count))
		s.Points += count.Points
	}
	near, each, err := mfs.NearSample(p, setting.Geometry, step.Choice.Basis, mirrors...)
	if err != nil {
		return s, err
	}
	for _, b := range near {
		points := int64(each * len(b.X))
		groups, s.Points = append(groups, assemble.Group{Entry: b.Entry, Points: points}), s.Points+points
	}
	s.Factored, s.Made = assemble.Size(p, basis, groups)
	if s.Plan, err = Plan(p, width, s.Factored); err != nil {
		return s, err
	}
	n, rows := float64(width), float64(s.Factored)
	s.R, s.Flops = factor.Bytes(width, p.Complex), factor.Flops(s.Factored, width, shards, s.Factored < s.Made, p.Complex)

	// A shard that is being saved has its last checkpoint and the new file, and its scratch copy if R is not in memory.
	filled := min(1, rows/float64(shards)/n)
	shard := float64(s.R) * filled * (2 - filled)
	copies := 2.0
	if !s.Plan.Resident {
		copies = 3
	}
	s.Disk = int64(min(1e18, max(shard*float64(shards), float64(s.R))*(copies+float64(parities-1))+float64(s.Points)*12*float64(len(p.Coordinates))))
	if all := int64(parities); all > 1 {
		s.Parities, s.Widest, s.perRow = parities, tree.Columns, basis.PerRow()
		s.Points, s.Made, s.Factored, s.Flops = all*s.Points, all*s.Made, all*s.Factored, float64(all)*s.Flops
	}
	return s, nil
}

// lacks says whether a disk cannot hold a large file. A small one finds that out within seconds.
func lacks(dir string, size float64) (free int64, lacking bool) {
	free, err := durable.FreeBytes(dir)
	return free, err == nil && size > float64(max(free, 1<<30))
}

// RoomForGrid refuses a grid that the disk cannot hold.
func RoomForGrid(dir string, size float64) error {
	if free, lacking := lacks(dir, size); lacking {
		return fmt.Errorf("this grid needs %s of disk, and %s has %s free", ByteSize(int64(size)), dir, ByteSize(free))
	}
	return nil
}

// RoomIn refuses a step that the disk cannot hold.
func (s Size) RoomIn(dir string, p *problem.Problem) error {
	if free, lacking := lacks(dir, float64(s.Disk)); lacking {
		return p.At("basis").Errorf("%d columns and about %d points need %s of disk, and %s has %s free; use fewer, or another folder with --out",
			s.Columns, s.Points, ByteSize(s.Disk), dir, ByteSize(free))
	}
	return nil
}

// ByteSize writes an amount for a message.
func ByteSize(n int64) string { return humanize.IBytes(uint64(n)) }

// Needs is what a scheduler has to know of a step, for each of its ranks.
type Needs struct {
	Memory    map[task.Stage]int64 // bytes of the whole process
	R         int64                // bytes that a checkpoint writes, at most
	StopFlops float64              // between a signal and the checkpoint
	PerCore   int64                // further bytes for each core of a shard or a merge
}

// NeedsOf sizes a step for jobs of at most the given memory, whatever this machine has.
func NeedsOf(setting choose.Setting, step drive.Step, most int64) (Needs, error) {
	// The program and its libraries, and the index of a surface.
	base, context := 384<<20+surfaceBytes(setting.Problem), deviceBytes(setting.Problem)
	spare := max(most-base-context, most/2)
	p := *setting.Problem
	if p.Solver.Memory > spare {
		if size, err := Forecast(setting, step); err == nil && size.Plan.Bytes > spare {
			return Needs{}, p.At("solver.memory").Errorf("the plan takes %s, and a job can have %s in all; lower solver.memory to %s or less",
				ByteSize(size.Plan.Bytes), ByteSize(most), ByteSize(spare))
		}
	}
	p.Solver.Memory, setting.Problem = cmp.Or(p.Solver.Memory, spare-spare/(threadsShare+1)), &p
	size, err := Forecast(setting, step)
	if err != nil {
		return Needs{}, err
	}
	width := cmp.Or(size.Widest, size.Columns) + assemble.Sides(&p)
	least, _ := factor.NewPlan(width, p.Complex, size.Factored, 0)
	ranks := int64(p.Solver.Nodes)
	update := min(most, base+context+size.Plan.Bytes+size.Plan.Bytes/threadsShare)
	n := Needs{R: (size.R + size.Plan.RestBytes(width, p.Complex)) / ranks, StopFlops: size.Plan.StopFlops(width, p.Complex) / float64(ranks)}
	n.PerCore = factor.ThreadBytes(width, p.Complex, size.Plan.ChunkRows)
	light := min(most, 2*base+context+least.Bytes) // solve makes the same plan as a shard does, and so leaves the same room
	if size.Cells > 0 {
		light = max(light, update)
	}
	n.Memory = map[task.Stage]int64{task.Sample: min(most, 2*base), task.Factor: update, task.Merge: update, task.Solve: light, task.Evaluate: light}
	return n, nil
}
