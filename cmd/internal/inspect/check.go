// Package inspect has the commands that change no run: check, probe and export.
package inspect

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"text/tabwriter"

	"sfnn/assemble/kernel"
	"sfnn/evaluate/diagnosis"
	"sfnn/problem"
	"sfnn/sample/mirror"
	"sfnn/stages"
	"sfnn/stages/resources"
)

// Check validates a problem as a run in dir would, writes nothing there, and prints what the run would take.
func Check(ctx context.Context, p *problem.Problem, dir string, out io.Writer) error {
	r, size, err := stages.Draft(ctx, p, dir)
	if err != nil {
		return err
	}
	rate, err := resources.Rate()
	if err != nil {
		return err
	}

	numbers, kind, steps := "real", "linear", ""
	if p.Complex {
		numbers = "complex"
	}
	if !p.Linear {
		kind, steps = "nonlinear, by "+p.Solver.Nonlinear, " for each nonlinear step"
	}
	if r.Step.Refines() {
		steps += " in the first round; refinement may add more"
	}
	method := fmt.Sprintf("full, about %d rows", size.Factored)
	if size.Factored < size.Made {
		method = fmt.Sprintf("sketch, about %d rows summed to %d", size.Made, size.Factored)
	}
	if size.Cells > 0 {
		method = fmt.Sprintf("multifrontal, about %d rows; %d cells in %d fronts of up to %d columns", size.Made, size.Cells, size.Fronts, size.Widest)
	}
	if mirrors := r.Step.Choice.Points.Mirrors; len(mirrors) > 0 {
		method += fmt.Sprintf("; mirrors %s of about %d columns", mirror.Describe(mirrors.Names(p.Coordinates)), size.Widest)
	}
	place := "on disk"
	if size.Plan.Resident || size.R == 0 {
		place = "in memory"
	}
	seconds := size.Seconds(rate, runtime.GOMAXPROCS(0))

	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range [][2]string{
		{"problem", fmt.Sprintf("%s in %s; %s, %s", strings.Join(p.Fields, ", "), strings.Join(p.Coordinates, ", "), numbers, kind)},
		{"points", fmt.Sprintf("about %d", size.Points)},
		{"columns", fmt.Sprint(size.Columns)},
		{"method", method},
		{"tolerance", diagnosis.Short(r.Tolerance())},
		{"solver", fmt.Sprintf("device %s, shards %d, checkpoint every %v", p.Solver.Device, p.Solver.Shards, p.Solver.Checkpoint)},
		{"memory", fmt.Sprintf("%s of a limit of %s; R (%s) stays %s", resources.ByteSize(size.Plan.Bytes+resources.HeapAllowance), resources.ByteSize(resources.Memory(p)), resources.ByteSize(size.R), place)},
		{"disk", "up to " + resources.ByteSize(size.Disk)},
		{"time", fmt.Sprintf("about %v on %d threads here (%v, %.0f GFLOP/s)%s",
			roughly(seconds), runtime.GOMAXPROCS(0), kernel.Best(), rate/1e9, steps)},
	} {
		_, _ = fmt.Fprintf(table, "%s\t%s\n", row[0], row[1])
	}
	for _, row := range forecastNodes(p, size, rate) {
		_, _ = fmt.Fprintf(table, "%s\t%s\n", row[0], row[1])
	}
	_ = table.Flush() // a Builder cannot fail
	if reason := r.Step.Choice.Reason; reason != "" {
		text.WriteString("\n# chosen: " + reason)
	}
	if text.WriteString("\n"); len(r.Step.Choice.Basis) > 0 {
		text.WriteString(p.FormatBasis(r.Step.Choice.Basis, r.Step.Choice.Points.Points))
	}
	_, err = io.WriteString(out, text.String())
	return err
}
