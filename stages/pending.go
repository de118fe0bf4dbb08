package stages

import (
	"context"

	"sfnn/io/archive"
	"sfnn/io/pointfile"
)

// Pending lists what the current step still needs, each task after those that
// it depends on. It is empty once the run is complete.
func (r *Run) Pending() ([]Task, error) {
	if r.unborn {
		return r.Tasks(), nil
	}
	if !r.planned {
		if err := r.loadStep(); err != nil {
			return nil, err
		}
	}
	solution, err := archive.Format.Fingerprint(r.path(solutionFile))
	if err = unlessMissing(err); err != nil {
		return nil, err
	}
	if _, current := r.Report(); current && solution == r.step.id() {
		return nil, nil
	}
	points, err := pointfile.Format.Fingerprint(r.path(pointsFile))
	if err = unlessMissing(err); err != nil {
		return nil, err
	}
	var tasks []Task
	if points != r.step.pointsID() {
		tasks = append(tasks, Task{Stage: Sample})
	}
	if solution != r.step.id() {
		if !exists(r.keptPath(r.step.id())) || r.step.Best != r.step.id() {
			tasks = append(tasks, r.root().tree(func(t Task) bool { return exists(r.rPath(t)) })...)
		}
		tasks = append(tasks, Task{Stage: Solve})
	}
	return append(tasks, Task{Stage: Evaluate}), nil
}

// Next is Pending for those who will do the tasks. It first takes damaged files
// out of the run, and of a complete run it checks the solution and clears up.
func (r *Run) Next(ctx context.Context) ([]Task, error) {
	for seen := (damages{}); ; {
		pending, err := r.Pending()
		if err == nil && len(pending) == 0 {
			var whole bool
			if whole, err = r.published(ctx); whole {
				return nil, r.tidy()
			} else if err == nil {
				continue
			}
		}
		if err == nil {
			return pending, nil
		}
		if err := seen.excuse(ctx, r.mend(ctx, err)); err != nil {
			return nil, err
		}
	}
}
