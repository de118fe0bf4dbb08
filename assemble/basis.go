package assemble

import (
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/mirror"
)

// Member is one family of one field.
type Member struct {
	Field  int
	Family Family
}

// Basis is the columns of a least-squares problem. Where there are mirrors it is that of one parity, whose
// columns are sums over their own images.
//
// The last few of every family come after all the others. The leading columns
// are then a smaller basis of the same make, whose factor is part of R for free.
type Basis struct {
	// Surplus is the rows that a sketch has beyond the columns, or zero for the usual share.
	Surplus int

	members  []Member
	families []global  // the members'
	sums     [][][]sum // their columns, by member and parity
	free     []Part
	geometry *sample.Geometry
	// mirrors split the problem. planes are those and then the endless ones, in which every column is even or odd as the wall asks.
	mirrors, planes mirror.Planes
	unknowns        int // of all parities

	parity           int
	blocks           []block
	columns, leading int
}

// block is a run of a member's columns that lie side by side in the matrix. They are the sum of its layers.
type block struct {
	member, column int
	layers         []layer
}

// layer gives each column of a block a multiple of one of the member's.
type layer struct {
	family global
	index  []int // in the member
	weight []float64
}

// trailingShare of the columns are left out of the nested solution.
const trailingShare = 0.03

// NewBasis draws the families of entries that leave nothing to choose. With mirrors, which need
// entries that are `Symmetric`, it gives the parity that is even in all.
func NewBasis(p *problem.Problem, g *sample.Geometry, entries []problem.Basis, mirrors ...mirror.Plane) (*Basis, error) {
	lo, hi := g.Bounds()
	var center Vec
	for axis := range center {
		center[axis] = lo[axis]/2 + hi[axis]/2
	}
	for _, plane := range mirrors {
		center[plane.Axis] = plane.At
	}
	b := &Basis{free: freeField(p, g), geometry: g, mirrors: mirrors, planes: slices.Concat(mirrors, collocate.Endless(p, g))}
	ordinal := make([]int, len(p.Fields))
	for _, entry := range entries {
		if entry.Spectrum == problem.SpectrumSources {
			family, err := placeSources(p, g, entry, mirrors)
			if err != nil {
				return nil, err
			}
			if family != nil {
				b.add(0, family)
			}
			continue
		}
		for _, field := range entry.Fields {
			k := key(entry.Seed).split(field).split(ordinal[field])
			ordinal[field]++
			b.add(field, drawCosines(entry, len(p.Coordinates), center, k))
		}
	}
	if _, constant := farField(p, b.planes[len(mirrors):]); constant {
		b.add(0, newCosines(len(p.Coordinates), center, []Vec{{}}, []Vec{{}}))
	}
	return b.Parity(0), nil
}

// Symmetric says whether the columns of an entry can be sorted into parities. The paper's, with their random phases, cannot.
func Symmetric(entry problem.Basis) bool {
	return entry.Even || entry.Spectrum == problem.SpectrumShell || entry.Spectrum == problem.SpectrumSources
}

func (b *Basis) add(field int, f global) {
	f, orbits := f.unfold(b.planes)
	sums := make([][]sum, b.Parities())
	for parity := range sums {
		signs := make([]float64, b.planes.Parities())
		for reflection := range signs {
			signs[reflection] = mirror.Character(parity, reflection) * b.planes.Sign(reflection, expr.Jet{Field: field})
		}
		for _, o := range orbits {
			if column := o.combine(signs); column != nil {
				sums[parity] = append(sums[parity], column)
			}
		}
		b.unknowns += len(sums[parity])
	}
	b.members, b.families, b.sums = append(b.members, Member{field, f}), append(b.families, f), append(b.sums, sums)
}

// Parities is the number of least-squares problems that the mirrors leave.
func (b *Basis) Parities() int { return b.mirrors.Parities() }

// Parity gives the basis of one of them.
func (b *Basis) Parity(parity int) *Basis {
	one := *b
	one.parity, one.blocks, one.columns = parity, nil, 0
	for _, trailing := range []bool{false, true} {
		one.leading = one.columns
		for member, f := range b.families {
			sums := b.sums[member][parity]
			const roundUp = 0.8 // so that a small family has a trailing column too
			from, to := 0, len(sums)-int(trailingShare*float64(len(sums))+roundUp)
			if trailing {
				from, to = to, len(sums)
			}
			if to > from {
				one.blocks = append(one.blocks, block{member, one.columns, layersOf(f, sums[from:to])})
				one.columns += to - from
			}
		}
	}
	return &one
}

// layersOf has as many as the longest sum has shares. A shorter one goes on with zeros.
func layersOf(f global, sums []sum) []layer {
	layers := make([]layer, len(slices.MaxFunc(sums, func(a, b sum) int { return len(a) - len(b) })))
	for k := range layers {
		l := &layers[k]
		for _, sum := range sums {
			s := share{column: sum[0].column}
			if k < len(sum) {
				s = sum[k]
			}
			l.index, l.weight = append(l.index, s.column), append(l.weight, s.weight)
		}
		l.family = f.pick(l.index)
	}
	return layers
}

// Columns is the number of unknowns of this parity.
func (b *Basis) Columns() int { return b.columns }

// Unknowns is that of all parities.
func (b *Basis) Unknowns() int { return max(b.unknowns, b.columns) }

// Leading is the number of columns in the nested basis.
func (b *Basis) Leading() int { return b.leading }

// PerRow is the number of features that a row is made from: one for each column, or for each image of it.
func (b *Basis) PerRow() (features int) {
	for _, blk := range b.blocks {
		features += len(blk.layers) * len(blk.layers[0].index)
	}
	return features
}
