package main

import (
	"github.com/spf13/cobra"

	"sfnn/cmd/internal/cli"
	"sfnn/problem"
	"sfnn/stages"
	"sfnn/stages/cluster"
)

func init() {
	var in cli.Input
	cmd := &cobra.Command{
		Use:   "submit {PROBLEM.yaml | DIR}",
		Short: "Run every stage through Slurm; the same command resumes",
		Long: `Run every stage through Slurm; the same command resumes.

This queues the jobs that are missing and returns. Of a complete run it prints the results.
The cluster's settings come from the flags, and else from the first site file that exists:
$SFNN_SITE, ./slurm/site.env, ~/.config/sfnn/site.env, or slurm/site.env of this installation.`,
		Example: "  sfnn submit wave.yaml --set solver.shards=8 --time 4h\n  sfnn submit wave.yaml --dry-run\n  sfnn status runs/wave",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return submit(cmd, &in, args[0]) },
	}
	in.RunFlags(cmd)
	clusterFlags(cmd)
	root.AddCommand(cmd, &cobra.Command{
		Use:    "job DIR NAME",
		Short:  "Do the work of a job that sfnn has queued",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return cluster.Work(cmd.Context(), args[0], args[1], cmd.OutOrStdout())
		},
	})
}

func submit(cmd *cobra.Command, in *cli.Input, path string) error {
	o, err := clusterOptions(cmd, in, path)
	if err != nil {
		return err
	}
	var run *stages.Run
	if cli.IsFolder(path) {
		run, err = in.Run(cmd.Context(), path)
	} else {
		var p *problem.Problem
		if p, err = problem.Read(path, in.Set); err == nil {
			run, err = stages.Plan(cmd.Context(), p, in.Dir(path), in.Replace)
		}
	}
	if err != nil {
		return err
	}
	complete, err := cluster.Submit(cmd.Context(), run, !cli.IsFolder(path), o)
	if err != nil || !complete {
		return err
	}
	return cli.Conclude(cmd, run)
}
