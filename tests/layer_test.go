package tests

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"sfnn/tests/series"
)

const (
	squareWindow = noPictures + "coordinates: [x, y]\ndomain: {add: [{name: w, box: {min: [-1, -1], max: [1, 1]}}]}\n"
	openDuct     = noPictures + `coordinates: [x, y]
let: [k = 5]
domain: {add: [{name: w, box: {min: [-1, 0], max: [1, 1]}}]}
equations: ["laplacian(u) + k^2*u = delta(0, 0.3)"]
boundary: [{at: [w.xmin, w.xmax], set: [outgoing]}, {set: [dn(u) = 0]}]
tolerance: 1e-3
`
	penetrable = noPictures + `coordinates: [x, y]
let: [k0 = 2, k = k0, rho = 1, incident = exp(i*k0*x)]
regions: [{ball: {center: [0, 0], radius: 1}, let: [k = 3, rho = 2]}]
domain: {add: [{ball: {center: [0, 0], radius: 1.5}}]}
equations: [rho*div(grad(u + incident)/rho) + k^2*(u + incident) = 0]
boundary: [{set: [outgoing]}]
tolerance: 1e-3
`
)

func hankel0(z float64) complex128 { return complex(math.J0(z), math.Y0(z)) }

func TestOpenSpaceAndDeltasInAMedium(t *testing.T) {
	t.Parallel()
	inPlane := [][]float64{{0.2, 0.1}, {-0.7, 0.6}, {1, 0.3}}
	for name, c := range map[string]struct {
		text   string
		points [][]float64
		want   series.Field
		limit  float64
	}{
		"a step on a line": {noPictures + `coordinates: [x]
let: ["k = if(x > 0.5, 12, 6)"]
domain: {add: [{box: {min: [-1], max: [1]}}]}
equations: [laplacian(u) + k^2*u = 12*i*delta(0)]
boundary: [{set: [outgoing]}]`, [][]float64{{-1}, {0.01}, {0.9}}, func(x []float64) complex128 {
			if x[0] > 0.5 {
				return cmplx.Rect(2.0/3, 3+12*(x[0]-0.5))
			}
			return cmplx.Rect(1, 6*math.Abs(x[0])) - cmplx.Rect(1.0/3, 6*(1-x[0]))
		}, 1e-8},
		"a duct": {openDuct, inPlane, func(x []float64) (u complex128) {
			for n := range 60 {
				across := math.Pi * float64(n)
				ik := 1i * cmplx.Sqrt(complex(25-across*across, 0))
				u += complex(float64(min(n+1, 2))*math.Cos(0.3*across)*math.Cos(x[1]*across), 0) * cmplx.Exp(ik*complex(math.Abs(x[0]), 0)) / (2 * ik)
			}
			return u
		}, 2e-4},
		// The half spaces run on beyond the window, and the logarithm with them.
		"a charge over a dielectric": {squareWindow + `let: ["eps = if(y < 0, 4, 1)"]
equations: ["-div(eps*grad(u)) = 2*pi*delta(0.1, 0.4)"]
boundary: [{set: [outgoing]}]
tolerance: 1e-3`, append(inPlane, []float64{0.5, -0.5}), func(x []float64) complex128 {
			direct, image := math.Log(math.Hypot(x[0]-0.1, x[1]-0.4)), math.Log(math.Hypot(x[0]-0.1, x[1]+0.4))
			if x[1] < 0 {
				image = direct
			}
			return complex(0.6*image-direct, 0)
		}, 5e-4},
		"a pulsating sphere over its axis": {noPictures + `coordinates: [x, y]
axisymmetric: true
domain: {add: [{box: {min: [0, -1], max: [1, 1]}}], remove: [{name: s, ball: {center: [0, 0], radius: 0.5}}]}
equations: [laplacian(u) + 16*u = 0]
boundary: [{at: s, set: [u = 2]}, {set: [outgoing]}]
tolerance: 1e-4`, [][]float64{{0, 0.7}, {1, -0.9}}, func(x []float64) complex128 {
			r := math.Hypot(x[0], x[1])
			return cmplx.Rect(1/r, 4*r-2)
		}, 1e-4},
		// exp(x)·u has a uniform medium with k = 3, and the walls' data are the free field's.
		"a delta where the density has a slope": {squareWindow + `let: [a = exp(2*x)]
equations: ["div(a*grad(u)) + 10*a*u = 4*i*delta(0, 0.2)"]
boundary: [{set: ["u = exp(-x)*hankel1(0, 3*sqrt(x^2 + (y - 0.2)^2))"]}]
tolerance: 1e-3`, inPlane, func(x []float64) complex128 {
			return complex(math.Exp(-x[0]), 0) * hankel0(3*math.Hypot(x[0], x[1]-0.2))
		}, 1e-3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for i, u := range probeField(t, solve(t, c.text), c.points...) {
				near(t, "the error", cmplx.Abs(u-c.want(c.points[i])), 0, c.limit)
			}
		})
	}
}

func TestAPenetrableDiscIsRightInAndBeyondItsWindow(t *testing.T) {
	t.Parallel()
	dir, want := solve(t, penetrable), series.Penetrable(2, 3, 2)
	values := func(flag, points string) (u []complex128) {
		for _, row := range records(t, file(t, "u.csv", sfnn(t, "probe", dir, file(t, "x.csv", "x,y\n"+points), flag).wants(0).stdout)) {
			u = append(u, complex(figure(t, row, "u_re"), figure(t, row, "u_im")))
		}
		return u
	}
	got := values("--anywhere", "0.3,0.4\n1.4,1.4\n1.5001,0.2\n-30,4\n")
	for i, x := range [][]float64{{0.3, 0.4}, {1.4, 1.4}, {1.5001, 0.2}, {-30, 4}} {
		near(t, "the error", cmplx.Abs(got[i]-want(x)), 0, 1e-3)
	}
	const far = 1e6
	near(t, "the error of u∞", cmplx.Abs(values("--far-field", "0,1\n")[0]-want([]float64{0, far})*cmplx.Rect(math.Sqrt(far), -2*far)), 0, 1e-3)
}

func TestADuctAtItsCutOffIsNotTrusted(t *testing.T) {
	t.Parallel()
	dir, o := attempt(t, openDuct, "k=3.1416", "tolerance=0.1")
	o.wants(3, "cut-off")
	sfnn(t, "probe", dir, file(t, "x.csv", "x,y\n2,0.5\n"), "--anywhere").wants(2, "open all round")
}

func TestALayerRefusesWhatItWouldChange(t *testing.T) {
	t.Parallel()
	const open, medium = "\nboundary: [{set: [outgoing]}]", "equations: [laplacian(u) + (9 + x)*u = exp(-40*(x^2 + y^2))]"
	for phrase, text := range map[string]string{
		"cut off the data of `laplacian(u) + 9*u = exp(-x^2)`": squareWindow + "equations: [laplacian(u) + 9*u = exp(-x^2)]" + open,
		"cut off the data of `u = 1`":                          squareWindow + medium + "\nboundary: [{at: w.ymin, set: [u = 1]}, {set: [outgoing]}]",
		"only a part of w.xmax":                                squareWindow + medium + "\nboundary: [{at: w.xmax, where: y > 0, set: [u = 0]}, {set: [outgoing]}]",
		"of the form div(a*grad(u))":                           squareWindow + "equations: [laplacian(u) + 3*i*dx(u) + 9*u = exp(-40*(x^2 + y^2))]" + open,
		"needs a linear equation":                              squareWindow + "equations: [laplacian(u) + (9 + u^2)*u = exp(-40*(x^2 + y^2))]" + open,
		"does not fall off":                                    strings.Replace(openDuct, `k^2*u = delta(0, 0.3)`, "0*u = exp(-40*x^2)", 1),
		"on a border between materials":                        squareWindow + `equations: ["div(if(x < 0, 1, 2)*grad(u)) + u = delta(0, 0)"]` + open,
		"only a box or a cylinder": strings.Replace(squareWindow, "}}]}", "}}], remove: [{name: hill, ball: {center: [1, -1], radius: 0.3}}]}", 1) + medium +
			"\nboundary: [{at: [w.ymin, hill], set: [u = 0]}, {set: [outgoing]}]",
	} {
		sfnn(t, "check", file(t, "problem.yaml", text)).wants(2, phrase)
	}
}

func TestWallsThatRunOnAreNoOpenSpace(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, y]
domain: {add: [{name: duct, box: {min: [-1, -0.25], max: [0.1, 0.25]}}, {name: room, box: {min: [0, -1], max: [1, 1]}}]}
equations: ["laplacian(u) + 4*u = delta(-0.5, 0.1)"]
boundary: [{at: [duct.xmin, room.xmax, room.ymin, room.ymax], set: [outgoing]}, {set: [dn(u) = 0]}]
output: {pictures: false, grid: false}
tolerance: 1e-2`)
	sfnn(t, "probe", dir, file(t, "points.csv", "x,y\n-5,0\n"), "--anywhere").wants(2, "open all round")

	sfnn(t, "check", file(t, "p.yaml", `
coordinates: [x, y]
domain: {add: [{name: a, box: {min: [-2, 0], max: [1, 1]}}, {name: b, box: {min: [0, 0], max: [1, 3]}}]}
equations: ["laplacian(u) = delta(0.5, 0.5)"]
boundary: [{at: [a.xmin, b.ymax], set: [outgoing]}, {set: [dn(u) = 0]}]`)).wants(2, "outgoing")
}
