package factor

import "errors"

// dealtRows is a finished R of which each rank reads some rows, and is lent its own columns.
type dealtRows[T Scalar] struct {
	rows   Transposer[T]
	filled int
	read   func(i int, row []T) error // into zeros from the diagonal on
	block  []T
}

// Dealt is a read-only store of the filled rows that r gives. All ranks load the same block rows, one at a time.
func Dealt[T Scalar](d Deal, filled int, r RowReader[T]) Store[T] {
	return &dealtRows[T]{rows: Transposer[T]{Deal: d}, filled: filled, read: func(i int, to []T) error {
		row, err := r(i)
		copy(to, row)
		return err
	}}
}

// Spread gives what a child passes up to f, from the child's R. Row i moves right to the place of its diagonal and stays row i.
func Spread[T Scalar](d Deal, f, child *Front, r RowReader[T]) Store[T] {
	place := f.Place(child.passed(), d.Width-f.Columns)
	return &dealtRows[T]{rows: Transposer[T]{Deal: d}, filled: len(place), read: func(i int, to []T) error {
		row, err := r(child.Pivots + i)
		for j, x := range row {
			to[place[i+j]-i] = x
		}
		return err
	}}
}

func (s *dealtRows[T]) Deal() Deal        { return s.rows.Deal }
func (s *dealtRows[T]) Width() int        { return s.rows.Width }
func (s *dealtRows[T]) Filled() int       { return s.filled }
func (s *dealtRows[T]) Release(int) error { return nil }
func (s *dealtRows[T]) Begin() error      { return errors.New("a finished R is for reading only") }
func (s *dealtRows[T]) Commit(int)        {}

func (s *dealtRows[T]) Load(k int) (Rows[T], error) {
	b := BlockRows(s.Width())
	first := k * b
	block := matrixIn(&s.block, min(b, s.Width()-first), s.rows.Held(first))
	return block, s.rows.Scatter(block, first, func(i int, row []T) error {
		if first+i >= s.filled {
			return nil
		}
		return s.read(first+i, row[i:])
	})
}
