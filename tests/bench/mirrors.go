package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"sfnn/stages/publish"
)

func init() {
	register("untuned", untunedHelmholtz)
	register("mirrors", mirroredBox)
}

// paperPoints are those of the paper's 3D problem, and paperError its L2 error there.
const paperPoints, paperError = 523000 + 500*500, 2.94e-6

// best is the quickest of some runs, which last so short a time that a moment of the host's shows.
func (b *bench) best(runs int, file string, sets ...string) (report publish.Report, least usage, err error) {
	for range runs {
		if err := errors.Join(err, os.RemoveAll(filepath.Join(b.dir, "run"))); err != nil {
			return report, least, err
		}
		var u usage
		if report, u, err = b.solve(file, sets...); least.seconds == 0 || u.seconds < least.seconds {
			least = u
		}
	}
	return report, least, err
}

func untunedHelmholtz(b *bench) error {
	file := config("helmholtz3d")
	sets, err := untuned(file)
	if err != nil {
		return err
	}
	sets = append(sets, fmt.Sprint("tolerance=", paperError), "output={pictures: false, grid: false}")
	floor := b.paperFloor(paperPoints)
	b.table("`helmholtz3d`, untuned", "Columns", "Time", "Of the floor", "Memory", "L2 error", "Target")
	var plain usage
	var columns float64
	const source = `equations=["laplacian(u) + k^2*u = exact(laplacian(u) + k^2*u) + 10*exp(-2*((x - 0.3)^2 + (y - 0.2)^2 + (z + 0.4)^2))"]`
	for i, c := range []struct {
		name, set string
		runs      int
	}{
		{"as it is", "solver.symmetry=auto", 5},
		{"with a source off the centre, by its estimate", source, 3},
		{"`symmetry: none`", "solver.symmetry=none", 1},
	} {
		report, took, err := b.best(c.runs, file, append(sets, c.set)...)
		if err != nil {
			return err
		}
		l2, target := report.Errors["u"].L2, ""
		if c.set == source {
			l2 = report.Estimate["u"] // `exact` is no longer the solution
		}
		met := took.code == 0 && l2 > 0 && l2 <= paperError
		switch i {
		case 0:
			plain, columns = took, float64(report.Columns)
			target, met = "1/1000, 256 MiB", met && took.seconds <= floor/1000 && took.peak <= 256<<20
		case 1:
			// The rows go as the square of the columns, and the QR as their cube.
			most := plain.seconds * math.Pow(float64(report.Columns)/columns, 3)
			target, met = fmt.Sprintf("%.1f s, by the cube of the columns", most), met && took.seconds <= most
		}
		b.line(c.name, fmt.Sprint(report.Columns), fmt.Sprintf("%.2f s", took.seconds), fmt.Sprintf("1/%.0f", floor/took.seconds),
			mebibytes(took.peak), figure(l2), target+b.mark("untuned, "+c.name, met))
	}
	return nil
}

func mirroredBox(b *bench) error {
	const across = 9.3
	b.table(fmt.Sprint("Rigid box, ", across, " wavelengths"), "Columns", "Time", "Memory", "Error", "Estimate")
	var seconds []float64
	for _, symmetry := range []string{"none", "auto"} {
		t, err := b.rigidBox(across, "solver.symmetry="+symmetry, "output.grid=false")
		if err != nil {
			return err
		}
		seconds = append(seconds, t.seconds)
		b.line(append([]string{"`symmetry: " + symmetry + "`" + b.mark("the box, "+symmetry, t.code == 0 && t.err <= 1e-4)}, t.cells()...)...)
	}
	b.row("the gain from three mirrors", fmt.Sprintf("×%.1f", seconds[0]/seconds[1]), "≥ 8", seconds[0] >= 8*seconds[1])
	return nil
}
