package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"sfnn/configs"
	"sfnn/io/durable"
	"sfnn/problem"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:   "init [EXAMPLE [FILE]]",
		Short: "Write a commented problem file to start from",
		Long: `Write a commented problem file to start from, with any STL files and tables that it names.

FILE is EXAMPLE.yaml unless it is given. Nothing is overwritten.
With no argument, it lists the examples.`,
		Example: "  sfnn init\n  sfnn init starter wave.yaml\n  sfnn init helmholtz3d",
		Args:    cobra.MaximumNArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return exampleNames(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(cmd.OutOrStdout())
			}
			at := slices.Index(exampleNames(), strings.TrimSuffix(strings.ToLower(args[0]), ".yaml"))
			if at < 0 {
				return problem.Place{}.Errorf("there is no example %q; the examples are %s", args[0], strings.Join(exampleNames(), ", "))
			}
			example := configs.Examples()[at]
			path := example.Name + ".yaml"
			if len(args) == 2 {
				path = args[1]
			}
			return writeExample(example, path, cmd.OutOrStdout())
		},
	})
}

func exampleNames() (names []string) {
	for _, e := range configs.Examples() {
		names = append(names, e.Name)
	}
	return names
}

func listExamples(out io.Writer) error {
	const width = 96
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, e := range configs.Examples() {
		summary := []rune(e.Summary())
		if len(summary) > width {
			summary = append(summary[:width-1], '…')
		}
		fmt.Fprintf(w, "%s\t%s\n", e.Name, string(summary))
	}
	return w.Flush()
}

func writeExample(e configs.Example, path string, out io.Writer) error {
	if ending := strings.ToLower(filepath.Ext(path)); ending != ".yaml" && ending != ".yml" {
		return problem.Place{File: path}.Errorf("an example is YAML: give a name that ends in .yaml")
	}
	// The comments show commands for the file, and must stay comments whatever its name.
	shown := strings.Join(strings.Fields(path), " ")
	files := map[string][]byte{path: []byte(strings.ReplaceAll(e.Text, "configs/"+e.Name+".yaml", shown))}
	for name, data := range e.Files() {
		name = filepath.Join(filepath.Dir(path), name)
		if old, _ := os.ReadFile(name); !bytes.Equal(old, data) {
			files[name] = data
		}
	}
	for name := range files {
		if _, err := os.Lstat(name); err == nil {
			return problem.Place{File: name}.Errorf("exists, and is kept; give another place, as in `sfnn init %s new/%[1]s.yaml`", e.Name)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for name, data := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		if err := durable.WriteFile(name, data); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(out, "Wrote %s. Solve it with: sfnn run %[1]s\n", path)
	return err
}
