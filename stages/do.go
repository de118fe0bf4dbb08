package stages

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/stages/device"
	"sfnn/stages/folder"
	"sfnn/stages/internal/child"
	"sfnn/stages/launch"
	"sfnn/stages/task"
)

// Do runs one task, unless it is done. A damaged file that it meets is set up
// to be made again, and named in the error.
func (r *Run) Do(ctx context.Context, t task.Task) (err error) {
	pending, err := r.Pending()
	switch {
	case err != nil:
		return r.recover(ctx, err)
	case t.HasFront() && (t.From < 0 || t.From >= r.Shards() || t.To > r.Shards()):
		return problem.Place{File: string(r.Folder)}.Errorf("there is no shard %d: this run has shards 0 to %d", t.From, r.Shards()-1)
	}
	if first, waits := r.Graph().Obstacle(t, pending); waits {
		return fmt.Errorf("%v cannot run until %v is done", t, first)
	}
	defer func() { r.Folder.NoteEnd(t, err) }()
	if r.spreads(t) {
		return r.launch(ctx, t)
	}
	if r.delegates(t) {
		return r.delegate(ctx, t)
	}
	release, err := durable.Lock(r.Folder.Lock(t))
	if err != nil {
		return fmt.Errorf("%v: %w", t, err)
	}
	defer release()
	err = r.recover(ctx, r.doLocked(r.Folder.Watch(ctx, t), t))
	if r.OpenDevice != nil {
		child.LogRecoverable(ctx, err)
	}
	return err
}

func (r *Run) doLocked(ctx context.Context, t task.Task) error {
	pending, err := r.Pending()
	if err != nil {
		return err
	}
	if !slices.Contains(pending, t) {
		zerolog.Ctx(ctx).Info().Msgf("%v is done already", t)
		return nil
	}
	if first, waits := r.Graph().Obstacle(t, pending); waits {
		return fmt.Errorf("%v cannot run until %v is done", t, first)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	defer r.Folder.LogTime(t.Stage, time.Now())
	switch t.Stage {
	case task.Sample:
		return r.sample(ctx)
	case task.Evaluate:
		return r.evaluate(ctx)
	}
	if t.Stage != task.Solve {
		if err := r.dropCheckpointsAbove(t); err != nil {
			return err
		}
	}
	return r.onMatrix(ctx, nil, t)
}

// Finish runs every task that is left, of this step and the later ones.
func (r *Run) Finish(ctx context.Context) error {
	return r.FinishWhile(ctx, func() bool { return true })
}

// FinishWhile is Finish that asks before each task whether to go on.
func (r *Run) FinishWhile(ctx context.Context, goOn func() bool) error {
	for seen := (folder.Damages{}); ; {
		pending, err := r.Next(ctx)
		if err == nil {
			err = r.CheckPrograms(pending)
		}
		if err != nil || len(pending) == 0 || !goOn() {
			return err
		}
		if t := pending[0]; t.HasFront() && r.Problem.Solver.Nodes > 1 && r.needsTeam() {
			err = r.launch(ctx, task.Task{Stage: task.Solve}) // one start of the ranks serves all tasks up to there
		} else {
			err = r.Do(ctx, t)
		}
		if err := seen.Excuse(ctx, err); err != nil {
			return err
		}
	}
}

// DoAll runs the pending tasks of one stage in the current step.
func (r *Run) DoAll(ctx context.Context, stage task.Stage) error {
	pending, err := r.Next(ctx)
	if err != nil {
		return err
	}
	pending = slices.DeleteFunc(pending, func(t task.Task) bool { return t.Stage != stage })
	if len(pending) == 0 {
		zerolog.Ctx(ctx).Info().Msgf("nothing is left to %s", stage)
	}
	for _, t := range pending {
		if err := r.Do(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

// DoShard runs a task of factor. Where mirrors or cells make more of them than solver.shards, each of those numbers
// stands for its share of all, so that a script need not know.
func (r *Run) DoShard(ctx context.Context, shard int) error {
	if shard >= r.Shards() && shard < r.Step.Shards { // a few cells make fewer
		return nil
	}
	for ; ; shard += r.Step.Shards {
		err := r.Do(ctx, task.Task{Stage: task.Factor, From: shard, To: shard + 1})
		if err != nil || shard+r.Step.Shards >= r.Shards() {
			return err
		}
	}
}

// delegates says whether a task is for the binary that has a GPU, and this is not that binary.
func (r *Run) delegates(t task.Task) bool {
	return r.OpenDevice == nil && r.Problem.Solver.Device == "cuda" && t.HasFront() && (r.Step.Choice.Cells == nil || r.Graph()[t].Front != nil && r.Graph()[t].Front.Streamed())
}

func (r *Run) delegate(ctx context.Context, t task.Task) error {
	for tried := false; ; tried = true {
		if pending, err := r.Pending(); err != nil || !slices.Contains(pending, t) {
			return r.recover(ctx, err)
		}
		if program, _ := device.FindProgram(); tried {
			return fmt.Errorf("%s ended without doing %v; build it again with `make cuda`", program, t)
		}
		if err := device.Delegate(ctx, string(r.Folder), t, Version); err != nil {
			return err
		}
	}
}

// CheckPrograms is an error if one of the tasks needs a binary that is not there.
func (r *Run) CheckPrograms(tasks []task.Task) (err error) {
	if r.Problem.Solver.Nodes > 1 && len(tasks) > 0 {
		_, err = launch.Program(r.Problem)
	}
	if err == nil && slices.ContainsFunc(tasks, func(t task.Task) bool { return r.delegates(t) && !r.spreads(t) }) {
		_, err = device.FindProgram()
	}
	return err
}
