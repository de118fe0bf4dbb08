package tests

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

// These are small problems of the kinds that trouble other solvers, typed with no basis and no points.

const unitSquare = "coordinates: [x, y]\ndomain: {add: [{name: wall, box: {min: [0, 0], max: [1, 1]}}]}\noutput: {pictures: false}\n"

func onSquare(equation, condition string) string {
	return unitSquare + "equations:\n  - " + equation + "\nboundary:\n  - at: all\n    set:\n      - " + condition + "\n"
}

func TestPoissonWithASine(t *testing.T) {
	t.Parallel()
	dir := solve(t, onSquare("-laplacian(u) = sin(pi*x)*sin(pi*y)", "u = 0"))
	near(t, "u", probe(t, dir, "x,y", []float64{0.5, 0.5})[0][0], 1/(2*math.Pi*math.Pi), 1e-9)
}

func TestLaplaceOnAnL(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, y]
domain:
  add: [{box: {min: [-1, -1], max: [1, 1]}}]
  remove: [{box: {min: [0, 0], max: [1, 1]}}]
equations: [laplacian(u) = 0]
boundary: [{at: all, set: [u = exp(-pi*x)*sin(pi*y)]}]
`)
	matches(t, dir, "x,y", 1e-10, func(x []float64) []float64 { return []float64{math.Exp(-math.Pi*x[0]) * math.Sin(math.Pi*x[1])} },
		[]float64{-0.5, 0.5}, []float64{-0.01, -0.01}, []float64{0.9, -0.3}, []float64{-0.95, -0.45}, []float64{0, 0})
}

func TestPlaneWaveUnderARobinCondition(t *testing.T) {
	t.Parallel()
	dir := solve(t, onSquare("laplacian(u) + u = 0", "dn(u) + i*u = i*(nx + 1)*exp(i*x)"))
	matches(t, dir, "x,y", 1e-12, func(x []float64) []float64 { return []float64{math.Cos(x[0]), math.Sin(x[0])} },
		[]float64{0.3, 0.7}, []float64{1, 1}, []float64{0, 0.5})
}

func TestDuctWithAMatchedEnd(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, y, z]
fields: [p]
let: [omega = 2*pi*500, k = omega/343, rho = 1.3]
domain: {add: [{name: duct, box: {min: [0, 0, 0], max: [1, 0.1, 0.2]}}]}
equations: [laplacian(p) + k^2*p = 0]
boundary:
  - {at: duct.xmin, set: [dn(p) = -i*omega*rho*0.014]}
  - {at: duct.xmax, set: [dn(p) = i*omega*rho*p/445.9]}
  - {at: all, set: [dn(p) = 0]}
output: {pictures: false}
`)
	for _, p := range probe(t, dir, "x,y,z", []float64{0, 0, 0}, []float64{0.37, 0.05, 0.1}, []float64{1, 0.1, 0.03}) {
		near(t, "|p|", cmplx.Abs(complex(p[0], p[1])), 6.2426, 1e-7)
	}
}

func TestKovasznayFlow(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, y]
fields: [u, v, p]
let: [Re = 20, lambda = Re/2 - sqrt(Re^2/4 + 4*pi^2)]
domain: {add: [{box: {min: [-0.5, -0.5], max: [1, 1.5]}}]}
equations:
  - u*dx(u) + v*dy(u) + dx(p) = laplacian(u)/Re
  - u*dx(v) + v*dy(v) + dy(p) = laplacian(v)/Re
  - dx(u) + dy(v) = 0
boundary:
  - {at: all, set: [u = 1 - exp(lambda*x)*cos(2*pi*y), v = lambda/(2*pi)*exp(lambda*x)*sin(2*pi*y)]}
  - {point: [0, 0], set: [p = 0]}
output: {pictures: false}
`)
	lambda := 10 - math.Sqrt(100+4*math.Pi*math.Pi)
	matches(t, dir, "x,y", 1e-9, func(x []float64) []float64 {
		e := math.Exp(lambda * x[0])
		return []float64{1 - e*math.Cos(2*math.Pi*x[1]), lambda / (2 * math.Pi) * e * math.Sin(2*math.Pi*x[1]), (1 - e*e) / 2}
	}, []float64{0.2, 0.3}, []float64{-0.45, 1.4}, []float64{0.9, -0.2})
}

func TestHeatEquationWithAFreeFinalTime(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, t]
domain: {add: [{name: slab, box: {min: [0, 0], max: [1, 1]}}]}
equations: [dt(u) = 0.1*dx(dx(u))]
boundary:
  - {at: slab.tmin, set: [u = sin(pi*x)]}
  - {at: slab.tmax, set: []}
  - {at: all, set: [u = 0]}
`)
	matches(t, dir, "x,t", 1e-10, func(x []float64) []float64 {
		return []float64{math.Exp(-0.1*math.Pi*math.Pi*x[1]) * math.Sin(math.Pi*x[0])}
	}, []float64{0.5, 1}, []float64{0.1, 0.3}, []float64{0.8, 0.9})
}

func TestIllPosedProblemsAreNamed(t *testing.T) {
	t.Parallel()
	const given = "basis: [{features: 900, scale: [14, 14]}]\n"
	for name, c := range map[string]struct{ text, cause string }{
		"resonance":               {"let: [k = 4*pi]\n" + onSquare("-laplacian(u) - k^2*u = k^2*cos(k*x)*cos(k*y)", "dn(u) = 0"), "not unique"},
		"resonance, given basis":  {given + "let: [k = 4*pi]\n" + onSquare("-laplacian(u) - k^2*u = k^2*cos(k*x)*cos(k*y)", "dn(u) = 0"), "not unique"},
		"resonance with no data":  {onSquare("laplacian(u) + 5*pi^2*u = 0", "u = 0"), "not unique"},
		"high resonance":          {onSquare("laplacian(u) + 625*pi^2*u = sin(pi*x)*sin(pi*y)", "u = 0"), "not unique"},
		"loose tolerance":         {"tolerance: 1e-2\n" + onSquare("laplacian(u) + 5*pi^2*u = sin(pi*x)*sin(pi*y)", "u = 0"), "not unique"},
		"unpinned constant":       {onSquare("-laplacian(u) = cos(pi*x)", "dn(u) = 0"), "not unique"},
		"missing condition":       {unitSquare + "equations: [laplacian(u) = 0]\nboundary: [{at: wall.xmax, set: []}, {at: all, set: [u = x]}]", "not unique"},
		"unbalanced source":       {onSquare("-laplacian(u) = 1", "dn(u) = 0"), "no solution"},
		"unbalanced, given basis": {given + onSquare("-laplacian(u) = 1", "dn(u) = 0"), "no solution"},
		"driven at resonance":     {onSquare("laplacian(u) + 2*pi^2*u = sin(pi*x)*sin(pi*y)", "u = 0"), "no solution"},
		"one condition too many": {"coordinates: [x]\ndomain: {add: [{box: {min: [0], max: [1]}}]}\n" +
			"equations: [dx(dx(u)) = 1]\nboundary: [{at: all, set: [u = 0, dx(u) = 0]}]", "no solution"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, o := attempt(t, c.text)
			o.wants(3, c.cause)
			if report := reportOf(t, dir); report.Status != "untrusted" || !strings.Contains(strings.Join(report.Warnings, " "), c.cause) {
				t.Errorf("the report says %s, %q", report.Status, report.Warnings)
			}
		})
	}
}

func TestNearAResonanceIsSolved(t *testing.T) {
	t.Parallel()
	dir := solve(t, onSquare("laplacian(u) + (2*pi^2 + 1e-3)*u = sin(pi*x)*sin(pi*y)", "u = 0"))
	near(t, "u", probe(t, dir, "x,y", []float64{0.5, 0.5})[0][0], 1000, 1e-4)
}

func TestAnOpenBoundaryIsNamed(t *testing.T) {
	t.Parallel()
	_, o := attempt(t, unitSquare+"equations: [laplacian(u) + 9*u = 1]")
	o.wants(2, "wall.xmin", "left open")
}

func TestAWrongExactSolutionIsNamedBeforeTheWork(t *testing.T) {
	t.Parallel()
	text := onSquare("-laplacian(u) = 2*pi^2*sin(pi*x)*sin(pi*y)", "u = 0")
	for exact, wrong := range map[string]string{
		"2*sin(pi*x)*sin(pi*y)": "equations[0]", "sin(pi*x)*sin(pi*y) + x": "boundary[0]", "sin(pi*x)*sin(pi*y)": "",
	} {
		log := sfnn(t, "check", file(t, "p.yaml", text+"exact: [u = "+exact+"]")).wants(0).stderr
		if strings.Count(log, "does not satisfy") != min(len(wrong), 1) || !strings.Contains(log, wrong) {
			t.Errorf("for %s the log is %q", exact, log)
		}
	}
	_, o := attempt(t, text+"exact: [u = x]")
	if warned := strings.Index(o.wants(0).stderr, "does not satisfy"); warned < 0 || warned > strings.Index(o.stderr, "chose") {
		t.Errorf("the warning does not come first:\n%s", o.stderr)
	}
}
