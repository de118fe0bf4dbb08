package mfs

import (
	"math"

	"sfnn/problem"
)

// Sources exist in at most three coordinates, so these leave out the fourth, unlike those of package sample.
type vec = problem.Vec

func along(a vec, s float64, b vec) vec { return vec{a[0] + s*b[0], a[1] + s*b[1], a[2] + s*b[2]} }

func minus(a, b vec) vec { return along(a, -1, b) }

func dot(a, b vec) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func unit(a vec) vec { return along(vec{}, 1/math.Sqrt(dot(a, a)), a) }

func distance(a, b vec) float64 { return math.Sqrt(square(&a, &b)) }

func square(a, b *vec) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

func cross(a, b vec) vec {
	return vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}
