package stages

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"sfnn/evaluate/grid"
)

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
