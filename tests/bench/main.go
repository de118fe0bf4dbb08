// Command bench measures the product side by side with what it is compared to,
// and prints Markdown tables. It runs from the checkout, on the binaries in bin/.
//
//	go run ./tests/bench [SECTION]...
//
// It fails if a figure misses its target.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"sfnn/assemble/kernel"
	"sfnn/factor/blas"
)

type section struct {
	name string
	run  func(*bench) error
	// study is set for what has a make target of its own, and runs only by name.
	study bool
}

var sections []section

func register(name string, run func(*bench) error) {
	sections = append(sections, section{name, run, false})
}

func registerStudy(name string, run func(*bench) error) {
	sections = append(sections, section{name, run, true})
}

// bench is one run of the benchmarks.
type bench struct {
	dir    string // scratch, removed at the end
	dgemm  func() float64
	inRows bool
	missed []string
}

func main() {
	if len(os.Args) > 2 && os.Args[1] == stopwatchFlag {
		stopwatch(os.Args[2:])
		return
	}
	if err := measure(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func measure(names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("there is no section %q", name)
		}
	}
	b := &bench{dgemm: sync.OnceValue(dgemmRate)}
	// Not the system's temporary folder, which may be in memory.
	if err := os.MkdirAll("build", 0o777); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("build", "bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	fmt.Printf("%s, %d threads; BLAS: %s; feature kernel: %v\n", processor(), runtime.GOMAXPROCS(0), blas.Kernel(), kernel.Best())
	for _, s := range sections {
		if slices.Contains(names, s.name) || len(names) == 0 && !s.study {
			fmt.Printf("\n## %s\n", s.name)
			b.inRows = false
			if failed := s.run(b); failed != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", s.name, failed))
			}
		}
	}
	if len(b.missed) > 0 {
		err = errors.Join(err, fmt.Errorf("missed: %s", strings.Join(b.missed, "; ")))
	}
	return err
}

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH
}
