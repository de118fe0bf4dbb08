package tests

import (
	"math"
	"math/cmplx"
	"path/filepath"
	"strings"
	"testing"
)

const lShape = `coordinates: [x, y]
domain:
  add: [{name: plate, box: {min: [-1, -1], max: [1, 1]}}]
  remove: [{name: notch, box: {min: [0, -1], max: [1, 0]}}]
let: ["theta = pi + atan2(-y - 1e-300, -x)", r = sqrt(x^2 + y^2)]
` + noPictures

// Each is typed with no basis, and has a solution that cosines alone do not reach.
func TestSourcesRescueRoughSolutions(t *testing.T) {
	inSquare := scatter([]float64{0, 0}, []float64{1, 1}, func(x []float64) bool { return min(x[1], 1-x[1]) > 1e-3 })
	inL := scatter([]float64{-1, -1}, []float64{1, 1}, func(x []float64) bool { return x[0] < 0 || x[1] > 0 })
	wedge := func(x []float64) complex128 {
		return cmplx.Rect(math.Pow(apart(x), 2.0/3), 2.0/3*(math.Pi+math.Atan2(-x[1], -x[0])))
	}
	upright := func(x []float64) []float64 { return []float64{0.6*x[0] + 0.8*x[1], 0.5 - 0.8*x[0] + 0.6*x[1]} }
	const k = 12
	for name, c := range map[string]struct {
		text   string
		points [][]float64
		want   func(x []float64) float64
	}{
		"torsion": {onSquare("-laplacian(u) = 1", "u = 0"), inSquare, torsion},
		"torsion of a slanted square": {
			"coordinates: [x, y]\ndomain: {add: [{cylinder: {from: [0, 0], to: [0.6, 0.8], radius: 0.5}}]}\n" + noPictures +
				"equations: [-laplacian(u) = 1]\nboundary: [{at: all, set: [u = 0]}]",
			scatter([]float64{-1, -1}, []float64{2, 2}, func(x []float64) bool { q := upright(x); return min(q[0], q[1], 1-q[0], 1-q[1]) > 1e-3 }),
			func(x []float64) float64 { return torsion(upright(x)) },
		},
		"hot lid": {
			unitSquare + "equations: [laplacian(u) = 0]\nboundary: [{at: wall.ymax, set: [u = 1]}, {at: all, set: [u = 0]}]\ntolerance: 1e-7", inSquare,
			func(x []float64) float64 { return rising(x[0], x[1], func(w float64) float64 { return 4 / w }) },
		},
		"held notch": {lShape + `equations: [-laplacian(u) = 2]
boundary: [{at: notch, set: [u = -y^2]}, {at: all, set: [u = r^(2/3)*sin(2*theta/3) - y^2]}]`, inL, func(x []float64) float64 { return imag(wedge(x)) - x[1]*x[1] }},
		"rigid notch": {lShape + `equations: [laplacian(u) = 0]
boundary: [{at: notch, set: [dn(u) = 0]}, {at: all, set: [u = r^(2/3)*cos(2*theta/3)]}]
tolerance: 1e-6`, inL, func(x []float64) float64 { return real(wedge(x)) }},
		"change of condition": {unitSquare + `equations: [laplacian(u) = 0]
boundary:
  - {at: wall.ymin, where: x > 0.4, set: [dn(u) = 0]}
  - {at: all, set: ["u = ((x - 0.4)^2 + y^2)^0.25*cos(atan2(y, x - 0.4)/2)"]}
tolerance: 1e-6`, inSquare, func(x []float64) float64 { return real(cmplx.Sqrt(complex(x[0]-0.4, x[1]))) }},
		"forced waves round a hole": {`coordinates: [x, y]
domain: {add: [{name: rim, ball: {center: [0, 0], radius: 1}}], remove: [{ball: {center: [0, 0], radius: 0.2}}]}
equations: [laplacian(u) + 144*u = 144]
boundary: [{at: all, set: [u = 0]}]
` + noPictures, scatter([]float64{-1, -1}, []float64{1, 1}, func(x []float64) bool { return apart(x) > 0.2 && apart(x) < 1 }), func(x []float64) float64 {
			cross := func(a, b float64) float64 { return math.J0(k*a)*math.Y0(k*b) - math.Y0(k*a)*math.J0(k*b) }
			return 1 - (cross(apart(x), 1)+cross(0.2, apart(x)))/cross(0.2, 1)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := solve(t, c.text)
			agrees(t, dir, c.points, realField(c.want), reportOf(t, dir).Tolerance)
		})
	}
}

func TestSmoothProblemKeepsToCosines(t *testing.T) {
	t.Parallel()
	dir := solve(t, string(read(t, config("poisson-holes"))), "basis=auto", "points=auto", "output.pictures=false")
	for _, round := range reportOf(t, dir).Rounds {
		if strings.Contains(round.Reason, "sources of") {
			t.Errorf("a round paid for %s", round.Reason)
		}
	}
}

// rising is sinh(nπy)/sinh(nπ) times sin(nπx), summed over odd n with weights.
func rising(x, y float64, weight func(w float64) float64) (sum float64) {
	for w := math.Pi; w*(1-y) < 40; w += 2 * math.Pi {
		sum += weight(w) * math.Sin(w*x) * math.Exp(w*(y-1)) * math.Expm1(-2*w*y) / math.Expm1(-2*w)
	}
	return sum
}

// torsion solves −Δu = 1 on the unit square by its series.
func torsion(x []float64) float64 {
	weight := func(w float64) float64 { return 4 / (w * w * w) }
	return x[0]*(1-x[0])/2 - rising(x[0], x[1], weight) - rising(x[0], 1-x[1], weight)
}

func TestCornerSingularitiesShowInTheEstimate(t *testing.T) {
	t.Parallel()
	var points [][]float64
	for i := range 400 {
		points = append(points, []float64{(float64(i%20) + 0.5) / 20, (float64(i/20) + 0.5) / 20})
	}
	dir, o := attempt(t, onSquare("-laplacian(u) = 1", "u = 0"), "solver.memory=64MiB")
	estimate := reportOf(t, dir).Estimate["u"]
	if actual := relativeError(t, dir, points, realField(torsion)); actual > 3*estimate || estimate > 1e-5 || (o.code == 0) != (estimate <= 1e-8) {
		t.Errorf("the error is %g, the estimate %g, and the exit code %d", actual, estimate, o.code)
	}
	near(t, "u", probe(t, dir, "x,y", []float64{0.5, 0.5})[0][0], 0.0736713533, 1e-7)
}

func TestValuesAtCornersHoldBesideClusteredSources(t *testing.T) {
	t.Parallel()
	// The cosines leave a residual far larger than the innermost sources could ever explain.
	dir := solve(t, onSquare("laplacian(u) = laplacian(tanh(6*(y - 0.5)))", "u = tanh(6*(y - 0.5))"),
		"basis=[{features: 300, scale: [4, 16], fill: even}, {spectrum: sources, features: 400, fill: corners}]")
	matches(t, dir, "x,y", 300*reportOf(t, dir).Estimate["u"], func(x []float64) []float64 { return []float64{math.Tanh(6 * (x[1] - 0.5))} },
		[]float64{0, 0}, []float64{0, 1}, []float64{1, 0}, []float64{1, 1})
}

func TestAValueInASingularCornerIsWarnedOf(t *testing.T) {
	t.Parallel()
	dir, o := attempt(t, onSquare("-laplacian(u) = 1", "u = 0")+"probes: [{name: tip, at: [0, 0]}, {name: near, at: [0.05, 0]}]")
	if o.wants(0, `"tip" lies in a corner`); len(reportOf(t, dir).Warnings) != 1 {
		t.Errorf("the warnings are %q", reportOf(t, dir).Warnings)
	}
	sfnn(t, "probe", dir, file(t, "p.csv", "x,y\n0.5,0.5\n1,1\n")).wants(0, "x = 1, y = 1 lies in a corner")
	out := filepath.Join(t.TempDir(), "u.csv")
	sfnn(t, "export", dir, "-o", out, "--at", "x=0.5:1,y=0", "--grid", "9").wants(0, "x = 1, y = 0 lies in a corner")
	if log := sfnn(t, "export", dir, "-o", out, "--at", "x=0.1:0.9", "--grid", "9").wants(0).stderr; strings.Contains(log, "corner") {
		t.Errorf("a grid that is clear of the corners is warned of:\n%s", log)
	}
}
