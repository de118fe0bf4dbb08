package sweep

import (
	"fmt"
	"os"

	"sfnn/problem"
	"sfnn/stages/folder"
)

// Listed is a case that a program has made, and not a user's --vary.
type Listed struct {
	Label   string `json:"label"`
	Setting string `json:"setting"` // KEY=VALUE
}

// List is a sweep of just these cases, in dir. It has no table. Keep writes it.
func List(dir string, document problem.Document, cases []Listed) *Sweep {
	s := newSweep(dir, manifest{StoredDocument: folder.StoredDocument{Document: document}, Listed: cases})
	s.unsaved = true
	return s
}

// Keep writes a sweep that List has made.
func (s *Sweep) Keep() error {
	if !s.unsaved {
		return nil
	}
	s.unsaved = false
	return s.Start(false)
}

func (l Listed) asCase() Case {
	return Case{Name: fmt.Sprintf("%.80s-%.10s", unsafeInName.ReplaceAllString(l.Label, "_"), hash(l.Setting)), Settings: []string{l.Setting}, label: l.Label}
}

// Reopen makes a finished case pending, so that its run recovers what it has lost.
func (s *Sweep) Reopen(c Case) error { return os.Remove(s.outcomePath(c)) }
