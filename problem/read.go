package problem

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
)

// Read loads a problem file, and the files that it names relative to itself.
func Read(path string, overrides []string) (*Problem, error) {
	data, err := readFile(path, maxTextBytes)
	if err != nil {
		return nil, Place{File: path}.Errorf("cannot read the problem file: %v", err)
	}
	document := Document{Name: path, Text: string(data), Overrides: overrides, Files: map[string][]byte{}}
	return load(document, func(name string) ([]byte, error) {
		name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
		if !filepath.IsAbs(name) {
			// Join would drop a .. that follows a symbolic link.
			folder, _ := filepath.Split(path)
			name = folder + name
		}
		data, err := readFile(name, maxFileBytes)
		if err != nil {
			return nil, errors.New(name + ": " + err.Error() + "; a path is relative to the problem file")
		}
		return data, nil
	})
}

// file gives the bytes of the file that n names, and keeps them with the document.
func (l *loader) file(n *node, what string) []byte {
	name := l.word(n)
	data, kept := l.Document.Files[name]
	if !kept {
		var err error
		if data, err = l.fetch(name); err != nil {
			n.fail("cannot read the %s: %v", what, err)
		}
		l.Document.Files[name] = data
	}
	return data
}

// Load makes the Problem from a document alone.
func Load(document Document) (*Problem, error) {
	return load(document, func(name string) ([]byte, error) {
		return nil, errors.New(name + " is not stored with the problem")
	})
}

func readFile(path string, limit int64) (data []byte, err error) {
	defer func() {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
	}()
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge(limit)
	}
	if data, err = io.ReadAll(io.LimitReader(f, limit+1)); int64(len(data)) > limit {
		return nil, tooLarge(limit)
	}
	return data, err
}

func tooLarge(limit int64) error {
	return errors.New("the file is above the limit of " + humanize.IBytes(uint64(limit)))
}
