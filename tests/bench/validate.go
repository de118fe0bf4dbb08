package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sfnn/stages/publish"
	"sfnn/tests/benchmarks"
	"sfnn/tests/trust"
)

func init() { registerStudy("validate", validate) }

// published is a problem file, and the figures that others give for it.
type published struct {
	title, credit, file string
	sets                []string
	figures             []claim
}

// claim is a figure of a solution. It may differ by within from the reference, which is written with its source's digits.
// With no reference the number is itself an error.
type claim struct {
	name, reference string
	within          float64
	read            reading
}

type reading func(solved) (float64, error)

// solved is a run that is complete.
type solved struct {
	publish.Report
	dir string
}

// validate prints a line for each figure, and goes on after a miss. SFNN_BENCH_ONLY picks the problems with that text in their title.
func validate(b *bench) error {
	problems, err := b.publishedProblems()
	if err != nil {
		return err
	}
	only := os.Getenv("SFNN_BENCH_ONLY")
	if problems = slices.DeleteFunc(problems, func(p published) bool { return !strings.Contains(p.title, only) }); len(problems) == 0 {
		return fmt.Errorf("no title has %q", only)
	}
	b.table("Problem", "Figure", "sfnn", "Reference", "May differ by", "Time", "The reference is from")
	for _, p := range problems {
		report, used, failed := b.solve(p.file, append(p.sets, "output.pictures=false", "output.grid=false")...)
		title, time, credit := p.title, fmt.Sprintf("%.1f s", used.seconds), p.credit
		if used.code != 0 {
			time += fmt.Sprintf(", exit %d", used.code) + b.mark(p.title, false)
		}
		for _, f := range p.figures {
			got, unread := math.NaN(), failed
			if failed == nil {
				got, unread = f.read(solved{report, filepath.Join(b.dir, "run")})
			}
			ours, ok := f.judge(got)
			b.line(title, f.name, ours, f.reference, fmt.Sprintf("%.0e", f.within)+b.mark(p.title+": "+f.name, ok && unread == nil), time, credit)
			title, time, credit, err = "", "", "", errors.Join(err, unread)
		}
	}
	return err
}

// judge writes a value with two digits beyond what it may be off by.
func (f claim) judge(got float64) (text string, ok bool) {
	if f.reference == "" {
		return fmt.Sprintf("%.1e", got), got <= f.within
	}
	want, err := strconv.ParseFloat(f.reference, 64)
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(f.within)))), got), err == nil && math.Abs(got-want) <= f.within
}

func (s solved) probe(field string, points [][]float64) ([]complex128, error) {
	return trust.Probe(filepath.Join("bin", "sfnn"), s.dir, []string{"x", "y", "z"}[:len(points[0])], points, field)
}

// weighted reads the real part of a sum of a field's values.
func weighted(field string, points [][]float64, weights ...complex128) reading {
	return func(s solved) (sum float64, err error) {
		values, err := s.probe(field, points)
		for i, v := range values {
			sum += real(weights[i] * v)
		}
		return sum, err
	}
}

func valueAt(field string, x ...float64) reading { return weighted(field, [][]float64{x}, 1) }

// expressionAt reads an expression in the plane, in units of that size.
func expressionAt(expression string, x, y, unit float64) reading {
	return func(s solved) (float64, error) {
		out := filepath.Join(s.dir, "line.csv")
		_, _, err := timed(filepath.Join("bin", "sfnn"), "export", s.dir, "--out", out, "--grid=2", "--field", expression, fmt.Sprintf("--at=x=%v:%v,y=%v", x, x+1, y))
		text, unread := os.ReadFile(out)
		if err = errors.Join(err, unread); err != nil {
			return 0, err
		}
		value, err := strconv.ParseFloat(strings.Split(strings.Split(string(text), "\n")[1], ",")[2], 64)
		return value / unit, err
	}
}

func quantity(name string) reading {
	return func(s solved) (float64, error) {
		q, found := s.Quantities[name]
		if !found {
			return 0, fmt.Errorf("the quantity %s has no value", name)
		}
		return q.Value[0], nil
	}
}

// modeFigures are all modes of a search, each within that share of its value.
func modeFigures(symbol string, share float64, values ...float64) (figures []claim) {
	slices.Sort(values)
	for i, want := range values {
		figures = append(figures, claim{fmt.Sprint(symbol, " of mode ", i+1), fmt.Sprintf("%.12g", want), share * want, func(s solved) (float64, error) {
			if len(s.Modes) != len(values) {
				return math.NaN(), fmt.Errorf("there are %d modes, and not %d", len(s.Modes), len(values))
			}
			return s.Modes[i].Value[0], nil
		}})
	}
	return figures
}

func wholeField(of benchmarks.Benchmark) claim {
	return claim{"relative L2 error", "", of.Within, func(s solved) (float64, error) { return of.Error(s.probe) }}
}
