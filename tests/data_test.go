package tests

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// profile has c at even steps of x from 0 to 1.
func profile(c ...float64) string {
	text := []byte("x,c\n")
	for i, v := range c {
		text = fmt.Appendf(text, "%v,%v\n", float64(i)/float64(len(c)-1), v)
	}
	return string(text)
}

// withTable writes a problem and c.csv beside it, and runs that.
func withTable(t *testing.T, text, table string, sets ...string) (dir string, o outcome) {
	t.Helper()
	path := file(t, "p.yaml", text+"data: [{name: c, file: c.csv}]\n")
	put(t, filepath.Join(filepath.Dir(path), "c.csv"), []byte(table))
	dir = filepath.Join(t.TempDir(), "run")
	o = sfnn(t, append([]string{"run", path, "--out", dir}, setFlags(sets...)...)...)
	must(t, os.RemoveAll(filepath.Dir(path)))
	return dir, o
}

const (
	wall = plate + quarters + "equations: [div(c*grad(u)) = 0]\nboundary: [{at: plate.xmin, set: [u = 0]}, {at: plate.xmax, set: [u = 1]}, {set: [dn(u) = 0]}]\n" +
		"quantities: [{name: flux, integral: c*dn(u), over: plate.xmax}]\ntolerance: 1e-6\n"
	segment = noPictures + "coordinates: [x]\ndomain: {add: [{name: line, box: {min: [0], max: [1]}}]}\n"
)

func TestAMeasuredConductivityIsKeptWithItsRun(t *testing.T) {
	t.Parallel()
	c, resistance := []float64{1, 2, 1.5, 3}, 0.0
	for i := range 3 {
		resistance += math.Log(c[i+1]/c[i]) / (c[i+1] - c[i]) / 3
	}
	dir, o := withTable(t, wall, profile(c...))
	o.wants(0)
	holds(t, "flux", reportOf(t, dir).Quantities, complex(1/resistance, 0), 1e-4)

	// The user's files are gone by now.
	must(t, os.Remove(filepath.Join(dir, "report.json")))
	finish(t, command("sfnn-evaluate", dir)).wants(0)
	near(t, "u on the first line", probe(t, dir, "x,y", []float64{1.0 / 3, 0.4})[0][0], math.Ln2/3/resistance, 1e-6)

	again := file(t, "p.yaml", wall+"data: [{name: c, file: other.txt}]")
	put(t, filepath.Join(filepath.Dir(again), "other.txt"), []byte(strings.ReplaceAll(profile(c...), ",", "\t")))
	sfnn(t, "run", again, "--out", dir).wants(0)
	put(t, filepath.Join(filepath.Dir(again), "other.txt"), []byte(profile(1, 2, 1.5, 3.001)))
	sfnn(t, "run", again, "--out", dir).wants(2, "a different problem")
}

func TestASpikeInATableIsFound(t *testing.T) {
	t.Parallel()
	const n, at = 50000, 18517
	random := rand.New(rand.NewPCG(1, 2))
	for name, ground := range map[string]func() float64{"on level ground": func() float64 { return 0 }, "amid noise": func() float64 { return 1e-3 * random.NormFloat64() }} {
		c := make([]float64, n+1)
		for i := range c {
			c[i] = ground()
		}
		c[at] = n
		dir, o := withTable(t, segment+"equations: [-laplacian(u) = c]\nboundary: [{set: [u = 0]}]\ntolerance: 1e-3\n", profile(c...))
		if name == "on level ground" || o.code != 3 {
			o.wants(0)
			near(t, "u beside a spike "+name, probe(t, dir, "x", []float64{0.5})[0][0], 0.5*at/n, 2e-4)
		}
	}
}

// Least squares lets a wave fade in a medium that its columns cannot follow.
func TestWavesInARoughMedium(t *testing.T) {
	t.Parallel()
	const k, text = 30, segment + "equations: [laplacian(u) + (30/c)^2*u = 0]\nboundary: [{at: line.xmin, set: [u = 1]}, {at: line.xmax, set: [dn(u) = 30*i*u]}]\n"
	random, c := rand.New(rand.NewPCG(1, 2)), make([]float64, 601)
	// With the nearest value, each layer has a transfer matrix. They lead back from the open end.
	u, slope := complex128(1), complex(0, k)
	for i := range c {
		c[i] = 1 + 0.08*random.NormFloat64()
	}
	for i := len(c) - 1; i >= 0; i-- {
		q, h := complex(k/c[i], 0), complex(1.0/600, 0)
		if i == 0 || i == len(c)-1 {
			h /= 2
		}
		u, slope = u*cmplx.Cos(q*h)-slope*cmplx.Sin(q*h)/q, u*q*cmplx.Sin(q*h)+slope*cmplx.Cos(q*h)
	}
	dir, o := withTable(t, text, profile(c...), "data.c.interpolation=nearest")
	o.wants(0)
	near(t, "the error at the open end", cmplx.Abs(probeField(t, dir, []float64{1})[0]-1/u), 0, 1e-8)

	dir, o = withTable(t, text, profile(c...), "data.c.interpolation=nearest", "basis={features: 60, scale: 40}", "tolerance=0.3")
	o.wants(3)
	if wrong, signals := cmplx.Abs(probeField(t, dir, []float64{1})[0]*u-1), reportOf(t, dir).Signals["u"]; wrong < 0.3 || signals.Damping < wrong/10 {
		t.Errorf("on one cell the error is %.2g, and the signals are %+v", wrong, signals)
	}
}

func TestTablesFromHDF5(t *testing.T) {
	t.Parallel()
	path := file(t, "p.yaml", plate+`let: [L = 1, f = 2*c]
data: [{name: c, file: c.h5, dataset: /model/c, min: [0, -1], max: [L, 3], interpolation: cubic}]
equations: [laplacian(u) = laplacian(f)]
boundary: [{set: [u = f]}]`)
	var none any
	python(t, &none, `x, y = np.meshgrid(np.linspace(0, 1, 5), np.linspace(-1, 3, 9))
c = 128*x**3 + 8*x*y**2
with h5py.File(sys.argv[1] + "/other.h5", "w") as f:
    f["c"] = c
with h5py.File(sys.argv[1] + "/c.h5", "w", userblock_size=512) as f:
    f.create_dataset("model/c", data=c.astype(">f4"), compression="gzip", chunks=(4, 4))
    f["whole"] = (2*c).astype("i2")
    f["nan"] = np.where((x == 0.25) & (y == 2), np.nan, c)
    f["filled"] = np.where((x == 0.5) & (y == 0), -999, c)
    f["filled"].attrs["_FillValue"] = -999
    f["single"] = np.where((x == 0.5) & (y == 1), -999.9, c).astype("f4")
    f["single"].attrs["_FillValue"] = -999.9
    f["netcdf"] = np.where((x == 0.75) & (y == 0), 9.969209968386869e36, c).astype("f4")
    f["packed"] = c
    f["packed"].attrs["scale_factor"] = 0.1
    f.create_dataset("half", (9, 5), "f8", chunks=(3, 5))[:3] = 1
    f["complex"], f["cube"], f["line"] = c*1j, np.ones((2, 2, 2)), [1, 2]
    f["linked"] = h5py.ExternalLink(sys.argv[1] + "/other.h5", "c")
print("null")`, filepath.Dir(path))
	for dataset, factor := range map[string]float64{"/model/c": 2, "whole": 4} {
		dir := filepath.Join(t.TempDir(), "run")
		sfnn(t, "run", path, "--out", dir, "--set", "data.c.dataset="+dataset).wants(0)
		near(t, "the solution", probe(t, dir, "x,y", []float64{0.3, 0.7})[0][0], factor*(128*0.027+8*0.3*0.49), 1e-6)
	}
	for set, message := range map[string]string{
		"dataset=nan": "not finite at x = 0.25, y = 2", "dataset=filled": "at x = 0.5, y = 0", "dataset=packed": "scale_factor", "dataset=half": "never written",
		"dataset=complex": "real numbers", "dataset=cube": "more indices", "dataset=line": "needs 1 number", "dataset=linked": "of its own", "dataset=model": "no dataset",
		"dataset=single": "at x = 0.5, y = 1", "dataset=netcdf": "at x = 0.75, y = 0",
		"max=null": "max is missing", "min=[1, 0]": "below max", "max=[0.999, 3]": "only from 0 to 0.999",
	} {
		sfnn(t, "check", path, "--set", "data.c."+set).wants(2, message)
	}
}

func TestATableMustCoverWhereItIsRead(t *testing.T) {
	t.Parallel()
	const half, poisson = "x,c\n0,1\n0.5,2\n", plate + "equations: [laplacian(u) = 0]\nboundary: [{at: plate.xmin, set: [u = 1]}, {set: [u = 1]}]\n"
	for _, c := range []struct {
		table, set, message string
		code                int
	}{
		{half, "equations=laplacian(u) = c", "the table has x only from 0 to 0.5", 2},
		{half, "boundary.1.set=u = c", "c is needed at x = ", 2},
		{half, "quantities={integral: c*u}", "does not cover", 2},
		{half, "boundary.0.set=u = c", "", 0},
		{half, `quantities={integral: "if(x < 0.5, c, 0)"}`, "", 0},
		{"x,c\n0,1\n1000,1\n", "boundary.0.set=u = c", "No unit is converted", 0},
		{"x,y,c\n0,0,1\n1,0,1\n1,1,1\n", "tolerance=1e-3", "no row gives c at x = 0, y = 1", 2},
		{half, "data.c.min=[0]", "for an HDF5 file", 2},
		{half, "let=c = 2", "is taken", 2},
	} {
		_, o := withTable(t, poisson, c.table, c.set)
		o.wants(c.code, c.message)
	}
	_, o := withTable(t, poisson, "x,c\n0,1\n0.99999,2\n", "equations=laplacian(u) = c", "boundary={set: [u = 0]}", "domain.add=[{polygon: {vertices: [[0, 0], [1, 0.5], [0, 1]]}}]")
	o.wants(2, "is needed at x = 0.9999")
	_, o = withTable(t, wall, profile(slices.Repeat([]float64{1, 2}, 150)...), "data.c.interpolation=nearest")
	o.wants(2, "may jump")
}
