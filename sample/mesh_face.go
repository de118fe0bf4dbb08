package sample

func (m *mesh) findFaces() {
	faces := make([]meshFace, len(m.solids))
	for i, f := range m.facets {
		t := m.triangle(i)
		if area := norm(t.normal()) / 2; area > 0 {
			faces[f.solid].facets = append(faces[f.solid].facets, int32(i))
			faces[f.solid].areas.add(area)
		}
	}
	for k, f := range faces {
		if f.mesh = m; len(f.facets) > 0 {
			m.named = append(m.named, namedFace{m.solids[k], f})
		}
	}
}

// meshFace is one named solid. Its first parameter runs through the facets by area.
type meshFace struct {
	mesh   *mesh
	facets []int32
	areas  shares
}

func (f meshFace) at(u Vec) Point { return f.chart(f.areas)(u) }

// chart gives each facet its share of the unit square.
func (f meshFace) chart(s shares) chart {
	return func(u Vec) Point {
		k, rest, length := s.pick(u[0])
		t := f.mesh.triangle(int(f.facets[k]))
		n := t.normal()
		return Point{t.at(rest, u[1]), unit(n), norm(n) / 2 / length}
	}
}

func (f meshFace) enclose(cell span) span {
	first, from, _ := f.areas.pick(cell.lo[0])
	last, to, _ := f.areas.pick(cell.hi[0])
	part := func(k int, from, to float64) span {
		t := f.mesh.triangle(int(f.facets[k]))
		return hull(t.at(from, cell.lo[1]), t.at(from, cell.hi[1]), t.at(to, cell.lo[1]), t.at(to, cell.hi[1]))
	}
	if first == last {
		return part(first, from, to)
	}
	s := part(first, from, 1).join(part(last, 0, to))
	if last-first > 16 {
		return s.join(f.mesh.tree.enclose(f.facets[first], f.facets[last]))
	}
	for k := first + 1; k < last; k++ {
		s = s.join(part(k, 0, 1))
	}
	return s
}

func (f meshFace) ruled(spacing Vec, least float64, _ span) lattice {
	wanted, shells := make([]float64, len(f.facets)), map[int32]float64{}
	for k, i := range f.facets {
		t := f.mesh.triangle(int(i))
		wanted[k] = density(t.normal(), spacing, 3) / 2
		shells[f.mesh.facets[i].shell] += wanted[k]
	}
	// A small cavity is a hole like any other, and gets its own minimum.
	counts := make(shares, 0, len(f.facets))
	for k, i := range f.facets {
		counts.add(wanted[k] * max(1, min(least, fewest[3])/shells[f.mesh.facets[i].shell]))
	}
	return f.chart(counts).spread(whole(max(counts.total(), least)), 2, 0)
}
