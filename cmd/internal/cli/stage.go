package cli

import (
	"github.com/spf13/cobra"

	"sfnn/stages"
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
