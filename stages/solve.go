package stages

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/evaluate"
	"sfnn/factor"
	"sfnn/io/archive"
	"sfnn/io/durable"
)

// solve back-substitutes, and writes solution.h5 or starts the next nonlinear step.
func (m *matrix[T]) solve(ctx context.Context) error {
	solution, err := m.backSubstitute()
	if err != nil {
		return err
	}
	made := settings{Step: m.step, Method: "full", Columns: m.basis.Columns(), Rows: m.system.Rows(), Converged: true}
	if m.system.Sketched() {
		made.Method = "sketch"
	}
	if !m.Problem.Linear {
		stride := evaluate.Measure(m.last, solution, m.fresh)
		history := append(slices.Clone(m.step.History), stride)
		zerolog.Ctx(ctx).Info().Int("step", len(history)).Str("change", short(stride.Change)).
			Str("residual", short(stride.Residual)).Float64("damping", stride.Damping).Msg(m.Problem.Solver.Nonlinear)
		made.Last, made.Converged = &stride, evaluate.Converged(history)
		if made.goesOn(m.Problem) {
			if stride.Damping < 1 {
				solution = m.last.Towards(solution, stride.Damping)
			}
			if err := m.writeSolution(m.keptPath(m.step.id()), solution, made); err != nil {
				return err
			}
			next := m.step
			next.From, next.History, next.Shards = m.step.id(), history, m.Problem.Solver.Shards
			return errors.Join(m.begin(ctx, next), m.removeR(made.Step))
		}
	}
	if err := m.writeSolution(m.path(solutionFile), solution, made); err != nil {
		return err
	}
	return m.removeR(made.Step)
}

// backSubstitute finds every assemble.Vector in one pass over R.
func (m *matrix[T]) backSubstitute() (*assemble.Solution, error) {
	r, err := m.open(m.root())
	if err != nil {
		return nil, err
	}
	defer r.Close()
	cases, columns := len(m.Problem.AllCases()), m.basis.Columns()
	var targets []factor.Target
	for _, leading := range []int{columns, m.basis.Leading()} {
		for c := range cases {
			targets = append(targets, factor.Target{Side: c, Columns: leading})
		}
	}
	found, residuals, err := factor.Solve(r, columns, append(targets, factor.Target{Side: cases, Columns: columns}))
	if err != nil {
		return nil, err
	}
	coefficients := make([][]complex128, len(found))
	for v, vector := range found {
		for _, c := range vector {
			switch c := any(c).(type) {
			case float64:
				coefficients[v] = append(coefficients[v], complex(c, 0))
			case complex128:
				coefficients[v] = append(coefficients[v], c)
			}
		}
	}
	if assemble.FirstNonFinite(coefficients) >= 0 {
		return nil, m.Problem.At("equations").Errorf("the solution overflows: its numbers pass the range of float64; restate the problem in other units")
	}
	return m.system.Solution(coefficients, residuals[:cases]), nil
}

func (r *Run) writeSolution(path string, s *assemble.Solution, made settings) error {
	text, err := json.Marshal(made)
	if err != nil {
		return err
	}
	return r.writeArchive(path, &archive.Archive{Solution: s, Fingerprint: r.step.id(), Program: Version, Settings: text})
}

func (r *Run) writeArchive(path string, a *archive.Archive) error {
	if err := durable.Sweep(path); err != nil {
		return err
	}
	if path == r.path(solutionFile) {
		// A report never stands beside a solution that it is not about.
		if err := errors.Join(durable.Remove(r.path(reportFile)), r.unpublish()); err != nil {
			return err
		}
	}
	return archive.Write(path, a)
}
