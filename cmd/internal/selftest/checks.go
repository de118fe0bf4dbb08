//go:build cuda

package selftest

import (
	"context"
	"math"
	"math/cmplx"

	"sfnn/assemble"
	"sfnn/factor"
	"sfnn/factor/rfile"
)

// distance is the largest difference, relative to the largest value. It keeps a NaN.
func distance[T factor.Scalar](got, want []T) float64 {
	var worst, size float64
	for i, x := range doubles(want) {
		worst, size = max(worst, math.Abs(doubles(got)[i]-x)), max(size, math.Abs(x))
	}
	return worst / size
}

// againstCPU is the distance between what this side and the CPU make.
func (s side[T]) againstCPU(makes func(side[T]) ([]T, error)) (float64, error) {
	got, err := makes(s)
	if err != nil {
		return 0, err
	}
	want, err := makes(on(s.device, factor.CPU[T]()))
	if err != nil {
		return 0, err
	}
	return distance(got, want), nil
}

// rows runs every kernel of cosines and sources in the middle of a matrix, whose edges must stay as they were.
func (s side[T]) rows() (worst float64, err error) {
	const rows, columns, margin = 9, 150, 3
	for _, job := range everyJob(rows, columns, parts[T]()) {
		difference, err := s.againstCPU(func(s side[T]) ([]T, error) {
			host := randomRows[T](rows+2*margin, columns+2*margin)
			a, err := s.Alloc(host.Rows, host.Cols)
			if err != nil {
				return nil, err
			}
			defer s.Free(a)
			s.Copy(a, host)
			if err := s.chunk(a).Fill(job, margin, margin); err != nil {
				return nil, err
			}
			if err := s.chunk(a).Add([]assemble.Entry{{Row: 1, Column: 2, Value: cmplx.Rect(1, 1)}, {Row: rows, Column: columns, Value: 2}}); err != nil {
				return nil, err
			}
			s.Copy(host, a)
			return host.Data, s.Err()
		})
		if err != nil {
			return 0, err
		}
		worst = max(worst, difference)
	}
	return worst, nil
}

// qr takes two chunks into one R and a third into another, and merges them.
func (s side[T]) qr() (float64, error) {
	const rows, width = 250, 333
	return s.againstCPU(func(s side[T]) (values []T, err error) {
		updater, err := factor.NewUpdater(s.Backend, width, rows)
		if err != nil {
			return nil, err
		}
		defer updater.Close()
		var r [2]*rfile.Work[T]
		for i := range r {
			if r[i], err = newR[T](width); err != nil {
				return nil, err
			}
			defer r[i].Close()
		}
		for i := range 3 {
			chunk, err := updater.Chunk(rows - i)
			if err != nil {
				return nil, err
			}
			s.Copy(chunk, randomRows[T](chunk.Rows, width))
			if err := updater.Update(r[i/2], chunk); err != nil {
				return nil, err
			}
		}
		if err := updater.Reduce(context.Background(), r[0], r[1], 0, nil, nil); err != nil {
			return nil, err
		}
		solutions, _, err := factor.Solve(r[0], width-1, []factor.Target{{Columns: width - 1}})
		if err != nil {
			return nil, err
		}
		return solutions[0], nil
	})
}
