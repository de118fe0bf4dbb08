// Command sfnn-factor updates R with rows on the CPU, and merges shards.
package main

import "sfnn/cmd/internal/cli"

func main() { cli.Main(cli.Factor("sfnn-factor", nil)) }
