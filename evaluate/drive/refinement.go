package drive

import (
	"fmt"
	"math"
	"slices"
	"time"

	"sfnn/assemble/choose"
	"sfnn/evaluate"
)

// Refinement drives the rounds in which the basis grows until the tolerance is met.
type Refinement struct {
	Setting choose.Setting
	Budget  Budget
	// Kept gives a solution that was kept, or nil if that is gone.
	Kept func(id string) (*Outcome, error)

	// What Next found.
	Assessments []evaluate.Assessment // by case
	Rounds      []Round
	Cells       *CellFindings // nil for one cell
}

// usableIterate is the estimate below which a solution is a better start for Newton's method than the initial guess.
const usableIterate = 0.1

// dearChange is about half a minute on two cores. With no budget, a quick refusal does not turn into a run that is longer for each round.
const dearChange = 30 * choose.CheapRound

// Next implements Driver.
func (r *Refinement) Next(s Step, o *Outcome) (move Move, err error) {
	start := time.Now()
	judge := r.judgeOneCell
	if s.Choice.Cells != nil {
		judge = r.judgeCells
	} else if s.Choice.Panels != nil {
		judge = r.judgePanels
	}
	round, err := judge(s, o)
	if err != nil {
		return move, err
	}
	if r.Rounds = s.Rounds; !s.Settled {
		round.Steps = len(o.History())
		r.Rounds = append(slices.Clone(s.Rounds), round)
	}
	r.Budget.Spent += time.Since(start).Seconds()
	p, best := r.Setting.Problem, Best(r.Rounds)
	isBest := s.Settled || best == len(r.Rounds)-1
	choice, stop := r.nextOfAll(s)
	switch move.Stop = stop; {
	case choice != nil:
		next := &Step{Problem: s.Problem, Choice: *choice, Shards: p.Solver.Shards, Rounds: r.Rounds, Best: s.Best}
		if move.Next = next; isBest {
			move.Keep, next.Best = o.Solution, s.ID()
		}
		if !p.Linear && r.Rounds[best].Estimate < usableIterate {
			next.From = next.Best
		}
		if s.Choice.Cells != nil && choice.Cells != nil && o.Converged || s.Choice.Panels != nil && choice.Panels != nil {
			if move.Keep, next.Previous = o.Solution, s.ID(); !p.Linear {
				next.From = s.ID()
			}
		}
	case !isBest:
		kept, err := r.Kept(s.Best)
		if kept == nil {
			return move, err
		}
		move.Next = &kept.Step
		move.Next.Rounds, move.Next.Best, move.Next.Settled = r.Rounds, s.Best, true
	}
	return move, nil
}

func (r *Refinement) judgeOneCell(s Step, o *Outcome) (Round, error) {
	p := r.Setting.Problem
	validation, err := evaluate.NearSources(r.Setting.Validation, p, r.Setting.Geometry, s.Choice.Basis, s.Choice.Points.Mirrors)
	if err != nil {
		return Round{}, err
	}
	for c := range p.AllCases() {
		r.Assessments = append(r.Assessments, evaluate.Assess(o.Solution, c, validation))
	}
	if s.Settled {
		return Round{}, nil // it is among the rounds already
	}
	round := recordRound(r.Setting, s.Choice, o.Solution, r.Assessments, o.Converged)
	for _, a := range r.Assessments {
		if excess, field := a.Excess(r.Setting.Target(), r.Setting.Sized()); excess > 1 && a.Signals[field].OfPlane() {
			round.Change = a.Signals[field].Change
		}
	}
	return round, nil
}

// nextRound goes on with one cell or with many, and changes over once: when one stalls or has become dear, or many give up.
func (r *Refinement) nextRound(s Step) (next *choose.Choice, stop Stop) {
	setting, p := r.Setting, r.Setting.Problem
	one := slices.DeleteFunc(slices.Clone(r.Rounds), Round.onCells)
	many := slices.DeleteFunc(slices.Clone(r.Rounds), func(round Round) bool { return !round.onCells() })
	if s.Choice.Cells != nil {
		if next, stop = r.nextCells(s.Choice.Cells.Tree, many); next != nil || stop.Reason == Done || s.Settled || p.Cells.Many() || len(p.Slits()) > 0 || p.Layered {
			return next, stop
		}
		if needed, _ := setting.NeedsCells(); needed {
			return nil, stop
		}
		if len(one) > 0 && promises(one, many, setting.Target()) {
			next, _ = r.nextOneCell(one)
		} else if first, err := setting.OneCell(); len(one) == 0 && err == nil && !r.overruns(first) && setting.Cost(first) < max(choose.CheapRound, setting.Cost(s.Choice)) {
			next = &first
		}
		return next, stop
	}
	next, stop = r.nextOneCell(one)
	last := one[len(one)-1]
	switch {
	case len(many) > 0 && next != nil && !promises(one, many, setting.Target()):
		return nil, Stop{Reason: Stalled}
	case len(many) > 0 || p.Cells.One || last.Choice.Recipe == nil:
		return next, stop
	case last.Singular || setting.Overdetermined(): // the fault is the problem's, and one cell names it best
		return next, stop
	case next != nil && (setting.Cost(*next) < choose.CheapRound || setting.Dim() > 2 && setting.Cost(*next) < dearChange), next == nil && stop.Reason == Done:
		return next, stop
	}
	cells, err := setting.FirstCells(fmt.Sprintf("one cell had reached %.1e", one[Best(one)].Estimate))
	switch {
	case err != nil || cells.Cells.Creased || !setting.Holds(cells.Cells) || r.overruns(cells):
	case r.Budget.Limit == 0 && next == nil && setting.Cost(cells) > max(dearChange, choose.CellRounds*setting.Cost(last.Choice)):
	case next == nil || setting.Cost(*next) > choose.CellRounds*setting.Cost(cells) && !onCourse(one, setting.Target()):
		return &cells, Stop{}
	}
	return next, stop
}

// promises says whether one cell is still worth a round after many have given up.
func promises(one, many []Round, target float64) bool {
	return one[Best(one)].Estimate < many[Best(many)].Estimate || len(one) > 1 && onCourse(one, target)
}

// onCourse says whether one more round at the gain of the last would reach the target. A first round has its second.
func onCourse(rounds []Round, target float64) bool {
	n := len(rounds)
	if n < 2 {
		return rounds[0].Estimate < unresolved
	}
	return rounds[n-1].Estimate*rounds[n-1].Estimate/rounds[n-2].Estimate < fastGain*target
}

func (r *Refinement) overruns(next choose.Choice) bool {
	return r.Budget.Limit > 0 && float64(Steps(r.Setting, r.Rounds))*r.Budget.Seconds(next) > r.Budget.left(r.Rounds)
}

// nextOneCell is NextRound for the rounds on one cell, with the time of the others taken off the budget.
func (r *Refinement) nextOneCell(one []Round) (*choose.Choice, Stop) {
	budget := r.Budget
	if budget.Limit > 0 && len(one) < len(r.Rounds) {
		others := budget.Spent * (1 - budget.forecast(one)/budget.forecast(r.Rounds))
		budget.Spent, budget.Limit = budget.Spent-others, max(budget.Limit-others, math.SmallestNonzeroFloat64)
	}
	return NextRound(r.Setting, one, budget)
}
