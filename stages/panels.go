package stages

import (
	"cmp"
	"context"

	"sfnn/assemble/panel"
	"sfnn/io/pointfile"
	"sfnn/stages/folder"
)

// samplePanels writes the points at which the rows of panels are integrated.
func (r *Run) samplePanels(ctx context.Context) error {
	space, err := r.Laid(r.Step.Choice)
	if err != nil {
		return err
	}
	surfaces := r.Geometry.Surfaces()
	return pointfile.Write(r.Folder.Path(folder.PointsFile), r.Step.PointsID(), r.Dim(), func(write func(pointfile.Batch) error) error {
		batches := make([]pointfile.Batch, len(surfaces)*len(r.Problem.Boundary))
		for _, e := range space.Elements[:len(space.Elements)/r.Step.Choice.Parities()] {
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
