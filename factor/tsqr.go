package factor

import (
	"math/bits"
)

// TSQR is the simplest tree: each shard has some rows of all columns, and only the root has pivots.
func TSQR(shards, columns int) *Front { return tsqr(0, shards, columns) }

// Forest has a TSQR for each of some problems that share the columns out, and at least so many shards in all.
func Forest(problems, shards, columns int) *Front {
	if problems == 1 {
		return TSQR(shards, columns)
	}
	each := ceilDiv(shards, problems)
	root := &Front{Columns: columns, To: problems * each, Apart: true}
	for i := range problems {
		root.Children = append(root.Children, tsqr(i*each, (i+1)*each, ceilDiv(columns, problems)))
	}
	return root
}

// Trees are the roots that have an R.
func (f *Front) Trees() []*Front {
	if f.Apart {
		return f.Children
	}
	return []*Front{f}
}

func tsqr(from, to, columns int) *Front {
	var over func(from, to int) *Front
	over = func(from, to int) *Front {
		f := &Front{Columns: columns, From: from, To: to}
		if to-from > 1 {
			middle := from + 1<<(bits.Len(uint(to-from-1))-1)
			f.Children = []*Front{over(from, middle), over(middle, to)}
		}
		return f
	}
	root := over(from, to)
	root.Pivots = columns
	return root
}

// Flops is the work of a TSQR. The rows of a sketch start from an empty R, whose zeros cost nothing.
func Flops(rows int64, width, shards int, sketched, complex bool) float64 {
	n := float64(width)
	triangles := float64(shards - 1)
	if sketched {
		triangles = -1
	}
	flops := 2*float64(rows)*n*n + triangles*2*n*n*n/3
	if complex {
		return 4 * flops
	}
	return flops
}
