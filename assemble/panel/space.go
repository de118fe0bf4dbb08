package panel

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/assemble/kernel"
)

// A patch of rough data has so many triangles times moreRough for each degree. The area that they miss falls as the square.
const firstRough, moreRough = 12, 1.5

// Finest is the last degree.
const Finest = int(kernel.MostDegree)

// Element is a triangle with its polynomials.
type Element struct {
	Shape
	Surface, Entry int
	Column         []int32 // of each monomial
	vertex         [3]int32
}

// Space is the continuous functions that are polynomials on each element. A column is a
// monomial of the barycentric coordinates, on all the elements that have it.
type Space struct {
	*Boundary
	Elements        []Element
	Degree, Columns int
	Layer           kernel.Layer
	Activity        Activity // that it is graded by
	// Coarse, or in one parity Signs, give each column as a sum over the Unknowns. With neither these are the columns.
	Coarse, Signs [][]kernel.Share
	Unknowns      int

	left     []float64 // the model's error at each vertex, for an activity of 1
	orbits   []orbit   // of each column, with mirrors
	onPlanes []int     // those that each of the sector's columns lies on
}

// Space gives that of a level. It is kept.
func (b *Boundary) Space(level Level) *Space {
	if level.Mirrored && b.twin != nil && b.twin() != nil {
		return b.twin().Space(level)
	}
	if s, known := b.spaces.Load(level); known {
		return s.(*Space)
	}
	var s *Space
	if level.Degree < 1 {
		s = b.Space(Level{1, level.Target, level.Activity, level.Mirrored}).coarsened(1 << (1 - level.Degree))
	} else {
		s = b.newSpace(level)
	}
	b.spaces.Store(level, s)
	return s
}

func (b *Boundary) newSpace(level Level) *Space {
	m, degree := b.base, level.Degree
	if b.Rough {
		m = b.followEntries(b.zoom(m, int(firstRough*math.Pow(moreRough, float64(degree)))))
	}
	s := &Space{Boundary: b, Degree: degree, Activity: level.Activity}
	m, s.left = b.graded(m, level)
	sector := &mesh{triangles: m.sector()}
	arrange(sector.triangles)
	vertices, edges := map[int32]int32{}, map[int32]int32{}
	first := func(known map[int32]int32, key int32, count int) int32 {
		if _, met := known[key]; !met {
			known[key] = int32(s.Columns)
			s.Columns += count
		}
		return known[key]
	}
	for i, entry := range b.entriesOf(sector) {
		t := sector.triangles[i].turned()
		sector.triangles[i] = t
		e := Element{Shape: t.Shape, Surface: t.surface, Entry: entry, vertex: t.vertex}
		for _, powers := range kernel.Monomials(degree) {
			column := int32(s.Columns)
			if k, missing := slices.Index(powers[:], degree), slices.Index(powers[:], 0); k >= 0 {
				column = first(vertices, t.vertex[k], 1)
			} else if missing >= 0 {
				from, to := (missing+1)%3, (missing+2)%3
				lower := from
				if t.vertex[to] < t.vertex[from] {
					lower = to
				}
				column = first(edges, t.edge[from], degree-1) + int32(powers[lower]-1)
			} else {
				s.Columns++
			}
			e.Column = append(e.Column, column)
		}
		s.Elements = append(s.Elements, e)
	}
	if len(b.Mirrors) > 0 {
		s.unfold(m, sector.triangles)
	}
	s.Unknowns, s.Layer = s.Columns, s.layer()
	return s
}

// turned has its first corner opposite its shortest side, so that the rays of a rule run along a needle.
func (t triangle) turned() triangle {
	x := t.Places()
	length := func(k int) float64 { // of the side opposite, with ties broken by place
		return distance(x[(k+1)%3], x[(k+2)%3]) + 1e-7*r3.Dot(r3.Sub(x[k], x.Centroid()), skew)
	}
	first := slices.MinFunc([]int{0, 1, 2}, func(a, b int) int { return cmp.Compare(length(a), length(b)) })
	return t.from(first)
}

// Values appends each monomial's value at (u, v) times weight, and its two derivatives times slope.
func Values(out []float64, degree int, u, v, weight, slope float64) []float64 {
	var power [3][kernel.MostDegree + 2]float64 // the power n is at n + 1
	for k, x := range [3]float64{1 - u - v, u, v} {
		power[k][1] = 1
		for n := range degree {
			power[k][n+2] = power[k][n+1] * x
		}
	}
	for sum := range degree + 1 {
		for c := range sum + 1 {
			a, b := degree-sum, sum-c
			back := float64(a) * power[0][a] * power[1][b+1] * power[2][c+1]
			out = append(out, weight*power[0][a+1]*power[1][b+1]*power[2][c+1],
				slope*(float64(b)*power[0][a+1]*power[1][b]*power[2][c+1]-back), slope*(float64(c)*power[0][a+1]*power[1][b+1]*power[2][c]-back))
		}
	}
	return out
}

// arrange puts triangles that are close, and alike in size, side by side in the kernel's tiles.
func arrange(triangles []triangle) {
	const tile = 8
	type keyed struct {
		key [4]float64
		triangle
	}
	all := make([]keyed, len(triangles))
	for i, t := range triangles {
		all[i] = keyed{Vec(t.Places().Centroid()), t}
		all[i].key[3] = t.Length()
	}
	var divide func(some []keyed)
	divide = func(some []keyed) {
		if len(some) <= tile {
			return
		}
		axis, widest := 0, 0.0
		for j := range 4 {
			lo, hi := math.Inf(1), math.Inf(-1)
			for i := range some {
				lo, hi = min(lo, some[i].key[j]), max(hi, some[i].key[j])
			}
			if hi-lo > widest*(1+1e-9) {
				axis, widest = j, hi-lo
			}
		}
		// Rounding, which differs between machines, must not decide the order.
		slices.SortStableFunc(some, func(a, b keyed) int {
			return cmp.Compare(math.Round(a.key[axis]/widest*1e6/math.Pi), math.Round(b.key[axis]/widest*1e6/math.Pi))
		})
		half := (len(some)/tile + 1) / 2 * tile
		divide(some[:half])
		divide(some[half:])
	}
	divide(all)
	for i := range all {
		triangles[i] = all[i].triangle
	}
}

// ForWaves is the number of columns of the first degree that has five to a wavelength.
func (s *Space) ForWaves() int {
	area := 0.0
	for _, b := range s.bodies {
		area += 6 * b.size * b.size
	}
	return int(4 * area * math.Pow(5*cmplx.Abs(s.K)/(2*math.Pi), 2))
}
