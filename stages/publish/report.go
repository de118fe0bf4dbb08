package publish

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"sfnn/assemble"
	"sfnn/evaluate"
	"sfnn/evaluate/diagnosis"
	"sfnn/evaluate/indicator"
	"sfnn/io/durable"
	"sfnn/io/sealed"
	"sfnn/problem"
	"sfnn/sample/mirror"
	"sfnn/stages/folder"
	"sfnn/stages/task"
)

// A report on one cell stays at the first version.
const reportVersion, cellsReportVersion = 1, 2

// Report is report.json.
type Report struct {
	FormatVersion int      `json:"format_version"`
	Program       string   `json:"program_version"`
	Status        string   `json:"status"` // "ok" or "untrusted"
	Warnings      []string `json:"warnings"`
	// Doubts are those of the warnings that make the solution untrusted.
	Doubts    []string               `json:"doubts,omitempty"`
	Seconds   float64                `json:"seconds,omitempty"`
	Stages    map[task.Stage]float64 `json:"stage_seconds,omitempty"`
	Points    int64                  `json:"points"`
	Columns   int                    `json:"columns"`
	Cells     int                    `json:"cells,omitempty"`
	Mirrors   []string               `json:"mirrors,omitempty"` // the planes that split the problem, such as "x = 0"
	Rows      int64                  `json:"rows"`
	Method    string                 `json:"method"`
	Tolerance float64                `json:"tolerance"`
	// Result is that of the problem, or with `cases` the worst figures over them.
	Result
	Cases      map[string]*Result    `json:"cases,omitempty"`
	Modes      []Mode                `json:"modes,omitzero"`
	Search     *ModeSearch           `json:"search,omitempty"`
	Iterations []evaluate.NewtonStep `json:"iterations,omitempty"`
	Rounds     []Round               `json:"rounds,omitempty"`
	Pictures   []string              `json:"pictures,omitempty"`
	// Basis is the `points` and `basis` blocks that reproduce what sfnn chose.
	Basis       string `json:"basis,omitempty"`
	Fingerprint string `json:"fingerprint"`
	Checksum    string `json:"checksum,omitempty"`

	results   []*Result // by case
	indicator *indicator.Indicator
}

// Result is what is known of the solution for one right-hand side. Maps are by field.
type Result struct {
	Errors     map[string]Errors           `json:"errors,omitempty"`
	Estimate   map[string]float64          `json:"estimate"`
	Signals    map[string]evaluate.Signals `json:"signals"`
	Residuals  []evaluate.Residual         `json:"residuals"`
	Probes     []Reading                   `json:"probes,omitempty"`
	Quantities map[string]Quantity         `json:"quantities,omitempty"`

	inside assemble.Values // as its assessment has them
}

// Errors are those on the fitted points, on the validation points, and the worse of the two.
type Errors struct {
	evaluate.Error
	Collocation evaluate.Error `json:"collocation"`
	Fresh       evaluate.Error `json:"fresh"`
}

// Round is one basis that was tried.
type Round struct {
	Columns  int     `json:"columns"`
	Estimate float64 `json:"estimate"`
	Reason   string  `json:"reason"`
}

// Reading is the fields at a named probe.
type Reading struct {
	Name    string                `json:"name"`
	At      []float64             `json:"at"`
	Outside bool                  `json:"outside,omitempty"`
	Values  map[string][2]float64 `json:"values,omitempty"` // real and imaginary parts
}

// reportID covers the solution, and every setting that bears on how it is judged and shown.
func (r Results) reportID() string {
	p := r.Problem
	var exact [][32]byte
	for _, c := range p.AllCases() {
		for _, e := range c.Problem.Exact {
			exact = append(exact, [32]byte{})
			if e != nil {
				exact[len(exact)-1] = e.Hash()
			}
		}
	}
	probes := map[string]problem.Vec{}
	for _, probe := range p.Probes {
		probes[probe.Name] = probe.At
	}
	limits := []any{p.Tolerance, p.Solver.Iterations, p.Solver.Budget}
	if r.Step.Refines() {
		limits = append(limits, p.Solver.Memory)
	}
	return sealed.Fingerprint(r.Step.ID(), exact, probes, p.Output, append(limits, quantitiesID(p)...))[:16]
}

func (report Report) sum() string {
	report.Checksum = ""
	return sealed.Fingerprint(report)
}

func (r Results) writeReport(report *Report) error {
	report.Checksum = report.sum()
	text, err := json.MarshalIndent(report, "", "  ")
	if err = errors.Join(err, durable.Sweep(r.Folder.Path(folder.ReportFile))); err != nil {
		return err
	}
	return durable.WriteFile(r.Folder.Path(folder.ReportFile), append(text, '\n'))
}

// Report gives the report of a run that is complete.
func (r Results) Report() (report *Report, complete bool) {
	return ReportIn(r.Folder, r.reportID())
}

// Verdict is nil for a solution that can be trusted.
func (report *Report) Verdict() error {
	if len(report.Doubts) == 0 {
		return nil
	}
	return &diagnosis.UntrustedError{Doubts: report.Doubts}
}

// Summarise prints a complete run's results for a person.
func (r Results) Summarise(report *Report, out io.Writer) error {
	var lines []string
	say := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	say("%s: %s", r.Folder.Path(folder.SolutionFile), report.Status)
	method := report.Method
	if report.FormatVersion == cellsReportVersion {
		method += fmt.Sprintf(" on %d cells", report.Cells)
	}
	say("  %d points, %d columns, %s, %.1f s", report.Points, report.Columns, method, report.Seconds)
	if len(report.Mirrors) > 0 {
		say("  mirrors: %s", mirror.Describe(report.Mirrors))
	}
	for _, field := range r.Problem.Fields {
		say("  %s: estimated L2 error %s", field, diagnosis.Short(report.Estimate[field]))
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
		say("  residual %s in %s, `%s`; worst at %.4g", diagnosis.Short(residual.Relative), residual.Where, residual.Condition, residual.Worst)
	}
	for _, c := range r.Problem.AllCases() {
		result := &report.Result
		if c.Name != "" {
			result = report.Cases[c.Name]
		}
		for _, probe := range result.Probes {
			for _, field := range r.Problem.Fields {
				if v, read := probe.Values[field]; read && r.Problem.Complex {
					say("  probe %s%s: %s = %.10g%+.10gi", probe.Name, diagnosis.InCase(c), field, v[0], v[1])
				} else if read {
					say("  probe %s%s: %s = %.10g", probe.Name, diagnosis.InCase(c), field, v[0])
				}
			}
		}
		for _, q := range c.Problem.Quantities {
			if found, known := result.Quantities[q.Name]; known {
				say("  quantity %s%s = %s", q.Name, diagnosis.InCase(c), found.describe(q))
			}
		}
	}
	if len(report.Pictures) > 0 {
		say("  pictures in %s: %s", string(r.Folder), strings.Join(report.Pictures, ", "))
	}
	if report.Basis != "" {
		say("\n# What sfnn chose. Paste it into the problem file to get this solution with no search.\n%s", strings.TrimSpace(report.Basis))
	}
	_, err := fmt.Fprintln(out, strings.Join(lines, "\n"))
	return err
}

// ReportIn gives a folder's report, if it is whole and has that fingerprint.
func ReportIn(f folder.Folder, fingerprint string) (report *Report, complete bool) {
	report = &Report{}
	text, err := os.ReadFile(f.Path(folder.ReportFile))
	if err != nil || json.Unmarshal(text, report) != nil || report.Checksum != report.sum() || report.Fingerprint != fingerprint {
		return nil, false
	}
	return report, true
}

// Worst is the largest of the fields' estimates.
func (r *Result) Worst() (worst float64) {
	for _, estimate := range r.Estimate {
		worst = max(worst, estimate)
	}
	return worst
}
