// Package drive decides what follows a solved step: another step, or a stop with its reason.
package drive

import (
	"fmt"
	"slices"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/io/sealed"
)

// Driver is a loop round the pipeline. It reads and writes no file, and all that it has to remember is in the steps.
type Driver interface {
	// Next may add to the outcome what it finds out.
	Next(s Step, o *Outcome) (Move, error)
}

// Move is a driver's answer.
type Move struct {
	Next *Step              // or nil, and then
	Stop Stop               // says why
	Keep *assemble.Solution // if set, later steps find it under the id of this one
}

// Step is one linear least-squares problem, and how the run came to it.
type Step struct {
	Problem string        `json:"problem"` // its fingerprint
	Choice  choose.Choice `json:"choice"`
	Shards  int           `json:"shards"`
	// From is the id of the solution that a nonlinear step is linearised at, or empty for the initial guess.
	From    string                `json:"from,omitempty"`
	History []evaluate.NewtonStep `json:"history,omitempty"` // of the nonlinear iteration in this basis
	Rounds  []Round               `json:"rounds,omitempty"`  // the bases tried before
	// Best is the id of the best solution of those rounds.
	Best string `json:"best,omitempty"`
	// Settled is set when the step has gone back to that solution, and Rounds are all there are.
	Settled bool `json:"settled,omitempty"`
	// Previous is the id of the solution of the round before, which one on cells or panels is compared with.
	Previous string `json:"previous,omitempty"`
	// Path is set while a nonlinear problem is approached by continuation.
	Path *Path `json:"path,omitempty"`
}

// ID is the fingerprint of the step's matrix, and so of its solution.
func (s Step) ID() string {
	if s.Choice.Cells != nil {
		return sealed.Fingerprint(s.PointsID(), s.From, len(s.History), s.Unloaded())[:16]
	}
	if s.Choice.Panels != nil {
		return sealed.Fingerprint(s.PointsID())[:16]
	}
	return sealed.Fingerprint(s.Problem, s.Choice.Basis, s.Choice.Points, s.From, len(s.History))[:16]
}

// PointsID is the fingerprint of its points.
func (s Step) PointsID() string {
	if s.Choice.Cells != nil {
		return sealed.Fingerprint(s.Problem, s.Choice.Cells.Tree)[:16]
	}
	if c := s.Choice.Panels; c != nil {
		return sealed.Fingerprint(s.Problem, c.Level, c.Triangles, c.Columns)[:16]
	}
	return sealed.Fingerprint(s.Problem, s.Choice.Points)[:16]
}

// Needs lists the ids of the kept solutions that the step, or one after it, may read.
func (s Step) Needs() []string {
	ids := []string{s.From, s.Best, s.Previous}
	if s.Path != nil {
		ids = append(ids, s.Path.Base)
	}
	return ids
}

// HasCells says whether the step or any round before it has, or has panels, which earlier releases cannot read.
func (s Step) HasCells() bool {
	return s.Choice.Cells != nil || slices.ContainsFunc(s.Rounds, Round.onCells) || s.Choice.Panels != nil || slices.ContainsFunc(s.Rounds, Round.onPanels)
}

// Refines says whether a larger basis may follow.
func (s Step) Refines() bool {
	return s.Choice.Recipe != nil || s.Choice.Cells != nil || s.Choice.Panels != nil
}

// Outcome is a solved step. An archive keeps it as its settings.
type Outcome struct {
	Solution *assemble.Solution `json:"-"`
	Step     Step               `json:"step"`
	Method   string             `json:"method"`
	Columns  int                `json:"columns"`
	Rows     int64              `json:"rows"` // that went into R
	// Last is the step that ended a nonlinear iteration, after those of Step.History.
	Last      *evaluate.NewtonStep `json:"last,omitempty"`
	Converged bool                 `json:"converged"`
	// CutAt is the solver.budget, in seconds, that ended the iteration, if one did.
	CutAt float64 `json:"cut_at,omitempty"`
	// Change is the distance from the solution of the round before, by case and field. That one is not kept for long.
	Change [][]float64 `json:"change,omitempty"`
}

// History is the whole nonlinear iteration in the step's basis.
func (o *Outcome) History() []evaluate.NewtonStep {
	if o.Last == nil {
		return nil
	}
	return append(slices.Clone(o.Step.History), *o.Last)
}

// Reason is why a driver asks for no further step.
type Reason int

// The reasons. Only Done means that the driver got where it was going.
const (
	Done            Reason = iota // the tolerance is met, the iteration has converged, or there is nothing to choose
	Stalled                       // further steps have stopped helping
	TooSlow                       // they help, but would take Stop.Columns to get there
	OutOfMemory                   // the next step would not fit in solver.memory
	OutOfTime                     // it would overrun solver.budget
	OutOfIterations               // solver.iterations are used up
	SizeGiven                     // the file fixes the number of columns
	TooNarrow                     // the data have a feature that no step in solver.memory could follow
)

// Stop is a reason, with its figure if it has one.
type Stop struct {
	Reason  Reason
	Columns float64
}

// String completes "it ended because", and is empty for Done.
func (s Stop) String() string {
	return [...]string{
		Done:            "",
		Stalled:         "it had stopped helping",
		TooSlow:         fmt.Sprintf("at the rate seen the tolerance would take about %.1g columns", s.Columns),
		OutOfMemory:     "a larger basis would not fit in solver.memory",
		OutOfTime:       "another round would overrun solver.budget",
		OutOfIterations: "solver.iterations were used up",
		SizeGiven:       "`basis` gives the number of columns",
		TooNarrow:       "no basis that fits in solver.memory could follow that",
	}[s.Reason]
}
