// Package folder is a run folder: the names of its files, whose they are, and which of them may go.
package folder

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sfnn/evaluate/drive"
	"sfnn/internal/wait"
	"sfnn/io/durable"
	"sfnn/io/sealed"
	"sfnn/problem"
	"sfnn/stages/task"
)

// The files of a run folder.
const (
	ManifestFile = "run.json"
	StepFile     = "step.json"
	PointsFile   = "points.h5"
	SolutionFile = "solution.h5"
	ReportFile   = "report.json"
	PictureList  = ".pictures" // those that sfnn drew, so that it never removes one of the user's
	Work         = "work"
	Trials       = "trials" // the sweep that holds the solves of a search for modes
	timesFile    = "times.log"
	inputsFolder = "inputs"
)

// Folder is the path of one.
type Folder string

// Path is that of a file in the folder.
func (f Folder) Path(names ...string) string {
	return filepath.Join(append([]string{string(f)}, names...)...)
}

// Exists says whether there is a file at path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// IsRun says whether the folder holds a run.
func (f Folder) IsRun() bool { return Exists(f.Path(ManifestFile)) }

// Kept is where a solution waits that a later step needs.
func (f Folder) Kept(id string) string { return f.Path(Work, id+".h5") }

// R is the finished factor of a task of the step with that id.
func (f Folder) R(id string, t task.Task) string {
	return f.Path(Work, fmt.Sprintf("%s-%d-%d.r", id, t.From, t.To-1))
}

// Checkpoint is that factor in the making.
func (f Folder) Checkpoint(id string, t task.Task) string {
	return strings.TrimSuffix(f.R(id, t), "r") + "checkpoint"
}

// Lock is held by the process that does a task.
func (f Folder) Lock(t task.Task) string { return f.Path(Work, t.String()+".lock") }

// Busy says whether some process is doing a task.
func (f Folder) Busy(t task.Task) bool { return durable.Held(f.Lock(t)) }

// AwaitIdle waits until the locks of killed processes are free, which for a lease takes up to two minutes.
func (f Folder) AwaitIdle(ctx context.Context) error {
	for start := time.Now(); f.inUse() && time.Since(start) < durable.LongestWait; {
		if err := wait.For(ctx, time.Second); err != nil {
			return err
		}
	}
	return nil
}

// Refresh is for files that another node has made. NFS may remember that one was missing, and opening its folder makes it ask again.
func (f Folder) Refresh() {
	for _, path := range []string{string(f), f.Path(Work)} {
		if dir, err := os.Open(path); err == nil {
			_, _ = dir.ReadDir(1)
			_ = dir.Close()
		}
	}
}

// StepFormat is that of step.json. Writing that is the one act that moves a run from a step to the next.
var StepFormat = sealed.Format{Name: "sfnn-step", Version: 2}

// Holds says whether the folder is the problem's. If it is another's, and holds
// work that would be lost, that is an error unless replace is set.
func (f Folder) Holds(p *problem.Problem, replace bool) (bool, error) {
	if info, err := os.Stat(string(f)); err == nil && !info.IsDir() {
		return false, problem.Place{File: string(f)}.Errorf("not a folder; give another with --out")
	}
	if Exists(f.Path("sweep.json")) {
		return false, problem.Place{File: string(f)}.Errorf("holds a sweep; give another folder with --out")
	}
	var m manifest
	var s drive.Step
	err := manifestFormat.Read(f.Path(ManifestFile), &m)
	if err != nil && !durable.Lost(err) {
		return false, err
	}
	if err != nil && StepFormat.Read(f.Path(StepFile), &s) == nil {
		m.Fingerprint = s.Problem
	}
	if m.Fingerprint == "" {
		m.Fingerprint = f.searchedFor()
	}
	if m.Fingerprint == "" { // an archive may be all that is left
		if a, err := ReadSolution(f.Path(SolutionFile), nil); err == nil {
			m.Fingerprint = a.Solution.Problem.Fingerprint()
		}
	}
	if !replace && m.Fingerprint == p.Fingerprint() && !f.hasOtherSheets(p) {
		return true, nil
	}
	if f.inUse() {
		return false, fmt.Errorf("%s is in use by a stage that still runs; end that first, or give another folder with --out", string(f))
	}
	if !replace && (Exists(f.Path(SolutionFile)) || len(f.workFiles()) > 0 || Exists(f.Path(Trials, "sweep.json"))) {
		return false, problem.Place{File: string(f)}.Errorf(
			"holds work on a different problem; give another folder with --out, or add --replace to throw that work away")
	}
	return false, nil
}

// hasOtherSheets tells the stored problem from one of the same fingerprint. It loads that, with its tables, and so is asked last.
func (f Folder) hasOtherSheets(p *problem.Problem) bool {
	stored, err := f.Problem()
	return err == nil && !p.SameSheets(stored)
}

// SweepFormat is that of sweep.json, which starts as a StoredDocument.
var SweepFormat = sealed.Format{Name: "sfnn-sweep", Version: 1}

// searchedFor is the fingerprint of the problem that a search for modes keeps with its trials, if there is one.
func (f Folder) searchedFor() string {
	var trials StoredDocument
	if SweepFormat.Read(f.Path(Trials, "sweep.json"), &trials) != nil {
		return ""
	}
	document, err := trials.Restore(f.Path(Trials))
	if err != nil {
		return ""
	}
	p, err := problem.Load(document)
	if err != nil {
		return ""
	}
	return p.Fingerprint()
}

func (f Folder) inUse() bool {
	entries, _ := os.ReadDir(f.Path(Work))
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		task, _, isLock := strings.Cut(entry.Name(), ".lock")
		return isLock && durable.Held(f.Path(Work, task))
	})
}
