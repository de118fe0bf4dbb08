package archive

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"sfnn/io/hdf5"
	"sfnn/io/stl"
)

// Shape is one of the domain's, as plain numbers.
type Shape struct {
	Name, Kind, Operation string
	Attributes            map[string]any
	Vertices              [][4]float64 // of a polygon
	Theta, Radius         []float64    // of a polar curve
	Solids                []stl.Solid
	Scale                 float64 // of the solids' unit
}

// WriteGeometry stores the shapes and their bounds, in the group /geometry.
func WriteGeometry(f *hdf5.File, shapes []Shape, lo, hi []float64) (err error) {
	for i, s := range shapes {
		group := fmt.Sprintf("/geometry/%d", i)
		err = errors.Join(err, f.SetAttr(group, "name", s.Name), f.SetAttr(group, "kind", s.Kind), f.SetAttr(group, "operation", s.Operation))
		for _, name := range slices.Sorted(maps.Keys(s.Attributes)) {
			err = errors.Join(err, f.SetAttr(group, name, s.Attributes[name]))
		}
		if s.Vertices != nil {
			err = errors.Join(err, hdf5.Write(f, group+"/vertices", hdf5.Flatten(s.Vertices, len(lo)), len(s.Vertices), len(lo)))
		}
		if s.Theta != nil {
			err = errors.Join(err, hdf5.Write(f, group+"/theta", s.Theta), hdf5.Write(f, group+"/radius", s.Radius))
		}
		if err = errors.Join(err, writeSolids(f, group, s)); err != nil {
			return err
		}
	}
	return errors.Join(f.SetAttr("/geometry", "count", int64(len(shapes))), f.SetAttr("/geometry", "min", lo), f.SetAttr("/geometry", "max", hi))
}

func writeSolids(f *hdf5.File, group string, s Shape) error {
	for i, solid := range s.Solids {
		name := fmt.Sprintf("%s/%d", group, i)
		next, err := hdf5.Fill[float64](f, name, len(solid.Triangles), 3, 3)
		if err = errors.Join(err, f.SetAttr(name, "name", clip(solid.Name))); err != nil {
			return err
		}
		for triangles := range slices.Chunk(solid.Triangles, 1<<12) {
			var corners []float64
			for _, t := range triangles {
				for _, c := range t {
					corners = append(corners, s.Scale*c[0], s.Scale*c[1], s.Scale*c[2])
				}
			}
			if err := next(corners); err != nil {
				return err
			}
		}
	}
	return nil
}
