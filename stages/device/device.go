// Package device is the GPU as the pipeline sees it, and the binary that has one.
package device

import (
	"sfnn/assemble"
	"sfnn/factor"
)

// Device makes chunks and updates R with them in memory of its own. Only the goroutine that opened it may use it.
type Device interface {
	String() string
	Real() factor.Backend[float64]
	Complex() factor.Backend[complex128]
	// ChunkRows is the tallest chunk, of no more than most rows, that the free memory can take.
	ChunkRows(deal factor.Deal, isComplex bool, most int) (int, error)
	// Chunk fills the matrix at an address. The stride counts elements.
	Chunk(address uint64, stride int, isComplex bool) assemble.Chunk
	// Close returns a failure that nothing else has reported.
	Close() error
}

// deviceRows is the tallest chunk on a device. R goes there and back once for each chunk, which
// favours tall ones, but a checkpoint after a signal holds the rest of a chunk.
const deviceRows = 1 << 15

// ChunkRows is the height of a device's chunks, where a plan has chosen that of the host's.
func ChunkRows(d Device, deal factor.Deal, isComplex bool, planned int, rows int64) (int, error) {
	// The host keeps a few panels of a device's chunk, in the memory that was planned for a chunk of its own.
	// A taller chunk may also have one more block row of R in flight.
	const panels = 5
	block := factor.BlockRows(deal.Width)
	most := max(planned, (planned-block)*(deal.Held(0)/(panels*block)))
	return d.ChunkRows(deal, isComplex, int(max(1, min(int64(most), deviceRows, rows))))
}

// Backend is the arithmetic of a device, or of the CPU if that is nil.
func Backend[T factor.Scalar](d Device) factor.Backend[T] {
	if d == nil {
		return factor.CPU[T]()
	}
	if b, isReal := d.Real().(factor.Backend[T]); isReal {
		return b
	}
	return d.Complex().(factor.Backend[T])
}
