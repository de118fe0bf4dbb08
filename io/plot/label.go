package plot

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func face(size vg.Length) font.Face {
	return fonts().Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, size)
}

// A label is a line of text whose parts are in turn ordinary and raised.
type label []string

// fitted makes a label of a user's text, cut short if it is wider than room.
func fitted(text string, room vg.Length) label {
	letters := []rune(strings.Join(strings.Fields(text), " "))
	l := label{string(letters)}
	for n := min(len(letters), 300); l.width() > room && n > 0; n-- {
		l = label{string(letters[:n-1]) + "…"}
	}
	return l
}

func partStyle(i int) (f font.Face, rise vg.Length) {
	if i%2 == 1 {
		return face(0.72 * textSize), 0.4 * textSize
	}
	return face(textSize), 0
}

func (l label) width() (w vg.Length) {
	for i, part := range l {
		f, _ := partStyle(i)
		w += f.Width(part)
	}
	return w
}

const alignLeft, alignCentre, alignRight = 0, 0.5, 1

// draw centres the label's digits on the height y.
func (l label) draw(c draw.Canvas, x, y, align vg.Length) {
	x -= align * l.width()
	c.SetColor(color.Black)
	for i, part := range l {
		f, rise := partStyle(i)
		c.FillString(f, vg.Point{X: x, Y: y - 0.35*textSize + rise}, part)
		x += f.Width(part)
	}
}

// drawTurned sets the label upright at x, half way up c.
func (l label) drawTurned(c draw.Canvas, x vg.Length) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: x, Y: c.Y(0.5)})
	c.Rotate(math.Pi / 2)
	l.draw(c, 0, 0, alignCentre)
}
