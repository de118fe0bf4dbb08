package plot

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"
)

// cells divide an axis half way between their centres.
type cells struct {
	axis
	order []int     // of the centres, rising
	edges []float64 // as shares of the axis
}

func newCells(centres []float64, log bool) (cells, error) {
	n := len(centres)
	if n == 0 {
		return cells{}, errors.New("an axis has no coordinates")
	}
	c := cells{order: make([]int, n), edges: make([]float64, n+1)}
	for i := range n {
		c.order[i] = i
	}
	slices.SortFunc(c.order, func(i, j int) int { return cmp.Compare(centres[i], centres[j]) })
	at := func(k int) float64 { return place(centres[c.order[k]], log) }
	for k := range n {
		if !finite(at(k)) || k > 0 && at(k) == at(k-1) {
			return cells{}, fmt.Errorf("the coordinate %g is repeated, or has no place on its axis", centres[c.order[k]])
		}
	}
	c.axis = newAxis(at(0)-(at(min(1, n-1))-at(0))/2, at(n-1)+(at(n-1)-at(max(n-2, 0)))/2, log)
	for k := 1; k < n; k++ {
		c.edges[k] = c.share(at(k-1) + (at(k)-at(k-1))/2)
	}
	c.edges[n] = 1
	return c, nil
}

type overlap struct {
	cell  int
	share float64 // of the pixel
}

// overlaps lists the cells under each of n pixels.
func (c cells) overlaps(n int) [][]overlap {
	pixels := make([][]overlap, n)
	for k, cell := range c.order {
		from, to := c.edges[k]*float64(n), c.edges[k+1]*float64(n)
		for p := int(from); p < n && float64(p) < to; p++ {
			pixels[p] = append(pixels[p], overlap{cell, min(to, float64(p+1)) - max(from, float64(p))})
		}
	}
	return pixels
}

// paint gives each pixel the mean colour of the cells under it. Picking one cell would turn waves
// finer than a pixel into coarse patterns that are not there.
func paint(pixels *image.RGBA, x, y cells, colours []color.RGBA) {
	box := pixels.Rect
	columns := x.overlaps(box.Dx())
	for py, row := range y.overlaps(box.Dy()) {
		for px, column := range columns {
			r, g, b := 0.5, 0.5, 0.5
			for _, v := range row {
				for _, h := range column {
					c, weight := colours[v.cell*len(x.order)+h.cell], h.share*v.share
					r, g, b = r+weight*float64(c.R), g+weight*float64(c.G), b+weight*float64(c.B)
				}
			}
			pixels.SetRGBA(box.Min.X+px, box.Max.Y-1-py, color.RGBA{uint8(r), uint8(g), uint8(b), 255})
		}
	}
}
