package panel

import (
	"math"
	"math/cmplx"
)

// Level says how fine panels are.
type Level struct {
	// Degree is that of the densities. Below 1 it stands for the first, with unknowns at only some of the vertices.
	Degree int `json:"degree"`
	// Target is the model's error that strips bring the edges down to. With none there are no strips.
	Target   float64  `json:"target,omitempty"`
	Activity Activity `json:"activity,omitempty"`
	Mirrored bool     `json:"mirrored,omitempty"`
}

const (
	// The last round should leave a third of the tolerance, and each one before it perRound times more. Their change then meets the tolerance.
	lastShare, perRound = 1.0 / 3, 4
	// Beside strips a polynomial follows the field no better than firstFloor·ratio^(p − 1), however narrow they are; measured on a cube.
	firstFloor = 0.05
	// waveShare of the worst error of a wave along a triangle's longest side is left over all directions; measured on a cube.
	waveShare = 0.04
)

func floor(degree int) float64 { return firstFloor * math.Pow(ratio, float64(degree-1)) }

// waveError is the relative energy of what polynomials miss of a wave. Its slope on an interval h has the
// Legendre coefficient (kh/2)ᵖ/(2p − 1)!!, and the error varies over h/2p.
func (b *Boundary) waveError(degree int) float64 {
	var sum, area float64
	for i := range b.base.triangles {
		t := &b.base.triangles[i]
		kh, p := cmplx.Abs(b.K)*t.Length(), float64(degree)
		miss := kh / (2 * p) / (2*p + 1)
		for n := 1.0; n <= p; n++ {
			miss *= math.Pow(kh/2/(2*n-1), 2)
		}
		sum, area = sum+t.Area()*miss, area+t.Area()
	}
	return waveShare * sum / area
}

// cost compares rounds. The QR goes as the cube of a parity's columns. The integrals cost as much as so many more triangles would, and
// the near ones as those with so many more; measured.
func (b *Boundary) cost(m *mesh, degree int) float64 {
	const integrals, near = 150, 100
	sector := float64(len(m.sector()))
	n := sector * float64(b.Mirrors.Parities())
	return math.Pow(float64(degree), 6) * n * (sector*sector + integrals*(n+near))
}

// last is the degree that would end the rounds at the least cost: a higher one needs fewer strips.
func (b *Boundary) last(from int, tolerance float64, a Activity) (last int, least float64) {
	last, least = Finest, math.Inf(1)
	for p := max(from, 2); p <= Finest && b.cost(b.base, p) < least; p++ {
		if max(floor(p-1), b.waveError(p-1)) > perRound*lastShare*tolerance && (p < Finest || !math.IsInf(least, 1)) {
			continue
		}
		if m, _ := b.graded(b.base, Level{Degree: p, Target: lastShare * tolerance, Activity: a}); b.cost(m, p) < least {
			last, least = p, b.cost(m, p)
		}
	}
	return last, least
}

// Cheapest is the boundary with its mirrors if they save more than the cuts along them add, and else itself.
func (b *Boundary) Cheapest(tolerance float64) *Boundary {
	if b.twin() == nil {
		return b
	}
	_, plain := b.last(2, tolerance, "")
	if _, mirrored := b.twin().last(2, tolerance, ""); mirrored < plain {
		return b.twin()
	}
	return b
}

// Plain is the first degree with no strips.
func (b *Boundary) Plain() Level { return Level{Degree: 1, Mirrored: len(b.Mirrors) > 0} }

// Plan gives a degree the strips that lead to a tolerance.
func (b *Boundary) Plan(degree int, tolerance float64, a Activity) Level {
	last, _ := b.last(degree, tolerance, a)
	target := lastShare * tolerance * math.Pow(perRound, float64(last-max(degree, 1)))
	return Level{degree, max(target, floor(max(degree, 1))), a, len(b.Mirrors) > 0}
}

// Next is the level after one that has missed a tolerance, and has shown an activity.
func (b *Boundary) Next(l Level, tolerance float64, a Activity) Level {
	if l.Degree < 1 { // these share their triangles
		l.Degree++
		return l
	}
	next := b.Space(l).Plan(l.Degree+1, tolerance, a)
	if l.Target > 0 {
		next.Target = min(next.Target, l.Target/perRound)
	}
	return next
}
