package stages

import (
	"fmt"
	"math/bits"
	"slices"
)

// Stage is a part of the pipeline.
type Stage string

// The stages, in order.
const (
	Sample   Stage = "sample"
	Factor   Stage = "factor"
	Merge    Stage = "merge"
	Solve    Stage = "solve"
	Evaluate Stage = "evaluate"
)

// Task is one stage's work, for factor and merge on the shards from From up to To.
type Task struct {
	Stage    Stage
	From, To int
}

func (t Task) String() string {
	switch t.Stage {
	case Factor:
		return fmt.Sprintf("factor-%d", t.From)
	case Merge:
		return fmt.Sprintf("merge-%d-%d", t.From, t.To-1)
	}
	return string(t.Stage)
}

// makes is the task that leaves the R of a range of shards.
func makes(from, to int) Task {
	if to-from == 1 {
		return Task{Factor, from, to}
	}
	return Task{Merge, from, to}
}

// Level is the height in the tree of merges, at whose foot are the shards.
func (t Task) Level() int { return bits.Len(uint(t.To - t.From - 1)) }

// halves are the two tasks whose results a merge takes.
func (t Task) halves() [2]Task {
	middle := t.From + 1<<(t.Level()-1)
	return [2]Task{makes(t.From, middle), makes(middle, t.To)}
}

// tree lists t after the tasks below it, but for those that are done and all below them.
func (t Task) tree(done func(Task) bool) []Task {
	switch {
	case done(t):
		return nil
	case t.Stage == Factor:
		return []Task{t}
	}
	halves := t.halves()
	return slices.Concat(halves[0].tree(done), halves[1].tree(done), []Task{t})
}

func (r *Run) root() Task { return makes(0, r.step.Shards) }

// waitsFor says whether t needs what an earlier task u makes.
func (t Task) waitsFor(u Task) bool {
	if t.Stage != Factor && t.Stage != Merge || u.Stage == Sample {
		return true
	}
	return t.From <= u.From && u.To <= t.To
}

// Obstacle is the first of the pending tasks that t has to wait for.
func (t Task) Obstacle(pending []Task) (first Task, waits bool) {
	if i := slices.IndexFunc(pending[:max(0, slices.Index(pending, t))], t.waitsFor); i >= 0 {
		return pending[i], true
	}
	return Task{}, false
}

// Tasks lists all tasks of the current step, done or not, by rank.
func (r *Run) Tasks() []Task {
	tree := r.root().tree(func(Task) bool { return false })
	slices.SortStableFunc(tree, func(a, b Task) int { return a.Level() - b.Level() })
	return slices.Concat([]Task{{Stage: Sample}}, tree, []Task{{Stage: Solve}, {Stage: Evaluate}})
}
