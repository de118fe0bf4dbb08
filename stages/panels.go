package stages

import (
	"cmp"
	"context"
	"fmt"

	"sfnn/assemble/panel"
	"sfnn/io/pointfile"
	"sfnn/stages/folder"
)

// panels are those of the current step. They follow from the problem and the level, and no file holds them before the solution's.
func (r *Run) panels() (*panel.Space, error) {
	if c, b := r.Step.Choice.Panels, r.Boundary(); b != nil && b.Space(c.Level).Unknowns == c.Columns {
		return b.Space(c.Level), nil
	}
	return nil, fmt.Errorf("this sfnn does not lay the panels that %s was begun with; run again with --replace", string(r.Folder))
}

// samplePanels writes the points at which their rows are integrated.
func (r *Run) samplePanels(ctx context.Context) error {
	space, err := r.panels()
	if err != nil {
		return err
	}
	surfaces := r.Geometry.Surfaces()
	return pointfile.Write(r.Folder.Path(folder.PointsFile), r.Step.PointsID(), r.Dim(), func(write func(pointfile.Batch) error) error {
		batches := make([]pointfile.Batch, len(surfaces)*len(r.Problem.Boundary))
		for _, e := range space.Elements {
			b := &batches[e.Surface*len(r.Problem.Boundary)+e.Entry]
			b.Entry, b.Shape, b.Face = e.Entry, surfaces[e.Surface].Shape, surfaces[e.Surface].Face
			for _, node := range space.Rule(&e) {
				p := e.At(node.U, node.V)
				b.X, b.Normal = append(b.X, panel.Vec(p.X)), append(b.Normal, panel.Vec(p.Normal))
			}
		}
		for _, b := range batches {
			if len(b.X) > 0 && err == nil {
				err = write(b)
			}
		}
		return cmp.Or(err, ctx.Err())
	})
}
