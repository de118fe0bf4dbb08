//go:build cuda

package selftest

import (
	"context"
	"time"

	"sfnn/factor"
)

// work does something with n columns, and returns how much a second it got done.
type work func(n int) (rate float64, err error)

// measure doubles the size while that stays quick.
func measure(ctx context.Context, w work) (rate float64, n int, err error) {
	const smallest, largest, quick = 256, 8192, 500 * time.Millisecond
	if _, err := w(smallest); err != nil { // the first call of a kind loads its kernel
		return 0, 0, err
	}
	for n = smallest; ; n *= 2 {
		start := time.Now()
		if rate, err = w(n); err == nil {
			err = ctx.Err()
		}
		if err != nil || n == largest || time.Since(start) > quick {
			return rate, n, err
		}
	}
}

// timed runs do, and waits for the device before and after.
func (s side[T]) timed(amount int, do func() error) (float64, error) {
	if err := s.device.Wait(); err != nil {
		return 0, err
	}
	start := time.Now()
	err := do()
	if err == nil {
		err = s.device.Wait()
	}
	return float64(amount) / time.Since(start).Seconds(), err
}

// with lends a matrix of zeros.
func (s side[T]) with(rows, cols int, use func(factor.Rows[T]) (float64, error)) (float64, error) {
	a, err := s.Alloc(rows, cols)
	if err != nil {
		return 0, err
	}
	defer s.Free(a)
	s.Zero(a)
	return use(a)
}

// copying moves one block row of R.
func (s side[T]) copying(up bool) work {
	return func(n int) (float64, error) {
		src := randomRows[T](factor.BlockRows(n), n)
		return s.with(src.Rows, n, func(dst factor.Rows[T]) (float64, error) {
			if !up {
				dst, src = src, dst
			}
			return s.timed(8*parts[T]()*src.Rows*n, func() error { s.Copy(dst, src); return nil })
		})
	}
}

func (s side[T]) filling(n int) (float64, error) {
	job := newJob(cosines(3, n), []int64{0}, n/4, 16, parts[T]())
	return s.with(n/4, n, func(a factor.Rows[T]) (float64, error) {
		return s.timed(len(job.Points.X)*n, func() error { return s.chunk(a).Fill(job, 0, 0) })
	})
}

// multiplying has the shape of the QR's update.
func (s side[T]) multiplying(n int) (float64, error) {
	block := factor.BlockRows(n)
	return s.with(block+n, n, func(a factor.Rows[T]) (float64, error) {
		v, c := a.Slice(0, block, 0, n), a.Slice(block, block+n, 0, n)
		s.Copy(v, randomRows[T](block, n))
		return s.timed(2*parts[T]()*parts[T]()*block*n*n, func() error { s.Gemm(true, -1, v, v, 1, c); return nil })
	})
}

// updating is a whole QR update with a square chunk, with the host's panels and the copies.
func (s side[T]) updating(n int) (float64, error) {
	r, err := newR[T](n)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	updater, err := factor.NewUpdater(s.Backend, n, n)
	if err != nil {
		return 0, err
	}
	defer updater.Close()
	if err := factor.Ridge(r, n, 1); err != nil {
		return 0, err
	}
	chunk, err := updater.Chunk(n)
	if err != nil {
		return 0, err
	}
	s.Copy(chunk, randomRows[T](n, n))
	return s.timed(2*parts[T]()*parts[T]()*n*n*n, func() error { return updater.Update(r, chunk) })
}
