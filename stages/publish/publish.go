// Package publish makes what a run hands over: the report, the complete archive and the pictures.
package publish

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sfnn/assemble/choose"
	"sfnn/evaluate/drive"
	"sfnn/evaluate/grid"
	"sfnn/io/archive"
	"sfnn/io/durable"
	"sfnn/io/hdf5"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/stages/folder"
	"sfnn/stages/resources"
	"sfnn/stages/task"
)

// Results are those of a run at its last step.
type Results struct {
	choose.Setting
	Folder folder.Folder
	Step   drive.Step
}

// Publish completes solution.h5, adds its side-car and pictures, and then writes report.json, which marks the run as done.
func (r Results) Publish(ctx context.Context, a *folder.Solved, report *Report, start time.Time) (err error) {
	if err := r.measure(ctx, report, a.Solution); err != nil {
		return err
	}
	// The archive's copy has no times, so that the same input gives the same bytes.
	if a.Report, err = json.Marshal(report); err != nil {
		return err
	}
	if err := r.Folder.Unpublish(); err != nil {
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
	report.Stages = r.Folder.Times()
	report.Stages[task.Evaluate] += time.Since(start).Seconds()
	for _, seconds := range report.Stages {
		report.Seconds += seconds
	}
	return r.writeReport(report)
}

func (r Results) completeArchive(ctx context.Context, a *folder.Solved, report *Report) error {
	path := r.Folder.Path(folder.SolutionFile)
	describe := func(f *hdf5.File) error {
		return errors.Join(writeGeometry(f, r.Problem, r.Geometry), r.writeResults(f, report), r.writeQuantities(f, report))
	}
	if r.Problem.Output.NoGrid {
		return a.Write(path, describe)
	}
	fields := grid.Gridded{Sampler: grid.Sampler{Solution: a.Solution, Domain: r.Geometry, Quantities: grid.Fields(r.Problem)}}
	if fields.Grid = grid.Over(r.Geometry, r.Problem.Output.Grid); len(fields.Grid) == 0 {
		box := grid.Over(r.Geometry, slices.Repeat([]int{2}, len(r.Problem.Coordinates)))
		fields.Grid = box.Resolve(a.Solution, grid.ForArchive(a.Solution, len(box), len(grid.Columns(fields.Quantities))))
	}
	if err := resources.RoomForGrid(string(r.Folder), fields.Bytes()); err != nil {
		return r.Problem.At("output.grid").Errorf("%v; the solution is kept, so run again with a smaller grid", err)
	}
	if err := a.Write(path, describe, func(f *hdf5.File) error { return fields.Write(ctx, f) }); err != nil {
		return err
	}
	if err := errors.Join(durable.Sweep(archive.SideCar(path)), durable.Sweep(archive.VisItSideCar(path))); err != nil {
		return err
	}
	return fields.Record().WriteSideCar(path)
}

// writeResults repeats the report's main figures as attributes.
func (r Results) writeResults(f *hdf5.File, report *Report) (err error) {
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

// Damage is the first thing that is damaged or missing in what a complete run has made from its coefficients.
func (r Results) Damage(report *Report) (damage, err error) {
	damage = archive.Verify(r.Folder.Path(folder.SolutionFile))
	if _, damaged := errors.AsType[*durable.DamagedError](damage); damage != nil && !damaged {
		return nil, damage
	}
	if report != nil && damage == nil {
		names := report.Pictures
		if !r.Problem.Output.NoGrid {
			names = append(names, archive.SideCar(folder.SolutionFile))
		}
		if at := slices.IndexFunc(names, func(name string) bool { return !folder.Exists(r.Folder.Path(name)) }); at >= 0 {
			damage = fmt.Errorf("%s is missing", r.Folder.Path(names[at]))
		}
	}
	return damage, nil
}

// outlinePoints of a polar curve stand in for its expression.
const outlinePoints = 2048

// writeGeometry stores the domain's shapes as plain numbers.
func writeGeometry(f *hdf5.File, p *problem.Problem, domain *sample.Geometry) (err error) {
	vector := func(v problem.Vec) []float64 { return v[:len(p.Coordinates)] }
	var records []archive.Shape
	for op, shapes := range [][]problem.Shape{p.Domain.Add, p.Domain.Keep, p.Domain.Remove} {
		for _, s := range shapes {
			r := archive.Shape{Vertices: s.Vertices, Scale: s.Scale, Attributes: map[problem.ShapeKind]map[string]any{
				problem.Box:       {"min": vector(s.Min), "max": vector(s.Max)},
				problem.Ball:      {"center": vector(s.Center), "radius": s.Radius},
				problem.Ellipsoid: {"center": vector(s.Center), "radii": vector(s.Radii)},
				problem.Cylinder:  {"from": vector(s.From), "to": vector(s.To), "radius": s.Radius},
				problem.Polar:     {"center": vector(s.Center)},
			}[s.Kind], Name: s.Name, Kind: string(s.Kind), Operation: [...]string{"add", "keep", "remove"}[op]}
			if s.Trim != "" {
				r.Operation += "/" + string(s.Trim)
			}
			switch s.Kind {
			case problem.Polar:
				for i := range outlinePoints {
					r.Theta = append(r.Theta, 2*math.Pi*float64(i)/outlinePoints)
				}
				r.Radius, _ = s.Curve(r.Theta)
			case problem.STL, problem.Mesh:
				if r.Solids, err = s.Solids(); err != nil {
					return err
				}
				if s.Open {
					r.Attributes = map[string]any{"open": int64(1)}
				}
			}
			records = append(records, r)
		}
	}
	lo, hi := domain.Bounds()
	return archive.WriteGeometry(f, records, vector(lo), vector(hi))
}
