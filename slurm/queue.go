package slurm

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
)

// Entry is a job in the queue, or one task of an array.
type Entry struct {
	ID     string // with the index, for a task of an array
	Name   string
	Index  int
	State  string // such as PENDING, RUNNING or COMPLETING
	Reason string
	Left   string // of its time limit
}

// Queue lists this user's unfinished jobs.
func Queue() (entries []Entry, err error) {
	listing, err := call("squeue", "--noheader", "--all", "--array", "--user="+strconv.Itoa(os.Getuid()), "--format=%i|%K|%T|%r|%L|%j")
	for _, row := range records(listing, 6) {
		index, _ := strconv.Atoi(row[1])
		entries = append(entries, Entry{ID: row[0], Index: index, State: row[2], Reason: row[3], Left: row[4], Name: row[5]})
	}
	return entries, err
}

// Cancel ends jobs, or tasks of arrays.
func Cancel(ids ...string) (err error) {
	for some := range slices.Chunk(ids, 1000) {
		_, failed := call("scancel", append([]string{"--quiet"}, some...)...)
		err = errors.Join(err, failed)
	}
	return err
}

// Self is the job that this process is in, and its index in an array.
// Of an array's last task, SLURM_JOB_ID would name the whole array.
func Self() (id string, index int) {
	if index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID")); err == nil {
		return fmt.Sprintf("%s_%d", os.Getenv("SLURM_ARRAY_JOB_ID"), index), index
	}
	return os.Getenv("SLURM_JOB_ID"), 0
}

var jobState = regexp.MustCompile(`(?m)^ +JobState=(\S+) Reason=(\S+)`)

// Standing says whether a job still has its allocation, and if not, whether the time limit took it.
func Standing(id string) (running, timedOut bool, err error) {
	text, err := call("scontrol", "show", "job", id)
	if match := jobState.FindStringSubmatch(text); match != nil {
		return allocated(match[1]), match[2] == "TimeLimit", nil
	}
	return false, false, err
}

// allocated covers the states that Slurm shows in place of RUNNING. A job that
// asks just after its warning may find itself SIGNALING.
func allocated(state string) bool {
	return slices.Contains([]string{"RUNNING", "SIGNALING", "CONFIGURING", "RESIZING", "SUSPENDED", "STOPPED"}, state)
}

// Requeue ends a job and has it start again. Jobs that wait for it go on waiting.
func Requeue(id string) error {
	_, err := call("scontrol", "requeue", id)
	return err
}
