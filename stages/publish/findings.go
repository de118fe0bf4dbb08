package publish

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/evaluate"
	"sfnn/evaluate/diagnosis"
	"sfnn/evaluate/drive"
	"sfnn/io/progress"
	"sfnn/problem"
)

// NewReport has what refinement found of the last step, and why it stopped.
func (r Results) NewReport(made *drive.Outcome, found *drive.Refinement, stop drive.Stop, version string) *Report {
	p := r.Problem
	report := &Report{
		FormatVersion: reportVersion, Program: version, Status: "ok", Fingerprint: r.reportID(),
		Warnings: append([]string{}, diagnosis.Warnings(r.Setting)...),
		Columns:  made.Columns, Rows: made.Rows, Method: made.Method, Tolerance: r.Tolerance(), Iterations: made.History(),
		Mirrors: r.Step.Choice.Points.Mirrors.Names(p.Coordinates),
	}
	if report.Cells = 1; found.Cells != nil {
		report.Cells, report.FormatVersion, report.indicator = r.Step.Choice.Cells.Count, cellsReportVersion, found.Cells.Indicator
		report.Warnings = append(report.Warnings, diagnosis.Unjudged(p, found.Cells)...)
	}
	if r.Step.Choice.Reason != "" {
		if len(r.Step.Choice.Basis) > 0 {
			report.Basis = p.FormatBasis(r.Step.Choice.Basis, r.Step.Choice.Points.Points)
		}
		for _, round := range found.Rounds {
			report.Rounds = append(report.Rounds, Round{round.Choice.Columns(), round.Estimate, round.Choice.Reason})
		}
	}
	for c, a := range found.Assessments {
		result := &Result{Estimate: map[string]float64{}, Signals: map[string]evaluate.Signals{}, Residuals: a.Residuals, inside: a.Inside}
		for field, name := range p.Fields {
			result.Estimate[name], result.Signals[name] = a.Signals[field].Estimate(), a.Signals[field]
			if a.Signals[field].Zero {
				report.Warnings = append(report.Warnings,
					fmt.Sprintf("%s cannot be told from zero; its estimate is relative to the size of the other fields", name))
			}
		}
		report.results = append(report.results, result)
		var doubt string
		if found.Cells != nil {
			doubt = diagnosis.DoubtOfCells(r.Setting, made, a, found.Cells, stop)
		} else {
			doubt = diagnosis.Doubt(r.Setting, made, a, stop)
		}
		if doubt != "" {
			report.Status, report.Doubts = "untrusted", append(report.Doubts, doubt+diagnosis.InCase(p.AllCases()[c]))
		}
	}
	report.Warnings = append(report.Warnings, report.Doubts...)
	return report
}

// warn puts a warning in the report and in the log.
func (report *Report) warn(ctx context.Context, format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	report.Warnings = append(report.Warnings, warning)
	zerolog.Ctx(ctx).Warn().Msg(warning)
}

func (report *Report) addErrors(c int, fitted, validation *evaluate.Tally) {
	result, others := report.results[c], validation.Errors()
	result.Errors = map[string]Errors{}
	for field, e := range fitted.Errors() {
		result.Errors[field] = Errors{e.Worse(others[field]), e, others[field]}
	}
	if skipped := fitted.Skipped + validation.Skipped; skipped > 0 {
		report.Warnings = append(report.Warnings, fmt.Sprintf("`exact` is NaN or infinite at %d points, which the errors leave out", skipped))
	}
}

// summarise fills in the top level from the cases.
func (report *Report) summarise(p *problem.Problem) {
	if len(p.Cases) == 0 {
		report.Result = *report.results[0]
		return
	}
	report.Cases = map[string]*Result{}
	top := Result{Errors: map[string]Errors{}, Estimate: map[string]float64{}, Signals: map[string]evaluate.Signals{}}
	worst := 0.0
	for c, result := range report.results {
		report.Cases[p.Cases[c].Name] = result
		for _, field := range p.Fields {
			if estimate := result.Estimate[field]; estimate > top.Estimate[field] {
				top.Estimate[field], top.Signals[field] = estimate, result.Signals[field]
				if estimate > worst {
					worst, top.Residuals = estimate, result.Residuals
				}
			}
			if e, given := result.Errors[field]; given {
				// One case may have the largest L∞ error, and another the largest L2.
				other := cmp.Or(top.Errors[field], e)
				top.Errors[field] = Errors{e.Worse(other.Error), e.Collocation.Worse(other.Collocation), e.Fresh.Worse(other.Fresh)}
			}
		}
	}
	report.Result = top
}

// listen reads case c at the problem's probes.
func (r Results) listen(s *assemble.Solution, c int) (readings []Reading) {
	p := r.Problem
	for _, probe := range p.Probes {
		reading := Reading{Name: probe.Name, At: probe.At[:len(p.Coordinates)], Outside: !r.Geometry.Contains(probe.At)}
		if !reading.Outside {
			reading.Values = map[string][2]float64{}
			for jet, value := range s.At([]problem.Vec{probe.At}, evaluate.Fields(p), assemble.Vector(c))[0] {
				if assemble.FirstNonFinite([][]complex128{value}) < 0 {
					reading.Values[p.Fields[jet.Field]] = [2]float64{real(value[0]), imag(value[0])}
				}
			}
		}
		readings = append(readings, reading)
	}
	return readings
}

// measure adds the number of points to a report, the probes and quantities, and the errors where `exact` is given.
func (r Results) measure(ctx context.Context, report *Report, s *assemble.Solution) error {
	count, each, done, err := r.fitted()
	if err != nil {
		return err
	}
	defer done() //nolint:errcheck // it was only read
	report.Points = count
	for _, probe := range r.Problem.Probes {
		if evaluate.InCorner(s, []problem.Vec{probe.At}) >= 0 {
			report.warn(ctx, "probe %q%s", probe.Name, diagnosis.InCorner)
		}
	}
	cases := r.Problem.AllCases()
	meter := progress.Start(ctx, "evaluate", float64(report.Points)*float64(len(cases)), "points")
	defer meter.Finish()
	for c := range cases {
		report.results[c].Probes = r.listen(s, c)
		if err := r.integrate(ctx, report, s, c); err != nil {
			return err
		}
		fitted, validation := evaluate.NewTally(s, c), evaluate.NewTally(s, c)
		if fitted == nil {
			continue
		}
		err := each(func(x []problem.Vec, weights []float64) error {
			fitted.AddWeighted(x, weights)
			meter.Add(float64(len(x)))
			return ctx.Err()
		})
		if err != nil {
			return err
		}
		for _, b := range r.Validation.Batches {
			var known assemble.Values
			if b.Entry == problem.Interior {
				known = report.results[c].inside
			}
			validation.AddKnown(b.X, known)
		}
		report.addErrors(c, fitted, validation)
	}
	report.summarise(r.Problem)
	return nil
}
