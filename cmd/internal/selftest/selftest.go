//go:build cuda

// Package selftest checks a GPU against the CPU, and measures its rates.
package selftest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"sfnn/assemble/gpu"
	"sfnn/factor"
)

// tolerance is far above rounding, and far below what any fault gives.
const tolerance = 1e-10

// Run prints a line for each check and each rate. It fails if a check does.
func Run(ctx context.Context, out io.Writer) (err error) {
	d, err := gpu.Open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	say := func(name, format string, args ...any) {
		_, _ = fmt.Fprintf(out, "%-22s"+format+"\n", append([]any{name}, args...)...)
	}
	say("device", "%v", d)

	reals, complexes := on(d, d.Real()), on(d, d.Complex())
	var failed []string
	for _, check := range []struct {
		name       string
		difference func() (float64, error)
	}{{"real rows", reals.rows}, {"complex rows", complexes.rows}, {"real QR", reals.qr}, {"complex QR", complexes.qr}} {
		switch difference, err := check.difference(); {
		case err != nil:
			return err
		case difference == 0:
			say(check.name, "ok: the same as the CPU's")
		case difference <= tolerance:
			say(check.name, "ok: within %.1e of the CPU's", difference)
		default:
			say(check.name, "WRONG: %.1e from the CPU's", difference)
			failed = append(failed, check.name)
		}
	}
	if len(failed) > 0 {
		return fmt.Errorf("%v disagrees with the CPU in %s; do not use solver.device: cuda on it", d, strings.Join(failed, ", "))
	}

	for _, rate := range []struct {
		name, unit string
		work       work
	}{
		{"copy to the device", "GB/s", reals.copying(true)},
		{"copy from the device", "GB/s", reals.copying(false)},
		{"3D rows", "G features/s", reals.filling},
		{"real products", "GFLOP/s", reals.multiplying},
		{"complex products", "GFLOP/s", complexes.multiplying},
		{"QR with the device", "GFLOP/s", reals.updating},
		{"QR on the CPU alone", "GFLOP/s", on(d, factor.CPU[float64]()).updating},
	} {
		speed, size, err := measure(ctx, rate.work)
		if err != nil {
			return err
		}
		say(rate.name, "%.3g %s at %d columns", speed/1e9, rate.unit, size)
	}
	return nil
}
