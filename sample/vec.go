package sample

import (
	"math"

	"sfnn/problem"
)

// Vec is a point or a direction. Entries past the last coordinate are zero.
type Vec = problem.Vec

func plus(a, b Vec) Vec  { return Vec{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]} }
func minus(a, b Vec) Vec { return Vec{a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]} }
func times(a, b Vec) Vec { return Vec{a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]} }

func scaled(s float64, a Vec) Vec { return Vec{s * a[0], s * a[1], s * a[2], s * a[3]} }

// along is a + s·b.
func along(a Vec, s float64, b Vec) Vec { return plus(a, scaled(s, b)) }

func dot(a, b Vec) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }
func norm(a Vec) float64   { return math.Sqrt(dot(a, a)) }

func unit(a Vec) Vec {
	n := norm(a)
	return Vec{a[0] / n, a[1] / n, a[2] / n, a[3] / n}
}

func abs(a Vec) Vec { return Vec{math.Abs(a[0]), math.Abs(a[1]), math.Abs(a[2]), math.Abs(a[3])} }

// uniform has the value v in its first dim entries.
func uniform(v float64, dim int) (a Vec) {
	for j := range dim {
		a[j] = v
	}
	return a
}

func product(a Vec, dim int) float64 {
	p := 1.0
	for _, v := range a[:dim] {
		p *= v
	}
	return p
}

// tangents completes the unit vector n to an orthonormal basis, by the
// reflection that takes n to its nearest axis.
func tangents(n Vec, dim int) (t [3]Vec) {
	k := 0
	for j := range dim {
		if math.Abs(n[j]) > math.Abs(n[k]) {
			k = j
		}
	}
	v := n
	v[k] += math.Copysign(1, n[k])
	next := 0
	for j := range dim {
		if j != k {
			t[next] = scaled(-2*v[j]/dot(v, v), v)
			t[next][j]++
			next++
		}
	}
	return t
}
