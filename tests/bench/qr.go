package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"strings"
	"time"
	"unsafe"

	"sfnn/factor"
	"sfnn/factor/blas"
	"sfnn/factor/rfile"
	"sfnn/tests/lapack"
)

func init() { register("qr", qrAgainstLAPACK) }

func qrAgainstLAPACK(b *bench) error {
	b.table("Matrix", "GEMM", "sfnn", "LAPACK tpqrt", "LAPACK geqrf on [R; chunk]", "Target")
	qrRow[float64](b, "real, M = 4,000", 4000, 8)
	qrRow[float64](b, "real, M = 10,000", 10000, 2)
	qrRow[complex128](b, "complex, M = 4,000", 4000, 2)
	return nil
}

// dgemmRate is the BLAS's rate in flop/s with its own threading: the best of several large products.
func dgemmRate() float64 {
	const n = 3000
	return bestRate(productFlops[float64](n, n), func() {}, product[float64](n, n))
}

// product multiplies rows×n by n×n.
func product[T factor.Scalar](rows, n int) func() {
	a, b, c := lapack.NewMatrix[T](rows, n), lapack.NewMatrix[T](n, n), lapack.NewMatrix[T](rows, n)
	for _, m := range []blas.Matrix[T]{a, b, c} {
		fillNoise(m.Data)
	}
	return func() { blas.Threaded(func() { blas.Gemm(blas.Plain, blas.Plain, 1, a, b, 1, c) }) }
}

// qrRow times three ways to update a full R with one chunk, and a matrix product of as many useful flops.
// They take turns, and each counts its best, so that a busy spell on a shared machine does not favour any.
func qrRow[T factor.Scalar](b *bench, name string, width, turns int) {
	if !strings.Contains(name, os.Getenv("SFNN_BENCH_ONLY")) {
		return
	}
	defer debug.FreeOSMemory()
	plan, _ := factor.NewPlan(width, isComplex[T](), math.MaxInt64, math.MaxInt64)
	r, err := rfile.New[T](rfile.Header{Width: width, Complex: isComplex[T]()}, true, "")
	mustSucceed(err)
	defer r.Close()
	updater, err := factor.NewUpdater(factor.CPU[T](), width, plan.ChunkRows)
	mustSucceed(err)
	defer updater.Close()
	mustSucceed(factor.Ridge(r, width, 100)) // fills every row; the work does not depend on the values

	both := lapack.NewMatrix[T](width+plan.ChunkRows, width)
	flops, multiply := productFlops[T](plan.ChunkRows, width), product[T](plan.ChunkRows, width)
	theirs := func(work func() error) float64 {
		fillNoise(both.Data)
		for j := range width {
			clear(both.Col(j)[j+1 : width])
			both.Col(j)[j] += 100
		}
		return rate(flops, func() { blas.Threaded(func() { mustSucceed(work()) }) })
	}
	var gemm, ours, tpqrt float64
	for turn := range turns {
		gemm = max(gemm, rate(flops, multiply))
		chunk, err := updater.Chunk(plan.ChunkRows)
		mustSucceed(err)
		fillNoise(chunk.Data)
		ours = max(ours, rate(flops, func() { mustSucceed(updater.Update(r, chunk)) }))
		tpqrt = max(tpqrt, theirs(func() error {
			return lapack.Tpqrt(both.Slice(0, width, 0, width), both.Slice(width, both.Rows, 0, width), 128>>(turn%2))
		}))
	}
	stack := theirs(func() error { return lapack.Geqrf(both) }) // too far behind to need more turns
	share := func(rate float64) string { return fmt.Sprintf("%.1f%%", 100*rate/gemm) }
	b.line(name, fmt.Sprintf("%.1f GFLOP/s", gemm/1e9), share(ours), share(tpqrt), share(stack),
		"≥ 85%, and above both"+b.mark("QR, "+name, ours >= 0.85*gemm && ours > max(tpqrt, stack)))
}

func rate(flops float64, work func()) float64 {
	start := time.Now()
	work()
	return flops / time.Since(start).Seconds()
}

// bestRate repeats prepare and work until work has taken some seconds, and returns its highest flop/s.
func bestRate(flops float64, prepare, work func()) (best float64) {
	for spent := 0.0; spent < 3; {
		prepare()
		r := rate(flops, work)
		best, spent = max(best, r), spent+flops/r
	}
	return best
}

func isComplex[T factor.Scalar]() bool {
	_, ok := any(*new(T)).(complex128)
	return ok
}

// productFlops is the cost of multiplying rows×n by n×n.
func productFlops[T factor.Scalar](rows, n int) float64 {
	flops := 2 * float64(rows) * float64(n) * float64(n)
	if isComplex[T]() {
		return 4 * flops
	}
	return flops
}

func fillNoise[T factor.Scalar](x []T) {
	parts := unsafe.Slice((*float64)(unsafe.Pointer(&x[0])), len(x)*int(unsafe.Sizeof(x[0]))/8)
	rng := rand.New(rand.NewPCG(uint64(len(x)), 0))
	for i := range parts {
		parts[i] = rng.Float64() - 0.5
	}
}

func mustSucceed(err error) {
	if err != nil {
		panic(err)
	}
}
