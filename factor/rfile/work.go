package rfile

import (
	"context"
	"errors"
	"fmt"

	"sfnn/factor"
	"sfnn/factor/team"
)

var errHalfChanged = errors.New("an unfinished update or merge left R half changed: resume from the last saved one")

// Work is an R that is being made, as a factor.Store. Nothing of it outlives the process unless it is saved.
type Work[T factor.Scalar] struct {
	header   Header
	deal     factor.Deal
	filled   int
	changing bool
	blocks   blocks[T]
}

// New makes an empty R. Unless it is resident, it lives in a scratch file in scratchDir.
func New[T factor.Scalar](h Header, resident bool, scratchDir string) (*Work[T], error) {
	return NewShared[T](nil, h, resident, scratchDir)
}

// NewShared makes this rank's columns of an empty R.
func NewShared[T factor.Scalar](ranks *team.Team, h Header, resident bool, scratchDir string) (*Work[T], error) {
	if h.Width < 1 || h.Width > maxWidth || h.Complex != isComplex[T]() || len(h.Fingerprint) > maxFingerprint {
		return nil, fmt.Errorf("cannot make an R of %T with width %d, complex %t and a fingerprint of %d bytes",
			*new(T), h.Width, h.Complex, len(h.Fingerprint))
	}
	deal := factor.Deal{Width: h.Width, Team: ranks}
	if resident {
		return &Work[T]{header: h, deal: deal, blocks: &inMemory[T]{deal, make([]factor.Rows[T], h.blocks(h.Width))}}, nil
	}
	disk, err := newOnDisk[T](h, deal, scratchDir)
	if err != nil {
		return nil, err
	}
	return &Work[T]{header: h, deal: deal, blocks: disk}, nil
}

// Resume checks and copies a saved R. The file does not change, and is needed afterwards only if its header has a Rest.
func Resume[T factor.Scalar](path string, resident bool, scratchDir string) (*Work[T], Header, error) {
	return ResumeShared[T](nil, path, resident, scratchDir)
}

// ResumeShared is Resume for a team, in which each rank reads a part of the file.
func ResumeShared[T factor.Scalar](ranks *team.Team, path string, resident bool, scratchDir string) (*Work[T], Header, error) {
	f, err := Open[T](path)
	if err != nil {
		return nil, Header{}, err
	}
	defer func() { _ = f.Close() }() // it was only read
	w, err := NewShared[T](ranks, f.Header(), resident, scratchDir)
	if err != nil {
		return nil, Header{}, err
	}
	w.changing = true
	rows := factor.Transposer[T]{Deal: w.deal}
	err = w.each(f.Filled(), func(k int, block factor.Rows[T]) error {
		e := w.header.extent(k, f.Filled())
		return rows.Scatter(block.Slice(0, e.rows, 0, block.Cols), e.first, func(i int, row []T) error { return f.row(e.first+i, row[i:]) })
	})
	if err = ranks.Agree(err); err != nil {
		return nil, Header{}, errors.Join(err, w.Close())
	}
	w.Commit(f.Filled())
	return w, f.Header(), nil
}

// Continue has u take the rest of a chunk from the file that w was resumed from.
func (w *Work[T]) Continue(ctx context.Context, path string, u *factor.Updater[T]) error {
	f, err := Open[T](path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	if f.Header() != w.header {
		return fmt.Errorf("%s has changed since R was read from it", path)
	}
	return u.Continue(ctx, w, w.header.Rest, func(i int, row []T) error { return f.row(f.Filled()+i, row) })
}

// each lends the block rows that hold the given number of rows, in order.
func (w *Work[T]) each(rows int, use func(k int, block factor.Rows[T]) error) error {
	for k := range w.header.blocks(rows) {
		block, err := w.Load(k)
		if err != nil {
			return err
		}
		if err := errors.Join(use(k, block), w.Release(k)); err != nil {
			return err
		}
	}
	return nil
}

// Deal implements factor.Store.
func (w *Work[T]) Deal() factor.Deal { return w.deal }

// Width implements factor.Store.
func (w *Work[T]) Width() int { return w.header.Width }

// Filled implements factor.Store.
func (w *Work[T]) Filled() int { return w.filled }

// Load implements factor.Store.
func (w *Work[T]) Load(k int) (factor.Rows[T], error) { return w.blocks.load(k) }

// Release implements factor.Store.
func (w *Work[T]) Release(k int) error { return w.blocks.release(k, w.changing) }

// Begin implements factor.Store.
func (w *Work[T]) Begin() error {
	if w.changing {
		return errHalfChanged
	}
	w.changing = true
	return nil
}

// Commit implements factor.Store.
func (w *Work[T]) Commit(filled int) { w.filled, w.changing = filled, false }

// Close frees the memory and the scratch file.
func (w *Work[T]) Close() error { return w.blocks.close() }
