package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"sfnn/cmd/internal/cli"
	"sfnn/problem"
	"sfnn/slurm"
	"sfnn/stages/cluster"
)

func clusterFlags(cmd *cobra.Command) {
	cmd.Flags().Bool("dry-run", false, "print the sbatch lines; write and queue nothing")
	cmd.Flags().String("site", "", "read the cluster's settings from this `FILE`")
	for name, usage := range slurm.Settings {
		cmd.Flags().String(name, "", usage)
	}
}

// clusterOptions puts the flags over the site file. A folder keeps the settings that it was last submitted with.
func clusterOptions(cmd *cobra.Command, in *cli.Input, path string) (o cluster.Options, err error) {
	// If this is itself a small job, its memory says nothing about that of the jobs to come.
	if err := errors.Join(os.Unsetenv("SLURM_MEM_PER_NODE"), os.Unsetenv("SLURM_MEM_PER_CPU")); err != nil {
		return o, err
	}
	flags := cmd.Flags()
	o = cluster.Options{Replace: in.Replace, Out: cmd.OutOrStdout()}
	o.DryRun, _ = flags.GetBool("dry-run")
	file, stored := flags.Lookup("site").Value.String(), false
	if cli.IsFolder(path) && file == "" {
		o.Site, stored = cluster.StoredSite(path)
	}
	if !stored {
		if o.Site = slurm.Inherited(); file == "" {
			file = slurm.SiteFile()
		}
	}
	if file != "" {
		if err := o.Site.Read(file); err != nil {
			return o, err
		}
	}
	for name := range slurm.Settings {
		if flag := flags.Lookup(name); flag.Changed {
			if err := o.Site.Set(name, flag.Value.String()); err != nil {
				return o, problem.Place{File: "--" + name + " " + flag.Value.String()}.Errorf("%v", err)
			}
		}
	}
	return o, nil
}
