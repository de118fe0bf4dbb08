package factor

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"

	"sfnn/factor/blas"
)

// CPU is the back end on the system's BLAS. On one kind of machine it gives the same bits from any number of
// threads. Its Alloc returns zeros.
func CPU[T Scalar]() Backend[T] { return cpu[T]{} }

type cpu[T Scalar] struct{}

func (cpu[T]) Host() bool { return true }
func (cpu[T]) Err() error { return nil }

// stride pads a row to an odd number of cache lines, which spreads a column over all cache sets.
func stride(cols, size int) int {
	const line = 64
	return (ceilDiv(cols*size, line) | 1) * line / size
}

// Alloc stays off Go's heap, where a large matrix would let as much garbage again pile up before a collection.
func (cpu[T]) Alloc(rows, cols int) (Rows[T], error) {
	size := sizeOf[T]()
	a := Rows[T]{Rows: rows, Cols: cols, Stride: stride(cols, size)}
	memory, err := unix.Mmap(-1, 0, rows*a.Stride*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return Rows[T]{}, fmt.Errorf("allocating a %d×%d matrix: %w", rows, cols, err)
	}
	// With small pages every row of a tile is on a page of its own, which strains the TLB.
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only advice
	a.Data = unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), rows*a.Stride)
	return a, nil
}

func (cpu[T]) Free(a Rows[T]) {
	// This fails only for memory that Alloc did not return.
	_ = unix.Munmap(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a.Data))), len(a.Data)*sizeOf[T]()))
}

func (cpu[T]) Zero(a Rows[T]) {
	for i := range a.Rows {
		clear(a.Row(i))
	}
}

func (cpu[T]) Copy(dst, src Rows[T]) {
	for i := range dst.Rows {
		copy(dst.Row(i), src.Row(i))
	}
}

func (cpu[T]) Add(dst Rows[T], alpha float64, src Rows[T]) {
	blas.Add(dst.transposed(), alpha, src.transposed())
}

func (cpu[T]) Gemm(adjoint bool, alpha float64, a, b Rows[T], beta float64, c Rows[T]) {
	op := blas.Plain
	if adjoint {
		op = blas.Adjoint
	}
	blas.Gemm(blas.Plain, op, alpha, b.transposed(), a.transposed(), beta, c.transposed())
}

func (cpu[T]) Trmm(l, b Rows[T]) { blas.TrmmRight(b.transposed(), l.transposed()) }
