package tests

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// archiveAlone solves a problem and keeps nothing but its archive.
func archiveAlone(t *testing.T, text string) string {
	t.Helper()
	return file(t, "kept.h5", string(read(t, solve(t, text, "output.pictures=false"), "solution.h5")))
}

func exported(t *testing.T, archive string, args ...string) (header string, rows [][]float64) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "new", "out.csv")
	sfnn(t, append([]string{"export", archive, "--out", out}, args...)...).wants(0)
	return numbers(t, string(read(t, out)))
}

func TestExportGivesExpressionsOnAnyGrid(t *testing.T) {
	t.Parallel()
	archive := archiveAlone(t, slab)
	header, rows := exported(t, archive, "--at", "x=min(1.5, 2):pi,y=0.6", "--grid", "7", "--field", "-dx(u)", "--field", "energy = u^2")
	if header != "x,y,(-dx(u)),energy" || len(rows) != 7 || rows[6][0] != math.Pi {
		t.Fatalf("%s %v", header, rows)
	}
	for i, row := range rows {
		if i == 0 || i == 6 { // in the hole, and past the wall
			if !math.IsNaN(row[2]) || !math.IsNaN(row[3]) {
				t.Errorf("%v is outside", row)
			}
			continue
		}
		near(t, "-dx(u)", row[2], -2*math.Cos(2*row[0]+1.8), 1e-6)
		near(t, "u^2", row[3], math.Pow(math.Sin(2*row[0]+1.8), 2), 1e-6)
	}

	dir := t.TempDir()
	for range 2 { // an export may replace an export
		sfnn(t, "export", archive, "-o", dir+"/fine.h5", "--grid", "301,150", "--field", "dy(u)/3").wants(0)
	}
	var got []float64
	python(t, &got, `
v = h5py.File(sys.argv[1])["grid/fields/dy(u)_3"]
y, x = np.meshgrid(v.dims[0][0][:], v.dims[1][0][:], indexing="ij")
print(json.dumps([*v.shape, np.nanmax(abs(v[:] - np.cos(2*x + 3*y)))]))`, dir+"/fine.h5")
	if !slices.Equal(got[:2], []float64{150, 301}) || got[2] > 1e-6 || !bytes.Contains(read(t, dir, "fine.xdmf"), []byte("fine.h5:/grid/fields/dy(u)_3")) {
		t.Errorf("shape and error are %v", got)
	}
	outcome{t: t, stdout: string(read(t, dir, "fine.xmf"))}.prints(`(?s)VXVYVZ.*"301".*>1 1.0066.*"150".*>0 0.0067`)
	sfnn(t, "export", archive, "-o", dir+"/line.png", "--at", "y=0.6").wants(0)
	if _, err := png.Decode(bytes.NewReader(read(t, dir, "line.png"))); err != nil {
		t.Error(err)
	}
	sfnn(t, "export", archive, "-o", dir+"/void.png", "--at", "x=5:6", "--grid", "9").wants(0, "every point is outside")
}

func TestExportReadsEachCaseWithItsOwnLets(t *testing.T) {
	t.Parallel()
	archive := archiveAlone(t, beams)
	header, rows := exported(t, archive, "--at", "x=0.1,y=0,z=0.3", "--case", "up", "--field", "p", "--field", "abs(p - beam)")
	if header != "x,y,z,p_up_re,p_up_im,abs(p - beam)_up" || len(rows) != 1 {
		t.Fatalf("%s %v", header, rows)
	}
	for k, want := range []float64{math.Cos(0.3), math.Sin(0.3), 0} {
		near(t, header, rows[0][3+k], want, 1e-6)
	}
	sfnn(t, "export", archive, "-o", filepath.Join(t.TempDir(), "p.png")).wants(2, "--at z=")
}

func TestExportRefusesBadInputAndKeepsTheArchive(t *testing.T) {
	t.Parallel()
	dir := solve(t, slab, "output.pictures=false")
	archive, out := filepath.Join(dir, "solution.h5"), filepath.Join(dir, "out.csv")
	before := slices.Concat(read(t, archive), read(t, dir, "solution.xdmf"), read(t, dir, "points.h5"))
	disguised := filepath.Join(dir, "archive.csv")
	must(t, os.Link(archive, disguised))
	for _, c := range [][]string{
		{"is kept", "-o", archive}, {"is kept", "-o", disguised}, {"is kept", "-o", dir + "/points.h5"}, {"archive", "-o", dir + "/solution.H5"},
		{".csv", "-o", dir + "/out.vtk"}, {"XDMF", "-o", dir + "/a:b.h5"}, {"out"},
		{"column 1", "-o", out, "--field", "v"}, {`""`, "-o", out, "--field", ""}, {"no case", "-o", out, "--case", "up"},
		{"are x, y", "-o", out, "--at", "z=1"}, {"twice", "-o", out, "--at", "x=1,x=2"}, {"smaller", "-o", out, "--at", "x=2:1"},
		{"at least 2", "-o", out, "--grid", "0"}, {"not 3", "-o", out, "--grid", "4,4,4"}, {"limit", "-o", out, "--grid", "100000"},
		{"limit", "-o", dir + "/out.png", "--grid", "10000"},
	} {
		sfnn(t, append([]string{"export", archive}, c[1:]...)...).wants(2, c[0])
	}
	if !bytes.Equal(before, slices.Concat(read(t, archive), read(t, dir, "solution.xdmf"), read(t, dir, "points.h5"))) {
		t.Error("export changed the run's files")
	}
}

func TestASurfaceWithAStrutOnItIsRefusedAndNotCutShort(t *testing.T) {
	t.Parallel()
	dir := solve(t, `
coordinates: [x, y, z]
domain: {add: [{box: {min: [0, 0, 0], max: [4, 1, 1]}}], remove: [{cylinder: {from: [2, 0.5, 0], to: [2, 0.5, 1], radius: 0.2}}]}
equations: [laplacian(u) = 0]
boundary: [{set: [u = x]}]
basis: [{features: 150, scale: 0.3}]
points: {count: 500, boundary: 500}
output: {pictures: false, grid: false}
tolerance: 1e-2`)
	sfnn(t, "export", dir, "--out", filepath.Join(t.TempDir(), "surface.vtk")).wants(2, "cut each other")
}
