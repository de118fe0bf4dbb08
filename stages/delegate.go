package stages

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"sfnn/problem"
	"sfnn/stages/internal/child"
)

// cudaProgram is the only binary that needs CUDA. The others run it for the tasks that use a GPU.
const cudaProgram = "sfnn-factor-cuda"

const useTheCPU = "use the CPU with --set solver.device=cpu"

// delegates says whether a task is cudaProgram's, and this is not that program.
func (r *Run) delegates(t Task) bool {
	return r.OpenDevice == nil && r.Problem.Solver.Device == "cuda" && (t.Stage == Factor || t.Stage == Merge)
}

// findCUDAProgram looks beside this executable, and then on PATH.
func findCUDAProgram() (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	for _, name := range []string{filepath.Join(filepath.Dir(self), cudaProgram), cudaProgram} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("solver.device is cuda, but %s is neither in %s nor on PATH; build it with `make cuda`, or %s",
		cudaProgram, filepath.Dir(self), useTheCPU)
}

// delegate has cudaProgram do a task, and ends as that did. The child takes the task's lock.
func (r *Run) delegate(ctx context.Context, t Task) error {
	if pending, err := r.Pending(); err != nil || !slices.Contains(pending, t) {
		return r.mend(ctx, err)
	}
	program, err := findCUDAProgram()
	if err != nil {
		return err
	}
	log := &childLog{to: zerolog.Ctx(ctx)}
	ended, err := child.Run(ctx, log, program, "--log=json", "--task="+t.String(), "--caller="+Version, "--", r.Dir)
	_, _ = io.WriteString(log, "\n") // ends a line that was cut short
	if err != nil {
		return err
	}
	switch code := ended.ExitCode(); {
	case code == 0:
		if pending, err := r.Pending(); err != nil || !slices.Contains(pending, t) {
			return r.mend(ctx, err)
		}
		return fmt.Errorf("%s ended without doing %v; build it again with `make cuda`", program, t)
	case log.mended != nil:
		return log.mended
	case log.failure != "" && code == child.BadInput:
		return &problem.Error{Message: log.failure}
	case log.failure != "":
		return errors.New(log.failure)
	case code == child.NoLibrary:
		return fmt.Errorf("%s lacks a library: %s. Load the CUDA toolkit that it was built with (module load cuda), or %s",
			cudaProgram, strings.Join(log.other, "; "), useTheCPU)
	}
	return fmt.Errorf("%s failed in %v (%v): %s", program, t, ended, strings.Join(log.other, "; "))
}

// CheckPrograms is an error if one of the tasks needs a binary that is not there.
func (r *Run) CheckPrograms(tasks []Task) (err error) {
	if slices.ContainsFunc(tasks, r.delegates) {
		_, err = findCUDAProgram()
	}
	return err
}
