package plot

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A frame is the outline of a box, with its ticks, axis labels and title.
type frame struct {
	size                  vg.Point
	x, y                  ruler
	title, xLabel, yLabel label
}

func newFrame(size vg.Point, x, y axis, title, xLabel, yLabel string) frame {
	f := frame{size: size, y: y.ruler(tickCount(size.Y))}
	for n := tickCount(size.X); ; n-- {
		if f.x = x.ruler(n); n <= 1 || !f.x.crowded(size.X) {
			break
		}
	}
	if f.x.crowded(size.X) {
		f.x.keepFirstLabel()
	}
	f.title = fitted(title, max(size.X+60, 200))
	f.xLabel, f.yLabel = named(xLabel, f.x.note, max(size.X, 120)), named(yLabel, f.y.note, max(size.Y, 120))
	return f
}

// named puts a ruler's note beside the axis's name, where it cannot meet the title or the ticks.
func named(name string, note label, room vg.Length) label {
	l := fitted(name, room)
	if len(note) == 0 {
		return l
	}
	opening := "  ("
	if strings.HasPrefix(note[0], " ") { // an offset alone
		opening += "tick"
	}
	l = slices.Concat(label{l[0] + opening + note[0]}, note[1:])
	if len(l)%2 == 1 {
		l = append(l, "")
	}
	return append(l, ")")
}

func tickCount(length vg.Length) int { return max(2, min(int(length/36), 6)) }

func (r ruler) labelWidth() (w vg.Length) {
	for _, t := range r.ticks {
		w = max(w, t.label.width())
	}
	return w
}

// crowded reports whether labels set side by side along length would touch.
func (r ruler) crowded(length vg.Length) bool {
	end := vg.Length(math.Inf(-1))
	for _, t := range r.ticks {
		if at, half := vg.Length(t.share)*length, t.label.width()/2; t.label != nil {
			if at-half < end+2*gap {
				return true
			}
			end = at + half
		}
	}
	return false
}

func (r ruler) keepFirstLabel() {
	for i := slices.IndexFunc(r.ticks, func(t tick) bool { return t.label != nil }) + 1; i < len(r.ticks); i++ {
		r.ticks[i].label = nil
	}
}

func (t tick) length() vg.Length {
	if t.label == nil {
		return tickLength / 2
	}
	return tickLength
}

// panel returns the room that the frame needs, with nothing to draw yet.
func (f frame) panel() panel {
	side := max(f.x.labelWidth(), f.title.width()-f.size.X, f.xLabel.width()-f.size.X) / 2
	end := (f.yLabel.width() - f.size.Y) / 2
	return panel{
		size:   f.size,
		before: vg.Point{X: max(side, tickLength+2*gap+f.y.labelWidth()+lineHeight), Y: max(end, tickLength+gap+2*lineHeight)},
		after:  vg.Point{X: side, Y: max(end, lineHeight+2*gap)},
	}
}

func (f frame) draw(c draw.Canvas) {
	outline(c)
	for _, t := range f.x.ticks {
		x := c.X(t.share)
		c.StrokeLine2(thinLine, x, c.Min.Y, x, c.Min.Y-t.length())
		t.label.draw(c, x, c.Min.Y-tickLength-1-lineHeight/2, alignCentre)
	}
	f.y.drawUpright(c, c.Min.X, -1)
	f.title.draw(c, c.X(0.5), c.Max.Y+gap+lineHeight/2, alignCentre)
	f.xLabel.draw(c, c.X(0.5), c.Min.Y-tickLength-gap-1.5*lineHeight, alignCentre)
	f.yLabel.drawTurned(c, c.Min.X-tickLength-2*gap-f.y.labelWidth()-lineHeight/2)
}

// drawUpright draws ticks along the height of c at x, pointing left (−1) or right (+1).
func (r ruler) drawUpright(c draw.Canvas, x, direction vg.Length) {
	align := vg.Length(alignLeft)
	if direction < 0 {
		align = alignRight
	}
	for _, t := range r.ticks {
		y := c.Y(t.share)
		c.StrokeLine2(thinLine, x, y, x+direction*t.length(), y)
		t.label.draw(c, x+direction*(tickLength+gap), y, align)
	}
}

func outline(c draw.Canvas) {
	c.SetLineStyle(thinLine)
	c.Stroke(c.Path())
}
