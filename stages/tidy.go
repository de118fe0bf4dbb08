package stages

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"syscall"

	"sfnn/io/durable"
)

// workFile matches what stages keep in the work folder, and their temporaries.
// Nothing else there is ever removed.
var workFile = regexp.MustCompile(`^\.?([0-9a-f]{16})(-\d+-\d+)?\.(r|checkpoint|h5)`)

func (r *Run) workFiles() (names []string) {
	entries, _ := os.ReadDir(r.path(workFolder))
	for _, entry := range entries {
		if workFile.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// clear removes what an earlier problem left.
func (r *Run) clear() error {
	err := durable.Remove(r.path(reportFile), r.path(solutionFile), r.path(stepFile), r.path(pointsFile), r.path(timesFile))
	return errors.Join(err, r.unpublish(), r.removeLeftovers(), r.prune())
}

// tidy removes from a complete run what killed processes left, unless one still runs.
func (r *Run) tidy() error {
	if r.inUse() {
		return nil
	}
	err := errors.Join(r.removeLeftovers(), r.removeR(r.step))
	if report, _ := r.Report(); report != nil && report.Verdict() == nil {
		err = errors.Join(err, r.prune()) // an untrusted run may keep its iterate, to go on from
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return nil // reading the results needs no right to write
	}
	return err
}

// leftover matches the locks, notes, scratch files and temporaries of tasks.
var leftover = regexp.MustCompile(`^(sample|factor-\d+|merge-\d+-\d+|solve|evaluate)\.(lock|note)$|^\.r-scratch-\d+$|^\..+\.tmp-[A-Z2-7]{12}$`)

func (r *Run) removeLeftovers() (err error) {
	for _, name := range []string{pointsFile, stepFile, solutionFile, reportFile} {
		err = errors.Join(err, durable.Sweep(r.path(name)))
	}
	entries, _ := os.ReadDir(r.path(workFolder))
	for _, entry := range entries {
		if leftover.MatchString(entry.Name()) {
			err = errors.Join(err, durable.Remove(r.path(workFolder, entry.Name())))
		}
	}
	return err
}

// prune removes the work files of all steps but those with the given ids.
func (r *Run) prune(keep ...string) (err error) {
	for _, name := range r.workFiles() {
		if !slices.Contains(keep, workFile.FindStringSubmatch(name)[1]) {
			err = errors.Join(err, durable.Remove(r.path(workFolder, name)))
		}
	}
	return err
}

// factorsOf lists a step's finished factors and checkpoints.
func (r *Run) factorsOf(s step) (paths []string) {
	id := s.id()
	for _, name := range r.workFiles() {
		if match := workFile.FindStringSubmatch(name); match[1] == id && match[2] != "" {
			paths = append(paths, r.path(workFolder, name))
		}
	}
	return paths
}

func (r *Run) removeR(s step) error { return durable.Remove(r.factorsOf(s)...) }

// DropPoints frees the disk that a complete run's points take. They are made again if they are needed.
func (r *Run) DropPoints() error { return durable.Remove(r.path(pointsFile)) }
