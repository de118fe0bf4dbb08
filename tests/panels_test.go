package tests

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"sfnn/tests/series"
	"sfnn/tests/stlfile"
)

// inOpenSpace is a body with some entries of the boundary, in a window of half width 2.
func inOpenSpace(k, tolerance float64, body, entries string) string {
	return fmt.Sprintf(`coordinates: [x, y, z]
let: [k = %v, d = 0, r = sqrt((x - 0.1)^2 + y^2 + (z + 0.05)^2), w = exp(i*k*r)/r]
domain:
  add: [{name: window, box: {min: [-2, -2, -2], max: [2, 2, 2]}}]
  remove: [{name: body, %s}]
equations: [laplacian(u) + k^2*u = 0]
boundary: [{at: window, set: [outgoing]}, %s]
tolerance: %g
output: {grid: false, pictures: false}
`, k, body, entries, tolerance)
}

// pointSource is the w of inOpenSpace.
func pointSource(k float64) series.Field {
	return func(x []float64) complex128 { return cmplx.Rect(1/apart(x, 0.1, 0, -0.05), k*apart(x, 0.1, 0, -0.05)) }
}

const unitCube, squareScreen = "box: {min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5]}", "box: {min: [-0.5, -0.5, 0], max: [0.5, 0.5, 0]}"

func onPanels(t *testing.T, text string, sets ...string) (dir string) {
	t.Helper()
	dir = solve(t, text, sets...)
	if rounds := reportOf(t, dir).Rounds; !strings.Contains(rounds[len(rounds)-1].Reason, "panels of degree") {
		t.Fatalf("it was solved by %s", rounds[len(rounds)-1].Reason)
	}
	return dir
}

// beyond gives what probe prints with a flag, after the coordinates.
func beyond(t *testing.T, dir, flag string, points ...[]float64) (values [][]float64) {
	t.Helper()
	text := "x,y,z"[:2*len(points[0])-1] + "\n"
	for _, x := range points {
		text += strings.ReplaceAll(strings.Trim(fmt.Sprint(x), "[]"), " ", ",") + "\n"
	}
	_, rows := numbers(t, sfnn(t, "probe", dir, file(t, "points.csv", text), flag).wants(0).stdout)
	for _, row := range rows {
		values = append(values, row[len(points[0]):])
	}
	return values
}

func awayFromBall() [][]float64 {
	return scatter([]float64{-2, -2, -2}, []float64{2, 2, 2}, func(x []float64) bool { return apart(x) > 1.25 })
}

func TestCapacitances(t *testing.T) {
	t.Parallel()
	disc := "stl: {open: true, file: " + file(t, "disc.stl", string(stlfile.Binary(stlfile.Disc(16)))) + "}"
	for body, want := range map[string]float64{unitCube: 0.66067815, disc: 2 / math.Pi} {
		dir := onPanels(t, inOpenSpace(0, 1e-2, body, "{at: body, set: [u = 1]}"))
		near(t, "the capacitance of "+body, beyond(t, dir, "--far-field", []float64{1, 2, 3})[0][0], want, want*max(reportOf(t, dir).Estimate["u"], 5e-4))
		values := beyond(t, dir, "--anywhere", []float64{300, 0, 400}, []float64{0.1, 0.2, 0})
		near(t, "the potential far away", values[0][0], want/500, 3e-3*want/500)
		if math.IsNaN(values[1][0]) != (body == unitCube) || math.Abs(values[1][0]-1) > 0.02 {
			t.Errorf("the potential in %s is %g", body, values[1][0])
		}
	}
}

// At ka = π the inside of the sphere resonates.
func TestFacetedSphereAgreesWithMie(t *testing.T) {
	t.Parallel()
	body := "stl: {file: " + file(t, "sphere.stl", string(stlfile.Binary(stlfile.Sphere(2)))) + "}"
	for hard, condition := range scatterers {
		dir := onPanels(t, inOpenSpace(math.Pi, 0.1, body, "{at: body, set: ['"+condition+"']}"))
		agrees(t, dir, awayFromBall(), series.Sphere(math.Pi, 1, hard), 5e-3)
	}
}

func TestHardScreenKeepsEnergyAndReciprocity(t *testing.T) {
	t.Parallel()
	const k, tolerance = 4, 2e-2
	dir := onPanels(t, inOpenSpace(k, tolerance, squareScreen, "{at: body, set: ['dn(u + exp(i*k*(0.6*d*x + (1 - 0.2*d)*z))) = 0']}")+
		"cases: [{name: square}, {name: slanted, let: [d = 1]}]\n", "solver.shards=2")
	directions, heights, weights := [][]float64{{0, 0, 1}, {-0.6, 0, -0.8}, {0, 0, -1}}, make([]float64, 8), make([]float64, 8)
	quad.Legendre{}.FixedLocations(heights, weights, -1, 1)
	for _, z := range heights {
		for turn := range 16 {
			sin, cos := math.Sincos(float64(turn) * math.Pi / 8)
			directions = append(directions, []float64{cos * math.Sqrt(1-z*z), sin * math.Sqrt(1-z*z), z})
		}
	}
	far, scattered := beyond(t, dir, "--far-field", directions...), 0.0
	for i, u := range far[3:] {
		scattered += weights[i/16] * math.Pi / 8 * (u[0]*u[0] + u[1]*u[1])
	}
	if near(t, "the power scattered", scattered, 4*math.Pi/k*far[0][1], 5e-3*scattered); scattered < 0.5 {
		t.Errorf("a unit square scatters only %g", scattered)
	}
	near(t, "the breach of reciprocity", math.Hypot(far[1][0]-far[2][2], far[1][1]-far[2][3])/math.Hypot(far[1][0], far[1][1]), 0, 5e-3)
}

// The data come from a source inside the body, which panels know nothing of.
func TestPanelsOnCurvedWallsOfMixedKinds(t *testing.T) {
	t.Parallel()
	dir := onPanels(t, inOpenSpace(2, 1e-2, "cylinder: {from: [0, 0, -0.5], to: [0, 0, 0.5], radius: 0.6}",
		"{at: body.to, set: [u = w]}, {at: body.from, set: [dz(u - w) = 0]}, {at: body, set: [dn(u - w) = 2*i*(u - w)]}"))
	agrees(t, dir, aroundBall(3), pointSource(2), 3e-3)

	out := filepath.Join(t.TempDir(), "line.csv")
	sfnn(t, "export", dir, "--out", out, "--at", "y=0.3", "--at", "z=0.9", "--grid", "5", "--field", "re(dx(u - w))", "--field", "re(laplacian(u) + 4*u)").wants(0)
	_, rows := numbers(t, string(read(t, out)))
	for _, row := range rows {
		near(t, "the error of a slope", row[3], 0, 1e-2)
		near(t, "the equation's residual", row[4], 0, 1e-2)
	}
}

// Opposite faces have entries of their own, and the data have no symmetry.
func TestPanelsSplitIntoParities(t *testing.T) {
	t.Parallel()
	dir := onPanels(t, inOpenSpace(9, 5e-2, unitCube, `{at: body.xmin, set: [2*dx(u) = 2*dx(w)]}, {at: body.xmax, set: [dx(u) = dx(w)]},
  {at: body.zmax, set: [u = w]}, {set: [dn(u - w) = 0]}`), "solver.shards=8")
	if mirrors := reportOf(t, dir).Mirrors; !slices.Equal(mirrors, []string{"x = 0", "y = 0"}) {
		t.Errorf("its mirrors are %v", mirrors)
	}
	agrees(t, dir, awayFromBall(), pointSource(9), 3e-3)
}

func TestSmallPistonOnASphere(t *testing.T) {
	t.Parallel()
	dir := onPanels(t, inOpenSpace(1.6, 2e-2, "ball: {center: [0, 0, 0], radius: 1}",
		"{at: body, where: x^2 + y^2 + (z - 1)^2 < 0.02^2, set: [dn(u) = -1]}, {at: body, set: [dn(u) = 0]}"))
	agrees(t, dir, awayFromBall(), series.Cap(1.6, 1, 2*math.Asin(0.01)), 5e-3)
}

const partitioned = `coordinates: [x, y, z]
let: [k = 2 + 0.2*i]
domain:
  add: [{name: room, box: {min: [0, 0, 0], max: [1, 0.8, 0.7]}}, {name: annex, box: {min: [1, 0, 0], max: [1.9, 0.8, 0.7]}}]
  remove: [{name: wall, box: {min: [1.2, 0, 0], max: [1.2, 0.8, 0.7]}}]
equations: ["laplacian(u) + k^2*u = -delta(0.5, 0.4, 0.33)"]
boundary: [{at: all, set: [dn(u) = 0]}]
tolerance: 1e-2
output: {grid: false, pictures: false}
`

func TestAScreenAcrossARoomLetsNothingThrough(t *testing.T) {
	t.Parallel()
	dir, room := onPanels(t, partitioned), series.Box(2+0.2i, [3]float64{1.2, 0.8, 0.7}, [3]float64{0.5, 0.4, 0.33})
	points := scatter([]float64{0, 0, 0}, []float64{1.9, 0.8, 0.7}, func(x []float64) bool { return apart(x, 0.5, 0.4, 0.33) > 0.3 })
	agrees(t, dir, append(points[:100], []float64{0, 0, 0}, []float64{0.3, 0.8, 0.2}), func(x []float64) complex128 {
		if x[0] > 1.2 {
			return 0
		}
		return room(x)
	}, 1e-2)
}

func TestPanelsDoubtAConstantThatNothingPins(t *testing.T) {
	t.Parallel()
	_, o := attempt(t, `coordinates: [x, y, z]
domain:
  add: [{name: room, box: {min: [-2, -2, -2], max: [2, 2, 2]}}]
  remove: [{name: wall, box: {min: [-2, -2, 0], max: [2, 2, 0]}}]
equations: [laplacian(u) = 0]
boundary: [{at: all, set: [dn(u - x) = 0]}]
tolerance: 0.1
output: {grid: false, pictures: false}`)
	o.wants(3, "nothing pins a constant")
}

func TestFarFieldOfPointSources(t *testing.T) {
	t.Parallel()
	const k, r = 3, 1e6
	for dim, want := range map[int]series.Field{2: series.Disc(k, 1, true), 3: series.Sphere(k, 1, true)} {
		dir := solve(t, openSpace(dim, helmholtz, scatterers[true]), "k=3", "tolerance=1e-4", "output.grid=false")
		u := beyond(t, dir, "--far-field", []float64{3, 4, 0}[:dim])[0]
		if dim == 3 {
			want = func(x []float64) complex128 { // the series is dear so far out
				v := beyond(t, dir, "--anywhere", x)[0]
				return complex(v[0], v[1])
			}
		}
		far := want([]float64{0.6 * r, 0.8 * r, 0}) * cmplx.Rect(math.Pow(r, float64(dim-1)/2), -k*r)
		near(t, "the error of the far field", cmplx.Abs(complex(u[0], u[1])-far), 0, 1e-4)
		sfnn(t, "probe", dir, file(t, "zero.csv", "x,y,z"[:2*dim-1]+"\n"+"0,0,0"[:2*dim-1]+"\n"), "--far-field").wants(2, "no direction")
	}
}

func TestScreensRefuseWhatPanelsCannotTake(t *testing.T) {
	t.Parallel()
	for phrase, text := range map[string]string{
		"one linear condition": inOpenSpace(1, 1e-2, squareScreen, "{at: body, set: [dx(u) + dn(u) = 1]}"),
		"leave out `basis`":    inOpenSpace(1, 1e-2, squareScreen, "{at: body, set: [u = 1]}") + "basis: [{spectrum: sources}]\n",
	} {
		_, o := attempt(t, text)
		o.wants(2, "no thickness", phrase)
	}
}

func TestFieldsOnTheBoundaryAndDirectivity(t *testing.T) {
	t.Parallel()
	dir := solve(t, openSpace(3, helmholtz, "u = z"), "tolerance=1e-4", "output.grid=false")
	out := filepath.Join(t.TempDir(), "walls.vtk")
	sfnn(t, "export", dir, "--out", out, "--field", "off = abs(u - z)").wants(0)
	var n int
	_, cells, _ := strings.Cut(string(read(t, out)), "\nFIELD fields 1\n")
	if _, err := fmt.Sscanf(cells, "off 1 %d double", &n); err != nil || n < 1000 {
		t.Fatalf("%d values, and %v", n, err)
	}
	values := make([]float64, n)
	must(t, binary.Read(strings.NewReader(cells[len(cells)-1-8*n:]), binary.BigEndian, values))
	near(t, "the largest error on the wall", slices.Max(values), 0, 1e-3)

	read(t, solve(t, openSpace(2, helmholtz, "u = x"), "output.pictures=true", "output.grid=false"), "solution-directivity.png")
}
