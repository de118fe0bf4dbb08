package plot

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend stands to the right of its chart, where it hides no data.
type legend struct {
	entries []legendEntry
	column  vg.Length
}

type legendEntry struct {
	series  int
	name    label
	markers bool
}

func newLegend(series []Series) (l legend) {
	for i, s := range series {
		if s.Name != "" {
			name := fitted(s.Name, 180)
			l.entries = append(l.entries, legendEntry{i, name, s.Markers || len(s.X) == 1})
			l.column = max(l.column, legendGap+legendSample+2*gap+name.width())
		}
	}
	return l
}

func (l legend) width() vg.Length {
	return l.column * vg.Length((len(l.entries)+legendRows-1)/legendRows)
}

func (l legend) draw(c draw.Canvas) {
	for k, e := range l.entries {
		x, y := c.Max.X+legendGap+l.column*vg.Length(k/legendRows), c.Max.Y-lineHeight*(vg.Length(k%legendRows)+0.5)
		var marked []vg.Point
		if e.markers {
			marked = []vg.Point{{X: x + legendSample/2, Y: y}}
		}
		drawCurve(c, e.series, []vg.Point{{X: x, Y: y}, {X: x + legendSample, Y: y}}, marked)
		e.name.draw(c, x+legendSample+2*gap, y, alignLeft)
	}
}
