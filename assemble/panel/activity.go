package panel

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble/kernel"
)

// How strong the singularity at an edge is depends on the field: the rim of a resonating hole may count a hundred times as much as
// its shape says, and a corner in the lee a tenth. A round's density shows that, and the next round is graded by it.

// Activity has a letter for each corner of the facets, which multiplies the model's error there: 'c' by 1, and each next letter by twice as much.
// If it is empty, all are 1.
type Activity string

const calmest, usual, busiest = 'a', 'c', 'z'

func (a Activity) weight(vertex int32) float64 {
	if int(vertex) >= len(a) {
		return 1
	}
	return math.Exp2(float64(a[vertex]) - usual)
}

// Observe gives the activity of some densities. It falls at most one letter below the space's own, so that the next round is finer everywhere.
// The density on a wall with a given value is itself singular, and its slopes show nothing.
func (s *Space) Observe(densities [][]complex128) Activity {
	if s.Coarse != nil || s.valued() {
		return ""
	}
	// The slope of short waves hides that of their singularities, and a body of a few wavelengths has no edge that may count as calm.
	least := byte(min(calmest+max(0, math.Round(math.Log2(cmplx.Abs(s.K)*s.Size/math.Pi))), usual))
	letters := slices.Repeat([]byte{least}, int(s.base.vertices))
	for v := range len(s.Activity) {
		letters[v] = max(s.Activity[v]-1, least)
	}
	for _, density := range densities {
		for v, strength := range s.strengths(density) {
			if letter := math.Round(math.Log2(strength)) + usual; letter > float64(letters[v]) {
				letters[v] = byte(min(letter, busiest))
			}
		}
	}
	return Activity(letters)
}

// strengths are, at each corner of the facets, the square of the factor of r^⅔ that the density's steepest slope there
// suggests, in units of the body's size and of the mean slope.
func (s *Space) strengths(density []complex128) []float64 {
	strengths, monomials, p := make([]float64, s.base.vertices), kernel.Monomials(s.Degree), float64(s.Degree)
	var slopes, area float64
	for i := range s.Elements {
		e := &s.Elements[i]
		x, steepest := e.Places(), 0.0
		for side := range 6 {
			from, to := side%3, (side+1+side/3)%3
			coefficient := func(power int) complex128 {
				var powers [3]int
				powers[from], powers[to] = s.Degree-power, power
				return density[e.Column[slices.Index(monomials, powers)]]
			}
			length := distance(x[from], x[to])
			steepest = max(steepest, cmplx.Abs(coefficient(s.Degree)-coefficient(0))/length)
			if v := e.vertex[from]; v < s.base.vertices {
				// A polynomial's slope at an end is that of what it follows at length/p² from there.
				slope := cmplx.Abs(coefficient(1)-complex(p, 0)*coefficient(0)) / length * math.Cbrt(length/p/p/s.Size)
				strengths[v] = max(strengths[v], slope*slope)
			}
		}
		slopes, area = slopes+e.Area()*steepest, area+e.Area()
	}
	for v := range strengths {
		strengths[v] *= area * area / slopes / slopes
	}
	return strengths
}

// ModelWith is the error that the edges are expected to leave under an activity.
func (s *Space) ModelWith(a Activity) (sum float64) {
	for v, left := range s.left {
		sum += left * a.weight(int32(v))
	}
	return sum
}
