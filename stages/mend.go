package stages

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/rs/zerolog"

	"sfnn/io/durable"
)

// MendedError is damage to a file that the run can make again, and now lacks.
type MendedError struct{ *durable.DamagedError }

func (e *MendedError) Error() string {
	return e.DamagedError.Error() + "; it has been removed, and running again makes it again"
}

// mend takes a damaged file out of the run, so that Pending asks for it. Other errors pass through.
func (r *Run) mend(ctx context.Context, err error) error {
	missing, ok := errors.AsType[*fs.PathError](err)
	if ok && errors.Is(err, fs.ErrNotExist) && (missing.Path == r.keptPath(r.step.From) || missing.Path == r.path(stepFile)) {
		err = durable.Damaged(missing.Path, errors.New("it is missing"))
	}
	damage, ok := errors.AsType[*durable.DamagedError](err)
	if !ok {
		return err
	}
	switch path := damage.Path; {
	case path == r.keptPath(r.step.From):
		// The iterate is lost, so the iteration starts over.
		s := r.step
		s.From, s.History = "", nil
		err = errors.Join(durable.Remove(path), r.begin(ctx, s))
	case path == r.path(stepFile):
		err = r.Start(zerolog.Nop().WithContext(ctx), false)
	case path == r.path(solutionFile):
		err = durable.Remove(r.path(reportFile), path)
	case path == r.path(pointsFile), filepath.Dir(path) == r.path(workFolder):
		err = durable.Remove(path)
	default:
		return err
	}
	if err != nil {
		return errors.Join(damage, err)
	}
	return &MendedError{damage}
}

// damages counts how often each file has been found damaged.
type damages map[string]int

// excuse turns a MendedError into a warning. A file that is damaged again and again means a failing disk.
func (seen damages) excuse(ctx context.Context, err error) error {
	m, mended := errors.AsType[*MendedError](err)
	if !mended || seen[m.Path] == 2 {
		return err
	}
	seen[m.Path]++
	warnOfDamage(ctx, m.DamagedError)
	return nil
}

func warnOfDamage(ctx context.Context, err error) {
	if damage, ok := errors.AsType[*durable.DamagedError](err); ok {
		zerolog.Ctx(ctx).Warn().Msg(damage.Error() + "; making it again")
	}
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
