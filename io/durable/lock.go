package durable

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"sfnn/internal/wait"
)

// BusyError says that a lock is held. Host and PID are zero if the holder has not yet signed it.
type BusyError struct {
	Path string
	Host string
	PID  int
}

func (e *BusyError) Error() string {
	if e.PID == 0 {
		return e.Path + " is in use by another process"
	}
	return fmt.Sprintf("%s is in use by process %d on %s", e.Path, e.PID, e.Host)
}

// Lock takes the exclusive lock named path, or returns a *BusyError at once, to its holder too.
// The lock dies with the process. It lives in a file of its own, path with the ending ".lock"
// (added if missing), which release removes; release may be called more than once.
//
// Where the file system has no locks that other machines see, a lease stands in. That of a killed
// process is free at once on its own machine, and within two minutes on others.
func Lock(path string) (release func(), err error) {
	name := lockName(path)
	err = errors.ErrUnsupported
	if locksAreShared(name) {
		release, err = flock(name)
	}
	if unsupported(err) {
		release, err = leaseOn(name).take()
	}
	if busy, ok := errors.AsType[*BusyError](err); ok {
		busy.Path = path
	}
	if err != nil {
		return nil, err
	}
	return sync.OnceFunc(release), nil
}

// Held reports whether a live process holds the lock named path. It never makes a Lock fail.
func Held(path string) bool {
	name := lockName(path)
	if leaseOn(name).held() {
		return true
	}
	f, err := os.Open(name)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	return errors.Is(probe(f), unix.EWOULDBLOCK)
}

func lockName(path string) string { return strings.TrimSuffix(path, ".lock") + ".lock" }

// notSupported is the kernel's own ENOTSUPP, which Cray's DVS lets through to flock's caller.
const notSupported = unix.Errno(524)

func unsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.ENOLCK) || errors.Is(err, notSupported)
}

// probe fails with EWOULDBLOCK if f has an exclusive holder.
func probe(f *os.File) error {
	if err := unix.Flock(int(f.Fd()), unix.LOCK_SH|unix.LOCK_NB); err != nil {
		return err
	}
	return unix.Flock(int(f.Fd()), unix.LOCK_UN)
}

func flock(name string) (release func(), err error) {
	const mostTries = 5000 // outlast the probes of Held
	for range mostTries {
		f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			return nil, err
		}
		err = unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		if err == nil && isAt(f, name) {
			// The signature only serves messages, so a full disk does not stop the lock.
			_ = f.Truncate(0)
			_, _ = f.WriteString(signature())
			return func() {
				_ = os.Remove(name) // while still held, so that nobody keeps a lock on a nameless file
				_ = f.Close()
			}, nil
		}
		if errors.Is(err, unix.EWOULDBLOCK) {
			err = probe(f)
		}
		_ = f.Close()
		if errors.Is(err, unix.EWOULDBLOCK) {
			return nil, holder(name)
		}
		if err != nil {
			return nil, &fs.PathError{Op: "lock", Path: name, Err: err}
		}
		time.Sleep(time.Millisecond) // only Held, or a holder on its way out, was in the way
	}
	return nil, holder(name)
}

func isAt(f *os.File, name string) bool {
	open, err1 := f.Stat()
	named, err2 := os.Stat(name)
	return err1 == nil && err2 == nil && os.SameFile(open, named)
}

func signature() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%d %s\n", os.Getpid(), host)
}

func holder(name string) *BusyError {
	busy := &BusyError{Path: name}
	if text, err := os.ReadFile(name); err == nil {
		_, _ = fmt.Sscan(string(text), &busy.PID, &busy.Host)
	}
	return busy
}

// LongestWait for a lock outlasts a dead holder's lease.
const LongestWait = 3 * time.Minute

// retryPause is short beside the time for which a lock is held.
const retryPause = 50 * time.Millisecond

// Await is Lock for locks that are held briefly: it waits for the holder, as long as a dead one's lease can last.
func Await(ctx context.Context, path string) (release func(), err error) {
	for start := time.Now(); ; {
		release, err = Lock(path)
		if _, busy := errors.AsType[*BusyError](err); !busy || time.Since(start) > LongestWait {
			return release, err
		}
		if err := wait.For(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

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
	longest, kind, options := -1, "", ""
	for line := range strings.Lines(mounts) {
		fields := strings.Fields(line)
		if len(fields) < 4 {
			continue
		}
		point := strings.TrimSuffix(strings.ReplaceAll(fields[1], `\040`, " "), "/")
		if len(point) >= longest && strings.HasPrefix(dir+"/", point+"/") {
			longest, kind, options = len(point), fields[2], fields[3]
		}
	}
	// BeeGFS can be set to share them, but the mount does not show it. A folder that compute nodes
	// see through DVS is often GPFS on the login nodes, and both have to take the same kind of lock.
	if kind == "gpfs" || kind == "beegfs" || kind == "dvs" {
		return true
	}
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "localflock", "nolock", "local_lock=all", "local_lock=flock":
			return true
		}
	}
	return false
}
