package stages

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/factor"
	"sfnn/factor/rfile"
	"sfnn/factor/team"
	"sfnn/io/durable"
	"sfnn/io/pointfile"
	"sfnn/io/sealed"
	"sfnn/stages/device"
	"sfnn/stages/folder"
	"sfnn/stages/resources"
	"sfnn/stages/task"
)

// matrix is the current step's least-squares problem, for the stages that work on R.
type matrix[T factor.Scalar] struct {
	*Run
	ranks  *team.Team // that share the task
	basis  *assemble.Basis
	last   *assemble.Solution
	system *assemble.System // nil on cells, as is the basis
	plan   factor.Plan
	spare  int64 // bytes beyond the plan, for more threads
	width  int
	front  *factor.Front // that the task makes, or solves from
	tree   *factor.Front // on one cell: the TSQR of the parity in hand
	device device.Device // nil for the CPU
}

// onMatrix does a task of factor, merge or solve, as one of a team's ranks.
func (r *Run) onMatrix(ctx context.Context, ranks *team.Team, t task.Task) error {
	// The next of many small tasks had better find the pages.
	c := r.Step.Choice
	small := c.Cells != nil && !r.Graph()[t].Front.Streamed() || c.Parities() > 1 && factor.Bytes(c.Columns()/c.Parities(), r.Problem.Complex) <= resources.HeapAllowance/4
	if !small || t.Stage == task.Solve {
		defer debug.FreeOSMemory()
	}
	if r.Problem.Complex {
		return matrixStage[complex128](ctx, r, ranks, t)
	}
	return matrixStage[float64](ctx, r, ranks, t)
}

func matrixStage[T factor.Scalar](ctx context.Context, r *Run, ranks *team.Team, t task.Task) error {
	if t.Stage == task.Solve && ranks == nil && r.solvedBefore() {
		kept, err := r.Folder.ReadKept(r.Step.Best, r.Problem)
		if err != nil {
			return err
		}
		return r.Folder.WriteSolution(kept)
	}
	m := &matrix[T]{Run: r, ranks: ranks, front: r.Graph()[t].Front, last: assemble.Start(r.Problem, r.Geometry)}
	if r.Step.From != "" {
		kept, err := r.Folder.ReadKept(r.Step.From, r.Problem)
		if err != nil {
			return err
		}
		m.last = kept.Solution
	}
	if m.width = m.front.Columns + assemble.Sides(r.Problem); r.Step.Choice.Cells != nil {
		return m.onCells(ctx, t)
	}
	points, err := pointfile.Open(r.Folder.Path(folder.PointsFile), r.Dim())
	if err != nil {
		return err
	}
	defer points.Close()
	if err := m.takeUp(points, t.From); err != nil {
		return err
	}
	if m.plan, err = resources.Plan(r.Problem, m.width, m.system.Rows()); err != nil {
		return err
	}
	m.spare = resources.Spare(r.Problem, m.plan)
	// The collector would otherwise let garbage grow as large as R.
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(m.plan.Bytes + resources.HeapAllowance))
	switch t.Stage {
	case task.Factor:
		return m.onDevice(ctx, t, m.factor)
	case task.Merge:
		return m.onDevice(ctx, t, m.merge)
	}
	return m.solve(ctx, points)
}

// takeUp sets up the parity that a shard belongs to.
func (m *matrix[T]) takeUp(points assemble.Points, shard int) (err error) {
	trees := m.Graph()[task.Task{Stage: task.Solve}].Front.Trees()
	parity := shard / trees[0].To
	if m.basis, m.system, err = m.oneCell(points, m.last, parity); err == nil {
		m.tree, m.width = trees[parity], m.basis.Columns()+assemble.Sides(m.Problem)
	}
	return err
}

// onDevice runs a task with the run's device open, if it has one.
func (m *matrix[T]) onDevice(ctx context.Context, t task.Task, do func(context.Context, task.Task) error) (err error) {
	if m.OpenDevice == nil {
		return do(ctx, t)
	}
	if m.device, err = m.OpenDevice(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, m.device.Close()) }()
	first, end := m.rows(t)
	if t.Stage == task.Merge {
		end = min(end, first+int64(m.width))
	}
	if m.plan.ChunkRows, err = device.ChunkRows(m.device, m.deal(), m.Problem.Complex, m.plan.ChunkRows, end-first); err != nil {
		return err
	}
	zerolog.Ctx(ctx).Info().Int("chunk", m.plan.ChunkRows).Msgf("%v runs on %v", t, m.device)
	return do(ctx, t)
}

func (m *matrix[T]) deal() factor.Deal { return factor.Deal{Width: m.width, Team: m.ranks} }

func (m *matrix[T]) rPath(t task.Task) string { return m.Folder.R(m.Step.ID(), t) }

// rows are those of a task's shards.
func (m *matrix[T]) rows(t task.Task) (first, end int64) {
	if m.system == nil {
		return 0, int64(m.header(t).Width) // a front of cells has a whole triangle
	}
	rows, shards := m.system.Rows(), int64(m.tree.To-m.tree.From)
	return rows * int64(t.From-m.tree.From) / shards, rows * int64(t.To-m.tree.From) / shards
}

// header is that of the R of a task. It names the first shard, and Done counts the rows from there.
func (m *matrix[T]) header(t task.Task) rfile.Header {
	if m.system == nil {
		width := m.Graph()[t].Front.Columns + assemble.Sides(m.Problem)
		return rfile.Header{Fingerprint: sealed.Fingerprint(m.StepName(), t), Width: width, Complex: m.Problem.Complex}
	}
	return rfile.Header{
		Fingerprint: sealed.Fingerprint(m.Step.ID(), m.Step.Shards, t.From, m.system.Rows()),
		Width:       m.width, Complex: m.Problem.Complex,
	}
}

// vouch refuses an R file that is not what its name says.
func (m *matrix[T]) vouch(path string, t task.Task) error {
	h, err := rfile.Stat(path)
	first, end := m.rows(t)
	if err == nil && (h.Fingerprint != m.header(t).Fingerprint || path == m.rPath(t) && h.Done != end-first) {
		return durable.Damaged(path, errors.New("it was made from something else"))
	}
	return err
}

// resume copies a saved R to go on with it.
func (m *matrix[T]) resume(path string, t task.Task) (*rfile.Work[T], rfile.Header, error) {
	if err := m.ranks.Agree(m.vouch(path, t)); err != nil {
		return nil, rfile.Header{}, err
	}
	work, h, err := rfile.ResumeShared[T](m.ranks, path, m.plan.Resident, m.Folder.Path(folder.Work))
	if err != nil {
		return nil, h, m.ranks.Agree(err)
	}
	return work, h, nil
}

// empty is a task's R with no rows.
func (m *matrix[T]) empty(t task.Task) (*rfile.Work[T], error) {
	return rfile.NewShared[T](m.ranks, m.header(t), m.plan.Resident, m.Folder.Path(folder.Work))
}

func (m *matrix[T]) open(t task.Task) (*rfile.File[T], error) {
	if err := m.vouch(m.rPath(t), t); err != nil {
		return nil, err
	}
	return rfile.Open[T](m.rPath(t))
}

// oneCell sets up a step whose columns span the whole domain, or one parity of it.
func (r *Run) oneCell(points assemble.Points, last *assemble.Solution, parity int) (basis *assemble.Basis, system *assemble.System, err error) {
	if r.Step.Choice.Panels != nil {
		space, err := r.Laid(r.Step.Choice)
		if err != nil {
			return nil, nil, err
		}
		if r.Step.Choice.Parities() > 1 {
			space = space.Parity(parity)
		}
		basis, system = assemble.NewPanelSystem(r.Problem, r.Geometry, space)
		return basis, system, nil
	}
	l, choice := r.layout(), r.Step.Choice
	if l.basisOf != r.Step.ID() {
		if l.basis, err = assemble.NewBasis(r.Problem, r.Geometry, choice.Basis, choice.Points.Mirrors...); err != nil {
			return nil, nil, err
		}
		l.basisOf, l.basis.Surplus = r.Step.ID(), choice.Points.Surplus
	}
	basis = l.basis.Parity(parity)
	system, err = assemble.NewSystem(r.Problem, basis, points, last)
	return basis, system, err
}
