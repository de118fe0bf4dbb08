//go:build slurm

package tests

import (
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// sbatchShipped runs a shipped script unedited, on the binaries of `make build`, and gives the folder that it runs in.
func sbatchShipped(t *testing.T, args ...string) string {
	startCluster(t)
	top := t.TempDir()
	for _, name := range []string{"bin", "slurm"} {
		must(t, os.Symlink(filepath.Join(checkout, name), filepath.Join(top, name)))
	}
	cmd := exec.Command("sbatch", args...)
	cmd.Dir = top
	finish(t, cmd).wants(0)
	return top
}

func TestFullSizeOnSlurm(t *testing.T) {
	top := sbatchShipped(t, "slurm/helmholtz3d.sh")
	dir := filepath.Join(top, "runs", "helmholtz3d")
	eventually(t, "a shard shows its rate", func() bool {
		status := sfnn(t, "status", dir).stdout
		if strings.Contains(status, "rows/s") {
			t.Log(status)
			return true
		}
		return len(jobsIn(t, top)) == 0
	})
	t.Log(drain(t, dir).prints(`: complete\n`, `factor-1 +done`).stdout)
	report := reportOf(t, dir)
	t.Log(report.Stages)
	near(t, "the L∞ error", report.Errors["u"].Linf, 0, 3.30e-6)
	near(t, "the L2 error", report.Errors["u"].L2, 0, 2.94e-6)
}

// TestFullSizeCabinOnSlurm leaves its curve, which is the README's, in build/.
func TestFullSizeCabinOnSlurm(t *testing.T) {
	top := sbatchShipped(t, "slurm/cabin-sweep.sh", "--adaptive", "--vary", "frequency=50:500:1")
	for len(jobsIn(t, top)) > 0 { // longer than eventually waits
		time.Sleep(time.Second)
	}
	dir := filepath.Join(top, "runs", "cabin-sweep")
	t.Log(sfnn(t, "status", dir).wants(0).prints(`451 cases, \d+ ok, \d+ interpolated`).stdout)
	copyTo(t, filepath.Join(dir, "response.png"), filepath.Join(checkout, "build", "cabin-response.png"))

	// Some interpolated values against solves of their own, relative to the response's size over the range.
	rows, size, checked := records(t, dir, "sweep.csv"), 0.0, 0
	driver := func(row map[string]string) complex128 {
		return complex(figure(t, row, "driver_p_re"), figure(t, row, "driver_p_im"))
	}
	for _, row := range rows {
		size = math.Hypot(size, cmplx.Abs(driver(row))/math.Sqrt(float64(len(rows))))
	}
	for i := 37; i < len(rows); i += 75 {
		if rows[i]["status"] != "interpolated" {
			continue
		}
		one := t.TempDir()
		sfnn(t, "sweep", config("cabin"), "--out", one, "--vary", "frequency="+rows[i]["frequency"]).wants(0)
		miss := cmplx.Abs(driver(records(t, one, "sweep.csv")[0])-driver(rows[i])) / size
		t.Logf("at %s Hz it differs from a solve by %.1e", rows[i]["frequency"], miss)
		near(t, "that difference", miss, 0, 2e-2)
		checked++
	}
	if checked == 0 {
		t.Error("none of the values that were looked at is interpolated")
	}
}
