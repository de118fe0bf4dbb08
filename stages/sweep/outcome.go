package sweep

import (
	"os"
	"path/filepath"
	"slices"

	"sfnn/io/durable"
	"sfnn/io/sealed"
	"sfnn/stages"
)

var outcomeFormat = sealed.Format{Name: "sfnn-case", Version: 1}

// The states of a case.
const (
	OK        = "ok"
	Untrusted = "untrusted"
	BadInput  = "bad input"
	Failed    = "failed"
	Running   = "running"
	Pending   = "pending"
)

// Outcome is case.json.
type Outcome struct {
	Origin   string         `json:"origin"`
	Settings []string       `json:"settings"`
	Problem  string         `json:"problem,omitempty"` // its fingerprint
	Status   string         `json:"status"`
	Message  string         `json:"message,omitempty"`
	Report   *stages.Report `json:"report,omitempty"` // nil unless a solution was written
}

func (s *Sweep) outcomePath(c Case) string { return filepath.Join(s.Folder(c), "case.json") }

func (s *Sweep) running(c Case) bool { return durable.Held(s.outcomePath(c)) }

// Outcome says how a case has ended, or that it has not.
func (s *Sweep) Outcome(c Case) (o Outcome) {
	if outcomeFormat.Read(s.outcomePath(c), &o) == nil && o.Origin == s.origin {
		return o
	}
	if s.running(c) {
		return Outcome{Status: Running}
	}
	return Outcome{Status: Pending}
}

// Unsolved lists the cases that have no solution, the failed ones too.
func (s *Sweep) Unsolved() []Case {
	return slices.DeleteFunc(slices.Clone(s.Cases), func(c Case) bool { return s.Outcome(c).Report != nil })
}

// Forget makes a failed case pending again.
func (s *Sweep) Forget(c Case) error {
	if o := s.Outcome(c); o.Status == Failed || o.Status == BadInput {
		return os.Remove(s.outcomePath(c))
	}
	return nil
}

// Fail gives a case up.
func (s *Sweep) Fail(c Case, cause error) error {
	if err := os.MkdirAll(s.Folder(c), 0o777); err != nil {
		return err
	}
	return s.record(c, Outcome{Status: Failed, Message: cause.Error()})
}

func (s *Sweep) record(c Case, o Outcome) error {
	o.Origin, o.Settings = s.origin, c.Settings
	return outcomeFormat.Replace(s.outcomePath(c), o)
}
