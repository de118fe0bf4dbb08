// Package sweep solves a problem for every combination of the values of some lets and keys.
//
// Each case is an ordinary run folder under cases/, named after its values, with
// a case.json that says how it ended. Tables and pictures are made from those alone.
package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"sfnn/factor/dense"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/stages/folder"
)

const (
	manifestFile = "sweep.json"
	casesFolder  = "cases"
)

// Options are what a sweep needs beside its problem.
type Options struct {
	Vary           []string // KEY=VALUES
	Pictures       bool     // each case draws its own, and stores its grid
	AllowUntrusted bool     // untrusted cases do not change the exit code
	Adaptive       bool     // solve as few cases as will give the others
	Replace        bool     // throw away the cases that the folder holds
}

type manifest struct {
	folder.StoredDocument
	Axes           []Axis   `json:"axes"`
	Pictures       bool     `json:"pictures,omitempty"`
	AllowUntrusted bool     `json:"allow_untrusted,omitempty"`
	Adaptive       bool     `json:"adaptive,omitempty"`
	Listed         []Listed `json:"listed,omitempty"` // in place of Axes
}

// Sweep is a set of cases and their folder.
type Sweep struct {
	Dir   string
	Cases []Case // the last axis changes fastest

	manifest
	origin  string // a hash of what all cases are made from
	unsaved bool
	numbers map[int][][]complex128 // the data of each line, by its first row
}

// Is says whether dir holds a sweep.
func Is(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Plan checks a sweep of p in dir, and writes nothing.
func Plan(p *problem.Problem, dir string, o Options) (*Sweep, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() || folder.Folder(dir).IsRun() {
		return nil, problem.Place{File: dir}.Errorf("is a file or holds a single run; give the sweep another folder with --out")
	}
	if p.Modes != nil {
		return nil, p.At("modes").Errorf("a sweep takes no search for modes; use `sfnn run` for each value, or add --set modes=null to sweep the response")
	}
	if len(o.Vary) == 0 {
		return nil, problem.Place{}.Errorf("say what to vary, as in --vary k=10,20,30 or --vary k=50:500:10")
	}
	axes, err := parseAxes(o.Vary, p)
	if err != nil {
		return nil, err
	}
	s := newSweep(dir, manifest{folder.StoredDocument{Document: p.Document}, axes, o.Pictures, o.AllowUntrusted, o.Adaptive, nil})
	if p, err = s.example(); err != nil {
		return nil, err
	}
	if o.Adaptive && len(p.Probes)+len(p.Quantities) == 0 {
		return nil, problem.Place{File: "--adaptive"}.Errorf("interpolates probes and quantities, and the problem has neither; add some, or leave the flag out")
	}
	if o.Adaptive {
		err = dense.Linked()
	}
	if !o.Replace && err == nil {
		err = s.refuseOtherWork()
	}
	return s, err
}

// Start makes the folder of a planned sweep, or extends the sweep that is there.
func (s *Sweep) Start(replace bool) (err error) {
	if err := os.MkdirAll(s.path(casesFolder), 0o777); err != nil {
		return err
	}
	release, err := durable.Lock(s.path(manifestFile))
	if err != nil {
		return err
	}
	defer release()
	if replace {
		if err := s.clear(); err != nil {
			return err
		}
	}
	// A table never stands beside a sweep that it is not about.
	if old, err := Open(s.Dir); err == nil && (old.origin != s.origin || old.Adaptive != s.Adaptive || !reflect.DeepEqual(old.Axes, s.Axes)) {
		if err := s.removeResults(); err != nil {
			return err
		}
	}
	if s.StoredDocument, err = folder.Store(s.Dir, s.Document); err != nil {
		return err
	}
	return folder.SweepFormat.Replace(s.path(manifestFile), s.manifest)
}

// Open joins the sweep in a folder.
func Open(dir string) (*Sweep, error) {
	var m manifest
	err := folder.SweepFormat.Read(filepath.Join(dir, manifestFile), &m)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, problem.Place{File: dir}.Errorf("not a sweep folder: it has no %s. Start one with `sfnn sweep PROBLEM.yaml --vary KEY=VALUES`", manifestFile)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; give the problem file and --vary again, which keeps the finished cases", err)
	}
	if m.Document, err = m.Restore(dir); err != nil {
		return nil, err
	}
	return newSweep(dir, m), nil
}

var (
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9.=+-]+`)
	caseFolder   = regexp.MustCompile(`-[0-9a-f]{10}$`)
)

func newSweep(dir string, m manifest) *Sweep {
	s := &Sweep{Dir: dir, manifest: m, Cases: []Case{{}}, numbers: map[int][][]complex128{}}
	origin := []string{m.Document.Text, fmt.Sprint(m.Pictures), hash(m.Document.Overrides...)}
	for name, data := range m.Document.Files {
		origin = append(origin, fmt.Sprintf("%s %x", name, sha256.Sum256(data)))
	}
	slices.Sort(origin[3:])
	s.origin = hash(origin...)
	if len(m.Axes) == 0 {
		s.Cases = nil
		for _, l := range m.Listed {
			s.Cases = append(s.Cases, l.asCase())
		}
		return s
	}
	for _, a := range m.Axes {
		var longer []Case
		for _, c := range s.Cases {
			for i, value := range a.Values {
				longer = append(longer, Case{Settings: append(slices.Clone(c.Settings), a.Key+"="+value), at: append(slices.Clone(c.at), i)})
			}
		}
		s.Cases = longer
	}
	for i, c := range s.Cases {
		sorted := slices.Sorted(slices.Values(c.Settings))
		s.Cases[i].Name = fmt.Sprintf("%.80s-%.10s", unsafeInName.ReplaceAllString(strings.Join(sorted, "_"), "_"), hash(sorted...))
	}
	return s
}

func hash(texts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%+q", texts))
	return hex.EncodeToString(sum[:])
}

func (s *Sweep) path(names ...string) string {
	return filepath.Join(append([]string{s.Dir}, names...)...)
}

// refuseOtherWork is an error if the folder has solutions of a problem that this sweep does not give.
func (s *Sweep) refuseOtherWork() error {
	for _, c := range s.onDisk() {
		var o Outcome
		if outcomeFormat.Read(s.outcomePath(c), &o) != nil || o.Origin == s.origin || o.Report == nil {
			continue
		}
		if p, err := s.Problem(Case{Settings: o.Settings}); err != nil || p.Fingerprint() != o.Problem {
			return problem.Place{File: s.Dir}.Errorf(
				"holds a sweep of a different problem; give another folder with --out, or add --replace to throw that work away")
		}
	}
	return nil
}

func (s *Sweep) clear() error {
	cases := s.onDisk()
	if i := slices.IndexFunc(cases, s.running); i >= 0 {
		return fmt.Errorf("%s is in use by a case that still runs; end that first, or give another folder with --out", s.Folder(cases[i]))
	}
	for _, c := range cases {
		if err := os.RemoveAll(s.Folder(c)); err != nil {
			return err
		}
	}
	return s.removeResults()
}
