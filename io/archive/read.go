package archive

import (
	"encoding/json"
	"errors"
	"strings"

	"sfnn/io/durable"
	"sfnn/io/hdf5"
)

// Read loads an archive. sizes says what the problem of a document has.
func Read(path string, sizes func(Document) (Sizes, error)) (*Archive, error) {
	file, fingerprint, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	r := &reader{file: file, path: path}
	a := &Archive{Fingerprint: fingerprint, Program: attr[string](r, "/", "program_version"), Settings: r.text("/settings")}
	if file.Has("/report") {
		a.Report = r.text("/report")
	}
	if a.Document = r.document(); r.err == nil {
		a.Solution.Sizes, r.err = sizes(a.Document)
	}
	r.solution(&a.Solution)
	if err := errors.Join(r.err, file.Close()); err != nil {
		return nil, err
	}
	return a, nil
}

// reader keeps the first failure, after which its results are empty.
type reader struct {
	file *hdf5.File
	path string
	err  error
}

func (r *reader) damaged(cause error) {
	if r.err == nil && cause != nil {
		r.err = durable.Damaged(r.path, cause)
	}
}

func attr[T string | int64 | float64 | []float64](r *reader, object, name string) (value T) {
	if r.err == nil {
		value, r.err = hdf5.Attr[T](r.file, object, name)
	}
	return value
}

func array[T hdf5.Element](r *reader, name string) (values []T) {
	if r.err == nil {
		values, _, r.err = hdf5.Read[T](r.file, name)
	}
	return values
}

func (r *reader) list(group string) (names []string) {
	if r.err == nil {
		names, r.err = r.file.List(group)
	}
	return names
}

func (r *reader) text(name string) []byte { return array[uint8](r, name) }

func (r *reader) document() Document {
	var o origin
	r.damaged(json.Unmarshal(r.text("/problem/origin"), &o))
	document := Document{Name: o.Name, Text: string(r.text("/problem/text")), Overrides: o.Overrides, Files: map[string][]byte{}}
	for i, name := range o.Files {
		document.Files[name] = r.text(fileName(i))
	}
	return document
}

// Verify tests the checksums of what Read passes over: the grid, the geometry and the quantities.
func Verify(path string) error {
	f, _, err := Format.Open(path)
	if err != nil {
		return err
	}
	r := &reader{file: f, path: path}
	var groups []string
	if f.Has("/grid") {
		groups, r.err = []string{gridCoordinates, gridFields}, hdf5.Verify[uint8](f, gridMask)
	}
	if f.Has("/geometry") {
		for _, shape := range r.list("/geometry") {
			groups = append(groups, "/geometry/"+shape+"/")
		}
	}
	if f.Has("/quantities") {
		for _, q := range r.list("/quantities") {
			array[complex128](r, "/quantities/"+q+"/value")
			array[float64](r, "/quantities/"+q+"/estimate")
		}
	}
	for _, group := range groups {
		for _, name := range r.list(strings.TrimSuffix(group, "/")) {
			if r.err == nil {
				r.err = hdf5.Verify[float64](f, group+name)
			}
		}
	}
	return errors.Join(r.err, f.Close())
}
