package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// An edge at which the domain opens by θ makes the solution go as the power π/θ of the distance. Polynomials of degree p on a strip
// of width w miss that as (w/p²)^(π/θ) in energy, and the field away from the edge by the product of that and the density's own error.
// Strips are cut off where this model says that they gain most, until its sum meets a target.

// ratio is the width of a strip over that of the next. For geometric meshes (√2 − 1)² is best, whatever the power.
const ratio = 0.17

// typical takes the model to about the relative error of the field on rigid bodies; measured.
const typical = 0.05

// singularity is the model's error at an edge: strength × length × width^power, with lengths in units of the body's size.
type singularity struct{ strength, power float64 }

// singularityAt takes the opening, and whether the two sides differ in the kind of their condition, or at all.
func singularityAt(opening float64, mixed, differ bool) singularity {
	if mixed {
		return singularity{1, min(math.Pi/opening, 2)}
	}
	bend := opening/math.Pi - 1
	s := singularity{bend * bend, math.Pi/opening + math.Pi/max(opening, 2*math.Pi-opening)}
	if differ {
		const jump = 0.1 // data that jump give r·log r
		s = singularity{max(s.strength, jump), min(s.power, 2)}
	}
	return s
}

// errorAt is the model's for a length of edge, where polynomials miss what lies within a distance of it.
func (b body) errorAt(s singularity, length, missed float64) float64 {
	// Further away than a wall is thick, its rim acts as that of a screen, whose power is 1 and not the 4/3 of a right angle.
	thin := math.Pow(b.size/min(max(b.thickness, missed), b.size), min(max(s.power-1, 0), 1.0/3))
	return typical * s.strength * length / b.size * math.Pow(missed/b.size, s.power) * thin
}

// ray is a side as seen from one of its ends.
type ray struct {
	side
	backwards bool
	direction r3.Vec
	length    float64
	vertex    int32
	copies    float64   // that it stands for: its images, or none if it is beyond a mirror
	errors    []float64 // that are left after no cut, after one, and so on
}

// grading is the model for one mesh and degree.
type grading struct {
	*mesh
	rays     []ray
	activity Activity
	strips   [][3]float64 // by triangle: the error of each side's own strip
}

func (b *Boundary) newGrading(m *mesh, level Level) *grading {
	degree := float64(level.Degree)
	g := &grading{mesh: m, activity: level.Activity, strips: make([][3]float64, len(m.triangles))}
	sides, entries := m.sidesOf(), b.entriesOf(m)
	singular, at := make([]singularity, m.edges), make([][]int, m.vertices)
	for e, pair := range sides {
		if len(pair) == 0 {
			continue
		}
		s, other := pair[0], pair[1]
		t, one, two := &m.triangles[s.triangle], entries[s.triangle], entries[other.triangle]
		singular[e] = singularityAt(opening(&t.Shape, s.k, &m.triangles[other.triangle].Shape, other.k), b.Flux(one) != b.Flux(two), one != two)
		lengths, _ := t.sides()
		copies := 0.0
		for _, one := range pair {
			if m.triangles[one.triangle].beyond == 0 {
				copies += float64(b.Mirrors.Parities()) / 2
			}
		}
		for end := range 2 {
			_, direction := t.onSide(s.k, 1e-9+float64(end)*(1-2e-9))
			v := t.vertex[(s.k+end)%3]
			at[v], g.rays = append(at[v], len(g.rays)), append(g.rays, ray{side: s, backwards: end == 1, direction: direction, length: lengths[s.k], vertex: v, copies: copies})
		}
	}
	model := func(t *triangle, s singularity, length, width float64) float64 {
		return b.bodies[t.body].errorAt(s, length, width/degree/degree)
	}
	for i := range m.triangles {
		t := &m.triangles[i]
		lengths, _ := t.sides()
		for k, e := range t.edge {
			g.strips[i][k] = model(t, singular[e], lengths[k], 2*t.Area()/lengths[k]) * max(g.activity.weight(t.vertex[k]), g.activity.weight(t.vertex[(k+1)%3]))
		}
	}
	for _, star := range at {
		for _, j := range star {
			edge := &g.rays[j]
			t := &m.triangles[edge.triangle]
			s := singular[t.edge[edge.k]]
			for i := 0; i < len(star) && s.strength > 1e-9; i++ {
				r := &g.rays[star[i]]
				flank := slices.ContainsFunc(sides[t.edge[edge.k]], func(beside side) bool {
					return slices.Contains(m.triangles[beside.triangle].edge[:], m.triangles[r.triangle].edge[r.k])
				})
				sine := r3.Norm(r3.Cross(r.direction, edge.direction))
				for n, length := 0, r.length; n == 0 || length*sine > b.finest && n < mostStrips; n, length = n+1, length*ratio {
					reach := edge.length // a ray that is no flank of a strip matters only near the vertex
					if !flank {
						reach = min(reach, length) / degree
					}
					if len(r.errors) == n {
						r.errors = append(r.errors, 0)
					}
					r.errors[n] = max(r.errors[n], model(t, s, reach, length*sine)*g.activity.weight(r.vertex))
				}
			}
		}
	}
	return g
}

// mostStrips take a width to 1e-9 of what it was.
const mostStrips = 12

// depth is the number of cuts that bring a ray's error down to a threshold. Equal rays are cut alike, whatever their rounding.
func (r *ray) depth(threshold float64) (n int) {
	for r.copies > 0 && n+1 < len(r.errors) && r.errors[n] > threshold*(1+1e-6) {
		n++
	}
	return n
}

func (g *grading) sum(threshold float64) (sum float64) {
	for i := range g.rays {
		if r := &g.rays[i]; len(r.errors) > 0 {
			sum += r.copies * r.errors[r.depth(threshold)]
		}
	}
	return sum
}

// threshold is the highest at which the sum meets a target.
func (g *grading) threshold(target float64) float64 {
	levels := []float64{0}
	for _, r := range g.rays {
		levels = append(levels, r.errors...)
	}
	slices.Sort(levels)
	at, _ := slices.BinarySearchFunc(levels, target, func(level, target float64) int {
		if g.sum(level) <= target {
			return -1
		}
		return 1
	})
	return levels[max(at-1, 0)]
}

// left is the error at each vertex, for an activity of 1.
func (g *grading) left(threshold float64) []float64 {
	left := make([]float64, g.vertices)
	for i := range g.rays {
		if r := &g.rays[i]; len(r.errors) > 0 {
			left[r.vertex] += r.copies * r.errors[r.depth(threshold)] / g.activity.weight(r.vertex)
		}
	}
	return left
}

// graded cuts strips off a mesh, and gives the model's error that is left.
func (b *Boundary) graded(m *mesh, level Level) (*mesh, []float64) {
	g, target := b.newGrading(m, level), level.Target
	if target == 0 || g.sum(math.Inf(1)) <= target {
		return m, g.left(math.Inf(1))
	}
	threshold := g.threshold(target)
	// Two strips of one triangle would cross.
	g = b.newGrading(m.star(func(i int) bool {
		strips := g.strips[i]
		slices.Sort(strips[:])
		return strips[1] > threshold*(1+1e-6)
	}), level)
	threshold = g.threshold(target)
	c := cuts{}
	for i := range g.rays {
		r := &g.rays[i]
		for n, share := r.depth(threshold), ratio; n > 0; n, share = n-1, share*ratio {
			if r.backwards {
				c.add(&g.triangles[r.triangle], r.k, 1-share)
			} else {
				c.add(&g.triangles[r.triangle], r.k, share)
			}
		}
	}
	return g.cut(c, func(i int, added [3][]node) (forced [][2]int32) {
		strips, x := g.strips[i], g.triangles[i].Places()
		k := slices.Index(strips[:], slices.Max(strips[:]))
		if strips[k] < threshold*ratio {
			return nil
		}
		// Join the cuts that are the same share of the way from the edge to the opposite corner.
		apex := x[(k+2)%3]
		for _, a := range added[(k+1)%3] {
			for _, b := range added[(k+2)%3] {
				one, other := distance(a.x, x[(k+1)%3])/distance(apex, x[(k+1)%3]), distance(b.x, x[k])/distance(apex, x[k])
				if one < 0.5 && one < 2*other && other < 2*one {
					forced = append(forced, [2]int32{a.vertex, b.vertex})
				}
			}
		}
		return forced
	}), g.left(threshold)
}
