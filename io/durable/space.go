package durable

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// FreeBytes returns the space open to an ordinary user where dir is, or would be once made.
// It knows nothing of quotas.
func FreeBytes(dir string) (int64, error) {
	var s unix.Statfs_t
	err := unix.Statfs(dir, &s)
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		return FreeBytes(parent)
	}
	if err != nil {
		return 0, fmt.Errorf("free space in %s: %w", dir, err)
	}
	return int64(min(float64(s.Bavail)*float64(s.Bsize), 1<<62)), nil
}
