//go:build cuda

package tests

import (
	"debug/elf"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sfnn/tests/standin"
)

// toolkit is the stand-in, which `make test-cuda` builds with a sfnn-factor-cuda in its bin/.
var toolkit = os.Getenv("STANDIN")

// gpuMachine runs commands with a stand-in GPU, and counts what they do.
type gpuMachine struct {
	t       *testing.T
	counted string
	env     []string
}

func newGPUMachine(t *testing.T, env ...string) gpuMachine {
	t.Helper()
	if toolkit == "" {
		t.Fatal("run these tests with `make test-cuda`")
	}
	counted := filepath.Join(t.TempDir(), "counts")
	m := gpuMachine{t, counted, slices.Concat(os.Environ(), []string{
		"PATH=" + filepath.Join(toolkit, "bin"), "STANDIN_COUNTS=" + counted,
	}, env)}
	t.Cleanup(func() {
		if c, _ := standin.Read(counted); c.Violations > 0 {
			t.Errorf("%d calls broke the driver's rules", c.Violations)
		}
	})
	return m
}

func (m gpuMachine) command(name string, args ...string) *exec.Cmd {
	cmd := command(name, args...)
	if name == "sfnn-factor-cuda" {
		cmd = exec.Command(filepath.Join(toolkit, "bin", name), args...)
	}
	cmd.Env = m.env
	return cmd
}

func (m gpuMachine) run(name string, args ...string) outcome {
	m.t.Helper()
	return finish(m.t, m.command(name, args...))
}

func (m gpuMachine) counts() standin.Counts {
	m.t.Helper()
	c, err := standin.Read(m.counted)
	must(m.t, err)
	return c
}

// gpuRun gives a new run folder, and the arguments that solve a problem there on the GPU.
func gpuRun(t *testing.T, text string, sets ...string) (dir string, args []string) {
	dir = filepath.Join(t.TempDir(), "run")
	return dir, slices.Concat([]string{"run", file(t, "problem.yaml", text), "--out", dir, "--set", "solver.device=cuda"}, setFlags(sets...))
}

// gpuRoom leaves the GPU so many KiB beyond what sfnn keeps free.
func gpuRoom(kib int) string { return fmt.Sprint("STANDIN_MEMORY=", 512<<20+kib<<10) }

const gpuSquare = unitSquare + "tolerance: 1e-5\n"

const gpuReal = gpuSquare + `
fields: [u]
equations: ["dx((2 + x*y)*dx(u)) + dy(dy(u)) + dx(dy(u))/4 + 9*u = exact(dx((2 + x*y)*dx(u)) + dy(dy(u)) + dx(dy(u))/4 + 9*u)"]
boundary: [{at: all, set: [u = exact(u)]}]
exact: [u = sin(5*x + 1)*cos(4*y)]
points: {grid: [61, 61]}
basis: [{fields: [u], features: 300, scale: [7, 7], seed: 1}]
`

const gpuComplex = gpuSquare + `
fields: [u]
equations: [laplacian(u) + 25*u = 0]
boundary: [{at: all, set: [dn(u) - 5*i*u = exact(dn(u) - 5*i*u)]}]
exact: [u = exp(i*(3*x + 4*y))]
points: {grid: [41, 41]}
basis: [{fields: [u], features: 200, scale: [6, 6], seed: 1}]
`

const gpuNonlinear = gpuSquare + `
fields: [u, v]
equations:
  - laplacian(u) + u*v = exact(laplacian(u) + u*v)
  - laplacian(v) - u*dx(u) = exact(laplacian(v) - u*dx(u))
boundary: [{at: all, set: [u = exact(u), v = exact(v)]}]
exact: [u = sin(2*x)*cos(y), v = cos(x + 2*y)]
points: {grid: [25, 25]}
basis: [{fields: [u, v], features: 120, scale: [3, 3], seed: 1}]
`

// gpuScatterer radiates from inside a ball, as a source off its centre would.
const gpuScatterer = `
coordinates: [x, y, z]
fields: [u]
let: [r = sqrt((x - 0.1)^2 + y^2 + z^2)]
domain:
  add: [{name: window, box: {min: [-2, -2, -2], max: [2, 2, 2]}}]
  remove: [{name: body, ball: {center: [0, 0, 0], radius: 1}}]
equations: [laplacian(u) + 4*u = 0]
boundary: [{at: body, set: [dn(u) = exact(dn(u))]}, {at: window, set: [outgoing]}]
exact: [u = exp(2*i*r)/r]
basis: [{fields: [u], spectrum: sources, features: 200, offset: 0.7}]
tolerance: 1e-5
output: {pictures: false}
`

// gpuHankel has the point sources of two dimensions, which are Hankel functions.
var gpuHankel = strings.Replace(gpuComplex, "features: 200, scale: [6, 6], seed: 1", "spectrum: sources, features: 120, offset: 0.4", 1)

// sameAccuracy demands errors that are small, and within a small factor of the CPU's. Rounding moves them that much.
func sameAccuracy(t *testing.T, gpuDir, cpuDir string) {
	t.Helper()
	got, want := reportOf(t, gpuDir).Errors, reportOf(t, cpuDir).Errors
	if len(want) == 0 {
		t.Fatal("the report has no errors")
	}
	for field, e := range want {
		t.Logf("%s: %.2e on the GPU, %.2e on the CPU", field, got[field].L2, e.L2)
		if l2 := got[field].L2; !(l2 < 1e-7 && l2 < 3*e.L2+1e-14 && l2 > 0) {
			t.Errorf("the error of %s is %g, and %g on the CPU", field, l2, e.L2)
		}
	}
}

func TestGPUMatchesTheCPU(t *testing.T) {
	for _, c := range []struct {
		name, text string
		sets       []string
		room       int
	}{
		{"real", gpuReal, []string{"solver.method=sketch"}, 1 << 20},
		{"real in shards", gpuReal, []string{"solver.method=full", "solver.shards=5"}, 1 << 20},
		{"complex", gpuComplex, []string{"solver.method=sketch", "solver.shards=2"}, 1 << 20},
		{"complex in small chunks", gpuComplex, []string{"solver.method=full"}, 600},
		{"point sources in 2D", gpuHankel, nil, 1 << 20},
		{"point sources in open space", gpuScatterer, nil, 1 << 20},
		{"mirrored sources", gpuScatterer, []string{"basis.features=648"}, 1 << 20},
		{"nonlinear system", gpuNonlinear, nil, 1 << 20},
		// R takes 3.8 MiB, which is more than the device has.
		{"R on disk", gpuReal, []string{"basis=[{fields: [u], features: 1000, scale: [9, 9]}]", "solver.method=sketch", "solver.memory=8MiB"}, 3 << 10},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := newGPUMachine(t, gpuRoom(c.room))
			dir, args := gpuRun(t, c.text, c.sets...)
			if c.name == "R on disk" && !strings.Contains(sfnn(t, append([]string{"check"}, args[1:]...)...).stdout, "stays on disk") {
				t.Error("R is not on disk")
			}
			m.run("sfnn", args...).wants(0, "factor-0 runs on Stand-in GPU 0")
			sameAccuracy(t, dir, solve(t, c.text, c.sets...))
			if c := m.counts(); c.BLASFlops == 0 || c.KernelFlops == 0 {
				t.Errorf("the device was idle: %+v", c)
			}
		})
	}
}

func TestGPUSelfTest(t *testing.T) {
	t.Parallel()
	out := newGPUMachine(t, "CUDA_VISIBLE_DEVICES=1").run("sfnn-factor-cuda", "--self-test").wants(0).stdout
	for phrase, count := range map[string]int{"Stand-in GPU 1": 1, "rows ok: the same as the CPU's": 2, "QR ok": 2, "GFLOP/s": 4, "GB/s": 2} {
		if strings.Count(strings.Join(strings.Fields(out), " "), phrase) != count {
			t.Errorf("want %q %d times in\n%s", phrase, count, out)
		}
	}
	newGPUMachine(t, "STANDIN_HOLLOW=1").run("sfnn-factor-cuda", "--self-test").
		wants(1, "disagrees with the CPU in real rows, complex rows, real QR, complex QR")
}

func gpuSymbols(t *testing.T, path string) (imported, defined []string) {
	f, err := elf.Open(path)
	must(t, err)
	defer f.Close()
	symbols, err := f.DynamicSymbols()
	must(t, err)
	for _, s := range symbols {
		switch {
		case s.Section != elf.SHN_UNDEF:
			defined = append(defined, s.Name)
		case elf.ST_BIND(s.Info) != elf.STB_WEAK:
			imported = append(imported, s.Name)
		}
	}
	return imported, defined
}

func TestGPULibrariesStayInOneBinary(t *testing.T) {
	for _, name := range []string{"sfnn", "sfnn-sample", "sfnn-factor", "sfnn-solve", "sfnn-evaluate"} {
		imported, _ := gpuSymbols(t, filepath.Join(bin, name))
		if i := slices.IndexFunc(imported, func(s string) bool { return strings.HasPrefix(s, "cu") }); i >= 0 {
			t.Errorf("%s needs %s", name, imported[i])
		}
	}
}

// gpuCounts counts the factor and solve stages of the 3D example.
func gpuCounts(t *testing.T, hollow string, sets ...string) standin.Counts {
	// With AVX-512 the narrow products would pass by the BLAS, where the host's flops are counted.
	m := newGPUMachine(t, "STANDIN_HOLLOW="+hollow, "GODEBUG=cpu.avx512f=off", "LD_PRELOAD="+filepath.Join(toolkit, "lib", "libhost.so"))
	dir := filepath.Join(t.TempDir(), "run")
	sets = append(sets, "solver.device=cuda", "solver.memory=4GiB")
	finish(t, command("sfnn-sample", append([]string{config("helmholtz3d"), "--out", dir}, setFlags(sets...)...)...)).wants(0)
	m.run("sfnn-factor", dir).wants(0)
	m.run("sfnn-solve", dir).wants(0)
	return m.counts()
}

func TestGPUCountsAreTheSameWithoutTheArithmetic(t *testing.T) {
	t.Parallel()
	const columns = 300
	sets := []string{"k=2", "points.grid=[21,21,21]", "domain.add=[{name: sphere, ball: {center: [0, 0, 0], radius: 1}, points: 1000}]",
		fmt.Sprintf("basis=[{fields: [u], features: %d, scale: [6, 2, 2]}]", columns), "solver.method=sketch"}
	done, hollow := gpuCounts(t, "0", sets...), gpuCounts(t, "1", sets...)
	if done != hollow || done.HostFlops == 0 {
		t.Errorf("a real run counts\n%+v, and a hollow one\n%+v", done, hollow)
	}
}

func TestGPUShareOfThe3DExample(t *testing.T) {
	t.Parallel()
	_, counted := gpuSymbols(t, filepath.Join(toolkit, "lib", "libhost.so"))
	imported, _ := gpuSymbols(t, filepath.Join(toolkit, "bin", "sfnn-factor-cuda"))
	for _, name := range imported {
		if strings.HasSuffix(name, "_") && !slices.Contains(counted, name) {
			t.Errorf("standin/src/host.c does not count the BLAS's %s", name)
		}
	}

	c := gpuCounts(t, "1")
	device, host := float64(c.BLASFlops+c.KernelFlops), float64(c.HostFlops)
	share := device / (device + host)
	t.Logf(`configs/helmholtz3d.yaml
flops in cuBLAS          %.3g
flops in the kernels     %.3g
flops on the host        %.3g
share on the device      %.2f%% (%.2f%% without the kernels)
bytes to the device      %.3g
bytes from the device    %.3g
bytes within the device  %.3g
calls                    %d`, float64(c.BLASFlops), float64(c.KernelFlops), host, 100*share, 100*float64(c.BLASFlops)/(float64(c.BLASFlops)+host),
		float64(c.BytesUp), float64(c.BytesDown), float64(c.BytesWithin), c.Calls)
	// No QR of 10,000 columns takes less than that of a square matrix.
	if least := 4 * math.Pow(10000, 3) / 3; share < 0.97 || float64(c.BLASFlops)+host < least {
		t.Errorf("the device has %.2f%% of the flops, want at least 97%%, and of at least %.3g in the QR", 100*share, least)
	}
}

func TestGPUMakesTheWideFrontsOfCells(t *testing.T) {
	t.Parallel()
	m := newGPUMachine(t)
	dir, args := gpuRun(t, wideFronts, "output.grid=false")
	m.run("sfnn", args...).wants(0)
	near(t, "u", probe(t, dir, "x,y,z", []float64{1, 1, 1})[0][0], math.Exp(0.5)*math.Cos(0.5)+1, 1e-6)
	if m.counts() == (standin.Counts{}) {
		t.Error("the GPU did nothing")
	}
}
