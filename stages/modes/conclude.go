package modes

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/evaluate/diagnosis"
	"sfnn/evaluate/rational"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/stages"
	"sfnn/stages/folder"
	"sfnn/stages/publish"
	"sfnn/stages/sweep"
	"sfnn/stages/task"
)

// Results are those of the search, once it is complete.
func (r *Run) Results() publish.Results {
	return publish.Results{Setting: choose.Setting{Problem: r.Problem}, Folder: r.Folder}
}

// Conclude implements sweep.Rounds.
func (r *Run) Conclude(ctx context.Context, out io.Writer) error {
	report, complete := r.Report()
	if !complete || !r.whole(report) {
		release, err := durable.Lock(r.Folder.Path(folder.ReportFile))
		if err != nil {
			return err
		}
		defer release()
		if report, err = r.publish(ctx); err != nil {
			return err
		}
	}
	if err := r.Results().SummariseModes(report, out); err != nil {
		return err
	}
	return report.Verdict()
}

// whole says whether the archive that goes with a report is.
func (r *Run) whole(report *publish.Report) bool {
	if report.Method == "" {
		return true
	}
	damage, err := r.Results().Damage(report)
	if damage == nil && err == nil {
		_, err = folder.ReadSolution(r.Folder.Path(folder.SolutionFile), nil)
	}
	return damage == nil && err == nil
}

func (r *Run) publish(ctx context.Context) (*publish.Report, error) {
	trials := r.readTrials()
	for _, t := range trials {
		if t.Report == nil && t.Status != sweep.BadInput {
			return nil, fmt.Errorf("the solve at %v is marked %s%s; the same command carries on", t.Case, t.Status, strings.TrimSuffix(": "+t.Message, ": "))
		}
	}
	if err := r.refused(trials); err != nil {
		return nil, err
	}
	f, err := r.examine(ctx, trials)
	if f == nil || len(trials) == 0 {
		return nil, cmp.Or(err, r.Folder.Unpublish(), fmt.Errorf("%s lacks some of its solves; the same command carries on", string(r.Folder)))
	}
	m := r.Problem.Modes
	report := &publish.Report{
		Program: stages.Version, Fingerprint: r.reportID(), Tolerance: r.search.Tolerance, Stages: map[task.Stage]float64{}, Doubts: r.doubts(f), Warnings: []string{},
		Modes: []publish.Mode{}, Search: &publish.ModeSearch{Let: m.Let, From: m.From, To: m.To, Depth: m.Depth, Solves: len(trials)},
	}
	for _, t := range trials {
		if t.Report != nil {
			report.Seconds += t.Report.Seconds
			for stage, seconds := range t.Report.Stages {
				report.Stages[stage] += seconds
			}
		}
	}
	var shapes []shape
	for _, level := range levels(f.Poles) {
		shapes = append(shapes, r.list(report, f, level)...)
	}
	results := r.Results()
	report.Warnings = append(report.Warnings, diagnosis.Warnings(r.typical)...)
	if len(f.Deeper) > 0 {
		report.Warnings = append(report.Warnings, fmt.Sprintf("there seem to be modes beyond the depth that was searched, near %s; raise modes.depth to find them", r.name(f.Deeper)))
	}
	solved, err := r.gather(shapes, report, &results)
	if err != nil {
		return nil, err
	}
	for _, warning := range report.Warnings {
		zerolog.Ctx(ctx).Warn().Msg(warning)
	}
	return report, results.PublishModes(ctx, solved, report)
}

// name lists the first few of some values of the let.
func (r *Run) name(values []complex128) string {
	const most = 5
	var texts []string
	for _, z := range values {
		texts = append(texts, publish.Number(pair(z), 6))
	}
	if texts = slices.Compact(texts); len(texts) > most {
		texts = append(texts[:most], fmt.Sprintf("and %d more", len(texts)-most))
	}
	return r.Problem.Modes.Let + " = " + strings.Join(texts, ", ")
}

// doubts are the questions that the search has left open.
func (r *Run) doubts(f *findings) (doubts []string) {
	var unsure, loose []complex128
	for _, q := range f.Open {
		if q.Pole == nil {
			unsure = append(unsure, q.Near)
		} else {
			loose = append(loose, q.Near)
		}
	}
	cause := "The response may not be smooth in the let there, or the modes may have no end: search a narrower range, or a smaller modes.depth"
	if at := slices.IndexFunc(f.trials, func(t trial) bool { return !t.givesShapes() && t.Status != sweep.OK }); at >= 0 {
		cause = fmt.Sprintf("The solve at %v is marked %s: %s", f.trials[at].Case, f.trials[at].Status, f.trials[at].Message)
	} else if r.search.OnAxis {
		cause = "The let cannot be complex in this file, so modes off the real axis are seen only from afar; modes.depth: 0 leaves them out"
	}
	if unsure != nil {
		doubts = append(doubts, fmt.Sprintf("modes may be missing near %s. %s", r.name(unsure), cause))
	}
	if loose != nil {
		doubts = append(doubts, fmt.Sprintf("the modes at %s are not known to the tolerance %s. %s", r.name(loose), diagnosis.Short(r.search.Tolerance), cause))
	}
	if f.Crowded {
		doubts = append(doubts, "some value has as many modes as there are sources, and may have more")
	}
	if len(f.Poles) > mostModes {
		doubts = append(doubts, fmt.Sprintf("the range has over %d modes, and the search was broken off; divide it", mostModes))
	}
	return doubts
}

// shape is a case of a trial.
type shape struct {
	trial
	index int
	name  string
}

// list adds the modes of one value to a report, and gives those of their shapes that were solved for.
func (r *Run) list(report *publish.Report, f *findings, level []rational.Pole) (shapes []shape) {
	t, found := shapeOf(f.trials, level)
	value, mixed := level[0].Value, 0.0
	confirmed, misfit := found && t.Status == sweep.OK, 0.0
	if found && t.Mode != nil && t.Report != nil {
		var alike bool
		misfit, alike = likeness(r.atListeners(f, t), level)
		confirmed = confirmed && alike
	}
	if !confirmed {
		report.Doubts = append(report.Doubts, fmt.Sprintf("no shape confirms the mode at %s%s", r.name([]complex128{value}), strings.TrimSuffix(": "+t.Message, ": ")))
	}
	for _, other := range f.All {
		if other.Value != value {
			mixed = max(mixed, level[0].Estimate/cmplx.Abs(other.Value-value))
		}
	}
	// The solve cannot see what the pins of a mode close by have mixed in, nor what the distance from the mode has.
	if !found || len(t.Pins) <= len(level) {
		mixed = misfit
	}
	for j, p := range level {
		m := publish.Mode{Name: fmt.Sprint("mode", len(report.Modes)+1), Value: pair(value), Estimate: min(p.Estimate, math.MaxFloat64), Multiplicity: len(level)}
		if imag(value) != 0 {
			m.Q = math.Abs(real(value) / imag(value) / 2)
		}
		if t.Report != nil {
			result := *t.Report.Cases[t.Cases[j].Name]
			result.Estimate = maps.Clone(result.Estimate)
			for field, e := range result.Estimate {
				result.Estimate[field] = math.Hypot(e, mixed)
			}
			m.Shape, m.Folder = &result, (&sweep.Sweep{Dir: folder.Trials}).Folder(t.Case)
			shapes = append(shapes, shape{t, j, m.Name})
			report.Points, report.Columns, report.Rows = max(report.Points, t.Report.Points), max(report.Columns, t.Report.Columns), max(report.Rows, t.Report.Rows)
		}
		report.Modes = append(report.Modes, m)
	}
	return shapes
}

// gather makes one solution with a case for each shape, and gives the results its problem. Each family is zero in all cases but its own.
func (r *Run) gather(shapes []shape, report *publish.Report, results *publish.Results) (*folder.Solved, error) {
	var all problem.Trial
	var solutions []*assemble.Solution
	for k, s := range shapes {
		if s.index > 0 {
			solutions = append(solutions, solutions[k-1])
		} else if _, solution, err := r.trials().Listen(s.Case, nil); err == nil {
			solutions = append(solutions, solution)
		} else {
			return nil, err
		}
		if !solutions[k].Problem.SameDomain(solutions[0].Problem) {
			report.Warnings = append(report.Warnings, "the modes have different domains, and so share no solution.h5; report.json names the folder of each, for probe and export")
			return nil, nil
		}
		all.Cases, all.Complex = append(all.Cases, problem.TrialCase{Name: s.name, Value: pair(s.mode())}), all.Complex || solutions[k].Problem.Complex
	}
	if len(shapes) == 0 {
		return nil, nil
	}
	p, err := r.Problem.With(all)
	if err != nil {
		return nil, err
	}
	whole := &assemble.Solution{Problem: p, Units: solutions[0].Units}
	for k, s := range shapes {
		whole.Misfit = append(whole.Misfit, solutions[k].Misfit[s.index])
		for i := 0; i < len(solutions[k].Parts) && s.index == 0; i++ {
			part := solutions[k].Parts[i]
			vectors := slices.Repeat([][]complex128{make([]complex128, part.Family.Len())}, int(whole.Noise())+1)
			copy(vectors[k:], part.Coefficients[:len(s.Cases)])
			whole.Parts = append(whole.Parts, assemble.Part{Member: part.Member, Coefficients: vectors})
		}
	}
	report.Method, results.Problem = shapes[0].Report.Method, p
	results.Geometry, err = sample.New(p.Domain, p.Coordinates)
	solved := &folder.Solved{Fingerprint: r.reportID(), Program: stages.Version}
	solved.Solution, solved.Method, solved.Columns, solved.Rows, solved.Converged = whole, report.Method, report.Columns, report.Rows, true
	return solved, err
}
