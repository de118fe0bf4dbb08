// Package archive writes and reads solution.h5, which needs no other file to be understood.
package archive

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"sfnn/io/hdf5"
	"sfnn/io/sealed"
)

// Format is that of solution.h5.
var Format = sealed.Format{Name: "sfnn-solution", Version: 2}

// Archive is a solution with how it came about.
type Archive struct {
	Document    Document
	Solution    Solution
	Fingerprint string
	Program     string // the version of sfnn
	Settings    json.RawMessage
	Report      json.RawMessage // empty until the solution has been evaluated
}

// Document is the text of a problem, with its overrides and the files that it names.
type Document struct {
	Name, Text string
	Overrides  []string
	Files      map[string][]byte
}

// Write stores an archive, and whatever each of more adds to it.
func Write(path string, a *Archive, more ...func(*hdf5.File) error) error {
	local := slices.ContainsFunc(a.Solution.Parts, func(p Part) bool { return p.Tree != nil || p.Kind == Panels })
	return Format.For(local).Create(path, a.Fingerprint, func(f *hdf5.File) error {
		err := errors.Join(f.SetAttr("/", "program_version", a.Program), f.WriteText("/settings", string(a.Settings)))
		if err == nil && len(a.Report) > 0 {
			err = f.WriteText("/report", string(a.Report))
		}
		if err == nil {
			err = writeProblem(f, a.Document)
		}
		if err == nil {
			err = writeSolution(f, a.Solution)
		}
		for _, add := range more {
			if err == nil {
				err = add(f)
			}
		}
		return err
	})
}

// origin is what a problem is made from besides its text.
type origin struct {
	Name      string   `json:"name"`
	Overrides []string `json:"overrides"`
	Files     []string `json:"files"`
}

func fileName(i int) string { return fmt.Sprintf("/problem/files/%d", i) }

func writeProblem(f *hdf5.File, document Document) error {
	o := origin{document.Name, document.Overrides, slices.Sorted(maps.Keys(document.Files))}
	text, err := json.Marshal(o)
	for i, name := range o.Files {
		err = errors.Join(err, hdf5.Write(f, fileName(i), document.Files[name]))
	}
	return errors.Join(err, f.WriteText("/problem/origin", string(text)), f.WriteText("/problem/text", document.Text))
}
