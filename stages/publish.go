package stages

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/evaluate/grid"
	"sfnn/io/archive"
	"sfnn/io/durable"
	"sfnn/io/hdf5"
)

// publish completes solution.h5, adds its side-car and pictures, and then writes report.json,
// which marks the run as done.
func (r *Run) publish(ctx context.Context, a *archive.Archive, report *Report, start time.Time) (err error) {
	// The archive's copy has no times, so that the same input gives the same bytes.
	if a.Report, err = json.Marshal(report); err != nil {
		return err
	}
	if err := errors.Join(durable.Remove(r.path(reportFile)), r.unpublish(), durable.Sweep(r.path(solutionFile))); err != nil {
		return err
	}
	if err := r.completeArchive(ctx, a, report); err != nil {
		return err
	}
	if r.Problem.Output.Pictures {
		if err := r.draw(ctx, a.Solution, report); err != nil {
			return err
		}
	}
	report.Stages = r.times()
	report.Stages[Evaluate] += time.Since(start).Seconds()
	for _, seconds := range report.Stages {
		report.Seconds += seconds
	}
	return r.writeReport(report)
}

func (r *Run) completeArchive(ctx context.Context, a *archive.Archive, report *Report) error {
	path := r.path(solutionFile)
	describe := func(f *hdf5.File) error {
		return errors.Join(archive.WriteGeometry(f, r.Problem, r.geometry), r.writeResults(f, report))
	}
	if r.Problem.Output.NoGrid {
		return archive.Write(path, a, describe)
	}
	fields := archive.Gridded{Sampler: grid.Sampler{Solution: a.Solution, Domain: r.geometry, Quantities: grid.Fields(r.Problem)}}
	if fields.Grid = grid.Over(r.geometry, r.Problem.Output.Grid); len(fields.Grid) == 0 {
		box := grid.Over(r.geometry, slices.Repeat([]int{2}, len(r.Problem.Coordinates)))
		fields.Grid = box.Resolve(a.Solution, archiveResolution(a.Solution, len(box), len(grid.Columns(fields.Quantities))))
	}
	if err := roomFor(r.Dir, fields.Bytes()); err != nil {
		return r.Problem.At("output.grid").Errorf("%v; the solution is kept, so run again with a smaller grid", err)
	}
	if err := archive.Write(path, a, describe, func(f *hdf5.File) error { return fields.Write(ctx, f) }); err != nil {
		return err
	}
	if err := durable.Sweep(archive.SideCar(path)); err != nil {
		return err
	}
	return fields.WriteSideCar(path)
}

// archiveResolution keeps a grid with so many free axes and arrays cheap beside the solve, and within 64 MiB.
func archiveResolution(s *assemble.Solution, axes, arrays int) grid.Resolution {
	return grid.Resolution{
		PerWave: 10, Least: [...]int{1, 1000, 100, 40, 16}[axes],
		Most: min(max(grid.Affordable(s), 1<<16), 1<<21, 1<<23/float64(arrays)),
	}
}

// roomFor refuses a large file that the disk cannot hold. A small one finds that out soon enough.
func roomFor(dir string, size float64) error {
	if free, err := durable.FreeBytes(dir); err == nil && size > float64(max(free, 1<<30)) {
		return fmt.Errorf("this grid needs %s of disk, and %s has %s free", byteSize(int64(size)), dir, byteSize(free))
	}
	return nil
}

// writeResults repeats the report's main figures as attributes.
func (r *Run) writeResults(f *hdf5.File, report *Report) (err error) {
	p := r.Problem
	set := func(object, name string, value any) { err = errors.Join(err, f.SetAttr(object, name, value)) }
	set("/", "status", report.Status)
	set("/results", "tolerance", report.Tolerance)
	set("/results", "points", report.Points)
	set("/results", "columns", int64(report.Columns))
	var cases []string
	for _, c := range p.Cases {
		cases = append(cases, c.Name)
	}
	for _, field := range p.Fields {
		var estimates, l2, linf []float64
		for _, result := range report.results {
			estimates = append(estimates, result.Estimate[field])
			if e, given := result.Errors[field]; given {
				l2, linf = append(l2, e.L2), append(linf, e.Linf)
			}
		}
		set("/results/"+field, "estimate", estimates)
		if l2 != nil {
			set("/results/"+field, "l2", l2)
			set("/results/"+field, "linf", linf)
		}
	}
	lines := func(name string, items []string) error { return f.WriteText(name, strings.Join(items, "\n")) }
	return errors.Join(err, lines("/problem/coordinates", p.Coordinates), lines("/problem/fields", p.Fields), lines("/problem/cases", cases))
}

// unpublish removes what shows a solution, once that is out of date.
func (r *Run) unpublish() error {
	return errors.Join(durable.Remove(archive.SideCar(r.path(solutionFile))), r.removePictures())
}

// published says whether all that a complete run hands over is whole. If only what is made from the
// coefficients is damaged or missing, it sets the run back to evaluate, which makes that again.
func (r *Run) published(ctx context.Context) (bool, error) {
	path := r.path(solutionFile)
	if _, err := archive.Read(path, r.Problem); err != nil {
		return false, err
	}
	err := archive.Verify(path)
	if _, damaged := errors.AsType[*durable.DamagedError](err); err != nil && !damaged {
		return false, err
	}
	if report, complete := r.Report(); complete && err == nil {
		names := report.Pictures
		if !r.Problem.Output.NoGrid {
			names = append(names, archive.SideCar(solutionFile))
		}
		if at := slices.IndexFunc(names, func(name string) bool { return !exists(r.path(name)) }); at >= 0 {
			err = fmt.Errorf("%s is missing", r.path(names[at]))
		}
	}
	switch {
	case err == nil:
		return true, nil
	case r.republished:
		return false, err
	}
	r.republished = true
	zerolog.Ctx(ctx).Warn().Msgf("%v; making it again from the coefficients, which are whole", err)
	return false, durable.Remove(r.path(reportFile))
}
