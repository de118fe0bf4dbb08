// Package plot draws heat maps and curves as PNG figures.
package plot

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"sfnn/io/durable"
)

// Lengths are in points. Three pixels to a point keep lines on whole pixels.
const (
	pixelsPerPoint = 3

	textSize   vg.Length = 11
	lineHeight vg.Length = 14
	tickLength vg.Length = 4
	gap        vg.Length = 3
	border     vg.Length = 8
)

var (
	thinLine = draw.LineStyle{Color: color.Black, Width: 2.0 / pixelsPerPoint}
	fonts    = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })
)

// A panel is a box for data, with the room that it needs on each side.
type panel struct {
	size, before, after vg.Point // before is left and below, after is right and above
	draw                func(c draw.Canvas, pixels *image.RGBA)
}

// save lays panels out so that their boxes line up in rows and columns.
func save(path string, rows [][]panel) error {
	if len(slices.Concat(rows...)) == 0 {
		return errors.New("draw " + path + ": there are no panels")
	}
	type track struct{ before, rest vg.Length }
	widen := func(t *track, before, rest vg.Length) {
		*t = track{max(t.before, whole(before)), max(t.rest, whole(rest))}
	}
	var across []track
	down := make([]track, len(rows))
	for i, row := range rows {
		for j, p := range row {
			if j == len(across) {
				across = append(across, track{})
			}
			widen(&across[j], border+p.before.X, p.size.X+p.after.X+border)
			widen(&down[i], border+p.after.Y, p.size.Y+p.before.Y+border)
		}
	}
	length := func(tracks []track) (sum vg.Length) {
		for _, t := range tracks {
			sum += t.before + t.rest
		}
		return sum
	}
	canvas := vgimg.NewWith(vgimg.UseWH(length(across), length(down)), vgimg.UseDPI(72*pixelsPerPoint))
	pixels := canvas.Image().(*image.RGBA)
	for i, row := range rows {
		for j, p := range row {
			corner := vg.Point{X: length(across[:j]) + across[j].before, Y: length(down[i:]) - down[i].before - p.size.Y}
			p.draw(draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(p.size)}}, pixels)
		}
	}
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed} // the default would take longer than a small solve
	if err := encoder.Encode(&out, pixels); err != nil {
		return err
	}
	return durable.WriteFile(path, out.Bytes())
}

func whole(l vg.Length) vg.Length { return vg.Length(math.Ceil(float64(l))) }
