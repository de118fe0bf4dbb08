package kernel

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lm
#include "job.h"

typedef void entry(const job *, index_t first, index_t last, index_t column, double *scratch);
entry sfnn_fill_portable, sfnn_sum_portable;
#ifdef __x86_64__
entry sfnn_fill_avx2, sfnn_sum_avx2, sfnn_fill_avx512, sfnn_sum_avx512;
#endif

static entry *const entries[][2] = {
	{sfnn_fill_portable, sfnn_sum_portable},
#ifdef __x86_64__
	{sfnn_fill_avx2, sfnn_sum_avx2},
	{sfnn_fill_avx512, sfnn_sum_avx512},
#endif
};

static void run(int target, int sum, const job *j, index_t first, index_t last, index_t from, index_t to, double *scratch) {
	for (index_t column = from; column < to; column += SFNN_TILE)
		entries[target][sum](j, first, last, column, scratch);
}
*/
import "C"

import (
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Target is an instruction set. All of them give the same bits.
type Target int

const (
	portable Target = iota
	avx2
	avx512
)

// Best is the widest instruction set that this CPU has.
func Best() Target {
	switch {
	case runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

func (t Target) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[t] }

// Fill adds the job's rows to out, a row-major matrix whose rows are stride
// doubles apart and start at the family's first column.
func (t Target) Fill(job Job, out []float64, stride int) {
	rows := len(job.Start) - 1
	if rows <= 0 || len(job.Points.X) == 0 || len(job.Codes) == 0 || job.Count == 0 {
		return
	}
	var pins runtime.Pinner
	defer pins.Unpin()
	j := describe(&pins, job.Terms, job.Points)
	j.parts = 1
	if job.Complex {
		j.parts = 2
	}
	_ = out[(rows-1)*stride+job.Count*int(j.parts)-1]
	j.factor = pin[C.double](&pins, job.Factors)
	j.start = pin[C.index_t](&pins, job.Start)
	j.out, j.stride = pin[C.double](&pins, out), C.index_t(stride)

	// Rows are split only where there are too few tiles to go round.
	const tasksPerThread = 4 // even out their times
	tiles := job.Pitch() / Tile
	bands := min(rows, (tasksPerThread*runtime.GOMAXPROCS(0)+tiles-1)/tiles)
	share(tiles*bands, len(job.Points.level), func(task int, scratch *C.double) {
		column, band := C.index_t(task%tiles*Tile), task/tiles
		C.run(C.int(t), 0, j, C.index_t(band*rows/bands), C.index_t((band+1)*rows/bands), column, column+1, scratch)
	})
}

// Sum gives each term's sum over the columns, as [point][term].
func (t Target) Sum(terms Terms, points *Points) []complex128 {
	n := len(points.X)
	out := make([]complex128, n*len(terms.Codes))
	if len(out) == 0 || terms.Count == 0 {
		return out
	}
	var pins runtime.Pinner
	defer pins.Unpin()
	j := describe(&pins, terms, points)
	j.out = pin[C.double](&pins, out)

	// Each band makes the tables again, so it should be long beside them.
	const leastBand, perLevel = 1024, 16 // points
	bands := max(min(n, runtime.GOMAXPROCS(0)), n/max(leastBand, perLevel*len(points.level)))
	share(bands, len(points.level), func(band int, scratch *C.double) {
		C.run(C.int(t), 1, j, C.index_t(band*n/bands), C.index_t((band+1)*n/bands), 0, j.columns, scratch)
	})
	return out
}

func describe(pins *runtime.Pinner, terms Terms, points *Points) *C.job {
	points.once.Do(func() { points.findLevels(terms.Dim) })
	j := &C.job{
		kind: C.index_t(terms.Kind), dim: C.index_t(terms.Dim),
		columns: C.index_t(terms.Count), pitch: C.index_t(terms.Pitch()),
		data:  pin[C.double](pins, terms.Data),
		terms: C.index_t(len(terms.Codes)), code: pin[C.index_t](pins, terms.Codes),
		weight: pin[C.double](pins, terms.Weights),
		x:      pin[C.double](pins, points.X),
		level:  pin[C.double](pins, points.level), slot: pin[C.int](pins, points.slot),
	}
	for axis := range 4 {
		j.origin[axis] = C.double(terms.Origin[axis])
		j.levels[axis] = C.index_t(points.levels[axis])
	}
	return j
}

func pin[To, From any](pins *runtime.Pinner, s []From) *To {
	if len(s) == 0 {
		return nil
	}
	pins.Pin(&s[0])
	return (*To)(unsafe.Pointer(&s[0]))
}

// share runs tasks on all threads, each with room for a table of so many levels.
func share(tasks, levels int, do func(task int, scratch *C.double)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(tasks, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			scratch := make([]C.double, (levels+1)*2*Tile)
			for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
				do(task, &scratch[0])
			}
		})
	}
	workers.Wait()
}
