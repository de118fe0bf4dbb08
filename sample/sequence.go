package sample

import (
	"iter"
	"math"
	"math/bits"
)

const golden = 0x9e3779b97f4a7c15 // 2⁶⁴/φ

// mix is the finaliser of SplitMix64.
func mix(z uint64) uint64 {
	z += golden
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// fraction reads z as a binary fraction in [0, 1).
func fraction(z uint64) float64 { return float64(z>>11) / (1 << 53) }

// shuffled yields each of 0..n−1 once: a keyed Feistel network permutes the
// next power of two, and is applied again while its result is n or more.
func shuffled(n, key uint64) iter.Seq[uint64] {
	width := max(2, bits.Len64(n-1))
	low := width / 2
	lowMask, highMask := uint64(1)<<low-1, uint64(1)<<(width-low)-1
	key = mix(key)
	permute := func(i uint64) uint64 {
		a, b := i>>low, i&lowMask
		for round := range uint64(2) {
			a ^= mix(b^key^round<<40) & highMask
			b ^= mix(a^key^(round+2)<<40) & lowMask
		}
		return a<<low | b
	}
	return func(yield func(uint64) bool) {
		for i := range n {
			j := permute(i)
			for j >= n {
				j = permute(j)
			}
			if !yield(j) {
				return
			}
		}
	}
}

// halton is point i of the Halton sequence, shifted round the unit cube by key.
func halton(i uint64, dim int, key uint64) (u Vec) {
	u[0] = fraction(bits.Reverse64(i) + mix(key))
	for j, base := range []uint64{3, 5, 7}[:dim-1] {
		v, place := fraction(mix(key+uint64(j)+1)), 1.0
		for rest, step := i, 1/float64(base); rest > 0; rest /= base {
			place *= step
			v += place * float64(rest%base)
		}
		u[j+1] = v - math.Floor(v)
	}
	return u
}

// spiral is point i of n even points in the unit cube of dim ≤ 3: equal steps
// along the first axis, and irrational turns along the others (the golden
// ratio's, or the plastic number's). It stays even when an axis is stretched.
// A key other than zero moves each point at random within its step, and turns the whole.
func spiral(i, n uint64, dim int, key uint64) (u Vec) {
	within, turn := 0.5, [2]uint64{golden / 2, golden / 2}
	if key != 0 {
		within, turn = fraction(mix(key^mix(i))), [2]uint64{mix(key), mix(key + 1)}
	}
	u[0] = (float64(i) + within) / float64(n)
	switch dim {
	case 2:
		u[1] = fraction(i*golden + turn[0])
	case 3:
		u[1], u[2] = fraction(i*0xc13fa9a902a6328f+turn[0]), fraction(i*0x91e10da5c79e7b1d+turn[1])
	}
	return u
}

// node is number i of n equally spaced values from lo to hi, both included.
// The conversion forbids a fused multiply-add, so every caller gets the same bits.
func node(lo, hi float64, i, n uint64) float64 {
	switch {
	case n == 1:
		return lo + (hi-lo)/2
	case i == n-1:
		return hi
	}
	return lo + float64((hi-lo)*(float64(i)/float64(n-1)))
}

// whole rounds a number of points, and holds it far below overflow.
func whole(n float64) uint64 {
	if !(n >= 1) {
		return 1
	}
	return uint64(min(math.Round(n), 1<<62))
}
