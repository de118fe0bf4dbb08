// Package mesh reads the faces of OBJ, PLY, Gmsh and STL files as named sets of triangles.
// It knows the formats only: whether they close a solid is for the caller to find.
package mesh

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/io/stl"
)

// maxCorners is the limit on one polygon. Those on a file are STL's.
const maxCorners = 256

// Parse reads a file by the ending of its name. Groups of one name are joined, and those with no triangles are left out.
func Parse(name string, data []byte) ([]stl.Solid, error) {
	read, known := map[string]func([]byte, *surface) error{".obj": readOBJ, ".ply": readPLY, ".msh": readGmsh}[strings.ToLower(filepath.Ext(name))]
	if strings.EqualFold(filepath.Ext(name), ".stl") {
		return stl.Parse(data)
	}
	if !known {
		return nil, errors.New("its name has to end in .obj, .ply, .msh or .stl, which says how to read it")
	}
	s := &surface{named: map[string]int{}}
	if err := read(bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")), s); err != nil {
		return nil, err
	}
	if s.count == 0 {
		return nil, errors.New("it has no faces; export the surface of the body, and in Gmsh put it in a physical group if there is any")
	}
	return s.solids, nil
}

// surface gathers polygons.
type surface struct {
	solids []stl.Solid
	named  map[string]int
	count  int
}

// add divides a polygon into triangles by cutting off ears, which needs it to be about flat but not convex.
func (s *surface) add(group string, corners []r3.Vec) error {
	if len(corners) < 3 || len(corners) > maxCorners {
		return fmt.Errorf("a face has %d corners, and may have from 3 to %d", len(corners), maxCorners)
	}
	var normal r3.Vec
	for i, x := range corners {
		if !(r3.Norm(x) <= math.MaxFloat64) {
			return fmt.Errorf("a face has the corner %v, which is not finite", x)
		}
		normal = r3.Add(normal, r3.Triangle{corners[0], x, corners[(i+1)%len(corners)]}.Normal())
	}
	at, known := s.named[group]
	if !known {
		at, s.named[group], s.solids = len(s.solids), len(s.solids), append(s.solids, stl.Solid{Name: group})
	}
	if s.count += len(corners) - 2; s.count > stl.MaxTriangles || len(s.solids) > stl.MaxSolids {
		return fmt.Errorf("it has more than %d triangles or %d groups, which are the limits; export it more coarsely", stl.MaxTriangles, stl.MaxSolids)
	}
	for len(corners) > 2 {
		tip := ear(corners, normal)
		var t stl.Triangle
		for k := range t {
			x := corners[(tip+len(corners)-1+k)%len(corners)]
			t[k] = [3]float64{x.X, x.Y, x.Z}
		}
		s.solids[at].Triangles, corners = append(s.solids[at].Triangles, t), slices.Delete(corners, tip, tip+1)
	}
	return nil
}

// ear is a corner that turns the polygon's way, and has no other corner in its triangle.
func ear(corners []r3.Vec, normal r3.Vec) int {
	n := len(corners)
	turn := func(a, b, c r3.Vec) float64 { return r3.Dot(r3.Triangle{a, b, c}.Normal(), normal) }
	for i := 1; i <= n && n > 3; i++ {
		a, b, c := corners[i-1], corners[i%n], corners[(i+1)%n]
		if turn(a, b, c) > 0 && !slices.ContainsFunc(corners, func(x r3.Vec) bool {
			return x != a && x != b && x != c && turn(a, b, x) >= 0 && turn(b, c, x) >= 0 && turn(c, a, x) >= 0
		}) {
			return i % n
		}
	}
	return 1
}

// point reads three coordinates.
func point(words []string) (x r3.Vec, err error) {
	if len(words) < 3 {
		return x, errors.New("a vertex needs three coordinates")
	}
	for i, into := range []*float64{&x.X, &x.Y, &x.Z} {
		if *into, err = strconv.ParseFloat(words[i], 64); err != nil {
			return x, fmt.Errorf("%.40q is not a number", words[i])
		}
	}
	return x, nil
}
