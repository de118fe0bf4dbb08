//go:build cuda

package cuda

import (
	"fmt"
	"math"
	"sort"

	"github.com/dustin/go-humanize"
	"gorgonia.org/cu"

	"sfnn/factor"
)

const (
	// lineBytes is the GPU's cache line. Every row of a matrix starts on one.
	lineBytes = 128
	// reserveBytes stay free for cuBLAS, for the points and columns of a launch, and for the allocator's rounding.
	reserveBytes = 512 << 20
	// A chunk has no fewer rows than leastRows, and a multiple of that unless it holds all there are.
	leastRows = 16
)

func wholeLines(bytes int) int { return (bytes + lineBytes - 1) / lineBytes * lineBytes }

func (d *Device) alloc(bytes int) (at cu.DevicePtr) {
	d.try("an allocation of "+humanize.IBytes(uint64(bytes)), func() (err error) { at, err = cu.MemAlloc(int64(bytes)); return err })
	return at
}

func (d *Device) free(at cu.DevicePtr) {
	if at != 0 {
		d.note("freeing memory", cu.MemFree(at))
	}
}

// workSpace is memory for one operation. The next may have it at once, since they run in order.
func (d *Device) workSpace(bytes int) cu.DevicePtr {
	if bytes > d.workBytes && d.try("its work", cu.Synchronize) {
		d.free(d.work)
		d.work, d.workBytes = d.alloc(bytes), bytes
	}
	return d.work
}

// ChunkRows is the tallest chunk, of no more than most rows, that the free memory can take.
func (d *Device) ChunkRows(deal factor.Deal, isComplex bool, most int) (int, error) {
	var free, total int64
	if !d.try("measuring its memory", func() (err error) { free, total, err = cu.MemInfo(); return err }) {
		return 0, d.Err()
	}
	free /= int64(d.sharers)
	need := updateBytes[float64]
	if isComplex {
		need = updateBytes[complex128]
	}
	height := func(steps int) int { return min(most, steps*leastRows) }
	steps := sort.Search((most+leastRows-1)/leastRows, func(i int) bool { return need(deal, height(i+1)) > free })
	if steps == 0 {
		return 0, fmt.Errorf("too little GPU memory: rows of width %d need %s, and %s has %s free of %s; see what else nvidia-smi shows on it, use fewer features, or %s",
			deal.Width, humanize.IBytes(uint64(need(deal, height(1)))), d.name, humanize.IBytes(uint64(free)), humanize.IBytes(uint64(total)), useTheCPU)
	}
	return height(steps), nil
}

// updateBytes is the device memory that an update takes, found by making an Updater on a tally.
func updateBytes[T factor.Scalar](deal factor.Deal, chunkRows int) int64 {
	t := &tally[T]{bytes: reserveBytes}
	_, _ = t.Alloc(factor.BlockRows(deal.Width), deal.Held(0)) // for Trmm
	// If the host has no memory for this Updater, the real one says so.
	if updater, err := factor.NewUpdaterWithin(t, deal, chunkRows, math.MaxInt64); err == nil {
		updater.Close()
	}
	return t.bytes
}

// tally is a back end that only adds up what is allocated.
type tally[T factor.Scalar] struct {
	backend[T]
	bytes int64
}

func (t *tally[T]) Alloc(rows, cols int) (factor.Rows[T], error) {
	a, bytes := layOut[T](rows, cols)
	t.bytes += int64(bytes)
	return a, nil
}

func (t *tally[T]) Free(factor.Rows[T]) {}
