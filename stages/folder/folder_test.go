package folder

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/stages/task"
)

const small = "coordinates: [x]\ndomain: {add: [{box: {min: [0], max: [1]}}]}\nboundary: [{set: [u = 0]}]\nequations: [laplacian(u) = %d]"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func started(t *testing.T) (Folder, *problem.Problem) {
	t.Helper()
	f := Folder(t.TempDir())
	p, err := problem.Load(problem.Document{Name: "p.yaml", Text: fmt.Sprintf(small, 1)})
	must(t, errors.Join(err, os.Mkdir(f.Path(Work), 0o777)))
	must(t, f.WriteManifest(t.Context(), p))
	return f, p
}

func TestWorkOnAnotherProblemIsRefused(t *testing.T) {
	f, p := started(t)
	another, err := problem.Load(problem.Document{Name: "p.yaml", Text: fmt.Sprintf(small, 2)})
	must(t, err)
	if stored, err := f.Problem(); err != nil || stored.Fingerprint() != p.Fingerprint() {
		t.Fatalf("the folder does not give its problem back: %v", err)
	}
	if ours, err := f.Holds(another, false); ours || err != nil {
		t.Errorf("a folder with no work in it: %v, %v", ours, err)
	}
	must(t, os.WriteFile(f.Kept("0123456789abcdef"), nil, 0o666))
	if ours, err := f.Holds(p, false); !ours || err != nil {
		t.Errorf("its own problem: %v, %v", ours, err)
	}
	if _, err := f.Holds(another, false); err == nil || !strings.Contains(err.Error(), "--replace") {
		t.Errorf("another problem: %v", err)
	}
	release, err := durable.Lock(f.Lock(task.Task{Stage: task.Solve}))
	must(t, err)
	defer release()
	if _, err := f.Holds(another, true); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("replacing under a running task: %v", err)
	}
}

func TestOnlyTheFilesOfOtherStepsArePruned(t *testing.T) {
	f, _ := started(t)
	const now, past = "0123456789abcdef", "fedcba9876543210"
	shard := task.Task{Stage: task.Factor, To: 1}
	stays := map[string]bool{
		f.R(now, shard): true, f.Checkpoint(now, shard): true, f.Kept(now): true, f.Path(Work, "notes.txt"): true,
		f.R(past, shard): false, f.Checkpoint(past, shard): false, f.Kept(past): false,
	}
	for path := range stays {
		must(t, os.WriteFile(path, nil, 0o666))
	}
	must(t, f.Prune(now))
	for path, want := range stays {
		if Exists(path) != want {
			t.Errorf("%s stays: %v", path, !want)
		}
	}
	if got := f.Factors(now); !slices.Equal(got, []string{f.Checkpoint(now, shard), f.R(now, shard)}) {
		t.Errorf("the step's factors are %v", got)
	}
}

func TestDamageIsExcusedOnlyTwice(t *testing.T) {
	seen, damage := Damages{}, &RecoverableError{&durable.DamagedError{Path: "a", Cause: io.EOF}}
	for _, want := range []error{nil, nil, damage} {
		if got := seen.Excuse(t.Context(), damage); !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
