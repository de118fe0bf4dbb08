// Package cluster carries a run, a sweep or a search for modes through Slurm.
//
// The folder alone says what is left to do. Submitting compares that with the
// queue and adds the jobs that are missing, so it is also how a run resumes, and
// how the last job of a chain goes on to the next step. slurm/jobs.json says
// which tasks each job has. Jobs are known by their names, since ids are reused.
package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sfnn/io/durable"
	"sfnn/io/sealed"
	"sfnn/slurm"
	"sfnn/stages/task"
)

const jobsFolder = "slurm"

var ledgerFormat = sealed.Format{Name: "sfnn-jobs", Version: 1}

// ledger is slurm/jobs.json.
type ledger struct {
	Site      slurm.Site `json:"site"`
	Problem   string     `json:"problem,omitempty"` // its fingerprint
	Cancelled bool       `json:"cancelled,omitempty"`
	Count     int        `json:"count"` // of all jobs so far
	Jobs      []*job     `json:"jobs"`
	// Setbacks are, for each cause, the Count at each time that a chain was queued anew because of it.
	Setbacks map[string][]int `json:"setbacks,omitempty"`

	dir string // absolute
	tag string // in the name of each job of this folder, and not of a copy of it
}

// job is one call of sbatch.
type job struct {
	Name   string `json:"name"`
	Number int    `json:"number"`
	Kind   string `json:"kind"` // a stage, steps, cases or collect
	ID     string `json:"id,omitempty"`
	Step   string `json:"step,omitempty"`
	// By index in the array, a run's job has Tasks and a sweep's has Cases.
	Tasks []task.Task `json:"tasks,omitempty"`
	Cases [][]string  `json:"cases,omitempty"`
	Has   *allocation `json:"has,omitempty"`  // in place of either, for a job of whole steps
	Last  bool        `json:"last,omitempty"` // it queues what follows
	Asks  string      `json:"asks"`           // its memory, GPU and ranks
}

func (j *job) size() int { return max(1, len(j.Tasks), len(j.Cases)) }

func ledgerPath(dir string) string { return filepath.Join(dir, jobsFolder, "jobs.json") }

// readLedger gives an empty ledger for one that is missing or damaged.
// The folder's jobs can then still be found by their tag, and ended.
func readLedger(dir string) (*ledger, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	l := &ledger{dir: dir, tag: fmt.Sprintf("-%.4x-", sha256.Sum256([]byte(dir)))}
	err = ledgerFormat.Read(ledgerPath(dir), l)
	if durable.Lost(err) {
		err = nil
	}
	return l, err
}

// lockLedger reads the ledger for a change.
func lockLedger(ctx context.Context, dir string) (l *ledger, release func(), err error) {
	if err := os.MkdirAll(filepath.Join(dir, jobsFolder), 0o777); err != nil {
		return nil, nil, err
	}
	if release, err = durable.Await(ctx, ledgerPath(dir)); err != nil {
		return nil, nil, err
	}
	if l, err = readLedger(dir); err != nil {
		release()
	}
	return l, release, err
}

func (l *ledger) write() error {
	return ledgerFormat.Replace(ledgerPath(l.dir), l)
}

// StoredSite is the site that the folder's jobs were last submitted with, if they ever were.
func StoredSite(dir string) (slurm.Site, bool) {
	if l, err := readLedger(dir); err == nil && l.Count > 0 {
		return l.Site, true
	}
	return slurm.Site{}, false
}

func (l *ledger) find(name string) *job {
	if i := slices.IndexFunc(l.Jobs, func(j *job) bool { return j.Name == name }); i >= 0 {
		return l.Jobs[i]
	}
	return nil
}

func (l *ledger) logStem(j *job) string {
	return filepath.Join(l.dir, jobsFolder, fmt.Sprintf("%03d-%s", j.Number, j.Kind))
}

func (l *ledger) log(j *job, index int) string { return slurm.LogOf(l.logStem(j), j.size(), index) }

func submitted(dir string) bool {
	_, err := os.Stat(ledgerPath(dir))
	return err == nil
}

// attempt is what one task of a job keeps beside its log, from one start to the next.
type attempt struct {
	Job     string `json:"job"`
	Starts  int    `json:"starts"`
	Mark    string `json:"mark"`   // of the saved work at the last start
	Stalls  int    `json:"stalls"` // restarts in a row that found the same mark
	Ended   bool   `json:"ended,omitempty"`
	Failure string `json:"failure,omitempty"`
}

func (l *ledger) attemptPath(j *job, index int) string {
	return strings.TrimSuffix(l.log(j, index), ".log") + ".json"
}

func (l *ledger) attempt(j *job, index int) (a attempt) {
	if text, err := os.ReadFile(l.attemptPath(j, index)); err != nil || json.Unmarshal(text, &a) != nil || a.Job != j.Name {
		return attempt{Job: j.Name}
	}
	return a
}

func (l *ledger) record(j *job, index int, a attempt) error {
	text, err := json.Marshal(a)
	if err != nil {
		return err
	}
	return errors.Join(durable.Sweep(l.attemptPath(j, index)), durable.WriteFile(l.attemptPath(j, index), text))
}

// waitsFor marks the setbacks in which an earlier task seemed not to be done.
const waitsFor = " cannot run until "

// setBack counts a setback that a job has met, if any. The tasks of one chain that meet the same one count as one.
func (l *ledger) setBack(j *job, setback string) error {
	if l.Setbacks == nil {
		l.Setbacks = map[string][]int{}
	}
	// A chain that ends well forgives those. It does not forgive damage, which can send a run round the same steps for ever.
	if setback == "" {
		maps.DeleteFunc(l.Setbacks, func(cause string, _ []int) bool { return strings.Contains(cause, waitsFor) })
	}
	cause, _, _ := strings.Cut(setback, ": ")
	if times := l.Setbacks[cause]; setback != "" && (len(times) == 0 || j.Number > times[len(times)-1]) {
		if len(times) >= mostSetbacks {
			return fmt.Errorf("%s, and this has happened %d times; the disk may be failing", setback, len(times)+1)
		}
		l.Setbacks[cause] = append(times, l.Count)
	}
	return nil
}
