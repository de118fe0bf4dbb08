package tests

import (
	"fmt"
	"math"
	"math/cmplx"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sfnn/io/stl"
	"sfnn/tests/series"
	"sfnn/tests/stlfile"
)

// aroundBall are points in a window of half width 2 that lie outside the unit ball.
func aroundBall(dim int) [][]float64 {
	return scatter(slices.Repeat([]float64{-2}, dim), slices.Repeat([]float64{2}, dim), func(x []float64) bool { return apart(x) > 1 })
}

const noPictures = "output: {pictures: false}\n"

// openSpace is a problem round the unit ball.
func openSpace(dim int, equation, condition string) string {
	return fmt.Sprintf(`coordinates: [%s]
let: [k = 1]
domain:
  add: [{name: window, box: {min: [%s], max: [%s]}}]
  remove: [{name: body, ball: {center: [%s], radius: 1}}]
equations: ["%s"]
boundary:
  - {at: body, set: ["%s"]}
  - {at: window, set: [outgoing]}
`, "x,y,z"[:2*dim-1], "-2,-2,-2"[:3*dim-1], "2,2,2"[:2*dim-1], "0,0,0"[:2*dim-1], equation, condition) + noPictures
}

const helmholtz = "laplacian(u) + k^2*u = 0"

var scatterers = map[bool]string{true: "dn(u + exp(i*k*x)) = 0", false: "u + exp(i*k*x) = 0"}

func TestShippedScattering(t *testing.T) {
	t.Parallel()
	text := string(read(t, config("scattering"))) + noPictures
	agrees(t, solve(t, text), aroundBall(2), series.Disc(15, 1, true), 1e-8)

	dir := solve(t, strings.Replace(text, "radius: 1", "radius: pi/4", 1), "k=2")
	for i, u := range probeField(t, dir, []float64{-1, 0}, []float64{1, 0}) {
		near(t, "the distance from the known value", cmplx.Abs(u-[]complex128{-0.0273850820 - 0.7013031319i, -0.3956493080 - 0.8898762177i}[i]), 0, 1e-8)
	}
}

func TestDiscs(t *testing.T) {
	// At the third the circle of sources, of radius 0.35, resonates.
	for _, ka := range []float64{0.01, 1, 2.404825557695773 / 0.35, 60} {
		for hard, condition := range scatterers {
			t.Run(fmt.Sprint(ka, hard), func(t *testing.T) {
				t.Parallel()
				agrees(t, solve(t, openSpace(2, helmholtz, condition), fmt.Sprint("k=", ka)), aroundBall(2), series.Disc(ka, 1, hard), 1e-8)
			})
		}
	}
}

func TestSphere(t *testing.T) {
	for hard, condition := range scatterers {
		t.Run(fmt.Sprint(hard), func(t *testing.T) {
			t.Parallel()
			agrees(t, solve(t, openSpace(3, helmholtz, condition), "k=10", "tolerance=1e-6"), aroundBall(3), series.Sphere(10, 1, hard), 1e-6)
		})
	}
}

func rigidRoom(shape string) string {
	return `coordinates: [x, y, z]
let: [k = 6*pi/0.99]
domain: {add: [{name: room, ` + shape + `}]}
equations: ["laplacian(u) + k^2*u = -delta(0.3, 0.45, 0.25)"]
boundary: [{at: all, set: [dn(u) = 0]}]
tolerance: 1e-4
` + noPictures
}

const roomBox = "box: {min: [0, 0, 0], max: [1, 0.875, 0.75]}"

var roomSize, roomSource = [3]float64{1, 0.875, 0.75}, [3]float64{0.3, 0.45, 0.25}

func inRoom() [][]float64 {
	return scatter([]float64{0, 0, 0}, roomSize[:], func(x []float64) bool { return apart(x, roomSource[:]...) > 0.1 })
}

func TestRigidBox(t *testing.T) {
	var solid stl.Solid
	for face := range 6 {
		corner := func(a, b float64) (x [3]float64) {
			x[face/2], x[(face/2+1)%3], x[(face/2+2)%3] = float64(face%2), a, b
			return [3]float64{x[0] * roomSize[0], x[1] * roomSize[1], x[2] * roomSize[2]}
		}
		solid.Triangles = append(solid.Triangles, stl.Triangle{corner(0, 0), corner(1, 0), corner(1, 1)}, stl.Triangle{corner(0, 0), corner(1, 1), corner(0, 1)})
	}
	for name, shape := range map[string]string{"box": roomBox, "stl": fmt.Sprintf("stl: {file: %q}", file(t, "room.stl", string(stlfile.Binary(solid.Triangles))))} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			agrees(t, solve(t, rigidRoom(shape)), inRoom(), series.Box(6*math.Pi/0.99, roomSize, roomSource), 1e-4)
		})
	}
	t.Run("lossy air, in shards", func(t *testing.T) {
		t.Parallel()
		agrees(t, solve(t, rigidRoom(roomBox), "k=6+i", "tolerance=1e-3", "solver.shards=3"), inRoom(), series.Box(6+1i, roomSize, roomSource), 1e-3)
	})
	t.Run("resonance", func(t *testing.T) {
		t.Parallel()
		_, o := attempt(t, `coordinates: [x, y]
domain: {add: [{box: {min: [0, 0], max: [1, 1]}}]}
equations: ["laplacian(u) + 5*pi^2*u = -delta(0.3, 0.4)"]
boundary: [{at: all, set: [dn(u) = 0]}]
`+noPictures)
		o.wants(3, "resonance")
	})
}

func TestLaplaceInOpenSpace(t *testing.T) {
	for name, c := range map[string]struct {
		dim               int
		source, condition string
		want              func(x []float64) float64
	}{
		"flow past a cylinder": {2, "0", "dn(u + x) = 0", func(x []float64) float64 { return x[0] / apart(x) / apart(x) }},
		"flow past a sphere":   {3, "0", "dn(u + x) = 0", func(x []float64) float64 { return x[0] / 2 / math.Pow(apart(x), 3) }},
		"bounded":              {2, "0", "u = 3 + y", func(x []float64) float64 { return 3 + x[1]/apart(x)/apart(x) }},
		"net flux":             {2, "0", "dn(u) = 1", func(x []float64) float64 { return -math.Log(apart(x)) }},
		"charge near an earthed cylinder": {2, "-2*pi*delta(1.05, 0)", "u = 0", func(x []float64) float64 {
			return math.Log(1.05 * apart(x, 1/1.05) / apart(x, 1.05))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := solve(t, openSpace(c.dim, "laplacian(u) = "+c.source, c.condition))
			agrees(t, dir, aroundBall(c.dim), realField(c.want), 1e-8)
			if row := probe(t, dir, "x,y,z"[:2*c.dim-1], aroundBall(c.dim)[0])[0]; len(row) != 1 {
				t.Errorf("a real field is printed as %v", row)
			}
		})
	}
}

func TestDeltasWithNoObstacle(t *testing.T) {
	t.Parallel()
	dir := solve(t, `coordinates: [x, y]
let: [at = 0]
domain: {add: [{ball: {center: [0, 0], radius: 1}}]}
equations: ["2*laplacian(u) + 50*u = -2*delta(at, 0)"]
boundary: [{at: all, set: [outgoing]}]
cases: [{name: a, let: [at = 0.1 + 0.2]}, {name: b, let: [at = -0.2]}]
probes: [{name: on, at: [0.3, 0]}]
`)
	row := probe(t, dir, "x,y", []float64{0.3, 0})[0]
	if !math.IsNaN(row[0]) || len(reportOf(t, dir).Cases["a"].Probes[0].Values) > 0 {
		t.Errorf("the field on its source is %v", row[:2])
	}
	near(t, "Re u", row[2], -math.Y0(2.5)/4, 1e-15)
	near(t, "Im u", row[3], math.J0(2.5)/4, 1e-15)
}

func TestDeltaOnAHalfLine(t *testing.T) {
	t.Parallel()
	dir := solve(t, `coordinates: [x]
domain: {add: [{name: pipe, box: {min: [0], max: [1]}}]}
equations: [laplacian(u) + 400*u = -delta(0.25)]
boundary: [{at: pipe.xmin, set: [u = 0]}, {at: pipe.xmax, set: [outgoing]}]
`+noPictures)
	agrees(t, dir, [][]float64{{0.1}, {0.25}, {0.6}, {1}}, func(x []float64) complex128 {
		return cmplx.Rect(math.Sin(20*min(x[0], 0.25))/20, 20*max(x[0], 0.25))
	}, 1e-8)
}

func TestDeltaWithNonlinearWallAndPin(t *testing.T) {
	const text = `coordinates: [x, y]
let: ["g = -log((x - 0.4)^2 + (y - 0.5)^2)/(4*pi)"]
domain: {add: [{box: {min: [0, 0], max: [1, 1]}}]}
equations: ["laplacian(u) = -delta(0.4, 0.5)"]
exact: [u = g + 1]
` + noPictures
	for name, boundary := range map[string]string{
		"nonlinear":          "[{at: all, set: [dn(u) + u + u^3 = exact(dn(u) + u + u^3)]}]",
		"pinned at a corner": "[{point: [0, 0], set: [u = exact(u)]}, {at: all, set: [dn(u) = exact(dn(u))]}]",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := solve(t, text+"boundary: "+boundary)
			honest(t, dir, reportOf(t, dir).Errors["u"].L2, 1e-8)
		})
	}
}

// A source and a microphone may change places. No series is known for a polygon.
func TestReciprocityAndPastedBasis(t *testing.T) {
	t.Parallel()
	const text = `coordinates: [x, y]
let: [xs = 0, ys = 0]
domain:
  add: [{name: window, ball: {center: [0, 0], radius: 3}}]
  remove:
    - {name: wedge, polygon: {vertices: [[-0.5, -0.5], [0.6, -0.4], [0, 0.5]]}}
    - {name: post, ellipsoid: {center: [1.2, 0.8], radii: [0.2, 0.4]}}
equations: ["laplacian(u) + 100*u = -delta(xs, ys)"]
boundary: [{at: wedge, set: [dn(u) = 0]}, {at: post, set: [dn(u) = 3*i*u]}, {at: window, set: [outgoing]}]
cases: [{name: a, let: [xs = -1, ys = 0.2]}, {name: b, let: [xs = 1.5, ys = -1]}]
tolerance: 1e-6
` + noPictures
	points := [][]float64{{1.5, -1}, {-1, 0.2}}
	dir := solve(t, text)
	u := probe(t, dir, "x,y", points...)
	honest(t, dir, math.Hypot(u[0][0]-u[1][2], u[0][1]-u[1][3])/math.Hypot(u[0][0], u[0][1]), 1e-6)
	if again := probe(t, solve(t, text+reportOf(t, dir).Basis), "x,y", points...); fmt.Sprint(again) != fmt.Sprint(u) {
		t.Errorf("the printed basis gives %v, and the search gave %v", again, u)
	}
}

func TestCabin(t *testing.T) {
	t.Parallel()
	generate := exec.Command("go", "run", "./configs/cabin")
	generate.Dir = checkout
	if finish(t, generate).wants(0).stdout != string(read(t, checkout, "configs", "cabin.stl")) {
		t.Error("configs/cabin.stl is not what its generator writes")
	}
	// With the loudspeaker at the driver's ear, the same pressure arrives where the loudspeaker was.
	text := strings.Replace(string(read(t, config("cabin"))), "cabin.stl}", filepath.Join(checkout, "configs", "cabin.stl")+"}", 1)
	text = strings.NewReplacer("delta(0.55, 0.2, 0.35)", "(door*delta(0.55, 0.2, 0.35) + (1 - door)*delta(1.15, 0.4, 0.9))",
		"let:\n", "cases: [{name: door}, {name: ear, let: [door = 0]}]\nlet:\n  - door = 1\n").Replace(text)
	heard := func(tolerance, columns string) (atEar complex128, estimate float64) {
		dir := solve(t, text, "frequency=150", "output={pictures: false, grid: false}", "tolerance="+tolerance)
		report, p := reportOf(t, dir), probe(t, dir, "x,y,z", []float64{1.15, 0.4, 0.9}, []float64{0.55, 0.2, 0.35})
		if reason := report.Rounds[0].Reason; !strings.Contains(reason, columns) {
			t.Errorf("at %s it starts with %s", tolerance, reason)
		}
		atEar = complex(p[0][0], p[0][1])
		near(t, "the breach of reciprocity", cmplx.Abs(complex(p[1][2], p[1][3])/atEar-1), 0, report.Estimate["p"])
		return atEar, report.Estimate["p"]
	}
	rough, estimate := heard("1e-2", "sources")
	fine, _ := heard("1e-3", "panels")
	near(t, "the two kinds of column differ by", cmplx.Abs(rough/fine-1), 0, estimate)
}

func TestAcousticsRefusesWhatWouldNotBeExact(t *testing.T) {
	t.Parallel()
	disc := openSpace(2, helmholtz, "u = 1")
	with := func(old, changed string) string { return strings.Replace(disc, old, changed, 1) }
	for phrase, text := range map[string]string{
		"outgoing needs a fundamental solution":   with("k^2*u", "(1 + x^2)*u") + "cells: 1",
		"delta(...) needs a fundamental solution": strings.Replace(with("u = 0", "u^3 = delta(1.5, 0)"), "outgoing", "u = 0", 1),
		"no source but delta":                     with("u = 0", "u = exp(-x^2)") + "cells: 1",
		"is outside the domain":                   with("u = 0", "u = delta(0.5, 0)"),
		"lies on the boundary":                    with("u = 0", "u = delta(0.6, 0.8)"),
		"cosines bring waves in":                  disc + "basis: [{features: 100, scale: [1, 1]}]",
		"must lie inside the window":              with("center: [0,0]", "center: [0,1.5]"),
		"only on the whole outer boundary":        with("at: body", "at: [body, window.ymin]"),
		"an obstacle and not a window":            with(`"u = 1"`, "outgoing"),
		"no corner or edge":                       disc + "basis: [{features: 100, spectrum: sources, fill: corners}]",
	} {
		sfnn(t, "check", file(t, "problem.yaml", text)).wants(2, phrase)
	}
}
