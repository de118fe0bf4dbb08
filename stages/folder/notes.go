package folder

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"sfnn/io/durable"
	"sfnn/io/progress"
	"sfnn/io/sealed"
	"sfnn/stages/task"
)

// Note is what a task that is not done has to tell `sfnn status`. No work depends on it.
type Note struct {
	Running  bool   `json:"-"`
	Progress string `json:"progress,omitempty"` // the share done, the rate and the time left
	Failure  string `json:"failure,omitempty"`
}

const noteEnding = ".note"

func (f Folder) notePath(t task.Task) string { return f.Path(Work, t.String()+noteEnding) }

func (f Folder) note(t task.Task, n Note) {
	text, _ := json.Marshal(n)
	_ = os.WriteFile(f.notePath(t), text, 0o666)
}

// Watch keeps the task's note up to date.
func (f Folder) Watch(ctx context.Context, t task.Task) context.Context {
	f.note(t, Note{})
	return progress.Watch(ctx, func(state string) { f.note(t, Note{Progress: state}) })
}

// NoteEnd records how a task has ended, unless another process has it.
func (f Folder) NoteEnd(t task.Task, err error) {
	switch {
	case f.Busy(t), errors.Is(err, context.Canceled):
	case err == nil:
		_ = os.Remove(f.notePath(t))
	default:
		f.note(t, Note{Failure: err.Error()})
	}
}

// Notes are those of the run, by the name of the task.
func (f Folder) Notes() map[string]Note {
	notes := map[string]Note{}
	work := f.Path(Work)
	entries, _ := os.ReadDir(work)
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), noteEnding); ok {
			n := Note{Running: durable.Held(filepath.Join(work, name))}
			text, _ := os.ReadFile(filepath.Join(work, entry.Name()))
			_ = json.Unmarshal(text, &n) // it may be half written
			notes[name] = n
		}
	}
	return notes
}

// Mark changes whenever the run saves some work.
func (f Folder) Mark() string {
	paths := []string{f.Path(StepFile), f.Path(PointsFile), f.Path(SolutionFile)}
	for _, name := range f.workFiles() {
		if name[0] != '.' {
			paths = append(paths, f.Path(Work, name))
		}
	}
	return Stamp(paths...)
}

// Stamp changes whenever one of the files does.
func Stamp(paths ...string) string {
	var text []byte
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			text = fmt.Appendln(text, info.Name(), info.Size(), info.ModTime().UnixNano())
		}
	}
	return sealed.Checksum(text)[:16]
}

// LogTime notes how long a task ran. A lost line costs only a figure in the report.
func (f Folder) LogTime(stage task.Stage, start time.Time) {
	if log, err := os.OpenFile(f.Path(timesFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err == nil {
		_, _ = fmt.Fprintf(log, "%s %.3f\n", stage, time.Since(start).Seconds())
		_ = log.Close()
	}
}

// Times adds up the seconds of each stage over all its tasks and restarts.
func (f Folder) Times() map[task.Stage]float64 {
	text, _ := os.ReadFile(f.Path(timesFile))
	sums := map[task.Stage]float64{}
	for line := range strings.Lines(string(text)) {
		var stage task.Stage
		var seconds float64
		if _, err := fmt.Sscanf(line, "%s %f", &stage, &seconds); err == nil && seconds >= 0 && seconds < 1e9 {
			sums[stage] += seconds
		}
	}
	return sums
}
