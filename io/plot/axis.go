package plot

import "math"

// An axis maps values to shares of its length. For a log axis, lo and hi are decimal logarithms.
type axis struct {
	lo, hi float64
	log    bool
}

// huge keeps differences of coordinates finite, and its inverse keeps tick steps normal.
const huge = 1e300

// place returns the coordinate of v along an axis, which is not finite if v cannot be shown.
func place(v float64, log bool) float64 {
	if log {
		return math.Log10(v)
	}
	if math.IsInf(v, 0) {
		return v
	}
	return max(-huge, min(v, huge))
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// newAxis widens a range that is empty, or no wider than rounding.
func newAxis(lo, hi float64, log bool) axis {
	size := max(math.Abs(lo), math.Abs(hi))
	switch {
	case !(lo <= hi):
		lo, hi = 0, 1
	case log && hi-lo < 1e-12, size < 1/huge:
		lo, hi = lo-1, hi+1
	case hi-lo < 1e-14*size:
		lo, hi = lo-size/10, hi+size/10
	}
	return axis{lo, hi, log}
}

func (a axis) share(coordinate float64) float64 { return (coordinate - a.lo) / (a.hi - a.lo) }
