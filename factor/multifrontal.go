package factor

import (
	"cmp"
	"context"
)

// Multifrontal factors the small fronts of a tree in memory, side by side.
type Multifrontal[T Scalar] struct {
	Crew  *Crew
	Sides int // right-hand sides
	// Leaf gives the R of a front with no children, and Passed what a front of another task passes up.
	Leaf, Passed func(f *Front) (Triangle[T], error)
	// Keep takes the R of each front that was made here. Calls may come at once, and must not hold on to it.
	Keep func(f *Front, r Triangle[T]) error
}

// wide lets two wide fronts be in memory at once, however many threads there are. Idle ones help within them.
var wide = make(chan struct{}, 2)

// Factor makes the fronts of f.Own, and gives what f passes up, for the caller to free.
func (m Multifrontal[T]) Factor(ctx context.Context, f *Front) (r Triangle[T], err error) {
	blocks, errs := make([]Block[T], len(f.Children)), make([]error, len(f.Children))
	m.Crew.Each(len(f.Children), func(i int) {
		child := f.Children[i]
		if blocks[i].Place = f.Place(child.passed(), m.Sides); child.From == f.From && child.To == f.To {
			blocks[i].Triangle, errs[i] = m.Factor(ctx, child)
		} else {
			blocks[i].Triangle, errs[i] = m.Passed(child)
		}
	})
	for _, b := range blocks {
		defer b.Triangle.Free()
	}
	if err := cmp.Or(append(errs, ctx.Err())...); err != nil {
		return r, err
	}
	if len(f.Children) > 0 {
		if f.Columns >= streamedColumns {
			wide <- struct{}{}
			defer func() { <-wide }()
		}
		r = Eliminate(m.Crew, f.Columns+m.Sides, blocks...)
	} else if r, err = m.Leaf(f); err != nil {
		return r, err
	}
	_, passed := r.Split(f.Pivots)
	return passed, m.Keep(f, r)
}

// RowReader gives row i of an R from its diagonal on, until the next call.
type RowReader[T Scalar] func(i int) ([]T, error)

// Reader gives the rows of a triangle.
func (t Triangle[T]) Reader() RowReader[T] { return func(i int) ([]T, error) { return t.Row(i), nil } }

// ReadRows gives those of a store that is not changing. It holds one block row at a time.
func ReadRows[T Scalar](r Store[T]) RowReader[T] {
	b, held := BlockRows(r.Width()), -1
	var block Rows[T]
	return func(i int) (_ []T, err error) {
		if i/b != held {
			if held >= 0 {
				err = r.Release(held)
			}
			if held = -1; err == nil {
				block, err = r.Load(i / b)
			}
			if err != nil {
				return nil, err
			}
			held = i / b
		}
		return block.Row(i % b)[i%b:], nil
	}
}

// PassedUp reads the triangle that a front passes up, from its R.
func PassedUp[T Scalar](f *Front, sides int, r RowReader[T]) (Triangle[T], error) {
	t := NewTriangle[T](f.Columns - f.Pivots + sides)
	for i := range t.Rows {
		row, err := r(f.Pivots + i)
		if err != nil {
			return t, err
		}
		copy(t.Row(i), row)
	}
	return t, nil
}

// Copy makes an empty R a copy of another of its width.
func Copy[T Scalar](r, from Store[T]) error {
	err := r.Begin()
	for k := 0; err == nil && k*BlockRows(r.Width()) < from.Filled(); k++ {
		var inner error
		err = visit(from, k, func(rows Rows[T]) { inner = visit(r, k, func(to Rows[T]) { cpu[T]{}.Copy(to, rows) }) })
		err = cmp.Or(err, inner)
	}
	if err == nil {
		r.Commit(from.Filled())
	}
	return err
}

// Substitute finds a front's pivots from its R and its other columns, in x: all columns for each right-hand side.
func Substitute[T Scalar](f *Front, r RowReader[T], x [][]T) error {
	local := make([][]T, len(x))
	for side := range x {
		for _, span := range f.Numbers {
			local[side] = append(local[side], x[side][span.From:span.To]...)
		}
	}
	for i := f.Pivots - 1; i >= 0; i-- {
		row, err := r(i)
		if err != nil {
			return err
		}
		for side, v := range local {
			rest := row[f.Columns-i+side]
			for j, known := range v[i+1:] {
				rest -= row[1+j] * known
			}
			if row[0] != 0 {
				v[i] = rest / row[0]
			}
		}
	}
	for side := 0; side < len(x) && f.Pivots > 0; side++ {
		copy(x[side][f.Numbers[0].From:], local[side][:f.Pivots])
	}
	return nil
}
