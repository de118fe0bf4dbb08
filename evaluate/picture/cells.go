package picture

import (
	"context"
	"math"

	"sfnn/assemble"
	"sfnn/io/plot"
)

// cellsName is that of the figure of the cells. No field or case gives it, since a name has only digits after a hyphen.
const cellsName = "cell-map"

// OfCells is the figure of a solution's cells, on the line or plane of another figure. harm has each cell's indicator.
func (f Figure) OfCells(harm []float64) Figure {
	f.Name, f.harm = cellsName, harm
	return f
}

func (f Figure) drawCells(ctx context.Context, path string) error {
	field, err := f.sampler.Whole(ctx, f.grid) // NaN outside the domain
	if err != nil {
		return err
	}
	tree, holds, free := f.sampler.Solution.Cells(), assemble.Holds(f.sampler.Domain), f.grid.Free()
	n := len(field[0])
	degree, harm := make([]float64, n), make([]float64, n)
	for i := range n {
		x := f.grid.Point(int64(i))
		cell := tree.Cells[assemble.Locate(tree, f.sampler.Solution.Problem.Media, holds, x)[0]]
		blank := math.IsNaN(field[0][i])
		for _, j := range free {
			// The first pixel of a cell is its outline, unless that would leave little of it.
			pixel := math.Abs(f.grid[j].To-f.grid[j].From) / float64(f.grid[j].Count-1)
			blank = blank || x[j]-cell.Lo[j] < pixel && cell.Width(j) > 4*pixel
		}
		if degree[i], harm[i] = float64(cell.Degree), f.harm[cell.Number]; blank {
			degree[i], harm[i] = math.NaN(), math.NaN()
		}
	}
	c := canvas{Problem: f.sampler.Solution.Problem, grid: f.grid}
	if len(free) == 1 {
		harms := c.chart("indicator", c.series("", harm))
		harms.LogY = true
		return plot.Curves(path, []plot.Chart{c.chart("degree", c.series("", degree)), harms})
	}
	return plot.Maps(path, [][]plot.Map{{c.heat("degree", degree, plot.Map{Scale: plot.Sequential}), c.heat("indicator", harm, plot.Map{Scale: plot.Log})}})
}
