package cluster

import (
	"context"
	"fmt"
	"io"

	"github.com/rs/zerolog"

	"sfnn/slurm"
)

// Cancel ends the jobs of a run or a sweep, and waits while they save their checkpoints.
func Cancel(ctx context.Context, dir string, out io.Writer) error {
	if err := isOurs(dir); err != nil {
		return err
	}
	var live []queued
	if submitted(dir) {
		l, release, err := lockLedger(ctx, dir)
		if err != nil {
			return err
		}
		defer release()
		// A full disk must not stand in the way: the mark only keeps a job that is just ending from queueing more.
		l.Cancelled = true
		if err := l.write(); err != nil {
			zerolog.Ctx(ctx).Warn().Msg(err.Error())
		}
		if live, err = l.live(); err != nil {
			return err
		}
		err = slurm.Cancel(ids(live)...)
		release()
		if err == nil {
			_, err = l.settled(ctx)
		}
		if err != nil {
			return err
		}
	}
	if len(live) == 0 {
		_, err := fmt.Fprintf(out, "%s has no jobs in the queue\n", dir)
		return err
	}
	_, err := fmt.Fprintf(out, "cancelled %d jobs; finished work is kept, and submitting again carries on\n", len(live))
	return err
}
