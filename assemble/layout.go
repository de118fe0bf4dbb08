package assemble

import (
	"cmp"
	"math/bits"
	"slices"
)

// Oversampling is the rows of a sketch for each column. It adds scaled rows together,
// with random signs, until only so many are left. Points are stored
// shuffled, so a run of sketch rows can take a run of each group's points; and
// every group is spread over all sketch rows, so none is short of them.
const Oversampling = 1.75

// layout says which row of the matrix each condition at each point goes to.
type layout struct {
	sketchRows, rows int64
	groups           []placement
}

type placement struct {
	points, conditions int64
	sketched           bool
	first              int64 // row, if not sketched
}

// newLayout places groups whose points and conditions are set. method is
// "full", "sketch", or empty for whichever suits the sizes. A surplus that is not zero gives the sketch's rows beyond the columns.
func newLayout(groups []placement, columns, surplus int, method string) layout {
	l := layout{groups: slices.Clone(groups)}
	bySize := make([]*placement, len(groups))
	var left int64
	for i := range l.groups {
		bySize[i] = &l.groups[i]
		left += bySize[i].rows()
	}
	slices.SortStableFunc(bySize, func(a, b *placement) int { return cmp.Compare(a.rows(), b.rows()) })

	// A small group may be all that holds some part of the solution, and two of
	// its rows in one sum would lose one. Let it through while that is cheap.
	spare := int64(columns/4 + 32)
	for len(bySize) > 0 && bySize[0].rows() <= spare {
		spare -= bySize[0].rows()
		left -= bySize[0].rows()
		bySize = bySize[1:]
	}
	const leastSurplus = 64 // rows, so that a small sketch keeps its rank
	sketchRows := int64(Oversampling*float64(columns)) + leastSurplus
	if surplus > 0 {
		sketchRows = int64(columns + surplus)
	}
	worthwhile := left > sketchRows && method == "sketch" || left > 2*sketchRows && method == ""
	if worthwhile {
		l.sketchRows, l.rows = sketchRows, sketchRows
		for _, g := range bySize {
			g.sketched = true
		}
	}
	for i := range l.groups {
		if g := &l.groups[i]; !g.sketched {
			g.first = l.rows
			l.rows += g.rows()
		}
	}
	return l
}

func (g *placement) rows() int64 { return g.points * g.conditions }

// span is a run of a group's points that holds all those with a row in [from, to).
func (l *layout) span(g placement, from, to int64) (first, end int64) {
	switch {
	case g.rows() == 0 || g.sketched && from >= l.sketchRows:
		return 0, 0
	case g.sketched:
		return mulDiv(from, g.points, l.sketchRows), min(g.points, mulDiv(to, g.points, l.sketchRows)+1)
	}
	from, to = max(from-g.first, 0), min(to-g.first, g.rows())
	if to <= from {
		return 0, 0
	}
	return from / g.conditions, (to + g.conditions - 1) / g.conditions
}

// row gives the row of one condition at one point, and its sign there. Rows
// never fall as the point rises. k belongs to the group and the condition.
func (l *layout) row(g placement, condition int, point int64, k key) (row int64, sign float64) {
	if !g.sketched {
		return g.first + point*g.conditions + int64(condition), 1
	}
	// ⌊(point + jitter)·sketchRows/points⌋. Without the jitter, two groups of one
	// size would meet in every row.
	hi, lo := bits.Mul64(uint64(point), uint64(l.sketchRows))
	lo, carry := bits.Add64(lo, k.at(uint64(point))<<1>>1%uint64(l.sketchRows), 0)
	quotient, _ := bits.Div64(hi+carry, lo, uint64(g.points))
	return int64(quotient), k.sign(point)
}

func mulDiv(a, b, c int64) int64 {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	quotient, _ := bits.Div64(hi, lo, uint64(c))
	return int64(quotient)
}
