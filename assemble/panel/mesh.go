package panel

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/sample"
)

// triangle has its side k from corner k to the next.
type triangle struct {
	Shape
	vertex, edge [3]int32
	surface      int
	body         int // the connected surface that it is part of
	beyond       int // a bit for each mirror that it lies beyond
}

// mesh is a closed surface on which every edge has two triangles. The two sides of a screen share only its rim.
type mesh struct {
	triangles       []triangle
	vertices, edges int32
}

// side names that of a triangle.
type side struct{ triangle, k int }

// sidesOf lists the two sides on each edge. Edges that have been cut have none.
func (m *mesh) sidesOf() [][]side {
	sides := make([][]side, m.edges)
	for i, t := range m.triangles {
		for k, e := range t.edge {
			sides[e] = append(sides[e], side{i, k})
		}
	}
	return sides
}

// opening is the angle that the domain fills between two sides on one edge: π where they lie flat, and 2π at the rim of a screen.
func opening(a *Shape, i int, b *Shape, k int) float64 {
	p, along := a.onSide(i, 0.5)
	q, back := b.onSide(k, 0.5)
	inwards := r3.Cross(q.Normal, back)
	angle := math.Atan2(-r3.Dot(inwards, p.Normal), r3.Dot(inwards, r3.Cross(p.Normal, along)))
	if angle < 1e-6 {
		angle += 2 * math.Pi
	}
	return min(angle, 2*math.Pi)
}

// newMesh joins facets, and fails unless they close. Places within blur are the same.
func newMesh(facets []sample.Facet, blur float64) (*mesh, bool) {
	m, index := &mesh{}, map[r3.Vec]int32{}
	var places []r3.Vec
	for _, f := range facets {
		t := triangle{Shape: f.Corners, surface: f.Surface}
		if 2*t.Area() <= blur*t.Length() {
			continue // it seals a T-junction
		}
		for k, x := range t.Places() {
			if _, known := index[x]; !known {
				index[x], places = int32(len(places)), append(places, x)
			}
			t.vertex[k] = index[x]
		}
		m.triangles = append(m.triangles, t)
	}
	m.splitJunctions(places, blur)
	return m, len(m.triangles) > 0 && m.link()
}

func (m *mesh) directed() map[[2]int32][]side {
	sides := make(map[[2]int32][]side, 3*len(m.triangles))
	for i, t := range m.triangles {
		for k := range 3 {
			ends := [2]int32{t.vertex[k], t.vertex[(k+1)%3]}
			sides[ends] = append(sides[ends], side{i, k})
		}
	}
	return sides
}

// splitJunctions divides the triangles on whose side another has a corner.
func (m *mesh) splitJunctions(places []r3.Vec, blur float64) {
	// A side that lacks a partner, or has its own back for one, may be such.
	sides, loose := m.directed(), map[int32]bool{}
	for ends, some := range sides {
		others := sides[[2]int32{ends[1], ends[0]}]
		third := func(s side) int32 { return m.triangles[s.triangle].vertex[(s.k+2)%3] }
		if len(some) != 1 || len(others) != 1 || third(some[0]) == third(others[0]) {
			loose[ends[0]], loose[ends[1]] = true, true
		}
	}
	var candidates []int32
	for v := range places {
		if loose[int32(v)] {
			candidates = append(candidates, int32(v))
		}
	}
	for i := 0; i < len(m.triangles); i++ {
		for k := 0; k < 3 && !m.triangles[i].Curved(); k++ {
			t, next := m.triangles[i], (k+1)%3
			if !loose[t.vertex[k]] || !loose[t.vertex[next]] {
				continue
			}
			from, step := places[t.vertex[k]], r3.Sub(places[t.vertex[next]], places[t.vertex[k]])
			at := slices.IndexFunc(candidates, func(v int32) bool {
				share := r3.Dot(r3.Sub(places[v], from), step) / r3.Norm2(step)
				return share > 0 && share < 1 && !slices.Contains(t.vertex[:], v) && distance(places[v], r3.Add(from, r3.Scale(share, step))) <= blur
			})
			if at >= 0 {
				v, corner := candidates[at], sample.FlatCorner(Vec(places[candidates[at]]))
				m.triangles[i].vertex[next], m.triangles[i].Shape[next] = v, corner
				t.vertex[k], t.Shape[k] = v, corner
				m.triangles = append(m.triangles, t)
				k--
			}
		}
	}
}

// sets is a union–find structure.
type sets []int

func newSets(n int) sets {
	s := make(sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func (s sets) find(i int) int {
	for s[i] != i {
		s[i], i = s[s[i]], s[i]
	}
	return i
}

func (s sets) join(i, j int) {
	i, j = s.find(i), s.find(j)
	s[max(i, j)] = min(i, j)
}

// link pairs each side with the first that it meets in turning about its edge through the domain. Corners are one vertex only if such pairs join them.
func (m *mesh) link() bool {
	sides, partners := m.directed(), make([]side, 3*len(m.triangles))
	for i := range m.triangles {
		t := &m.triangles[i]
		for k := range 3 {
			others := sides[[2]int32{t.vertex[(k+1)%3], t.vertex[k]}]
			if len(others) == 0 {
				return false
			}
			angle := func(s side) float64 { return opening(&t.Shape, k, &m.triangles[s.triangle].Shape, s.k) }
			partners[3*i+k] = slices.MinFunc(others, func(a, b side) int { return cmp.Compare(angle(a), angle(b)) })
		}
	}
	corners, bodies := newSets(len(partners)), newSets(len(m.triangles))
	for at, other := range partners {
		if partners[3*other.triangle+other.k] != (side{at / 3, at % 3}) {
			return false
		}
		corners.join(at, 3*other.triangle+(other.k+1)%3)
		bodies.join(at/3, other.triangle)
		if at < 3*other.triangle+other.k {
			m.triangles[at/3].edge[at%3], m.triangles[other.triangle].edge[other.k] = m.edges, m.edges
			m.edges++
		}
	}
	for at := range partners {
		t, first := &m.triangles[at/3], corners.find(at)
		if t.body, t.vertex[at%3] = bodies.find(at/3), m.triangles[first/3].vertex[first%3]; first == at {
			t.vertex[at%3] = m.vertices
			m.vertices++
		}
	}
	return true
}
