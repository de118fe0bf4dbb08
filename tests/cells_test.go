package tests

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	plate    = noPictures + "coordinates: [x, y]\ndomain: {add: [{name: plate, box: {min: [0, 0], max: [1, 1]}}]}\n"
	quarters = "cells: {size: 0.5}\n"
)

// heatedPlate is the Green's function of the unit square for a source at (a, b), as a series in x that falls with |y − b|.
func heatedPlate(a, b float64, x []float64) (u float64) {
	low, high := min(x[1], b), max(x[1], b)
	for n := 1.0; n < 2000; n++ {
		k := n * math.Pi
		u += math.Sin(k*a) * math.Sin(k*x[0]) / k * math.Exp(k*(low-high)) * math.Expm1(-2*k*low) * math.Expm1(-2*k*(1-high)) / -math.Expm1(-2*k)
	}
	return u
}

func TestCellsGiveTheRightValues(t *testing.T) {
	t.Parallel()
	one := func(f func(x []float64) float64) func([]float64) []float64 {
		return func(x []float64) []float64 { return []float64{f(x)} }
	}
	inPlate := [][]float64{{0.1, 0.2}, {0.5, 0.7}, {0.93, 0.31}}
	for name, c := range map[string]struct {
		text   string
		points [][]float64
		want   func(x []float64) []float64
		limit  float64
	}{
		// The source is just beside the plane of the first cut, and its flux has to pass through twenty levels.
		"narrow source": {plate + "equations: [-laplacian(u) = exp(-((x - 0.323)^2 + (y - 0.492)^2)/1e-14)/(pi*1e-14)]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-3",
			inPlate, one(func(x []float64) float64 { return heatedPlate(0.323, 0.492, x) }), 5e-5},
		"tiny patch": {plate + "equations: [\"-laplacian(u) = if(abs(x - 0.323) < 5e-4 and abs(y - 0.492) < 5e-4, 1e6, 0)\"]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-3",
			inPlate, one(func(x []float64) float64 { return heatedPlate(0.323, 0.492, x) }), 5e-5},
		"delta": {plate + quarters + "equations: [\"-laplacian(u) = delta(0.4, 0.55)\"]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-6",
			inPlate, one(func(x []float64) float64 { return heatedPlate(0.4, 0.55, x) }), 2e-7},
		"slit": {noPictures + `coordinates: [x, y]
domain:
  add: [{name: disc, ball: {center: [0, 0], radius: 1}}]
  remove: [{name: slit, box: {min: [-1, 0], max: [0, 0]}}]
equations: [laplacian(u) = 0]
boundary: [{at: slit, set: [dn(u) = 0]}, {at: disc, set: ["u = sin(atan2(y, x)/2)"]}]
tolerance: 1e-3`, [][]float64{{-0.5, 1e-6}, {-0.5, -1e-6}, {1e-4, 1e-4}, {0.3, 0.6}},
			one(func(x []float64) float64 { return imag(cmplx.Sqrt(complex(x[0], x[1]))) }), 5e-4},
		"periodic and pinned": {plate + quarters + `equations: [laplacian(u) = 0]
boundary:
  - periodic: [plate.xmin, plate.xmax]
  - {at: plate.ymin, set: [dn(u) = 0]}
  - {at: plate.ymax, set: [dn(u) = sin(2*pi*x + 1)]}
  - {point: [0.25 - 1/(2*pi), 0], set: [u = 3]}`, inPlate, one(func(x []float64) float64 {
			return 3 + (math.Sin(2*math.Pi*x[0]+1)*math.Cosh(2*math.Pi*x[1])-1)/(2*math.Pi*math.Sinh(2*math.Pi))
		}), 1e-8},
		"complex, with cases": {onRod + quarters + `let: [a = 1]
equations: [laplacian(u) + 900*u = 0]
boundary: [{at: rod.xmin, set: [u = a]}, {at: rod.xmax, set: [dn(u) = 30*i*u]}]
cases: [{name: one, let: [a = 1]}, {name: two, let: [a = 2]}]`, [][]float64{{0.1}, {0.77}}, func(x []float64) []float64 {
			sin, cos := math.Sincos(30 * x[0])
			return []float64{cos, sin, 2 * cos, 2 * sin}
		}, 1e-7},
		"nonlinear layer": {onRod + quarters + "equations: [1e-6*laplacian(u) = 2*u^3]\ninitial: [u = 0.1]\nboundary: [{at: rod.xmin, set: [u = 1]}, {at: rod.xmax, set: [u = 1/1001]}]",
			[][]float64{{0.001}, {0.3}}, one(func(x []float64) float64 { return 1 / (1 + 1000*x[0]) }), 1e-7},
		"fourth order": {onRod + quarters + "equations: [laplacian(laplacian(u)) = 24]\nboundary: [{set: [u = 0, dn(u) = 0]}]",
			[][]float64{{0.2}, {0.5}}, one(func(x []float64) float64 { return math.Pow(x[0]*(1-x[0]), 2) }), 1e-9},
		"ball": {noPictures + "coordinates: [x, y, z]\ndomain: {add: [{ball: {center: [0, 0, 0], radius: 1}}]}\ncells: {size: 1, degree: 6}\n" +
			"equations: [laplacian(u) = -6]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-6",
			[][]float64{{0.1, -0.2, 0.3}}, one(func([]float64) float64 { return 0.86 }), 1e-6},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := solve(t, c.text)
			if cells := reportOf(t, dir).Cells; cells < 2 {
				t.Errorf("there are %d cells", cells)
			}
			matches(t, dir, "x,y,z"[:2*len(c.points[0])-1], c.limit, c.want, c.points...)
		})
	}
}

func TestAFluxCrossesAThinBarrier(t *testing.T) {
	t.Parallel()
	dir := solve(t, onRod+`let: ["k = 1 + (1e-6 - 1)*(tanh((x - 0.52 + 5.2e-9)/6.5e-10) - tanh((x - 0.52 - 5.2e-9)/6.5e-10))/2"]
equations: [dx(k*dx(u)) = 0]
boundary: [{at: rod.xmin, set: [u = 0]}, {at: rod.xmax, set: [k*dn(u) = 1]}]
tolerance: 1e-2`)
	near(t, "u", probe(t, dir, "x", []float64{0.4})[0][0], 0.4, 1e-3)
}

func TestCellsRefuseWhatHasNoOneAnswer(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		plate + "equations: [laplacian(u) = 0]\nboundary: [{set: [dn(u) = nx]}]",
		plate + "equations: [laplacian(u) = cos(pi*x)]\nboundary: [{set: [dn(u) = 0]}]\ntolerance: 1e-2",
		plate + "equations: [laplacian(u) = 0]\nboundary: [{at: plate.xmax, set: []}, {at: all, set: [u = x]}]\ntolerance: 1e-3",
		plate + "equations: [laplacian(u) + 2*pi^2*u = 1]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-2",
		onRod + "equations: [laplacian(u) + pi^2*u = 1]\nboundary: [{set: [u = 0]}]",
		onRod + "equations: [laplacian(u) + 4*pi^2*u = 1]\nboundary: [{set: [u = 0]}]",
		onRod + "equations: [laplacian(u) = 1]\nboundary: [{set: [u = 0, dn(u) = 0]}]",
	} {
		_, o := attempt(t, "cells: {size: 1}\n"+text, smallRun)
		o.wants(3)
	}
}

// wideFronts has few cells, with fronts that are streamed.
const wideFronts = noPictures + `coordinates: [x, y, z]
domain: {add: [{box: {min: [0, 0, 0], max: [4, 4, 4]}}]}
equations: [laplacian(u) = 0]
boundary: [{set: [u = exp(x/2)*cos(y/2) + z]}]
cells: {size: 1, degree: 8}
tolerance: 1e-2
`

func TestThreadsShardsAndKillsChangeNoBitOfCells(t *testing.T) {
	t.Parallel()
	first := newJob(t, wideFronts, "output.grid=false")
	sfnn(t, first.args("check")...).wants(0).prints(`64 cells in 127 fronts`)
	want := first.undisturbed()
	near(t, "u", probe(t, want, "x,y,z", []float64{1, 1, 1})[0][0], math.Exp(0.5)*math.Cos(0.5)+1, 1e-6)

	j, random := first.elsewhere(t).with("solver.shards=5", "solver.checkpoint=0s"), rand.New(rand.NewPCG(1, 4))
	for _, name := range []string{`sample\.lock`, `factor-1\.lock`, `merge.*\.lock`, `solve\.lock`, `evaluate\.lock`, `factor-2\.lock`, `merge.*\.lock`, `solve\.lock`} {
		if o := j.strike(syscall.SIGKILL, name, time.Duration(random.IntN(5000))*time.Microsecond); o.code != -1 {
			t.Fatalf("the run ended before %s:\n%s", name, o.stderr)
		}
	}
	cmd := command("sfnn", j.args("run")...)
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=1")
	finish(t, cmd).wants(0)
	j.matches(want)
}

func TestTheCellsAreDrawn(t *testing.T) {
	t.Parallel()
	for _, domain := range []string{plate, onRod} {
		dir := solve(t, strings.Replace(domain, noPictures, "", 1)+quarters+"equations: [laplacian(u) = 2]\nboundary: [{set: [u = x^2]}]")
		if pictures := reportOf(t, dir).Pictures; !slices.Contains(pictures, "solution-cell-map.png") {
			t.Errorf("the pictures are %v", pictures)
		}
	}
}

func TestCellsInSeparateParts(t *testing.T) {
	t.Parallel()
	j := newJob(t, `
coordinates: [x]
domain: {add: [{box: {min: [0], max: [1]}}, {box: {min: [5], max: [6]}}]}
equations: [laplacian(u) = -8]
boundary: [{set: [u = 0]}]
cells: {size: 0.5}
solver: {shards: 16}
output: {pictures: false}`)
	j.stage("sfnn-sample").wants(0)
	j.stage("sfnn-factor", "--shard", "15").wants(0) // there are fewer cells
	j.run().wants(0)
	for _, u := range probe(t, j.dir, "x", []float64{0.5}, []float64{5.5}) {
		near(t, "u", u[0], 1, 1e-9)
	}
}

func TestAJunctionWhereTheGuessGivesNoNumber(t *testing.T) {
	t.Parallel()
	_, o := attempt(t, `
coordinates: [x, y]
let: ["a = if(x > 0.5 and y > 0.5, 2, 1)"]
domain: {add: [{box: {min: [0, 0], max: [1, 1]}}]}
equations: [div(a*sqrt(dx(u)^2 + dy(u)^2)*grad(u)) = 1]
boundary: [{set: [u = 0]}]`)
	o.wants(2, "starting guess")
}

// Least squares lets little flux through a barrier that it follows badly, and leaves its residual in the plain cells on either side.
func TestAThinBarrierIsRefinedAndNotItsSurroundings(t *testing.T) {
	t.Parallel()
	const half, edge, contrast = 2.16e-6, 2.7e-7, 7401.0
	dir := solve(t, fmt.Sprintf(noPictures+`coordinates: [x]
let: [s = x - 0.339, k = 1 + (1/%v - 1)*(tanh((s + %v)/%v) - tanh((s - %[2]v)/%[3]v))/2]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(k*dx(u)) = 0]
boundary: [{set: [u = x]}]
tolerance: 1e-4`, contrast, half, edge))
	added := quad.Fixed(func(s float64) float64 {
		return 1/(1+(1/contrast-1)*(math.Tanh((s+half)/edge)-math.Tanh((s-half)/edge))/2) - 1
	}, -3*half, 3*half, 400, nil, 0)
	near(t, "u", probe(t, dir, "x", []float64{0.3})[0][0], 0.3/(1+added), 1e-5)
	if cells := reportOf(t, dir).Cells; cells > 100 {
		t.Errorf("it took %d cells", cells)
	}
}
