package sample

import "sort"

// shares holds the running sums of some masses.
type shares []float64

func (s shares) total() float64 {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1]
}

func (s *shares) add(mass float64) { *s = append(*s, s.total()+mass) }

// pick lays the masses end to end on [0, 1]. It gives the one at u, how far
// into it u lies, and its length.
func (s shares) pick(u float64) (k int, rest, length float64) {
	total := s.total()
	at := u * total
	k = sort.Search(len(s)-1, func(k int) bool { return s[k] > at || s[k] == total })
	before := 0.0
	if k > 0 {
		before = s[k-1]
	}
	return k, min(1, (at-before)/(s[k]-before)), (s[k] - before) / total
}
