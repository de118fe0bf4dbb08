package cli

import (
	"fmt"
	"math/bits"

	"github.com/spf13/cobra"

	"sfnn/problem"
	"sfnn/stages"
	"sfnn/stages/device"
	"sfnn/stages/task"
)

// Stage makes the command of a stage binary.
func Stage(name, short, example string, do func(*cobra.Command, *stages.Run) error) *cobra.Command {
	var in Input
	cmd := &cobra.Command{
		Use:   name + " {PROBLEM.yaml | DIR}",
		Short: short,
		Long: short + `.

Give a problem file, as to "sfnn run", or a run folder that has been started.
Finished work is skipped, unfinished work is resumed, and a folder that holds
a different problem is refused.`,
		Example: example,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			run, err := in.Run(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			return do(cmd, run)
		},
	}
	in.RunFlags(cmd)
	return cmd
}

// Factor makes the command of a binary that factors and merges, on a device if open is not nil.
func Factor(name string, open func() (device.Device, error)) *cobra.Command {
	var shard int
	var named string
	var merge bool
	cmd := Stage(name, "Update the triangular factor R with the rows of the points",
		"  "+name+" runs/wave --shard 0\n  "+name+" runs/wave --merge",
		func(cmd *cobra.Command, run *stages.Run) error {
			run.OpenDevice = open
			switch {
			case named != "":
				t, err := frontTask(run, named)
				if err != nil {
					return err
				}
				return run.Do(cmd.Context(), t)
			case merge:
				return run.DoAll(cmd.Context(), task.Merge)
			case cmd.Flags().Changed("shard"):
				return run.DoShard(cmd.Context(), shard)
			}
			return run.DoAll(cmd.Context(), task.Factor)
		})
	cmd.Flags().IntVar(&shard, "shard", 0, "factor only shard `N`, counted from 0 (default: all that are left)")
	cmd.Flags().BoolVar(&merge, "merge", false, "merge the shards' factors into one")
	cmd.Flags().StringVar(&named, "task", "", "do only the task of this `NAME` in the log, such as merge-0-3")
	cmd.MarkFlagsMutuallyExclusive("shard", "merge", "task")
	return cmd
}

// Goal is the task of that name, up to which ranks work.
func Goal(run *stages.Run, name string) (task.Task, error) {
	for t := range run.Graph() {
		if t.String() == name && t.Stage != task.Sample {
			return t, nil
		}
	}
	return task.Task{}, problem.Place{Key: "--task"}.Errorf("%q is not a task that ranks share in this run; give one such as factor-0 or solve", name)
}

func frontTask(run *stages.Run, name string) (t task.Task, err error) {
	if _, err := fmt.Sscanf(name, "factor-%d", &t.From); err == nil {
		t.Stage, t.To = task.Factor, t.From+1
	} else if _, err := fmt.Sscanf(name, "merge-%d-%d", &t.From, &t.To); err == nil {
		t.Stage, t.To = task.Merge, t.To+1
	}
	// A merge of shards starts at a multiple of its size, rounded up to a power of two. One of cells or of a parity may start anywhere.
	aligned := func() bool {
		_, known := run.Graph()[t]
		return known || run.Step.Choice.Cells != nil || t.From%(1<<min(bits.Len(uint(t.To-t.From-1)), 62)) == 0
	}
	if t.String() != name || t.Stage == task.Merge && (t.To-t.From < 2 || !aligned()) {
		return t, problem.Place{Key: "--task"}.Errorf("%q is not a task; give one such as factor-2 or merge-0-3", name)
	}
	return t, nil
}
