package stages

import (
	"context"
	"errors"
	"math"

	"sfnn/factor"
	"sfnn/factor/rfile"
	"sfnn/io/durable"
	"sfnn/io/progress"
	"sfnn/stages/task"
)

// merge updates what a front's first child passes up with what its second does.
// The cursor of its checkpoint counts rows of the second R.
func (m *matrix[T]) merge(ctx context.Context, t task.Task) error {
	other, closeOther, err := m.passed(m.front.Children[1])
	if err != nil {
		return err
	}
	defer closeOther() //nolint:errcheck // it was only read
	f, err := m.startFront(ctx, t, m.firstChild)
	if err != nil {
		return err
	}
	defer f.close()

	// Row i of the second R costs (width − i)², so what is left goes as a cube.
	cube := func(rows int) float64 { return math.Pow(float64(m.width-rows), 3) }
	before := 100 * (cube(0) - cube(int(f.done))) / max(1, cube(0)-cube(other.Filled()))
	meter := progress.StartAt(ctx, t.String(), before, 100, "%")
	defer meter.Finish()
	report := func(share float64) { meter.Set(before + (100-before)*share) }
	err = f.updater.Reduce(ctx, f.work, other, int(f.done), report, func(merged int) error {
		f.done = int64(merged)
		return f.pause(ctx)
	})
	if err != nil {
		return err
	}
	err = m.finishFront(f, t)
	for _, child := range m.front.Children {
		if err == nil && !child.Keeps() && m.ranks.Leads() {
			err = durable.Remove(m.rPath(task.Of(child)))
		}
	}
	return err
}

// passed opens what a child passes up, in the columns of the task's front.
func (m *matrix[T]) passed(child *factor.Front) (_ factor.Store[T], done func() error, err error) {
	if !child.Keeps() {
		r, err := m.open(task.Of(child))
		if err != nil || m.ranks == nil {
			return r, r.Close, err
		}
		return factor.Dealt(m.deal(), r.Filled(), r.Rows()), r.Close, nil
	}
	rows, done, err := m.rowsOf(child)
	return factor.Spread(m.deal(), m.front, child, rows), done, err
}

func (m *matrix[T]) firstChild(t task.Task) (*rfile.Work[T], error) {
	first, done, err := m.passed(m.front.Children[0])
	if err != nil {
		return nil, err
	}
	defer done() //nolint:errcheck // it was only read
	work, err := m.empty(t)
	if err != nil {
		return nil, err
	}
	if err := factor.Copy(work, first); err != nil {
		return nil, errors.Join(err, work.Close())
	}
	return work, nil
}

// dropCheckpointsAbove is for a task whose R is about to be made. An R that is made again, in other
// chunks, has other rows than before, so a merge that has taken some of the old ones cannot go on.
func (r *Run) dropCheckpointsAbove(t task.Task) (err error) {
	for _, above := range r.Graph().Above(t) {
		err = errors.Join(err, durable.Remove(r.Folder.Checkpoint(r.Step.ID(), above)))
	}
	return err
}
