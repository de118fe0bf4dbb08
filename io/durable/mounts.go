package durable

import (
	"os"
	"path/filepath"
	"strings"
)

// locksAreShared is false on mounts that grant locks without telling other machines.
func locksAreShared(name string) bool {
	mounts, err := os.ReadFile("/proc/self/mounts")
	if err != nil {
		return true
	}
	dir, err := filepath.Abs(filepath.Dir(name))
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	return err != nil || !mountedWithLocalLocks(string(mounts), dir)
}

func mountedWithLocalLocks(mounts, dir string) bool {
	longest, options := -1, ""
	for line := range strings.Lines(mounts) {
		fields := strings.Fields(line)
		if len(fields) < 4 {
			continue
		}
		point := strings.TrimSuffix(strings.ReplaceAll(fields[1], `\040`, " "), "/")
		if len(point) >= longest && strings.HasPrefix(dir+"/", point+"/") {
			longest, options = len(point), fields[3]
		}
	}
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "localflock", "nolock", "local_lock=all", "local_lock=flock":
			return true
		}
	}
	return false
}
