package stages

import (
	"cmp"
	"context"
	"errors"
	"time"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/evaluate/drive"
	"sfnn/factor"
	"sfnn/factor/rfile"
	"sfnn/io/durable"
	"sfnn/io/pointfile"
	"sfnn/io/progress"
	"sfnn/io/sealed"
	"sfnn/stages/folder"
	"sfnn/stages/resources"
	"sfnn/stages/task"
)

// onCells does a task of a step whose fronts are those of a partition.
func (m *matrix[T]) onCells(ctx context.Context, t task.Task) (err error) {
	if t.Stage == task.Merge && m.front.Streamed() {
		if m.plan, err = resources.PlanFront(m.Problem, m.width, m.ranks.Size()); err != nil {
			return err
		}
		m.spare = resources.Spare(m.Problem, m.plan)
		return m.onDevice(ctx, t, m.merge)
	}
	points, err := pointfile.OpenCells(m.Folder.Path(folder.PointsFile), m.Dim())
	if err != nil {
		return err
	}
	defer points.Close()
	system, err := cells.NewSystem(m.layout().space, m.Geometry, m.Validation.Inside().X, m.last, m.Step.Unloaded())
	if err != nil {
		return err
	}
	if system.Conservation, system.Levels = m.Step.Choice.Cells.Conservation, m.Step.Choice.Cells.Levels; t.Stage == task.Solve {
		return m.solveCells(ctx, system, points)
	}
	return m.factorSmall(ctx, t, system, points)
}

// smallFronts is the file of a task that is not streamed. It has the whole R of the top front, and the pivots' rows of the others.
func (m *matrix[T]) smallFronts(top *factor.Front) (own []*factor.Front, file rfile.Fronts[T]) {
	own = top.Own()
	sizes := make([]int, len(own))
	for k, f := range own {
		r := m.stored(top, f, nil)
		sizes[k] = factor.TriangleSize(r.Width, r.Rows)
	}
	return own, rfile.NewFronts[T](m.rPath(task.Of(top)), sealed.Fingerprint(m.StepName(), task.Of(top)), sizes)
}

func (m *matrix[T]) stored(top, f *factor.Front, data []T) factor.Triangle[T] {
	r := factor.Triangle[T]{Width: f.Columns + assemble.Sides(m.Problem), Rows: f.Pivots, Data: data}
	if f == top {
		r.Rows = r.Width
	}
	return r
}

// factorSmall factors a subtree in memory, or one small front above some. It takes seconds, and so has no checkpoint.
func (m *matrix[T]) factorSmall(ctx context.Context, t task.Task, system *cells.System, points *pointfile.Cells) error {
	own, file := m.smallFronts(m.front)
	places := map[*factor.Front]int{}
	for k, f := range own {
		places[f] = k
	}
	if err := durable.Sweep(file.Path); err != nil {
		return err
	}
	meter := progress.Start(ctx, t.String(), float64(len(own)), "fronts")
	defer meter.Finish()
	crew, sides := factor.NewCrew(), assemble.Sides(m.Problem)
	return file.Write(func(put func(int, []T) error) error {
		passed, err := factor.Multifrontal[T]{
			Crew: crew, Sides: sides,
			Leaf: func(f *factor.Front) (r factor.Triangle[T], err error) {
				groups, err := points.Read(f.Leaf)
				if err != nil {
					return r, err
				}
				leaf, err := system.Leaf(f.Leaf, groups)
				if err != nil {
					return r, err
				}
				return cells.Factor[T](leaf, f, crew), nil
			},
			Passed: func(f *factor.Front) (r factor.Triangle[T], err error) {
				rows, done, err := m.rowsOf(f)
				if err != nil {
					return r, err
				}
				defer done() //nolint:errcheck // it was only read
				return factor.PassedUp(f, sides, rows)
			},
			Keep: func(f *factor.Front, r factor.Triangle[T]) error {
				meter.Add(1)
				rows, _ := r.Split(m.stored(m.front, f, nil).Rows)
				return put(places[f], rows.Data)
			},
		}.Factor(ctx, m.front)
		passed.Free()
		return err
	})
}

// rowsOf opens the R of a task's top front.
func (m *matrix[T]) rowsOf(top *factor.Front) (rows factor.RowReader[T], done func() error, err error) {
	if top.Streamed() {
		r, err := m.open(task.Of(top))
		if err != nil {
			return nil, nil, err
		}
		if m.ranks != nil { // a rank has only a few rows of each block row to read
			return r.Rows(), r.Close, nil
		}
		return factor.ReadRows(r), r.Close, nil
	}
	_, file := m.smallFronts(top)
	err = file.Read(1, func(_ int, block []T) error {
		rows = m.stored(top, top, block).Reader()
		return nil
	})
	return rows, func() error { return nil }, err
}

// solveCells back-substitutes down the tree.
func (m *matrix[T]) solveCells(ctx context.Context, system *cells.System, points *pointfile.Cells) (err error) {
	start := time.Now()
	x := make([][]T, assemble.Sides(m.Problem))
	for side := range x {
		x[side] = make([]T, system.Columns)
	}
	// All ranks go down the merges together, and then each takes some of the shards and sends the leader what it finds.
	var shards []*factor.Front
	m.front.Walk(func(top *factor.Front) bool {
		if task.Of(top).Stage != task.Merge {
			shards = append(shards, top)
			return false
		}
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = m.substitute(top, x)
		}
		return true
	})
	for i := m.ranks.Rank(); i < len(shards) && err == nil; i += m.ranks.Size() {
		if err = ctx.Err(); err == nil {
			err = m.substitute(shards[i], x)
		}
	}
	if err == nil && m.ranks != nil {
		err = collect(m.ranks, shards, x)
	}
	if err != nil || !m.ranks.Leads() {
		return err
	}
	coefficients, err := m.widened(x)
	if err != nil {
		return err
	}
	outcome := drive.Outcome{Solution: system.Solution(m.Geometry, coefficients), Method: "multifrontal", Columns: system.Columns}
	points.Each(func(entry, face int, count int64) { outcome.Rows += count * int64(system.RowsAt(entry, face)) })
	return m.conclude(ctx, outcome, drive.Continuation{Setting: m.Setting, Iterate: m.last, Budget: m.budget(start)})
}

// substitute finds the pivots of one task's fronts.
func (m *matrix[T]) substitute(top *factor.Front, x [][]T) error {
	if top.Streamed() {
		r, err := m.open(task.Of(top))
		if err != nil {
			return err
		}
		return errors.Join(factor.SubstituteTogether(m.ranks, top, r, x), r.Close())
	}
	own, file := m.smallFronts(top)
	return file.Read(len(own), func(k int, block []T) error {
		return factor.Substitute(own[k], m.stored(top, own[k], block).Reader(), x)
	})
}
