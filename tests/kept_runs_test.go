package tests

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const keptString = `
coordinates: [x]
let: [k = 1]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(dx(u)) + k^2*u = 0]
boundary: [{set: [u = x]}]
probes: [{name: mic, at: [0.5]}]
points: {count: 60}
basis: [{features: 16, scale: 4}]
tolerance: 1e-4
`

// keptRuns have the kinds of run folder that keptProblems lack, each with a check of its answer.
var keptRuns = map[string]struct {
	text  string
	sweep []string
	check func(t *testing.T, dir string)
}{
	"mirrors": {text: `
coordinates: [x, y]
domain: {add: [{box: {min: [-1, -1], max: [1, 1]}}]}
equations: [laplacian(u) + 5*u = 0]
boundary: [{set: [u = sin(x + 2*y)]}]
basis: [{features: 1100, scale: 6, fill: even}]
points: {count: 3000, boundary: 800}
solver: {shards: 4}
tolerance: 1e-5`, check: hasValue("x,y", math.Sin(-0.5), 1e-4, 0.3, -0.4)},
	"panels": {text: `
coordinates: [x, y, z]
domain: {add: [{name: window, box: {min: [-9, -9, -9], max: [9, 9, 9]}}], remove: [{box: {min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5]}}]}
equations: [laplacian(u) = 0]
boundary: [{at: window, set: [outgoing]}, {set: [u = 1]}]
tolerance: 3e-2`, check: hasValue("x,y,z", 0.660678/8, 1e-3, 8, 0, 0)},
	"mirrored-panels": {text: `
coordinates: [x, y, z]
domain: {add: [{name: window, box: {min: [-9, -9, -9], max: [9, 9, 9]}}], remove: [{box: {min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5]}}]}
equations: [laplacian(u) = 0]
boundary: [{at: window, set: [outgoing]}, {set: [u = 1]}]
tolerance: 1e-3`, check: hasValue("x,y,z", 0.660678/8, 1e-4, 8, 0, 0)},
	"cells-in-space": {text: `
coordinates: [x, y, z]
domain: {add: [{box: {min: [0, 0, 0], max: [1, 0.5, 0.6]}}]}
equations: [laplacian(u) = 2]
boundary: [{set: [u = x*y + z^2]}]
cells: {size: 0.6, degree: 5}
solver: {shards: 2}
tolerance: 1e-5`, check: hasValue("x,y,z", 0.37, 1e-8, 0.3, 0.4, 0.5)},
	"table": {text: `
coordinates: [x]
data: [{name: c, file: c.csv, interpolation: nearest}]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(c*dx(u)) = 0]
boundary: [{set: [u = x]}]`, check: hasValue("x", 0.8, 1e-8, 0.5)},
	"search": {text: keptString + "modes: {let: k, from: 2, to: 4}", check: func(t *testing.T, dir string) {
		near(t, "the mode", reportOf(t, dir).Modes[0].Value[0], math.Pi, 1e-3)
	}},
	"sweep": {text: keptString, sweep: []string{"--adaptive", "--vary=k=1:2:0.05"}, check: func(t *testing.T, dir string) {
		rows := records(t, dir, "sweep.csv")
		near(t, "the number of rows", float64(len(rows)), 21, 0)
		for _, row := range rows {
			near(t, "the response", figure(t, row, "mic_u"), 0.5/math.Cos(figure(t, row, "k")/2), 1e-3)
		}
	}},
}

func hasValue(header string, want, within float64, at ...float64) func(*testing.T, string) {
	return func(t *testing.T, dir string) { near(t, "u", probe(t, dir, header, at)[0][0], want, within) }
}

func TestStoppedRunsOfEveryKindResume(t *testing.T) {
	t.Parallel()
	for name, c := range keptRuns {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			kept, dir, verb := filepath.Join("testdata", "format-2", name), t.TempDir(), "run"
			if _, err := os.Stat(kept); *remake && err != nil {
				must(t, os.CopyFS(kept, os.DirFS(stoppedRun(t, c.text, c.sweep))))
			}
			must(t, os.CopyFS(dir, os.DirFS(kept)))
			if c.sweep != nil {
				verb = "sweep"
			}
			if len(glob(t, dir, "work/*.r")) > 0 {
				finish(t, command("sfnn-sample", dir)).wants(0)
				sfnn(t, "status", dir).wants(0).prints(`factor-0 +done`)
			} else {
				sfnn(t, "status", dir).wants(0).prints(`\b1 ok`)
			}
			if log := sfnn(t, verb, dir).wants(0).stderr; strings.Contains(log, "WRN") {
				t.Errorf("stored work was thrown away:\n%s", log)
			}
			c.check(t, dir)
		})
	}
}

// stoppedRun has done its first shard, or of a search or a sweep the first solve.
func stoppedRun(t *testing.T, text string, sweep []string) string {
	top := t.TempDir()
	dir := filepath.Join(top, "run")
	put(t, filepath.Join(top, "problem.yaml"), []byte(text+"\noutput: {pictures: false, grid: false}\n"))
	put(t, filepath.Join(top, "c.csv"), []byte("x,c\n0.25,1\n0.75,4\n"))
	do := func(binary string, args ...string) { // by relative paths, since a folder stores them
		cmd := command(binary, append(args, "problem.yaml", "--out", "run")...)
		cmd.Dir = top
		finish(t, cmd).wants(0)
	}
	switch {
	case sweep != nil:
		do("sfnn", append([]string{"sweep"}, sweep...)...)
	case strings.Contains(text, "modes:"):
		do("sfnn", "run")
	default:
		do("sfnn-sample")
		do("sfnn-factor", "--shard", "0")
		must(t, os.Remove(filepath.Join(dir, "points.h5"))) // which is large, and of a kind that is kept already
		return dir
	}
	var err error
	cases := slices.Concat(glob(t, dir, "cases/*"), glob(t, dir, "trials/cases/*"))
	for _, path := range slices.Concat(cases[1:], glob(t, dir, "*.png"), glob(t, dir, "*.csv"), glob(t, dir, "report.json"), glob(t, dir, "solution.*")) {
		err = errors.Join(err, os.RemoveAll(path))
	}
	must(t, err)
	return dir
}
