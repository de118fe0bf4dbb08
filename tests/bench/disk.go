package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"sfnn/factor"
	"sfnn/factor/rfile"
	"sfnn/problem"
)

func init() { register("disk", onDisk) }

// onDisk compares a run whose R is four times its memory limit with the same run in memory.
func onDisk(b *bench) error {
	const columns, allowance = 8000, 150 << 20
	size := factor.Bytes(columns, false)
	limit := size / 4
	// Fewer points and no pictures, so that R is most of the work.
	sets := []string{fmt.Sprint("basis.features=", columns), "points.grid=[61, 61, 61]", "domain.add.sphere.points=[200, 200]", "output.pictures=false"}
	want, resident, err := b.solve(config("helmholtz3d"), append(sets, "solver.memory=2GiB")...)
	if err != nil {
		return err
	}
	got, streamed, err := b.solve(config("helmholtz3d"), append(sets, fmt.Sprintf("solver.memory=%dB", limit))...)
	if err != nil {
		return err
	}
	if l2 := got.Errors["u"].L2; !(l2 > 0 && l2 <= 2*want.Errors["u"].L2) {
		return fmt.Errorf("from disk the error is %g, and in memory %g", l2, want.Errors["u"].L2)
	}
	save, err := saveTime(b.dir, columns)
	if err != nil {
		return err
	}
	ratio, share := streamed.seconds/resident.seconds, 100*save.Seconds()/problem.DefaultCheckpoint.Seconds()
	b.row(fmt.Sprintf("M = %d, R of %s in memory", columns, mebibytes(size)), fmt.Sprintf("%.1f s, %s", resident.seconds, mebibytes(resident.peak)), "", true)
	b.row("time with a limit of "+mebibytes(limit), fmt.Sprintf("%.1f s, %.2f times that", streamed.seconds, ratio), "at most 1.5 times", ratio <= 1.5)
	b.row("peak memory with that limit", mebibytes(streamed.peak), "at most "+mebibytes(limit+allowance), streamed.peak <= limit+allowance)
	b.row("a checkpoint of all of R from disk, every 10 minutes", fmt.Sprintf("%.2f s, %.2f%%", save.Seconds(), share), "under 2%", share < 2)
	return nil
}

// saveTime is that of saving a whole R that is not in memory, until it is durable.
func saveTime(dir string, width int) (time.Duration, error) {
	work, err := rfile.New[float64](rfile.Header{Width: width}, false, dir)
	if err != nil {
		return 0, err
	}
	defer work.Close()
	if err := factor.Ridge(work, width, 1); err != nil {
		return 0, err
	}
	path, start := filepath.Join(dir, "checkpoint"), time.Now()
	if err := work.Save(path, 0); err != nil {
		return 0, err
	}
	took := time.Since(start)
	if info, err := os.Stat(path); err != nil || info.Size() < factor.Bytes(width, false) {
		return 0, fmt.Errorf("the checkpoint is not a whole R: %v", err)
	}
	return took, os.Remove(path)
}
