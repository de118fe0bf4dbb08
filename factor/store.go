// Package factor solves least-squares problems whose matrix is too large to exist.
//
// Rows come in chunks and are reduced by Householder reflections to an upper triangular R. Right-hand sides are
// R's last columns, so Q is never kept. A chunk touches each block row of R once, in order, so R may live on disk.
// A tree of Fronts divides the work: a TSQR for one cell, and multifrontal QR for many. Small fronts are eliminated in memory.
package factor

// Store holds a Width×Width upper triangular R by block rows. One goroutine uses it at a time.
type Store[T Scalar] interface {
	Width() int
	// Deal says which of the columns are here. A block row has only those.
	Deal() Deal
	// Filled is how many leading rows are in use. The others are zero.
	Filled() int
	// Load lends block row k in host memory until Release(k). With b = BlockRows(Width), it is rows
	// [kb, kb+b) and columns [kb, Width) of R, cut off at the last row, with zeros below the diagonal.
	Load(k int) (Rows[T], error)
	// Release takes a block row back. Between Begin and Commit it keeps what was written to it.
	Release(k int) error
	// Begin starts a change. It fails if R is read-only, or if an earlier change was left half done.
	Begin() error
	// Commit ends a change, after which Filled is filled.
	Commit(filled int)
}

// BlockRows is the height of a block row of R, and the number of reflections that are applied together.
// Taller blocks make the matrix products faster, and leave a larger share of the work to the panels.
// Multiples of 24 suit the register blocks of OpenBLAS's kernels.
func BlockRows(width int) int {
	switch {
	case width < 700:
		return 32
	case width < 1500:
		return 72
	case width < 3200:
		return 120
	case width < 16000:
		return 168
	}
	return 240
}

// visit lends block row k of r to use.
func visit[T Scalar](r Store[T], k int, use func(block Rows[T])) error {
	block, err := r.Load(k)
	if err != nil {
		return err
	}
	use(block)
	return r.Release(k)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
