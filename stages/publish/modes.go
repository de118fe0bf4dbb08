package publish

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"sfnn/evaluate"
	"sfnn/evaluate/diagnosis"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/stages/folder"
)

// Mode is one shape at a value of the let of `modes`.
type Mode struct {
	Name         string     `json:"name"`     // of its case
	Value        [2]float64 `json:"value"`    // real and imaginary parts
	Estimate     float64    `json:"estimate"` // of its absolute error
	Multiplicity int        `json:"multiplicity"`
	Q            float64    `json:"q,omitempty"`      // left out where the value is real
	Folder       string     `json:"folder,omitempty"` // of the solve that gave its shape

	Shape *Result `json:"-"` // nil if there is none
}

// ModeSearch is how a search for modes went.
type ModeSearch struct {
	Let    string  `json:"let"`
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Depth  float64 `json:"depth"`
	Solves int     `json:"solves"`
}

// PublishModes writes the shapes, unless a is nil, as Publish writes cases, and then the report.
func (r Results) PublishModes(ctx context.Context, a *folder.Solved, report *Report) (err error) {
	report.FormatVersion, report.Status, report.Warnings = reportVersion, "ok", append(report.Warnings, report.Doubts...)
	if len(report.Doubts) > 0 {
		report.Status = "untrusted"
	}
	shapes := &problem.Problem{Fields: r.Problem.Fields}
	report.Result = Result{Estimate: map[string]float64{}, Signals: map[string]evaluate.Signals{}, Residuals: []evaluate.Residual{}}
	for _, m := range report.Modes {
		if m.Shape != nil {
			shapes.Cases, report.results = append(shapes.Cases, problem.Case{Name: m.Name}), append(report.results, m.Shape)
		}
	}
	if shapes.Cases != nil {
		report.summarise(shapes)
	}
	if err := errors.Join(r.Folder.Unpublish(), durable.Remove(r.Folder.Path(folder.SolutionFile))); err != nil {
		return err
	}
	if a == nil {
		return r.writeReport(report)
	}
	timeless := *report
	timeless.Seconds, timeless.Stages = 0, nil
	if a.Report, err = json.Marshal(timeless); err != nil {
		return err
	}
	if err = r.completeArchive(ctx, a, report); err == nil && r.Problem.Output.Pictures {
		err = r.draw(ctx, a.Solution, report)
	}
	if err != nil {
		return err
	}
	return r.writeReport(report)
}

// Number writes a value that may be complex, with so many digits.
func Number(value [2]float64, digits int) string {
	if value[1] == 0 {
		return fmt.Sprintf("%.*g", digits, value[0])
	}
	return fmt.Sprintf("%.*g%+.*gi", digits, value[0], digits, value[1])
}

// SummariseModes prints a complete search for a person.
func (r Results) SummariseModes(report *Report, out io.Writer) error {
	var text strings.Builder
	s, file := report.Search, r.Folder.Path(folder.SolutionFile)
	if !folder.Exists(file) {
		file = r.Folder.Path(folder.ReportFile)
	}
	fmt.Fprintf(&text, "%s: %s\n  %d modes with %s from %g to %g and an imaginary part within %.3g; %d solves, %.1f s\n",
		file, report.Status, len(report.Modes), s.Let, s.From, s.To, s.Depth, s.Solves, report.Seconds)
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	if len(report.Modes) > 0 {
		_, _ = fmt.Fprintf(table, "\n  mode\t%s\testimated error\tmultiplicity\tQ\testimated L2 error of the shape\n", s.Let)
	}
	var readings strings.Builder
	for _, m := range report.Modes {
		q, ofShape := "∞", "no shape"
		if m.Value[1] != 0 {
			q = fmt.Sprintf("%.4g", m.Q)
		}
		if shape := report.Cases[m.Name]; shape != nil {
			ofShape = diagnosis.Short(shape.Worst())
			r.listReadings(&readings, m.Name, shape)
		}
		_, _ = fmt.Fprintf(table, "  %s\t%s\t%s\t%d\t%s\t%s\n", m.Name, Number(m.Value, 12), diagnosis.Short(m.Estimate), m.Multiplicity, q, ofShape)
	}
	_ = table.Flush() // a Builder cannot fail
	if text.WriteString(readings.String()); len(report.Pictures) > 0 {
		fmt.Fprintf(&text, "  pictures in %s: %s\n", string(r.Folder), strings.Join(report.Pictures, ", "))
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func (r Results) listReadings(text *strings.Builder, name string, shape *Result) {
	in := diagnosis.InCase(problem.Case{Name: name})
	for _, probe := range shape.Probes {
		for _, field := range r.Problem.Fields {
			if v, read := probe.Values[field]; read {
				fmt.Fprintf(text, "  probe %s%s: %s = %s\n", probe.Name, in, field, Number(v, 10))
			}
		}
	}
	for _, q := range r.Problem.Quantities {
		if found, known := shape.Quantities[q.Name]; known {
			fmt.Fprintf(text, "  quantity %s%s = %s, estimated error %s\n", q.Name, in, Number(found.Value, 10), diagnosis.Short(found.Estimate))
		}
	}
}
