package main

import (
	"fmt"
	"path/filepath"

	"sfnn/stages/task"
)

func init() {
	register("helmholtz3d", wholeRun)
	register("points", tenTimesThePoints)
}

// paperFloor is the least time that the paper's algorithm needs: 2NM² flops at the DGEMM rate.
func (b *bench) paperFloor(points int64) float64 {
	const features = 10000
	return 2 * float64(points) * features * features / b.dgemm()
}

func wholeRun(b *bench) error {
	dir := filepath.Join(b.dir, "helmholtz3d")
	b.row("DGEMM", fmt.Sprintf("%.1f GFLOP/s", b.dgemm()/1e9), "", true)
	var total usage
	for _, stage := range []task.Stage{task.Sample, task.Factor, task.Solve, task.Evaluate} {
		u, err := b.run("sfnn-"+string(stage), config("helmholtz3d"), "--out", dir)
		if err != nil {
			return err
		}
		b.row("sfnn-"+string(stage), fmt.Sprintf("%.1f s, %s", u.seconds, mebibytes(u.peak)), "", true)
		total.seconds, total.peak = total.seconds+u.seconds, max(total.peak, u.peak)
	}
	report, err := readReport(dir)
	if err != nil {
		return err
	}
	floor, e := b.paperFloor(report.Points), report.Errors["u"]
	b.row(fmt.Sprintf("2NM² flops at the DGEMM rate, N = %d", report.Points), fmt.Sprintf("%.0f s", floor), "", true)
	b.row("the whole run", fmt.Sprintf("%.1f s, 1/%.0f of that", total.seconds, floor/total.seconds), "≤ 1/45", total.seconds <= floor/45)
	b.row("its peak memory", mebibytes(total.peak), "≤ 1536 MiB", total.peak <= 1536<<20)
	b.row("its L∞ error", fmt.Sprintf("%.1e", e.Linf), "≤ 3.30e-7", e.Linf > 0 && e.Linf <= 3.30e-7)
	b.row("its L2 error", fmt.Sprintf("%.1e", e.L2), "≤ 2.94e-7", e.L2 <= paperError/10)
	return nil
}

func tenTimesThePoints(b *bench) error {
	var runs [2]usage
	for i, points := range []int{20000, 200000} {
		report, u, err := b.solve(config("helmholtz2d-24pi"), "solver.method=full", "output.pictures=false",
			"basis=[{features: 2000, scale: [k, k]}]", fmt.Sprintf("points={count: %d, boundary: %d}", points*9/10, points/10))
		if err != nil {
			return err
		}
		runs[i] = u
		b.row(fmt.Sprintf("`full`, M = 2,000, %d points", report.Points), fmt.Sprintf("%.1f s, %s", u.seconds, mebibytes(u.peak)), "", true)
	}
	slower, larger := runs[1].seconds/runs[0].seconds, float64(runs[1].peak)/float64(runs[0].peak)
	b.row("time for ten times the points", fmt.Sprintf("×%.1f", slower), "≤ 11", slower <= 11)
	b.row("memory for ten times the points", fmt.Sprintf("×%.2f", larger), "≤ 1.2", larger <= 1.2)
	return nil
}
