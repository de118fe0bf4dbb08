package stages

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/rs/zerolog"

	"sfnn/io/archive"
	"sfnn/io/durable"
	"sfnn/io/pointfile"
	"sfnn/stages/folder"
	"sfnn/stages/task"
)

// Pending lists what the current step still needs, each task after those that
// it depends on. It is empty once the run is complete.
func (r *Run) Pending() ([]task.Task, error) {
	if r.unborn {
		return r.Graph().All(), nil
	}
	if !r.planned {
		if err := r.loadStep(); err != nil {
			return nil, err
		}
	}
	id := r.Step.ID()
	solution, err := archive.Format.Fingerprint(r.Folder.Path(folder.SolutionFile))
	if err = folder.UnlessMissing(err); err != nil {
		return nil, err
	}
	if _, current := r.Results().Report(); current && solution == id {
		return nil, nil
	}
	points, err := pointfile.Format.Fingerprint(r.Folder.Path(folder.PointsFile))
	if err = folder.UnlessMissing(err); err != nil {
		return nil, err
	}
	solvedBefore := r.solvedBefore()
	return r.Graph().Left(task.Task{Stage: task.Evaluate}, func(t task.Task) bool {
		switch t.Stage {
		case task.Sample:
			return points == r.Step.PointsID()
		case task.Solve:
			return solution == id
		}
		return t.HasFront() && (solvedBefore || folder.Exists(r.Folder.R(id, t)))
	}), nil
}

// Next is Pending for those who will do the tasks. It first takes damaged files
// out of the run, and of a complete run it checks the solution and clears up.
func (r *Run) Next(ctx context.Context) ([]task.Task, error) {
	for seen := (folder.Damages{}); ; {
		pending, err := r.Pending()
		if err == nil && len(pending) > 0 {
			return pending, nil
		}
		if err == nil {
			var whole bool
			if whole, err = r.published(ctx); whole {
				report, _ := r.Results().Report()
				return nil, r.Folder.Tidy(r.Step.ID(), report != nil && report.Verdict() == nil)
			}
		}
		if err := seen.Excuse(ctx, r.recover(ctx, err)); err != nil {
			return nil, err
		}
	}
}

// published says whether all that a complete run hands over is whole. If only what is made from the
// coefficients is damaged or missing, it sets the run back to evaluate, which makes that again.
func (r *Run) published(ctx context.Context) (bool, error) {
	if _, err := folder.ReadSolution(r.Folder.Path(folder.SolutionFile), r.Problem); err != nil {
		return false, err
	}
	report, _ := r.Results().Report()
	damage, err := r.Results().Damage(report)
	if err != nil || damage == nil || r.republished {
		return err == nil && damage == nil, cmp.Or(err, damage)
	}
	r.republished = true
	zerolog.Ctx(ctx).Warn().Msgf("%v; making it again from the coefficients, which are whole", damage)
	return false, durable.Remove(r.Folder.Path(folder.ReportFile))
}

// recover takes a damaged file out of the run, so that Pending asks for it. Other errors pass through.
func (r *Run) recover(ctx context.Context, err error) error {
	missing, ok := errors.AsType[*fs.PathError](err)
	if ok && errors.Is(err, fs.ErrNotExist) && (missing.Path == r.Folder.Kept(r.Step.From) || missing.Path == r.Folder.Path(folder.StepFile)) {
		err = durable.Damaged(missing.Path, errors.New("it is missing"))
	}
	damage, ok := errors.AsType[*durable.DamagedError](err)
	if !ok {
		return err
	}
	switch path := damage.Path; {
	case path == r.Folder.Kept(r.Step.From):
		// The iterate is lost, so the iteration starts over.
		s := r.Step
		s.From, s.History, s.Path = "", nil, nil
		err = errors.Join(durable.Remove(path), r.begin(ctx, s))
	case path == r.Folder.Path(folder.StepFile):
		err = r.Start(zerolog.Nop().WithContext(ctx), false)
	case path == r.Folder.Path(folder.SolutionFile):
		err = durable.Remove(r.Folder.Path(folder.ReportFile), path)
	case path == r.Folder.Path(folder.PointsFile), filepath.Dir(path) == r.Folder.Path(folder.Work):
		err = durable.Remove(path)
	default:
		return err
	}
	if err != nil {
		return errors.Join(damage, err)
	}
	return &folder.RecoverableError{DamagedError: damage}
}
