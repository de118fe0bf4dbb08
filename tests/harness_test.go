// Package tests drives the built binaries as a user would.
package tests

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// checkout is the project's root, and bin holds the binaries under test.
var checkout, bin string

func TestMain(m *testing.M) {
	if err := build(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	m.Run()
}

// build leaves the binaries in build/, where an unchanged one is not linked again.
func build() (err error) {
	if checkout, err = filepath.Abs(".."); err != nil {
		return err
	}
	bin = filepath.Join(checkout, "build", "test", "bin")
	cmd := exec.Command("go", "build", "-o", bin+"/",
		"./cmd/sfnn", "./cmd/sfnn-sample", "./cmd/sfnn-factor", "./cmd/sfnn-solve", "./cmd/sfnn-evaluate")
	cmd.Dir, cmd.Stderr = checkout, os.Stderr
	return cmd.Run()
}

// outcome is how a command ended.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

func command(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(bin, name), args...)
}

// finish runs a command to its end. A stack trace fails the test, whatever the exit code.
func finish(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	var exit *exec.ExitError
	if err := cmd.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	if strings.Contains(stderr.String(), "goroutine ") {
		t.Fatalf("%v crashed:\n%s", cmd.Args, stderr.String())
	}
	return outcome{t, cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func sfnn(t *testing.T, args ...string) outcome {
	t.Helper()
	return finish(t, command("sfnn", args...))
}

// wants checks the exit code, and that the log has each of the phrases.
func (o outcome) wants(code int, phrases ...string) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("exit %d, want %d\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.stderr, phrase) {
			o.t.Fatalf("the log lacks %q:\n%s", phrase, o.stderr)
		}
	}
	return o
}

// file writes text to a new file of that name.
func file(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	put(t, path, []byte(text))
	return path
}

func config(name string) string { return filepath.Join(checkout, "configs", name+".yaml") }

// setFlags turns KEY=VALUE pairs into arguments.
func setFlags(sets ...string) (args []string) {
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	return args
}

// attempt runs the problem in text in a new folder.
func attempt(t *testing.T, text string, sets ...string) (dir string, o outcome) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "run")
	return dir, sfnn(t, append([]string{"run", file(t, "problem.yaml", text), "--out", dir}, setFlags(sets...)...)...)
}

// solve is attempt for a problem that must end well.
func solve(t *testing.T, text string, sets ...string) (dir string) {
	t.Helper()
	dir, o := attempt(t, text, sets...)
	o.wants(0)
	return dir
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return data
}

// prints checks that the results match each pattern.
func (o outcome) prints(patterns ...string) outcome {
	o.t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(o.stdout) {
			o.t.Fatalf("the output lacks %q:\n%s%s", pattern, o.stdout, o.stderr)
		}
	}
	return o
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// glob takes dir as text, whatever characters it has.
func glob(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths, err := fs.Glob(os.DirFS(dir), pattern)
	must(t, err)
	for i := range paths {
		paths[i] = filepath.Join(dir, paths[i])
	}
	return paths
}

func put(t *testing.T, path string, data []byte) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, data, 0o666))
}

// runIn runs any program in a folder, with the binaries in another on its PATH.
func runIn(t *testing.T, dir, binaries, name string, args ...string) outcome {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+binaries+":"+os.Getenv("PATH"))
	return finish(t, cmd)
}

const systemPython = "/usr/bin/python3"

// python runs a script with the system's h5py, and decodes the JSON that it prints.
func python(t *testing.T, into any, script string, args ...string) {
	t.Helper()
	out := runIn(t, t.TempDir(), bin, systemPython, append([]string{"-c", "import h5py, json, sys\nimport numpy as np\n" + script}, args...)...).wants(0).stdout
	if err := json.Unmarshal([]byte(out), into); err != nil {
		t.Fatalf("%v in %q", err, out)
	}
}
