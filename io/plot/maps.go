package plot

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Map is a heat map with its own colour bar.
type Map struct {
	Title, XLabel, YLabel string
	X, Y                  []float64 // centres of the cells: distinct, in any order and at any spacing
	Values                []float64 // Values[j*len(X)+i] is at X[i], Y[j]; NaN is left blank
	Scale                 Scale
	Min, Max              float64 // the range of the colours if Min < Max, else found from Values
	LogX, LogY            bool
	EqualAspect           bool // draw to scale, unless one side is over five times the other
}

const (
	mapSide   vg.Length = 200
	maxAspect           = 5
	barWidth  vg.Length = 10
	barGap    vg.Length = 9
)

// Maps writes a PNG with rows of heat maps side by side.
func Maps(path string, rows [][]Map) error {
	panels := make([][]panel, len(rows))
	for i, row := range rows {
		for _, m := range row {
			p, err := m.panel()
			if err != nil {
				return fmt.Errorf("draw %s: map %q: %w", path, m.Title, err)
			}
			panels[i] = append(panels[i], p)
		}
	}
	return save(path, panels)
}

func (m Map) panel() (panel, error) {
	x, errX := newCells(m.X, m.LogX)
	y, errY := newCells(m.Y, m.LogY)
	switch {
	case errX != nil || errY != nil:
		return panel{}, cmp.Or(errX, errY)
	case len(m.Values) != len(m.X)*len(m.Y):
		return panel{}, fmt.Errorf("%d values do not fill %d by %d cells", len(m.Values), len(m.X), len(m.Y))
	case ramps()[m.Scale] == nil:
		return panel{}, fmt.Errorf("there is no scale %d", m.Scale)
	case m.Min < m.Max && !finite(place(m.Max, m.Scale == Log)-place(m.Min, m.Scale == Log)):
		return panel{}, fmt.Errorf("the scale cannot show the range from %g to %g", m.Min, m.Max)
	}
	size := vg.Point{X: mapSide, Y: mapSide}
	if m.EqualAspect {
		aspect := vg.Length(max(1.0/maxAspect, min((x.hi-x.lo)/(y.hi-y.lo), maxAspect)))
		long := mapSide * min(max(aspect, 1/aspect, 2), 3) / 2 // a slim map may be longer
		size = vg.Point{X: whole(long * min(aspect, 1)), Y: whole(long / max(aspect, 1))}
	}
	f, colours := newFrame(size, x.axis, y.axis, m.Title, m.XLabel, m.YLabel), newColouring(m)
	bar := colours.bar.ruler(tickCount(size.Y))
	p := f.panel()
	p.after.X = max(p.after.X, barGap+max(barWidth+tickLength+gap+bar.labelWidth(), bar.note.width()))
	if len(bar.note) > 0 && f.title.width() > size.X {
		f.title = fitted(m.Title, size.X+barGap) // the note stands on the title's line
	}
	p.draw = func(c draw.Canvas, pixels *image.RGBA) {
		cellColours := make([]color.RGBA, len(m.Values))
		for i, v := range m.Values {
			cellColours[i] = colours.at(colours.place(v))
		}
		paint(within(pixels, c), x, y, cellColours)
		f.draw(c)
		if colours.empty {
			label{"no data"}.draw(c, c.X(0.5), c.Y(0.5), alignCentre)
			return
		}
		c.Min.X, c.Max.X = c.Max.X+barGap, c.Max.X+barGap+barWidth
		colours.drawBar(c, pixels, bar)
	}
	return p, nil
}

// drawBar ends in a point where values lie beyond it.
func (s colouring) drawBar(c draw.Canvas, pixels *image.RGBA, r ruler) {
	r.note.draw(c, c.Min.X, c.Max.Y+gap+lineHeight/2+1, alignLeft)
	point := func(base *vg.Length, rise vg.Length, coordinate float64) {
		*base -= rise
		corners := []vg.Point{{X: c.Min.X, Y: *base}, {X: c.X(0.5), Y: *base + rise}, {X: c.Max.X, Y: *base}}
		c.FillPolygon(s.at(coordinate), corners)
		c.StrokeLines(thinLine, corners)
	}
	if s.under {
		point(&c.Min.Y, -8, math.Inf(-1))
	}
	if s.over {
		point(&c.Max.Y, 8, math.Inf(1))
	}
	strip := within(pixels, c)
	for y := strip.Rect.Min.Y; y < strip.Rect.Max.Y; y++ {
		share := (float64(strip.Rect.Max.Y-y) - 0.5) / float64(strip.Rect.Dy())
		for x := strip.Rect.Min.X; x < strip.Rect.Max.X; x++ {
			strip.SetRGBA(x, y, s.at(s.bar.lo+share*(s.bar.hi-s.bar.lo)))
		}
	}
	outline(c)
	r.drawUpright(c, c.Max.X, 1)
}

// within returns the pixels of c, whose corners are at whole points.
func within(pixels *image.RGBA, c draw.Canvas) *image.RGBA {
	at := func(l vg.Length) int { return int(l) * pixelsPerPoint }
	bottom := pixels.Rect.Max.Y
	return pixels.SubImage(image.Rect(at(c.Min.X), bottom-at(c.Max.Y), at(c.Max.X), bottom-at(c.Min.Y))).(*image.RGBA)
}
