package sealed_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sfnn/io/durable"
	"sfnn/io/hdf5"
	"sfnn/io/sealed"
)

func TestEarlierVersionsOpenAndALaterOneIsNotDamage(t *testing.T) {
	dir, written := t.TempDir(), sealed.Format{Name: "a", Version: 2}
	text, binary := filepath.Join(dir, "a.json"), filepath.Join(dir, "a.h5")
	if err := written.Write(text, 7); err != nil {
		t.Fatal(err)
	}
	if err := written.Create(binary, "print", func(*hdf5.File) error { return nil }); err != nil {
		t.Fatal(err)
	}
	for reader, want := range map[sealed.Format]string{
		{Name: "a", Version: 2}: "", {Name: "a", Version: 3}: "", {Name: "a", Version: 1}: "use a newer sfnn", {Name: "b", Version: 2}: "damaged",
	} {
		var n int
		fingerprint, opening := reader.Fingerprint(binary)
		for _, err := range []error{reader.Read(text, &n), opening} {
			if err == nil && (want != "" || n != 7 || fingerprint != "print") ||
				err != nil && (want == "" || !strings.Contains(err.Error(), want) || durable.Lost(err) != (want == "damaged")) {
				t.Errorf("%v reads %d and %q with the error %v, want %q", reader, n, fingerprint, err, want)
			}
		}
	}
}

func TestReplaceRemovesWhatAKilledWriterLeft(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, ".a.json.tmp-ABCDEFGHIJKL"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	err := sealed.Format{Name: "a", Version: 1}.Replace(filepath.Join(dir, "a.json"), 7)
	if left, _ := os.ReadDir(dir); err != nil || len(left) != 1 || left[0].Name() != "a.json" {
		t.Errorf("the folder holds %v: %v", left, err)
	}
}
