package tests

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// byHand has u = eˣ sin 9y, whose source was worked out on paper:
// (2 + x)·uₓₓ + u_yy + y·uₓ = (2 + x − 81 + y)·u.
const byHand = `
coordinates: [x, y]
domain: {add: [{name: disc, ball: {center: [0.5, -0.25], radius: 1}}]}
equations:
  - (2 + x)*dx(dx(u)) + dy(dy(u)) + y*dx(u) = (x + y - 79)*exp(x)*sin(9*y)
boundary:
  - {at: disc, where: y > 0, set: [u = exp(x)*sin(9*y)]}
  - {at: disc, set: ["dn(u) + u = exp(x)*((x + 0.5)*sin(9*y) + 9*(y + 0.25)*cos(9*y))"]}
exact: [u = exp(x)*sin(9*y)]
points: {grid: [81, 81]}
basis: [{features: 700, scale: [5, 9]}]
output: {pictures: false}
`

func TestStagesOneByOneGiveTheSameBytesAsARun(t *testing.T) {
	t.Parallel()
	problem, dir := file(t, "p.yaml", byHand), filepath.Join(t.TempDir(), "run")
	finish(t, command("sfnn-sample", problem, "--out", dir, "--set", "solver.shards=3")).wants(0)
	finish(t, command("sfnn-solve", dir)).wants(1, "until factor-0 is done")
	finish(t, command("sfnn-factor", dir, "--shard", "3")).wants(2, "no shard 3")
	for _, args := range [][]string{
		{"sfnn-factor", "--shard", "1"}, {"sfnn-factor"}, {"sfnn-factor"}, {"sfnn-factor", "--merge"},
		{"sfnn-solve"}, {"sfnn-evaluate"}, {"sfnn-sample"},
	} {
		finish(t, command(args[0], append(args[1:], dir)...)).wants(0)
	}
	matches(t, dir, "x,y", 1e-8, func(x []float64) []float64 { return []float64{math.Exp(x[0]) * math.Sin(9*x[1])} },
		[]float64{0.5, 0.1}, []float64{1.4, -0.3}, []float64{0.5, -1.25})

	again := filepath.Join(t.TempDir(), "run")
	oneThread := command("sfnn", "run", problem, "--out", again, "--set", "solver.shards=3")
	oneThread.Env = append(os.Environ(), "SLURM_CPUS_PER_TASK=1")
	finish(t, oneThread).wants(0)
	if !bytes.Equal(read(t, dir, "solution.h5"), read(t, again, "solution.h5")) {
		t.Error("two runs of one problem differ")
	}
}

func TestASketchIsAsGoodAsAllRows(t *testing.T) {
	t.Parallel()
	const features = "basis.features=400"
	full := reportOf(t, solve(t, byHand, features, "solver.method=full"))
	for _, shards := range []string{"1", "5"} {
		sketch := reportOf(t, solve(t, byHand, features, "solver.shards="+shards))
		if full.Method != "full" || full.Rows != full.Points || sketch.Method != "sketch" || sketch.Rows > full.Rows/4 {
			t.Fatalf("%s folded %d rows and %s %d", full.Method, full.Rows, sketch.Method, sketch.Rows)
		}
		if a, b := sketch.Errors["u"].L2, full.Errors["u"].L2; b < 1e-12 || a > 4*b || a > 1e-4 {
			t.Errorf("the sketch's error is %g, and with all rows it is %g", a, b)
		}
	}
}

func TestTheReportedErrorsAreTheTrueOnes(t *testing.T) {
	t.Parallel()
	e := reportOf(t, solve(t, onSquare("laplacian(u) = 0", "u = 3")+"exact: [u = 4]")).Errors["u"]
	for what, got := range map[string]float64{"L∞": e.Linf, "fitted L∞": e.Collocation.Linf, "4·L2": 4 * e.L2, "4·fresh L2": 4 * e.Fresh.L2} {
		near(t, what, got, 1, 1e-7)
	}
}

func TestTheReportOfSeveralCasesHasTheWorstOfEachError(t *testing.T) {
	t.Parallel()
	e := reportOf(t, solve(t, unitLine+`
let: [a = 1, b = 0]
equations: [dx(dx(u)) = 0]
boundary: [{at: all, set: [u = a]}]
exact: [u = a + b]
cases: [{name: small, let: [a = 1, b = 1]}, {name: large, let: [a = 1000, b = 10]}]`)).Errors["u"]
	for what, got := range map[string]float64{"L∞": e.Linf, "fitted L∞": e.Collocation.Linf, "20·L2": 20 * e.L2, "20·fresh L2": 20 * e.Fresh.L2} {
		near(t, what, got, 10, 1e-7)
	}
}

func TestKindsOfProblem(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		text, header string
		at           []float64
		want         []float64
	}{
		"fourth order in one coordinate": {`
coordinates: [s]
domain: {add: [{box: {min: [0], max: [2]}}]}
equations: [ds(ds(ds(ds(u)))) = 24]
boundary: [{at: all, set: [u = 0, ds(u) = 0]}]`, "s", []float64{0.5}, []float64{0.5625}},
		"mixed third derivative": {
			onSquare("laplacian(u) + 0.1*dx(dx(dy(u))) = (5 + 0.2)*exp(x + 2*y)", "u = exp(x + 2*y)\n      - dy(u) = 2*exp(x + 2*y)"),
			"x,y", []float64{0.5, 0.25}, []float64{math.E}},
		"four coordinates": {`
coordinates: [x, y, z, t]
domain: {add: [{name: cube, box: {min: [0, 0, 0, 0], max: [1, 1, 1, 0.2]}}]}
equations: [dt(u) = laplacian(u)]
boundary: [{at: cube.tmax, set: []}, {at: all, set: [u = x^2 + y*z + 2*t]}]
basis: [{features: 600, spectrum: ball, scale: 0.2}]`, "x,y,z,t", []float64{0.5, 0.5, 0.5, 0.2}, []float64{0.9}},
		"a ball through time": {`
coordinates: [x, y, z, t]
domain: {add: [{name: ball, cylinder: {from: [0, 0, 0, 0], to: [0, 0, 0, 0.2], radius: 1}}]}
equations: [dt(u) = laplacian(u)]
boundary: [{at: ball.to, set: []}, {at: all, set: [u = x^2 + y*z + 2*t]}]
basis: [{features: 600, spectrum: ball, scale: 0.2}]`, "x,y,z,t", []float64{0.5, 0.5, 0.5, 0.2}, []float64{0.9}},
		"a box with a grid of its own": {`
coordinates: [x, y, z]
domain: {add: [{box: {min: [0, 0, 0], max: [4, 2, 1]}, points: [41, 21, 11]}]}
equations: [laplacian(u) = 0]
boundary: [{at: all, set: [u = x*y + z]}]
basis: [{features: 300, spectrum: ball, scale: 0.2}]`, "x,y,z", []float64{3, 0.5, 0.25}, []float64{1.75}},
		"periodic": {unitSquare + `
equations: [-laplacian(u) = 5*pi^2*sin(2*pi*x + 1)*sin(pi*y)]
boundary: [{periodic: [wall.xmin, wall.xmax]}, {at: all, set: [u = 0]}]`, "x,y", []float64{0, 0.5}, []float64{math.Sin(1)}},
		"doubly periodic and pinned": {unitSquare + `
equations: [-laplacian(u) = 8*pi^2*sin(2*pi*(x + y))]
boundary: [{periodic: [wall.xmin, wall.xmax]}, {periodic: [wall.ymin, wall.ymax]}, {point: [0, 0], set: [u = 2]}]`,
			"x,y", []float64{0.125, 0.125}, []float64{3}},
		"a system in unlike units": {`
coordinates: [x]
fields: [p, v]
let: [omega = 2*pi*5000, rho = 1000, c = 1500]
domain: {add: [{name: pipe, box: {min: [0], max: [2]}}]}
equations: [dx(p) = i*omega*rho*v, rho*c^2*dx(v) = i*omega*p]
boundary: [{at: pipe.xmin, set: [v = 1/(rho*c)]}, {at: pipe.xmax, set: [p = rho*c*v]}]`,
			"x", []float64{1.275}, []float64{0, 1}},
		"an intersection": {`
coordinates: [x, y]
domain:
  add: [{ball: {center: [0, 0], radius: 1}}, {polygon: {vertices: [[0, -0.4], [2, 0], [0, 0.4]]}}]
  keep: [{name: cut, box: {min: [-2, 0], max: [3, 2]}}]
equations: [laplacian(u) + 4*u = 0]
boundary: [{at: cut, set: [dn(u) = -2]}, {at: all, set: [u = sin(2*y)]}]`, "x,y", []float64{0.2, 0.5}, []float64{math.Sin(1)}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			matches(t, solve(t, c.text, "output.pictures=false"), c.header, 1e-7, func([]float64) []float64 { return c.want }, c.at)
		})
	}
}

func TestBadInputIsNamed(t *testing.T) {
	t.Parallel()
	good := onSquare("laplacian(u) = 1", "u = 0")
	for name, c := range map[string]struct {
		text    string
		phrases []string
	}{
		"unknown key":       {good + "tolerence: 1e-3", []string{"problem.yaml:10:1", "tolerance"}},
		"unknown name":      {onSquare("laplacian(u) = q*x", "u = 0"), []string{"problem.yaml:5:20", "unknown name q"}},
		"NaN in a region":   {onSquare("laplacian(u) = sqrt(x - 0.5)", "u = 0"), []string{"problem.yaml:5", "NaN", "at x = 0."}},
		"NaN at one node":   {onSquare("laplacian(u) = 1/((x - 0.5)^2 + (y - 0.25)^2)", "u = 0") + "points: {grid: 5}\nbasis: [{features: 20, scale: 1}]", []string{"x = 0.5, y = 0.25"}},
		"NaN on a boundary": {onSquare("laplacian(u) = 0", "u = log(x)"), []string{"u = log(x)", "x = 0,"}},
		"empty domain": {strings.Replace(good, "]}}]}", "]}}], remove: [{ball: {center: [0, 0], radius: 2}}]}", 1),
			[]string{"empty"}},
		"no point inside":   {good + "points: {grid: 2}\nbasis: [{features: 20, scale: 1}]", []string{"grid"}},
		"too little memory": {good + "basis: [{features: 50000, scale: 9}]\nsolver: {memory: 20MiB}", []string{"need at least", "20 MiB"}},
		"too little disk":   {good + "basis: [{features: 1000000, scale: 9}]\nsolver: {memory: 100GiB, shards: 1000, method: full}\npoints: {count: 1e9}", []string{"iB of disk"}},
		"pin outside":       {good + "  - {point: [2, 0], set: [u = 0]}", []string{"x = 2, y = 0", "outside"}},
		"shell without k":   {good + "basis: [{features: 20, spectrum: shell}]", []string{"needs a `scale`"}},
		"no finite start":   {onSquare("laplacian(u) = log(u)", "u = 1"), []string{"initial"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, o := attempt(t, c.text)
			o.wants(2, c.phrases...)
			if _, err := os.Stat(filepath.Join(dir, "solution.h5")); err == nil {
				t.Error("a solution was written")
			}
		})
	}
	for _, args := range [][]string{{"run"}, {"run", "nowhere.yaml"}, {"run", "--fast", "p.yaml"}, {"solve"}, {"probe", "no.h5", "no.csv"}} {
		sfnn(t, args...).wants(2)
	}
}

func TestAProbeOutsideGetsNoNumber(t *testing.T) {
	t.Parallel()
	dir := solve(t, onSquare("laplacian(u) = 0", "u = x")+"probes: [{name: far, at: [2, 2]}]")
	o := sfnn(t, "probe", dir, file(t, "p.csv", "y,x\n0.5,1.001\n")).wants(0, "outside the domain")
	if reading := reportOf(t, dir).Probes[0]; o.stdout != "x,y,u\n1.001,0.5,NaN\n" || !reading.Outside || reading.Values != nil {
		t.Errorf("probe printed %q, and the report has %+v", o.stdout, reading)
	}
}
