package stages

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"sfnn/io/durable"
	"sfnn/problem"
)

func (r *Run) lockPath(t Task) string { return r.path(workFolder, t.String()+".lock") }

// Do runs one task, unless it is done. A damaged file that it meets is set up
// to be made again, and named in the error.
func (r *Run) Do(ctx context.Context, t Task) (err error) {
	pending, err := r.Pending()
	switch {
	case err != nil:
		return r.mend(ctx, err)
	case (t.Stage == Factor || t.Stage == Merge) && (t.From < 0 || t.From >= r.step.Shards || t.To > r.step.Shards):
		return problem.Place{File: r.Dir}.Errorf("there is no shard %d: this run has shards 0 to %d", t.From, r.step.Shards-1)
	}
	if first, waits := t.Obstacle(pending); waits {
		return fmt.Errorf("%v cannot run until %v is done", t, first)
	}
	defer func() { r.noteEnd(t, err) }()
	if r.delegates(t) {
		return r.delegate(ctx, t)
	}
	release, err := durable.Lock(r.lockPath(t))
	if err != nil {
		return fmt.Errorf("%v: %w", t, err)
	}
	defer release()
	err = r.mend(ctx, r.doLocked(r.watch(ctx, t), t))
	if r.OpenDevice != nil {
		logMended(ctx, err)
	}
	return err
}

func (r *Run) doLocked(ctx context.Context, t Task) error {
	pending, err := r.Pending()
	if err != nil {
		return err
	}
	if !slices.Contains(pending, t) {
		zerolog.Ctx(ctx).Info().Msgf("%v is done already", t)
		return nil
	}
	if first, waits := t.Obstacle(pending); waits {
		return fmt.Errorf("%v cannot run until %v is done", t, first)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	defer r.logTime(t.Stage, time.Now())
	switch t.Stage {
	case Sample:
		return r.sample(ctx)
	case Evaluate:
		return r.evaluate(ctx)
	}
	if t.Stage != Solve {
		if err := r.dropCheckpointsAbove(t); err != nil {
			return err
		}
	}
	defer debug.FreeOSMemory()
	if r.Problem.Complex {
		return matrixStage[complex128](ctx, r, t)
	}
	return matrixStage[float64](ctx, r, t)
}

// Finish runs every task that is left, of this step and the later ones.
func (r *Run) Finish(ctx context.Context) error {
	for seen := (damages{}); ; {
		pending, err := r.Next(ctx)
		if err == nil {
			err = r.CheckPrograms(pending)
		}
		if err != nil || len(pending) == 0 {
			return err
		}
		if err := seen.excuse(ctx, r.Do(ctx, pending[0])); err != nil {
			return err
		}
	}
}

// DoAll runs the pending tasks of one stage in the current step.
func (r *Run) DoAll(ctx context.Context, stage Stage) error {
	pending, err := r.Next(ctx)
	if err != nil {
		return err
	}
	pending = slices.DeleteFunc(pending, func(t Task) bool { return t.Stage != stage })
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
