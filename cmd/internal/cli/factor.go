package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"sfnn/problem"
	"sfnn/stages"
)

// Factor makes the command of a binary that folds and merges, on a device if open is not nil.
func Factor(name string, open func() (stages.Device, error)) *cobra.Command {
	var shard int
	var task string
	var merge bool
	cmd := Stage(name, "Fold the rows of the points into the triangular factor R",
		"  "+name+" runs/wave --shard 0\n  "+name+" runs/wave --merge",
		func(cmd *cobra.Command, run *stages.Run) error {
			run.OpenDevice = open
			switch {
			case task != "":
				return doNamed(cmd.Context(), run, task)
			case merge:
				return run.DoAll(cmd.Context(), stages.Merge)
			case cmd.Flags().Changed("shard"):
				return run.Do(cmd.Context(), stages.Task{Stage: stages.Factor, From: shard, To: shard + 1})
			}
			return run.DoAll(cmd.Context(), stages.Factor)
		})
	cmd.Flags().IntVar(&shard, "shard", 0, "fold only shard `N`, counted from 0 (default: all that are left)")
	cmd.Flags().BoolVar(&merge, "merge", false, "merge the shards' factors into one")
	cmd.Flags().StringVar(&task, "task", "", "do only the task of this `NAME` in the log, such as merge-0-3")
	cmd.MarkFlagsMutuallyExclusive("shard", "merge", "task")
	return cmd
}

func doNamed(ctx context.Context, run *stages.Run, name string) error {
	var t stages.Task
	if _, err := fmt.Sscanf(name, "factor-%d", &t.From); err == nil {
		t.Stage, t.To = stages.Factor, t.From+1
	} else if _, err := fmt.Sscanf(name, "merge-%d-%d", &t.From, &t.To); err == nil {
		t.Stage, t.To = stages.Merge, t.To+1
	}
	// A merge starts at a multiple of its size, rounded up to a power of two.
	if t.String() != name || t.Stage == stages.Merge && (t.To-t.From < 2 || t.From%(1<<min(t.Level(), 62)) != 0) {
		return problem.Place{Key: "--task"}.Errorf("%q is not a task; give one such as factor-2 or merge-0-3", name)
	}
	return run.Do(ctx, t)
}
