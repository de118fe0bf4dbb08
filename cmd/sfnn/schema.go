package main

import (
	"io"

	"github.com/spf13/cobra"

	"sfnn/problem"
)

func init() {
	root.AddCommand(&cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of problem files, for editors",
		Example: `  sfnn schema > sfnn.schema.json
  # and then, as the first line of a problem file:
  # yaml-language-server: $schema=sfnn.schema.json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), problem.Schema)
			return err
		},
	})
}
