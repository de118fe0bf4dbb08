// Package sealed gives each of a run's files a format name and version, and its JSON files a checksum.
package sealed

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"sfnn/io/durable"
	"sfnn/io/hdf5"
)

// Format is a kind of file, and the newest version of it that this program knows.
type Format struct {
	Name    string
	Version int64
}

// For is the version that a file is written in: the first, which every release reads, unless it has to do with cells or panels.
func (f Format) For(cells bool) Format {
	if !cells {
		f.Version = 1
	}
	return f
}

func (f Format) accept(path, name string, version int64) error {
	switch {
	case name != f.Name || version < 1:
		return durable.Damaged(path, fmt.Errorf("it is not of the format %s", f.Name))
	case version > f.Version:
		return fmt.Errorf("%s has format version %d, and this sfnn reads up to %d: use a newer sfnn", path, version, f.Version)
	}
	return nil
}

type envelope struct {
	Format  string          `json:"format"`
	Version int64           `json:"format_version"`
	SHA256  string          `json:"sha256"`
	Content json.RawMessage `json:"content"`
}

func (e envelope) sum() string {
	text := bytes.NewBufferString(fmt.Sprintln(e.Format, e.Version))
	if json.Compact(text, e.Content) != nil {
		return ""
	}
	return Checksum(text.Bytes())
}

// Write stores content as JSON, durably.
func (f Format) Write(path string, content any) error {
	raw, err := json.Marshal(content)
	if err != nil {
		return err
	}
	e := envelope{Format: f.Name, Version: f.Version, Content: raw}
	e.SHA256 = e.sum()
	text, err := json.MarshalIndent(e, "", " ")
	if err != nil {
		return err
	}
	return durable.WriteFile(path, append(text, '\n'))
}

// Replace is Write for the holder of path's lock. It also removes what killed writers left.
func (f Format) Replace(path string, content any) error {
	return errors.Join(durable.Sweep(path), f.Write(path, content))
}

// Read loads what Write stored.
func (f Format) Read(path string, content any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var e envelope
	if err := json.Unmarshal(text, &e); err != nil {
		return durable.Damaged(path, err)
	}
	if e.SHA256 == "" || e.SHA256 != e.sum() {
		return durable.Damaged(path, errors.New("its checksum is wrong"))
	}
	if err := f.accept(path, e.Format, e.Version); err != nil {
		return err
	}
	return json.Unmarshal(e.Content, content)
}

// Create writes an HDF5 file durably, marked with the format and a fingerprint of what it is made from.
func (f Format) Create(path, fingerprint string, write func(*hdf5.File) error) error {
	return durable.Write(path, func(tmp string) error {
		file, err := hdf5.Create(tmp)
		if err != nil {
			return err
		}
		err = errors.Join(file.SetAttr("/", "format", f.Name), file.SetAttr("/", "format_version", f.Version),
			file.SetAttr("/", "fingerprint", fingerprint))
		if err == nil {
			err = write(file)
		}
		if closing := file.Close(); err == nil {
			err = closing
		}
		return err
	})
}

// Open opens an HDF5 file that Create wrote.
func (f Format) Open(path string) (file *hdf5.File, fingerprint string, err error) {
	if file, err = hdf5.Open(path); err != nil {
		return nil, "", err
	}
	name, _ := hdf5.Attr[string](file, "/", "format")
	version, _ := hdf5.Attr[int64](file, "/", "format_version")
	if err = f.accept(path, name, version); err == nil {
		fingerprint, err = hdf5.Attr[string](file, "/", "fingerprint")
	}
	if err != nil {
		return nil, "", errors.Join(err, file.Close())
	}
	return file, fingerprint, nil
}

// Fingerprint reads only the fingerprint of an HDF5 file that Create wrote.
func (f Format) Fingerprint(path string) (string, error) {
	file, fingerprint, err := f.Open(path)
	if err != nil {
		return "", err
	}
	return fingerprint, file.Close()
}

// Checksum is the SHA-256 of data, in hexadecimal.
func Checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// Fingerprint is a hash of values as JSON.
func Fingerprint(values ...any) string {
	text, err := json.Marshal(values)
	if err != nil {
		panic(fmt.Sprintf("no fingerprint for %v: %v", values, err))
	}
	return Checksum(text)
}
