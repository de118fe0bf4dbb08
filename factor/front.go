package factor

import (
	"cmp"
	"slices"
)

// Front is a node of the tree in which a least-squares problem is factored. A leaf takes rows, and any other front
// what its children pass up. It keeps the rows of R for its pivots, and passes up the triangle that is left.
type Front struct {
	Columns, Pivots int // right-hand sides apart; the pivots are its first columns
	From, To        int // the shards below it
	Children        []*Front
	// Numbers say which of the problem's columns it has, in rising order. A TSQR's fronts have all, and no list.
	Numbers []Range
	Leaf    int // the caller's number for a front with no children
	// Apart is set for a root whose children share no column. It has no R, and so no task.
	Apart bool

	held bool // in memory, however wide
}

// Range is the columns from From up to To.
type Range struct{ From, To int }

// NewFront has the columns of some ranges and those that its children pass up. Columns are numbered in the order of
// their elimination, so its pivots are all those below end.
func NewFront(end int, ranges []Range, children ...*Front) *Front {
	for _, child := range children {
		ranges = append(ranges, child.passed()...)
	}
	slices.SortFunc(ranges, func(a, b Range) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	f := &Front{Numbers: append([]Range{}, slices.Compact(ranges)...), Children: children} // never nil, as a TSQR's is
	for _, r := range f.Numbers {
		if f.Columns += r.To - r.From; r.To <= end {
			f.Pivots = f.Columns
		}
	}
	return f
}

func (f *Front) passed() []Range {
	rest := f.Numbers
	for n := 0; n < f.Pivots; rest = rest[1:] {
		n += rest[0].To - rest[0].From
	}
	return rest
}

// Place gives the front's column for each of those in some of its ranges, and then for each of so many right-hand sides.
func (f *Front) Place(ranges []Range, sides int) (place []int) {
	column := 0
	for _, r := range f.Numbers {
		if len(ranges) > 0 && ranges[0] == r {
			for j := range r.To - r.From {
				place = append(place, column+j)
			}
			ranges = ranges[1:]
		}
		column += r.To - r.From
	}
	for j := range sides {
		place = append(place, column+j)
	}
	return place
}

// streamedColumns is the width from which a front is worth a GPU, a team of ranks, or an R on disk.
const streamedColumns = 1536

// HeldColumns is the width below which a front takes one CPU about a second in memory, a third of its time as a task with files
// of its own. It leaves room for two such fronts, each of six times its R, where the memory holds an R of most columns.
func HeldColumns(most int, complex bool) int {
	const widest, times = 4096, 3.5 // √12
	if complex {
		return min(widest*3/4, int(float64(most)/times))
	}
	return min(widest, int(float64(most)/times))
}

// Hold keeps the fronts of fewer columns than that from being streamed.
func (f *Front) Hold(columns int) {
	f.Walk(func(g *Front) bool { g.held = g.Columns < columns; return true })
}

// Streamed says whether an Updater makes the front's R. That depends on its size alone, so tasks change no bit.
func (f *Front) Streamed() bool {
	return f.Numbers == nil || f.Columns >= streamedColumns && len(f.Children) > 0 && !f.held
}

// Keeps says whether back-substitution reads the front's R. That of a TSQR's shard is spent once it is merged.
func (f *Front) Keeps() bool { return f.Pivots > 0 || f.Numbers != nil }

// Walk visits a front, and if visit says so then those below it.
func (f *Front) Walk(visit func(*Front) bool) {
	if visit(f) {
		for _, child := range f.Children {
			child.Walk(visit)
		}
	}
}

// Own lists the fronts that one task makes with f, each before its children.
func (f *Front) Own() (own []*Front) {
	f.Walk(func(g *Front) bool {
		own = append(own, g)
		return f.To-f.From == 1
	})
	return own
}

// Flops is about the work of one front in real numbers. A leaf is taken to have twice as many rows as pivots.
func (f *Front) Flops() float64 {
	n, p := float64(f.Columns), float64(f.Pivots)
	if len(f.Children) == 0 {
		return 4*p*p*p + 2*(n-p)*n*n
	}
	// The rows that the two triangles have beyond the front's own meet every column, and the rest fill a staircase.
	return 2*p*n*n + n*n*n/6
}

// shardFlops bound a subtree that has no checkpoint, at about ten seconds.
const shardFlops = 3e11

// Divide cuts the tree into shards: short subtrees with no streamed front, and at least so many if there are enough leaves.
func (f *Front) Divide(shards int) {
	flops, top := map[*Front]float64{}, map[*Front]bool{}
	var inner []*Front
	var weigh func(f *Front)
	weigh = func(f *Front) {
		flops[f], top[f] = f.Flops(), f.Streamed()
		for _, child := range f.Children {
			weigh(child)
			flops[f], top[f] = flops[f]+flops[child], top[f] || top[child]
		}
		if top[f] = top[f] || flops[f] > shardFlops && len(f.Children) > 0; top[f] {
			shards--
		} else if len(f.Children) > 0 {
			inner = append(inner, f)
		}
	}
	weigh(f)
	// A subtree is heavier than any within it, so the heaviest are the top of the tree. Each that is opened adds a shard.
	slices.SortStableFunc(inner, func(a, b *Front) int { return cmp.Compare(flops[b], flops[a]) })
	for _, g := range inner[:min(max(shards-1, 0), len(inner))] {
		top[g] = true
	}
	count := 0
	var number func(f *Front)
	number = func(f *Front) {
		if f.From = count; top[f] {
			for _, child := range f.Children {
				number(child)
			}
			f.To = count
			return
		}
		count++
		f.Walk(func(g *Front) bool { g.From, g.To = count-1, count; return true })
	}
	number(f)
}
