package stages

import (
	"fmt"
	"io"
	"strings"
)

// Summarise prints a complete run's results for a person.
func (r *Run) Summarise(report *Report, out io.Writer) error {
	var lines []string
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	say("%s: %s", r.path(solutionFile), report.Status)
	say("  %d points, %d columns, %s, %.1f s", report.Points, report.Columns, report.Method, report.Seconds)
	for _, field := range r.Problem.Fields {
		say("  %s: estimated L2 error %s", field, short(report.Estimate[field]))
		if e, given := report.Errors[field]; given {
			kind := ""
			if e.Absolute {
				kind = " (absolute)"
			}
			say("    on fitted points  L∞ %.2e  L2 %.2e%s", e.Collocation.Linf, e.Collocation.L2, kind)
			say("    on fresh points   L∞ %.2e  L2 %.2e%s", e.Fresh.Linf, e.Fresh.L2, kind)
		}
	}
	for _, residual := range report.Residuals {
		say("  residual %s in %s, `%s`; worst at %.4g", short(residual.Relative), residual.Where, residual.Condition, residual.Worst)
	}
	for _, c := range r.Problem.AllCases() {
		result := &report.Result
		if c.Name != "" {
			result = report.Cases[c.Name]
		}
		for _, probe := range result.Probes {
			for _, field := range r.Problem.Fields {
				if v, read := probe.Values[field]; read && r.Problem.Complex {
					say("  probe %s%s: %s = %.10g%+.10gi", probe.Name, inCase(c), field, v[0], v[1])
				} else if read {
					say("  probe %s%s: %s = %.10g", probe.Name, inCase(c), field, v[0])
				}
			}
		}
	}
	if len(report.Pictures) > 0 {
		say("  pictures in %s: %s", r.Dir, strings.Join(report.Pictures, ", "))
	}
	if report.Basis != "" {
		say("\n# What sfnn chose. Paste it into the problem file to get this solution with no search.\n%s", strings.TrimSpace(report.Basis))
	}
	_, err := fmt.Fprintln(out, strings.Join(lines, "\n"))
	return err
}
