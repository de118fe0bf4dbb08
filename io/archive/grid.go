package archive

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"sfnn/evaluate/grid"
	"sfnn/io/hdf5"
	"sfnn/io/progress"
	"sfnn/io/sealed"
	"sfnn/io/xdmf"
)

// GridFormat is that of a file that has only a grid, as `sfnn export` writes.
var GridFormat = sealed.Format{Name: "sfnn-grid", Version: 1}

const (
	gridMask        = "/grid/mask"
	gridCoordinates = "/grid/coordinates/"
	gridFields      = "/grid/fields/"
)

// Gridded is quantities on a grid.
type Gridded struct {
	grid.Sampler
	Grid grid.Grid
}

// Bytes is about what Write adds to a file.
func (g Gridded) Bytes() float64 {
	return float64(g.Grid.Len()) * float64(1+8*len(grid.Columns(g.Quantities)))
}

// Write evaluates the quantities into the group /grid, a batch at a time.
func (g Gridded) Write(ctx context.Context, f *hdf5.File) error {
	for j, a := range g.Grid {
		if err := writeAxis(f, gridCoordinates+g.Solution.Problem.Coordinates[j], a); err != nil {
			return err
		}
	}
	mask, err := gridArray[uint8](f, g, gridMask)
	if err != nil {
		return err
	}
	// Each open dataset has a cache, so many are written in turns.
	const together = 16
	meter := progress.Start(ctx, "grid", float64(g.Grid.Len())*float64((len(g.Quantities)+together-1)/together), "points")
	defer meter.Finish()
	datasets := Names(grid.Columns(g.Quantities))
	for turn := range slices.Chunk(g.Quantities, together) {
		var fields []func([]float64) error
		for _, name := range grid.Columns(turn) {
			field, err := gridArray[float64](f, g, gridFields+datasets[0])
			if err = errors.Join(err, f.SetAttr(gridFields+datasets[0], "long_name", clip(name))); err != nil {
				return err
			}
			fields, datasets = append(fields, field), datasets[1:]
		}
		err := grid.Sampler{Solution: g.Solution, Domain: g.Domain, Quantities: turn}.On(ctx, g.Grid, func(b grid.Batch) (err error) {
			if mask != nil {
				err = mask(asBytes(b.Inside))
			}
			for k := 0; k < len(fields) && err == nil; k++ {
				err = fields[k](b.Columns[k])
			}
			meter.Add(float64(len(b.X)))
			return err
		})
		if err != nil {
			return err
		}
		mask = nil
	}
	return nil
}

func writeAxis(f *hdf5.File, name string, a grid.Axis) error {
	next, err := hdf5.Fill[float64](f, name, a.Count)
	values := make([]float64, 0, 1<<12)
	for i := 0; i < a.Count && err == nil; i++ {
		if values = append(values, a.At(i)); len(values) == cap(values) || i == a.Count-1 {
			err, values = next(values), values[:0]
		}
	}
	return err
}

// gridArray stores the last coordinate slowest, as XDMF needs.
func gridArray[T hdf5.Element](f *hdf5.File, g Gridded, name string) (func([]T) error, error) {
	var dims []int
	for _, a := range slices.Backward(g.Grid) {
		dims = append(dims, a.Count)
	}
	next, err := hdf5.Fill[T](f, name, dims...)
	for j := 0; j < len(dims) && err == nil; j++ {
		err = f.AttachScale(name, len(dims)-1-j, gridCoordinates+g.Solution.Problem.Coordinates[j])
	}
	return next, err
}

func asBytes(flags []bool) []uint8 {
	bytes := make([]uint8, len(flags))
	for i, set := range flags {
		if set {
			bytes[i] = 1
		}
	}
	return bytes
}

// SideCar is the path of the XDMF file that goes with an HDF5 file.
func SideCar(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) + ".xdmf" }

// WriteSideCar describes to ParaView what Write put in the file at path.
func (g Gridded) WriteSideCar(path string) error {
	x := xdmf.Grid{Name: "grid", File: filepath.Base(path)}
	for _, a := range g.Grid {
		x.Axes = append(x.Axes, xdmf.Axis{Origin: a.From, Step: a.Step(), Count: a.Count})
	}
	columns := grid.Columns(g.Quantities)
	shown := distinct(append(slices.Clone(columns), "mask"))
	for k, dataset := range Names(columns) {
		x.Fields = append(x.Fields, xdmf.Field{Name: shown[k], Dataset: gridFields + dataset})
	}
	x.Fields = append(x.Fields, xdmf.Field{Name: shown[len(columns)], Dataset: gridMask, Bytes: true})
	return xdmf.Write(SideCar(path), x)
}
