package panel_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/assemble/kernel"
	"sfnn/assemble/panel"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/tests/posed"
	"sfnn/tests/stlfile"
)

func boundary(t *testing.T, text string) *panel.Boundary {
	t.Helper()
	s := posed.Setting(t, text)
	return panel.Of(s.Problem, s.Geometry, s.Validation)
}

const held = "equations: [laplacian(u) = 0]\nboundary: [{set: [u = x]}]\n"

// Continuous polynomials of degree p on F triangles of a sphere's topology are Fp²/2 + 2, by Euler's formula.
func TestTrianglesCloseUpAndShareTheirUnknowns(t *testing.T) {
	for _, domain := range []string{posed.Cube, posed.Ball} {
		b := boundary(t, domain+held)
		for degree := 1; degree <= 3; degree++ {
			s := b.Space(panel.Level{Degree: degree, Target: 1e-2})
			if want := len(s.Elements)*degree*degree/2 + 2; s.Columns != want {
				t.Errorf("%s: %d triangles of degree %d have %d unknowns, want %d", domain, len(s.Elements), degree, s.Columns, want)
			}
		}
	}
}

func TestCurvedTrianglesLieOnTheBall(t *testing.T) {
	for _, e := range boundary(t, posed.Ball+held).Space(panel.Level{Degree: 1}).Elements {
		for _, node := range kernel.TriangleRule(3) {
			if p := e.At(node.U, node.V); math.Abs(r3.Norm(p.X)-1) > 1e-14 || math.Abs(r3.Dot(p.X, p.Normal)-1) > 1e-12 {
				t.Fatalf("%v with the normal %v is not on it", p.X, p.Normal)
			}
		}
	}
}

func TestASourceInTheDomainRulesPanelsOut(t *testing.T) {
	if boundary(t, posed.Cube+"equations: [laplacian(u) = 1]\nboundary: [{set: [u = 0]}]\n") != nil {
		t.Error("panels are offered for a problem that they cannot solve")
	}
}

// prism is a room whose floor and ceiling are fans of needles, as CAD programs write them.
func prism() []byte {
	const sides = 24
	at := func(k int, z float64) [3]float64 {
		sin, cos := math.Sincos(2 * math.Pi * float64(k%sides) / sides)
		return [3]float64{4 * cos, sin, z}
	}
	var triangles [][3][3]float64
	for k := range sides {
		triangles = append(triangles, [3][3]float64{at(k, 0), at(k+1, 0), at(k+1, 1)}, [3][3]float64{at(k, 0), at(k+1, 1), at(k, 1)})
		if k > 0 && k < sides-1 {
			triangles = append(triangles, [3][3]float64{at(0, 0), at(k+1, 0), at(k, 0)}, [3][3]float64{at(0, 1), at(k, 1), at(k+1, 1)})
		}
	}
	return stlfile.Binary(triangles)
}

func faceted(t *testing.T, stl []byte) *panel.Boundary {
	t.Helper()
	p, err := problem.Load(problem.Document{
		Name: "p.yaml", Text: "coordinates: [x, y, z]\ndomain: {add: [{stl: {file: room.stl}}]}\n" + held, Files: map[string][]byte{"room.stl": stl},
	})
	if err != nil {
		t.Fatal(err)
	}
	g, err := sample.New(p.Domain, p.Coordinates)
	if err != nil {
		t.Fatal(err)
	}
	return panel.Of(p, g, collocate.Validation{})
}

func TestFlatFacesLoseTheirNeedles(t *testing.T) {
	space, area := faceted(t, prism()).Space(panel.Level{Degree: 3}), 0.0
	for _, e := range space.Elements {
		if e.Length() > 2.5 {
			t.Fatalf("%v is %g long, in a room that is 2 wide", e.Places(), e.Length())
		}
		area += e.Area() * e.At(0.3, 0.3).Normal.Z * e.Places()[0].Z
	}
	if want := 48 * math.Sin(math.Pi/12); math.Abs(area-want) > 1e-5 || space.Columns != len(space.Elements)*9/2+2 {
		t.Errorf("the ceiling has the area %g, want %g; %d triangles have %d unknowns", area, want, len(space.Elements), space.Columns)
	}
}

const rigid = `coordinates: [x, y, z]
domain: {add: [{name: w, ball: {center: [0, 0, 0], radius: 3}}], remove: [{box: {min: [0, 0, 0], max: [1, 1, %v]}}]}
equations: [laplacian(u) + %v^2*u = 0]
boundary: [{at: w, set: [outgoing]}, {set: [dn(u) = x]}]`

func TestStripsGoWhereTheFieldIsStrong(t *testing.T) {
	b := boundary(t, fmt.Sprintf(rigid, 1, 9))
	space := b.Space(panel.Level{Degree: 1})
	density := make([]complex128, space.Columns)
	for _, e := range space.Elements {
		for k, x := range e.Places() {
			density[e.Column[k]] = complex(math.Exp(-5*r3.Norm(x)), 0)
		}
	}
	activity := space.Observe([][]complex128{density})
	// One corner of the cube is busy, and the opposite one calm.
	least := [2]float64{1, 1}
	for _, e := range b.Space(panel.Level{Degree: 2, Target: 3e-3, Activity: activity}).Elements {
		for corner, x := range [2]r3.Vec{{}, {X: 1, Y: 1, Z: 1}} {
			if places := e.Places(); slices.Contains(places[:], x) {
				least[corner] = min(least[corner], e.Area())
			}
		}
	}
	if least[0] > least[1]/10 {
		t.Errorf("the least triangles at the two have the areas %v", least)
	}
}

func TestPlansEndBelowTheTolerance(t *testing.T) {
	for _, thickness := range []float64{1, 0.01} {
		b := boundary(t, fmt.Sprintf(rigid, thickness, 3))
		for _, tolerance := range []float64{1e-2, 1e-3} {
			level := b.Plan(2, tolerance, "")
			for level.Target > tolerance/2 {
				level = b.Next(level, tolerance, "")
			}
			if model := b.Space(level).ModelWith(""); model > tolerance/2 || model < tolerance/100 || level.Degree > 7 {
				t.Errorf("a slab %g thick ends at %+v for %g, with %g left", thickness, level, tolerance, model)
			}
		}
	}
}

func TestMirroredTrianglesCloseUpAndTheirParitiesAddUp(t *testing.T) {
	const open = `coordinates: [x, y, z]
domain: {add: [{name: w, ball: {center: [0, 0, 0], radius: 3}}], remove: [{name: b, %s}]}
equations: [laplacian(u) + 30*u = 0]
boundary: [{at: w, set: [outgoing]}, %s{set: [dn(u) = x]}]`
	for body, want := range map[[2]string]int{
		{"box: {min: [0, 0, 0], max: [1, 2, 1]}"}:                                 3,
		{"box: {min: [0, 0, 0], max: [1, 2, 0]}"}:                                 3,
		{"ball: {center: [0.1, 0, 0.2], radius: 1}"}:                              3,
		{"cylinder: {from: [0, 0, 0], to: [0, 0, 1], radius: 1.25}"}:              3,
		{"box: {min: [0, 0, 0], max: [1, 2, 1]}", "{at: b.xmin, set: [u = 0]}, "}: 2,
	} {
		b := boundary(t, fmt.Sprintf(open, body[0], body[1]))
		whole, s := b.Space(panel.Level{Degree: 3}), b.Space(panel.Level{Degree: 3, Target: 1e-2, Mirrored: true})
		if len(s.Mirrors) != want || s.Columns != len(s.Elements)*9/2+2 {
			t.Fatalf("%s has the mirrors %v, and %d unknowns on %d triangles", body, s.Mirrors, s.Columns, len(s.Elements))
		}
		unknowns := 0
		for parity := range s.Mirrors.Parities() {
			unknowns += s.Parity(parity).Unknowns
		}
		if unknowns != s.Columns {
			t.Errorf("%s: the parities have %d of %d unknowns", body, unknowns, s.Columns)
		}
		areas := map[[2]int]float64{}
		for i, space := range []*panel.Space{whole, s} {
			for _, e := range space.Elements {
				for _, node := range kernel.TriangleRule(8) {
					areas[[2]int{e.Surface, e.Entry}] += float64(1-2*i) * node.Weight * e.At(node.U, node.V).Area
				}
			}
		}
		for wall, off := range areas {
			if math.Abs(off) > 1e-6 {
				t.Errorf("%s: the area of surface and entry %v is off by %g", body, wall, off)
			}
		}
	}
}

func TestDataThatSwitchOnOneSideRuleMirrorsOut(t *testing.T) {
	b := boundary(t, posed.Cube+"equations: [laplacian(u) = u]\nboundary: [{set: ['dn(u) = if(x > 0.8 and y > 0.7, 1, 0)']}]\n")
	if s := b.Space(panel.Level{Degree: 1, Mirrored: true}); len(s.Mirrors) > 0 {
		t.Errorf("the sector's triangles stand for those beyond %v", s.Mirrors)
	}
}

func TestEdgesAreObliqueUnlessTheyDivideAHalfTurn(t *testing.T) {
	wedge := func(angle float64) *panel.Boundary {
		x, y := math.Cos(angle/2), math.Sin(angle/2)
		a, b, c := [3]float64{}, [3]float64{x, -y}, [3]float64{x, y}
		up := func(v [3]float64) [3]float64 { return [3]float64{v[0], v[1], 1} }
		triangles := [][3][3]float64{{a, c, b}, {up(a), up(b), up(c)}}
		for _, side := range [][2][3]float64{{a, b}, {b, c}, {c, a}} {
			triangles = append(triangles, [3][3]float64{side[0], side[1], up(side[1])}, [3][3]float64{side[0], up(side[1]), up(side[0])})
		}
		return faceted(t, stlfile.Binary(triangles))
	}
	for i, b := range []*panel.Boundary{wedge(1), wedge(2), wedge(math.Pi / 3), wedge(math.Pi / 2), boundary(t, posed.Cube+held), boundary(t, posed.Ball+held)} {
		if b.Oblique() != (i < 2) || b.Reentrant() {
			t.Errorf("room %d is oblique: %v, and re-entrant: %v", i, b.Oblique(), b.Reentrant())
		}
	}
}
