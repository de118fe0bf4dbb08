package tests

import (
	"math"
	"math/cmplx"
	"path/filepath"
	"strings"
	"testing"
)

// pipe is driven at one end and nearly closed at the other. Its field is that of pipeAt.
const pipe = `
coordinates: [x]
let: [k = 6, drive = 1]
domain: {add: [{name: pipe, box: {min: [0], max: [1]}}]}
equations: ["dx(dx(u)) + k^2*u = 0"]
boundary:
  - {at: pipe.xmin, set: [dx(u) = drive]}
  - {at: pipe.xmax, set: [dn(u) = 0.01*i*k*u]}
points: {grid: [200]}
basis: [{features: 40, scale: [12]}]
probes: [{name: mic, at: [0.3]}]
tolerance: 1e-6
`

func pipeAt(k, x float64) complex128 {
	const beta = 0.01i
	sin, cos := math.Sincos(k)
	s, c := math.Sincos(k * (1 - x))
	return (complex(c, 0) - beta*complex(s, 0)) / complex(k, 0) / (complex(sin, 0) + beta*complex(cos, 0))
}

// checkPipe checks every row of a sweep over k against the closed form, and counts those that were solved.
func checkPipe(t *testing.T, dir string, count int, drive func(k float64) float64) (solved int) {
	t.Helper()
	rows := records(t, dir, "sweep.csv")
	if len(rows) != count {
		t.Fatalf("the table has %d rows, want %d", len(rows), count)
	}
	for _, row := range rows {
		k := figure(t, row, "k")
		got, want := complex(figure(t, row, "mic_u_re"), figure(t, row, "mic_u_im")), complex(drive(k), 0)*pipeAt(k, 0.3)
		if miss := cmplx.Abs(got-want) / cmplx.Abs(pipeAt(k, 1)); miss > 2e-6 || figure(t, row, "estimate_u") > 1e-6 {
			t.Errorf("off by %.1e: %v", miss, row)
		}
		if row["status"] == "ok" {
			solved++
		} else if row["status"] != "interpolated" || row["folder"] != "" || row["columns"] != "" {
			t.Errorf("neither solved nor interpolated: %v", row)
		}
	}
	return solved
}

func steady(float64) float64 { return 1 }

func TestAdaptiveSweepGivesEveryValueFromFewSolves(t *testing.T) {
	t.Parallel()
	j := newJob(t, pipe+`quantities: [{name: mean, integral: u}, {name: power, integral: abs(u)^2, over: pipe.xmax}]`)
	j.sweep("--adaptive", "--vary=k=2:5:0.01").wants(0).prints(`301 cases, \d+ ok, \d+ interpolated`)
	if solved := checkPipe(t, j.dir, 301, steady); solved > 30 || solved != len(glob(t, j.dir, "cases/*")) {
		t.Errorf("%d solves", solved)
	}
	for _, row := range records(t, j.dir, "sweep.csv") {
		k := figure(t, row, "k")
		end := pipeAt(k, 1)
		mean, power := (1-0.01i*complex(k, 0)*end)/complex(k*k, 0), real(end*cmplx.Conj(end))
		near(t, "the mean", figure(t, row, "mean_re"), real(mean), 2e-6*cmplx.Abs(mean))
		near(t, "the power", figure(t, row, "power"), power, 2e-6*power)
	}
	read(t, j.dir, "response.png")
	sfnn(t, "status", j.dir).wants(0).prints("interpolated", "sweep.csv has the results")
	if o := sfnn(t, "sweep", j.dir).wants(0).prints("interpolated"); strings.Contains(o.stderr, "a round") {
		t.Errorf("a finished sweep solved again:\n%s", o.stderr)
	}
}

func TestAdaptiveSweepSolvesWhatIsNotSmooth(t *testing.T) {
	t.Parallel()
	j := newJob(t, pipe).with("drive=if(abs(k - 2.14) < 0.001, 2, 1)")
	j.sweep("--adaptive", "--vary=k=2:2.5:0.01").wants(0)
	checkPipe(t, j.dir, 51, func(k float64) float64 { return map[bool]float64{true: 2, false: 1}[k == 2.14] })
}

func TestAdaptiveSweepNeedsSomethingToInterpolate(t *testing.T) {
	t.Parallel()
	j := newJob(t, pipe).with("probes=null")
	j.sweep("--adaptive", "--vary=k=1:20").wants(2, "probes and quantities")
	if left := glob(t, filepath.Dir(j.dir), filepath.Base(j.dir)); len(left) > 0 {
		t.Errorf("it wrote %v", left)
	}
}

func TestAnAdaptiveSweepSeesASwitchInASmallMaterial(t *testing.T) {
	t.Parallel()
	j := newJob(t, `
coordinates: [x]
let: [k = 1, "a = if(abs(x - 0.3) < 0.002, if(abs(k - 1.14) < 0.001, 0.01, 2), 1)"]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(a*dx(u)) + k^2*u = 1]
boundary: [{set: [u = 0]}]
probes: [{name: mic, at: [0.2]}]
tolerance: 1e-4`)
	j.sweep("--adaptive", "--vary=k=1:1.5:0.01").wants(0).prints("interpolated")
	if row := records(t, j.dir, "sweep.csv")[14]; row["status"] != "ok" {
		t.Errorf("the switch is passed over: %v", row)
	}
}
