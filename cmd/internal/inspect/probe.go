package inspect

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/assemble/layer"
	"sfnn/evaluate"
	"sfnn/evaluate/diagnosis"
	"sfnn/evaluate/grid"
	"sfnn/io/table"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/stages/folder"
	"sfnn/stages/publish"
)

// openArchive reads a solution that the user names, or that of a run folder, and passes on its doubts.
func openArchive(ctx context.Context, path string) (*folder.Solved, *sample.Geometry, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, folder.SolutionFile)
	}
	a, err := folder.ReadSolution(path, nil)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, problem.Place{File: path}.Errorf("no such file")
	}
	if err != nil {
		return nil, nil, err
	}
	var report publish.Report
	if json.Unmarshal(a.Report, &report) != nil {
		zerolog.Ctx(ctx).Warn().Msgf("%s has not been evaluated: its run is not complete, and its error is unknown", path)
	} else if err := report.Verdict(); err != nil {
		zerolog.Ctx(ctx).Warn().Msg(err.Error())
	}
	p := a.Solution.Problem
	g, err := sample.New(p.Domain, p.Coordinates)
	return a, g, err
}

// Reach says what Probe gives beyond the window of a problem in open space.
type Reach struct{ Anywhere, FarField bool }

// Probe prints a solution at the points of a table, as CSV. A point outside the domain gets NaN.
func Probe(ctx context.Context, solutionPath, tablePath string, reach Reach, out io.Writer) error {
	a, g, err := openArchive(ctx, solutionPath)
	if err != nil {
		return err
	}
	p := a.Solution.Problem
	data, err := os.ReadFile(tablePath)
	if err != nil {
		return problem.Place{}.Errorf("cannot read the points: %v", err)
	}
	points, err := table.Read(tablePath, data, p.Coordinates)
	if err != nil {
		return err
	}

	if reach != (Reach{}) && !p.Open() {
		return problem.Place{File: solutionPath}.Errorf("--anywhere and --far-field need a problem in open space, with `set: [outgoing]` in two or three coordinates")
	}
	fields := grid.Sampler{Solution: a.Solution, Domain: g, Quantities: grid.Fields(p), Anywhere: reach.Anywhere}
	if reach != (Reach{}) && a.Solution.Cells() != nil {
		if p.HasSeveralValues() {
			return problem.Place{File: solutionPath}.Errorf("each mode has its own medium beyond the window; probe the `folder` that report.json names for it")
		}
		beyond, err := layer.ExteriorOf(a.Solution, g)
		if err != nil {
			return problem.Place{File: solutionPath}.Errorf("%v", err)
		}
		if a.Solution.Delegate(beyond.At); reach.FarField {
			fields.Solution = beyond.Radiator()
		}
	}
	if reach.FarField {
		return farField(fields, points, tablePath, out)
	}
	w := newTable(out, fields)
	var outside int
	var first problem.Vec
	for x := range slices.Chunk(points, fields.BatchSize()) {
		b := fields.At(x)
		if err := errors.Join(ctx.Err(), w.write(b)); err != nil {
			return err
		}
		for i, inside := range b.Inside {
			if !inside {
				if outside++; outside == 1 {
					first = x[i]
				}
			}
		}
	}
	warnOfCorner(ctx, a.Solution, points)
	if outside > 0 {
		zerolog.Ctx(ctx).Warn().Msgf("%d of %d points are outside the domain and get NaN; the first is %s", outside, len(points), p.FormatPoint(first))
	}
	return w.write(grid.Batch{}) // a table with no rows still has its header
}

func warnOfCorner(ctx context.Context, s *assemble.Solution, x []problem.Vec) {
	if at := evaluate.InCorner(s, x); at >= 0 {
		zerolog.Ctx(ctx).Warn().Msg(s.Problem.FormatPoint(x[at]) + diagnosis.InCorner)
	}
}

// valueTable writes coordinates and quantities as CSV, with round-trip precision.
type valueTable struct {
	*csv.Writer
	dim int
}

func newTable(out io.Writer, s grid.Sampler) valueTable {
	coordinates := s.Solution.Problem.Coordinates
	w := valueTable{csv.NewWriter(out), len(coordinates)}
	_ = w.Write(slices.Concat(coordinates, grid.Columns(s.Quantities))) // w.Error has every failure
	return w
}

func (w valueTable) write(b grid.Batch) error {
	row := make([]string, w.dim+len(b.Columns))
	for i, x := range b.X {
		for j := range w.dim {
			row[j] = strconv.FormatFloat(x[j], 'g', -1, 64)
		}
		for k, column := range b.Columns {
			row[w.dim+k] = strconv.FormatFloat(column[i], 'g', -1, 64)
		}
		_ = w.Write(row)
	}
	w.Flush()
	return w.Error()
}
