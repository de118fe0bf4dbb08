package stages

import (
	"context"
	"errors"

	"sfnn/assemble/choose"
	"sfnn/io/archive"
	"sfnn/io/durable"
)

// budget holds the time spent so far against solver.budget.
func (r *Run) budget() choose.Budget {
	var spent float64
	for _, seconds := range r.times() {
		spent += seconds
	}
	return choose.Budget{Spent: spent, Limit: r.Problem.Solver.Budget.Seconds()}
}

// refine starts a round with another basis, and keeps the solution if it is of further use.
func (r *Run) refine(ctx context.Context, a *archive.Archive, rounds []choose.Round, choice choose.Choice) error {
	next := step{Problem: r.fingerprint, Choice: choice, Shards: r.Problem.Solver.Shards, Rounds: rounds, Best: r.step.Best}
	if r.step.Settled || choose.Best(rounds) == len(rounds)-1 {
		next.Best = r.step.id()
		if err := r.writeArchive(r.keptPath(next.Best), a); err != nil {
			return err
		}
	}
	if !r.Problem.Linear && rounds[choose.Best(rounds)].Estimate < 0.1 {
		next.From = next.Best
	}
	return errors.Join(r.begin(ctx, next), durable.Remove(r.path(reportFile)))
}

// settle goes back to the best round, which was not the last.
func (r *Run) settle(ctx context.Context, rounds []choose.Round) error {
	best, err := r.readKept(r.step.Best)
	if err != nil {
		return err
	}
	made, err := settingsOf(best, r.keptPath(r.step.Best))
	if err != nil {
		return err
	}
	s := made.Step
	s.Rounds, s.Best, s.Settled = rounds, r.step.Best, true
	return r.begin(ctx, s)
}

// restoreBest stands in for solving a step that an earlier round has solved.
func (r *Run) restoreBest() error {
	a, err := r.readKept(r.step.Best)
	if err != nil {
		return err
	}
	return r.writeArchive(r.path(solutionFile), a)
}
