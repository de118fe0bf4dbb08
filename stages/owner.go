package stages

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"sfnn/io/archive"
	"sfnn/io/durable"
	"sfnn/problem"
)

// owns says whether the folder is this problem's. If it is another's, and holds
// work that would be lost, that is an error unless replace is set.
func (r *Run) owns(replace bool) (bool, error) {
	if info, err := os.Stat(r.Dir); err == nil && !info.IsDir() {
		return false, problem.Place{File: r.Dir}.Errorf("not a folder; give another with --out")
	}
	if exists(r.path("sweep.json")) {
		return false, problem.Place{File: r.Dir}.Errorf("holds a sweep; give another folder with --out")
	}
	var m manifest
	var s step
	err := manifestFormat.Read(r.path(manifestFile), &m)
	if err != nil && !durable.Lost(err) {
		return false, err
	}
	if err != nil && stepFormat.Read(r.path(stepFile), &s) == nil {
		m.Fingerprint = s.Problem
	}
	if m.Fingerprint == "" { // an archive may be all that is left
		if a, err := archive.Read(r.path(solutionFile), nil); err == nil {
			m.Fingerprint = a.Solution.Problem.Fingerprint()
		}
	}
	if m.Fingerprint == r.fingerprint && !replace {
		return true, nil
	}
	if r.inUse() {
		return false, fmt.Errorf("%s is in use by a stage that still runs; end that first, or give another folder with --out", r.Dir)
	}
	if !replace && (exists(r.path(solutionFile)) || len(r.workFiles()) > 0) {
		return false, problem.Place{File: r.Dir}.Errorf(
			"holds work on a different problem; give another folder with --out, or add --replace to throw that work away")
	}
	return false, nil
}

func (r *Run) inUse() bool {
	entries, _ := os.ReadDir(r.path(workFolder))
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		task, _, isLock := strings.Cut(entry.Name(), ".lock")
		return isLock && durable.Held(r.path(workFolder, task))
	})
}
