package drive

import (
	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/evaluate/indicator"
)

// Path is how far continuation has come. The problem at a load λ leaves 1 − λ of the starting guess's residual in every
// condition, so the guess solves it at zero. From rest, that scales all data by λ.
type Path struct {
	Load    float64 `json:"load"`
	Reached float64 `json:"reached"`        // the last load that was solved for
	Base    string  `json:"base,omitempty"` // the id of its solution, or empty for the guess
	Since   int     `json:"since"`          // the steps of the history before this load's
}

// Unloaded is the share of the guess's residual that the step leaves.
func (s Step) Unloaded() float64 {
	if s.Path == nil {
		return 0
	}
	return 1 - s.Path.Load
}

// Continuation drives the nonlinear iteration on cells. It takes whole steps, and where they stop shrinking it goes back to
// a smaller load. Damping would need a residual to watch, and at a singular corner that never falls.
type Continuation struct {
	Setting choose.Setting
	Iterate *assemble.Solution // that the step was linearised at
	Budget  Budget
}

const (
	nearEnough      = 0.03 // a change from which Newton's method is well on its way, so the load may move on
	shorter, longer = 3, 2 // the step in the load after a failure, and after a success
	belowTarget     = 0.03 // the share of the target that the iteration leaves
	belowEstimate   = 3e-3 // and of the last round's estimate, in a round that only guides the next
)

// Next implements Driver.
func (c Continuation) Next(s Step, o *Outcome) (Move, error) {
	p := c.Setting.Problem
	cutter, err := cells.NewCutter(p, c.Setting.Geometry, c.Setting.Target())
	if err != nil {
		return Move{}, err
	}
	norms := indicator.Measure(o.Solution, c.Iterate, c.Setting.Geometry, cutter, 0)
	step := evaluate.NewtonStep{Damping: 1, Floor: belowTarget * c.Setting.Target(), Residual: evaluate.ResidualOf(o.Solution, c.Setting.Validation)}
	for field, scale := range judgedAgainst(norms.Size[0], norms.Variation[0], o.Solution.Units, c.Setting.Target()) {
		step.Change = max(step.Change, evaluate.Ratio(norms.Change[0][field], max(scale, norms.Size[0][field])))
		step.Floor = min(step.Floor, belowTarget*c.Setting.Target()*scale/max(scale, norms.Size[0][field]))
	}
	if !s.Choice.Cells.Confirms {
		// Such a round is never the answer, and where its cells leave much, the steps shrink only slowly.
		estimate := 1.0
		if n := len(s.Rounds); n > 0 {
			estimate = min(s.Rounds[n-1].Estimate, 1)
		}
		step.Floor = max(step.Floor, belowEstimate*estimate)
	}
	path := Path{Load: 1}
	if s.Path != nil {
		path = *s.Path
	}
	o.Last = &step
	mine := o.History()[path.Since:]
	// The first step from a guess of zero is as large as the solution, whatever the load.
	grows := len(mine) > 2 && step.Change >= mine[len(mine)-2].Change || len(mine) == 2 && step.Change >= max(mine[0].Change, nearEnough)
	guides := !s.Choice.Cells.Confirms && step.Change < step.Floor
	o.Converged = path.Load == 1 && (guides || evaluate.Converged(mine) || grows && step.Change < stagnant)

	next, keep := s, o.Solution
	next.From, next.Shards = s.ID(), p.Solver.Shards
	switch {
	case o.Converged:
	case grows && step.Change > nearEnough:
		path.Load = path.Reached + (path.Load-path.Reached)/shorter
		step.Damping = 0
		next.From, next.Path, keep, path.Since = path.Base, &path, nil, len(s.History)+1
	case path.Load < 1 && step.Change < nearEnough:
		next.Path = &Path{Load: min(1, path.Load+longer*(path.Load-path.Reached)), Reached: path.Load, Base: s.ID(), Since: len(s.History) + 1}
	}
	if c.Budget.endsIteration(s, o) {
		o.CutAt = c.Budget.Limit
	}
	if stop, ended := o.IterationEnd(); ended {
		return Move{Stop: stop}, nil
	}
	next.History = o.History()
	return Move{Next: &next, Keep: keep}, nil
}

// stagnant is a change below which one that grows again is rounding or the cells' own error, and no divergence. Its square
// is what Newton's method would have left.
const stagnant = 1e-4
