package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"sfnn/evaluate/diagnosis"
	"sfnn/internal/wait"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/slurm"
	"sfnn/stages"
	"sfnn/stages/folder"
	"sfnn/stages/modes"
	"sfnn/stages/sweep"
	"sfnn/stages/task"
)

const (
	mostStalls   = 3 // starts in a row that save nothing
	mostSetbacks = 3 // of one kind, after which a run gives up
)

// worker is one task of a job, on its node.
type worker struct {
	*ledger
	job   *job
	id    string
	index int
	state attempt
	out   io.Writer
}

// Work does this process's part of the job of that name. It is what slurm/job.sh runs.
func Work(ctx context.Context, dir, name string, out io.Writer) error {
	l, err := readLedger(dir)
	if err != nil {
		return err
	}
	w := &worker{ledger: l, job: l.find(name), out: out}
	if w.id, w.index = slurm.Self(); w.job == nil || w.id == "" || w.index < 0 || w.index >= w.job.size() {
		return problem.Place{File: dir}.Errorf("has no job %s that this process could be; queue jobs with `sfnn submit`", name)
	}
	if err := w.arrive(); err != nil {
		return err
	}
	host, _ := os.Hostname()
	zerolog.Ctx(ctx).Info().Str("job", w.id).Str("node", host).Int("start", w.state.Starts).Msg(w.job.Kind)

	// The other tasks have nothing to save, and ranks are a step that hears of a preemption by itself.
	ranks := w.job.Has != nil && w.job.Has.Ranks > 1
	if w.job.Kind == casesJob || w.job.Has != nil && !ranks || len(w.job.Tasks) > 0 && w.job.Tasks[w.index].HasFront() {
		var stop func()
		ctx, stop = slurm.WatchPreemption(ctx, w.id)
		defer stop()
	}
	defer wait.Hold(ctx)() // a job whose work is abandoned must still requeue itself
	err = wait.OrAbandon(ctx, func(ctx context.Context) error {
		if w.job.Has != nil {
			return w.steps(ctx)
		}
		if len(w.job.Tasks) > 0 {
			return w.task(ctx, w.job.Tasks[w.index])
		}
		return w.sweep(ctx)
	})
	if errors.Is(err, context.Canceled) {
		outOfTime, preempted := w.outOfTime(ctx), errors.Is(context.Cause(ctx), slurm.ErrPreempted) || ranks && slurm.Preempted(w.id)
		if preempted || !outOfTime {
			// More time would not have helped this start, so it is no stall if Slurm brings the job back.
			w.state.Stalls--
			_ = w.record(w.job, w.index, w.state) // requeueing matters more
		}
		if !outOfTime {
			zerolog.Ctx(ctx).Info().Msgf("%v; the job is taken as cancelled, and not requeued", cmp.Or(context.Cause(ctx), err))
			return err
		}
		failed := slurm.Requeue(w.id)
		// The TERM that a requeue brings may end scontrol too.
		if running, timedOut, unknown := slurm.Standing(w.id); failed == nil || unknown == nil && !running && !timedOut {
			when := "before the time limit"
			if preempted {
				when = "on preemption"
			}
			zerolog.Ctx(ctx).Info().Msg("requeued " + when)
			return err
		}
		w.state.Failure = fmt.Sprintf("it stopped before its time limit and could not requeue itself (%v); submitting again carries on", failed)
		zerolog.Ctx(ctx).Warn().Msg(w.state.Failure)
	} else if _, untrusted := errors.AsType[*diagnosis.UntrustedError](err); err != nil && !untrusted {
		w.state.Failure = err.Error()
	}
	if failed := w.finish(); err == nil {
		return failed
	}
	return err
}

// arrive counts this start before any work, which a signal may abandon. It is a stall until start finds new saved work.
func (w *worker) arrive() error {
	w.state = w.attempt(w.job, w.index)
	w.state.Starts, w.state.Stalls, w.state.Ended, w.state.Failure = w.state.Starts+1, w.state.Stalls+1, false, ""
	return w.record(w.job, w.index, w.state)
}

// finish tells later submissions that this task will do no more, although the queue still shows it.
func (w *worker) finish() error {
	w.state.Ended = true
	return w.record(w.job, w.index, w.state)
}

// outOfTime tells the time limit, its warning and a preemption from a cancellation. scancel and the limit both send TERM.
func (w *worker) outOfTime(ctx context.Context) bool {
	warned := strings.Contains(fmt.Sprint(context.Cause(ctx)), syscall.SIGUSR1.String()) || errors.Is(context.Cause(ctx), slurm.ErrPreempted)
	warned = warned || ctx.Err() == nil && w.job.Has != nil // only its ranks were signalled
	running, timedOut, err := slurm.Standing(w.id)
	if l, err := readLedger(w.dir); err == nil && l.Cancelled {
		return false
	}
	return timedOut || warned && (running || err != nil)
}

// start refuses a task that keeps restarting with the same saved work.
func (w *worker) start(ctx context.Context, mark string) error {
	defer wait.Hold(ctx)()
	if mark != w.state.Mark {
		w.state.Mark, w.state.Stalls = mark, 0
	}
	if w.state.Stalls >= mostStalls {
		w.state.Mark = ""
		return fmt.Errorf("no progress in %d starts: the job is stopped before it can save any work; submit again with a longer --time, or more --cpus. "+
			"If it is preempted without warning, give a shorter solver.checkpoint", mostStalls)
	}
	return w.record(w.job, w.index, w.state)
}

func (w *worker) task(ctx context.Context, t task.Task) error {
	folder.Folder(w.dir).Refresh()
	run, err := stages.Open(w.dir)
	if err != nil {
		return err
	}
	if err := w.start(ctx, folder.Stamp(run.Folder.Checkpoint(run.Step.ID(), t))); err != nil {
		return err
	}
	// An earlier start may still be dying, or its lease may not have run out.
	if run.Folder.Busy(t) {
		zerolog.Ctx(ctx).Info().Msgf("waiting for the process that holds %s", t)
	}
	for start := time.Now(); run.Folder.Busy(t) && time.Since(start) < durable.LongestWait; {
		if err := wait.For(ctx, time.Second); err != nil {
			return err
		}
	}
	setback, err := w.try(ctx, run, t)
	if err != nil {
		return err
	}
	if setback != "" {
		zerolog.Ctx(ctx).Warn().Msg(setback + "; queueing what is missing")
	} else if !w.job.Last {
		return nil
	}
	if err := w.carryOn(ctx, run, setback); err != nil || t.Stage != task.Evaluate {
		return err
	}
	return w.conclude(run)
}

// conclude prints the results of a complete run, and gives its verdict.
func (w *worker) conclude(run *stages.Run) error {
	if report, complete := run.Results().Report(); complete {
		return errors.Join(run.Results().Summarise(report, w.out), report.Verdict())
	}
	return nil
}

// try does a task. A setback is a reason why earlier tasks have to be done again first.
// The scheduler's word that they are done is not taken for it.
func (w *worker) try(ctx context.Context, run *stages.Run, t task.Task) (setback string, err error) {
	obstacle := func() string {
		pending, err := run.Pending()
		if first, waits := run.Graph().Obstacle(t, pending); err == nil && waits {
			return fmt.Sprintf("%s%s%s is done", t.Stage, waitsFor, first.Stage)
		}
		return ""
	}
	if _, err := run.Pending(); err == nil && run.StepName() != w.job.Step {
		return "the run has left the step that this job was for", nil
	}
	err = run.Do(ctx, t)
	if damage, ok := errors.AsType[*folder.RecoverableError](err); ok {
		return damage.DamagedError.Error(), nil
	}
	if err != nil && ctx.Err() == nil {
		if setback = obstacle(); setback != "" {
			return setback, nil
		}
	}
	return "", err
}

// carryOn queues what the run needs now, with memory worked out anew.
func (w *worker) carryOn(ctx context.Context, run *stages.Run, setback string) error {
	if ctx.Err() != nil && !w.outOfTime(ctx) {
		return ctx.Err()
	}
	if pending, err := run.Next(context.WithoutCancel(ctx)); len(pending) == 0 {
		return err
	}
	return w.queueMore(ctx, func(calm context.Context) error { return w.submit(calm, run, setback) })
}

// queueMore ends this task's work with a submission, which no signal breaks off.
func (w *worker) queueMore(ctx context.Context, submit func(context.Context) error) error {
	defer wait.Hold(ctx)()
	if err := w.finish(); err != nil {
		return err
	}
	// A controller may be busy or restarting, and nobody is there to submit again.
	for delay := 5 * time.Second; ; delay *= 3 {
		err := submit(context.WithoutCancel(ctx))
		if _, slurms := errors.AsType[*slurm.Error](err); !slurms || delay > 3*time.Minute {
			return err
		}
		zerolog.Ctx(ctx).Warn().Msgf("%v; trying again in %v", err, delay)
		if wait.For(ctx, delay) != nil {
			return err
		}
	}
}

func (w *worker) submit(ctx context.Context, run *stages.Run, setback string) (err error) {
	s, err := begin(ctx, w.dir, Options{Out: w.out})
	if err != nil {
		return err
	}
	defer func() { err = s.end(err) }()
	if s.Cancelled {
		return nil
	}
	if s.Problem != run.Problem.Fingerprint() {
		return w.takenOver()
	}
	if setback == "" {
		s.waited = max(leastWait, slurm.Waited(w.id))
	}
	if err := s.setBack(w.job, setback); err != nil {
		return err
	}
	_, err = s.chain(ctx, run)
	return err
}

func (w *worker) sweep(ctx context.Context) error {
	dir := w.dir
	if modes.Is(dir) {
		if w.job.Kind == collectJob {
			return w.nextModes(ctx)
		}
		dir = folder.Folder(dir).Path(folder.Trials)
	}
	s, err := sweep.Open(dir)
	if err != nil {
		return err
	}
	if w.job.Kind == collectJob && s.Adaptive {
		return w.nextRound(ctx, s)
	}
	if w.job.Kind == collectJob {
		return s.Conclude(ctx, w.out)
	}
	cases := slices.DeleteFunc(slices.Clone(s.Cases), func(c sweep.Case) bool {
		return !slices.Contains(w.job.Cases[w.index], c.Name) || s.Outcome(c).Origin != ""
	})
	if len(cases) == 0 {
		return nil
	}
	if stalled := w.start(ctx, cases[0].Name+folder.Folder(s.Folder(cases[0])).Mark()); stalled != nil {
		// That case is given up, and the others are not.
		if err := errors.Join(s.Fail(cases[0], stalled), w.start(ctx, "next")); err != nil {
			return err
		}
		cases = cases[1:]
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	return s.Run(ctx, program, cases)
}
