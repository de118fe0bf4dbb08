package tests

import (
	"errors"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sfnn/stages/publish"
	"sfnn/tests/spectra"
)

func checkModes(t *testing.T, p spectra.Problem, dir string) {
	t.Helper()
	report := reportOf(t, dir)
	if relative, _, err := p.Check(report); err != nil || relative > report.Tolerance || len(report.Modes) == 0 {
		t.Errorf("%s: %d modes, off by %.1e: %v", p.Name, len(report.Modes), relative, err)
	}
}

func TestModesOfARandomRectangle(t *testing.T) {
	t.Parallel()
	p := spectra.Rectangle(4, 2, 1e-2)
	checkModes(t, p, solve(t, p.Text, "output.pictures=false", "output.grid=false"))
}

func TestComplexModesResumeAndAreKeptAsCases(t *testing.T) {
	t.Parallel()
	p := spectra.Duct()
	j := newJob(t, p.Text+"probes: [{name: mic, at: [0.25]}]").with("output.pictures=true")
	j.run().wants(0).prints(`2 modes with k from 2 to 7`, `mode1 +3\.1415926\d*-0\.3095196\d*i +\S+ +1 +5\.075`, `probe mic in case "mode2"`)
	checkModes(t, p, j.dir)
	read(t, j.dir, "solution-u_mode2.png")
	checkShapes := func() {
		t.Helper()
		out := sfnn(t, "probe", j.dir, file(t, "points.csv", "x\n0\n0.3\n1\n")).wants(0).stdout
		rows := records(t, file(t, "shapes.csv", out))
		for n, name := range []string{"u_mode1", "u_mode2"} {
			at := func(row int) complex128 {
				return complex(figure(t, rows[row], name+"_re"), figure(t, rows[row], name+"_im"))
			}
			for row := range rows {
				near(t, "the error of "+name, cmplx.Abs(at(row)/at(0)-cmplx.Cos(p.Values[n+1]*complex(figure(t, rows[row], "x"), 0))), 0, 1e-6)
			}
		}
	}
	checkShapes()
	sfnn(t, "export", j.dir, "--out", filepath.Join(t.TempDir(), "one.csv"), "--case", "mode2", "--field", "dx(u)/k").wants(0)
	if o := sfnn(t, "run", j.dir).wants(0).prints("mode2"); strings.Contains(o.stderr, "a round") {
		t.Errorf("a complete search solved again:\n%s", o.stderr)
	}

	// As if it had been killed in its last solve, and had lost an earlier one.
	must(t, os.RemoveAll(filepath.Join(j.dir, reportOf(t, j.dir).Modes[1].Folder)))
	must(t, os.Remove(filepath.Join(j.dir, "report.json")))
	must(t, os.Remove(glob(t, j.dir, "trials/cases/k=*/solution.h5")[0]))
	sfnn(t, "status", j.dir).wants(0).prints("searching for modes", "1 pending", "`sfnn run ")
	if o := sfnn(t, "run", j.dir).wants(0); strings.Count(o.stderr, ": ok") != 2 {
		t.Errorf("it did not solve just those two:\n%s", o.stderr)
	}
	checkShapes()
	sfnn(t, "status", j.dir).wants(0).prints("complete", "mode2")
	must(t, errors.Join(os.Remove(filepath.Join(j.dir, "report.json")), os.Remove(filepath.Join(j.dir, "trials", "sweep.json"))))
	j.run().wants(0).prints("2 modes")
	must(t, errors.Join(os.Remove(filepath.Join(j.dir, "run.json")), os.Remove(filepath.Join(j.dir, "solution.xdmf"))))
	if o := j.run().wants(0); strings.Contains(o.stderr, ": ok") {
		t.Errorf("it lost solves with its run.json:\n%s", o.stderr)
	}
	read(t, j.dir, "solution.xdmf")
	j.with("beta=0.2").run().wants(2, "different problem")
}

func TestModesAreUnsureWhereSolvesFail(t *testing.T) {
	t.Parallel()
	dir, o := attempt(t, spectra.Duct().Text, "basis=[{features: 3, scale: 1}]", "points.count=20")
	if o.wants(3, "modes may be missing near k = "); reportOf(t, dir).Status != "untrusted" {
		t.Error("the report does not say so")
	}
}

func TestModesRefuseWhatHasNone(t *testing.T) {
	t.Parallel()
	text := spectra.Duct().Text
	for setting, cause := range map[string]string{
		"modes.let=kk":                    "kk is not a let",
		"modes.to=1":                      "above `from`",
		"equations=[dx(dx(u)) + k*u^2=0]": "only a linear problem",
	} {
		_, o := attempt(t, text, setting)
		o.wants(2, cause)
	}
	_, o := attempt(t, text, "beta=0", "equations=[dx(dx(u)) + u = k]")
	o.wants(2, "at most the sources")
	j := newJob(t, text)
	j.sweep("--vary=beta=0.1,0.2").wants(2, "modes=null")
	finish(t, command("sfnn-sample", file(t, "duct.yaml", text), "--out", j.dir)).wants(2, "sfnn run")
}

func TestEachModeHasItsOwnFarField(t *testing.T) {
	t.Parallel()
	dir := solve(t, spectra.Obstacle().Text, "modes={let: k, from: 1.5, to: 2.9, depth: 0.45}", "tolerance=1e-3", "output={pictures: false, grid: false}")
	const r = 400.0 // where the next term is m²/2kr, and the waves have not grown beyond float64
	value := func(flag, name string) complex128 {
		row := records(t, file(t, "values.csv", sfnn(t, "probe", dir, file(t, "points.csv", "x,y\n240,320\n"), flag).wants(0).stdout))[0]
		return complex(figure(t, row, "u_"+name+"_re"), figure(t, row, "u_"+name+"_im"))
	}
	modes := reportOf(t, dir).Modes
	if len(modes) != 4 {
		t.Fatalf("there are %d modes", len(modes))
	}
	for _, m := range []publish.Mode{modes[0], modes[2]} {
		wave := cmplx.Exp(complex(-m.Value[1]*r, m.Value[0]*r)) / complex(math.Sqrt(r), 0)
		near(t, "the far field of "+m.Name, cmplx.Abs(value("--far-field", m.Name)*wave/value("--anywhere", m.Name)-1), 0, 0.02)
	}
}
