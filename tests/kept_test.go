package tests

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sfnn/assemble"
	"sfnn/factor"
	"sfnn/io/archive"
	"sfnn/problem"
	"sfnn/stages"
	"sfnn/stages/task"
)

var remake = flag.Bool("remake", false, "make the missing files under testdata/ of the current format version")

// keptPoint is inside every kept problem's domain.
var keptPoint = []float64{0.3, -0.4}

const keptDisc = `
coordinates: [x, y]
domain: {add: [{ball: {center: [0, 0], radius: 1}}]}
output: {pictures: false, grid: 9}
`

const keptSmall = keptDisc + `
points: {count: 900, boundary: 300}
basis: [{features: 130, scale: 2}]
solver: {method: full, shards: 3, checkpoint: 0s}
`

const keptCells = keptDisc + `
equations: [laplacian(u) + 5*u = 0]
boundary: [{set: [u = sin(x + 2*y)]}]
cells: {size: 1, degree: 11}
solver: {shards: 2}
tolerance: 1e-4
`

// versionOf is the format version that a kept problem's files have: only those on cells have the second.
func versionOf(name string) int64 {
	if strings.HasPrefix(name, "cells") {
		return 2
	}
	return 1
}

// keptProblems have their answers at keptPoint. A name that ends in .h5 is kept as an archive, and
// any other as a run that was stopped.
var keptProblems = map[string]struct {
	text string
	want complex128
}{
	"real.h5":    {keptSmall + "equations: [laplacian(u) + 5*u = 0]\nboundary: [{set: [u = sin(x + 2*y)]}]", complex(math.Sin(-0.5), 0)},
	"complex.h5": {keptSmall + "equations: [laplacian(u) + 5*u = 0]\nboundary: [{set: [u = exp(i*(x + 2*y))]}]", cmplx.Exp(-0.5i)},
	"source.h5": {keptDisc + "equations: [\"laplacian(u) + 4*u = -delta(0, 0)\"]\nboundary: [{set: [u = 0]}]\nbasis: [{spectrum: sources, features: 60}]",
		complex((math.Y0(2)/math.J0(2)*math.J0(1)-math.Y0(1))/4, 0)},
	"cells.h5": {keptCells, complex(math.Sin(-0.5), 0)},
	"cells-materials.h5": {keptDisc + "let: [\"s = x + 2*y + 0.1\", \"a = if(s < 0, 4, 1)\"]\nequations: [div(a*grad(u)) = 0]\nboundary: [{set: [u = s/a]}]\n" +
		"cells: {size: 1, degree: 5}\ntolerance: 1e-4", -0.1},
	"cells-layer.h5": {keptDisc + "equations: [\"laplacian(u) + 4*u = 4*i*delta(0, 0)\"]\nboundary: [{set: [outgoing]}]\ncells: {size: 1}\ntolerance: 1e-3", complex(math.J0(1), math.Y0(1))},
	"cells":          {keptCells, complex(math.Sin(-0.5), 0)},
	"linear": {strings.Replace(keptSmall, "full", "sketch", 1) + "equations: [laplacian(u) = -5*sin(x + 2*y)]\nboundary: [{set: [u = sin(x + 2*y)]}]",
		complex(math.Sin(-0.5), 0)},
	"nonlinear": {keptSmall + "equations: [laplacian(u) + u^2 = sin(x + 2*y)^2 - 5*sin(x + 2*y)]\nboundary: [{set: [u = sin(x + 2*y)]}]",
		complex(math.Sin(-0.5), 0)},
}

// keptRoughly has the errors of those that would be large files at seven digits.
var keptRoughly = map[string]float64{"cells-layer.h5": 1e-3}

func TestFilesOfEveryFormatVersionStillWork(t *testing.T) {
	t.Parallel()
	if *remake {
		remakeKept(t, fmt.Sprintf("testdata/format-%d", archive.Format.Version))
	}
	for version := int64(1); version <= archive.Format.Version; version++ {
		for name, c := range keptProblems {
			if versionOf(name) != version {
				continue
			}
			t.Run(fmt.Sprint(version, "/", name), func(t *testing.T) {
				t.Parallel()
				kept, dir := fmt.Sprintf("testdata/format-%d/%s", version, name), t.TempDir()
				if filepath.Ext(name) == ".h5" {
					put(t, filepath.Join(dir, "solution.h5"), read(t, kept))
					if err := archive.Verify(kept); err != nil {
						t.Error(err)
					}
				} else {
					resumeKept(t, kept, dir)
				}
				got := append(probe(t, dir, "x,y", keptPoint)[0], 0)
				near(t, "the error", cmplx.Abs(complex(got[0], got[1])-c.want), 0, cmp.Or(keptRoughly[name], 1e-7))
			})
		}
	}
}

func resumeKept(t *testing.T, kept, dir string) {
	t.Helper()
	must(t, os.CopyFS(dir, os.DirFS(kept)))
	run, err := stages.Open(dir)
	must(t, err)
	if pending, err := run.Pending(); err != nil || len(pending) == 0 || pending[0].String() != "factor-1" {
		t.Fatalf("the points and the first shard do not count as done: %v, %v", pending, err)
	}
	o := sfnn(t, "run", dir).wants(0)
	if run.Step.Choice.Cells == nil { // a subtree of cells has no checkpoint
		o.wants(0, "factor-1 resumes from its checkpoint")
	}
	log := o.stderr
	if strings.Contains(log, "WRN") {
		t.Errorf("stored work was thrown away:\n%s", log)
	}
	if !run.Problem.Linear && (strings.Contains(log, "step=1\n") || !strings.Contains(log, "step=2\n")) {
		t.Errorf("the iteration did not go on from its stored first step:\n%s", log)
	}
}

// untilCheckpoint counts as cancelled once a run folder has a checkpoint.
type untilCheckpoint struct {
	context.Context
	dir string
}

func (u untilCheckpoint) Err() error {
	if found, _ := filepath.Glob(filepath.Join(u.dir, "work", "*.checkpoint")); len(found) > 0 {
		return context.Canceled
	}
	return nil
}

func remakeKept(t *testing.T, into string) {
	t.Helper()
	for name, c := range keptProblems {
		if _, err := os.Stat(filepath.Join(into, name)); err == nil || versionOf(name) != archive.Format.Version {
			continue
		}
		path, dir := filepath.Join(into, name), t.TempDir()
		source := problem.Document{Name: "problem.yaml", Text: c.text}
		p, err := problem.Load(source)
		must(t, err)
		if filepath.Ext(name) == "" && p.Basis != nil {
			// The least memory makes chunks short, so that a small shard has a checkpoint.
			least, _ := factor.NewPlan(p.Basis[0].Features+assemble.Sides(p), false, math.MaxInt32, 0)
			source.Overrides = []string{fmt.Sprint("solver.memory=", least.Bytes)}
			p, err = problem.Load(source)
			must(t, err)
		}
		run, err := stages.Start(t.Context(), p, dir, false)
		must(t, err)
		if filepath.Ext(name) == ".h5" {
			must(t, run.Finish(t.Context()))
			put(t, path, read(t, dir, "solution.h5"))
			continue
		}
		must(t, run.DoAll(t.Context(), task.Sample))
		var before []task.Stage // the run is stopped in its second step, if it has one
		if !p.Linear {
			before = []task.Stage{task.Factor, task.Merge, task.Solve}
		} else if p.Basis == nil {
			before = []task.Stage{task.Factor, task.Merge, task.Solve, task.Evaluate, task.Sample}
		}
		for _, stage := range before {
			must(t, run.DoAll(t.Context(), stage))
		}
		must(t, run.Do(t.Context(), task.Task{Stage: task.Factor, From: 0, To: 1}))
		if p.Basis == nil {
			must(t, os.CopyFS(path, os.DirFS(dir)))
			continue
		}
		if err := run.Do(untilCheckpoint{t.Context(), dir}, task.Task{Stage: task.Factor, From: 1, To: 2}); !errors.Is(err, context.Canceled) {
			t.Fatalf("%s did not stop at a checkpoint: %v", name, err)
		}
		must(t, os.CopyFS(path, os.DirFS(dir)))
	}
}
