package assemble

import (
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"sfnn/assemble/baffle"
	"sfnn/assemble/kernel"
	"sfnn/assemble/panel"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/mirror"
)

// rayleigh is the field of the data on an endless plane: panels whose density is known to be twice those. They are
// a double layer on a soft plane, and on a rigid one have so large an η that they are a single layer.
type rayleigh struct {
	*panels
	misses []float64
}

func (r rayleigh) Traits() Traits {
	t := r.panels.Traits()
	t.Known, t.Misses = true, r.misses
	return t
}

func (r rayleigh) power([4]int) float64 { return 0 }

func (r rayleigh) Record() Record {
	record := r.panels.Record()
	record.Constants["misses"] = r.misses
	return record
}

const (
	// singleLayer is η times the window's size, at which the double layer is lost in rounding.
	singleLayer = 1e30
	// sheetAccuracy is −log of the error of the panels' integrals, and below the default tolerance.
	sheetAccuracy = 20
)

// rayleighPart has two triangles for each square of a sheet, and for each image of that in the other endless planes.
func rayleighPart(p *problem.Problem, g *sample.Geometry, sheet *baffle.Sheet, endless mirror.Planes) Part {
	medium, _ := p.Helmholtz()
	lo, hi := g.Bounds()
	size := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
	layer, density := kernel.Layer{K: medium.K, Degree: baffle.Degree, Accuracy: sheetAccuracy, Touch: g.Grain() / 1e4, Skin: g.Grain()}, complex128(2)
	if !sheet.Soft() {
		layer.Eta = complex(singleLayer*(cmplx.Abs(medium.K)+1/size), 0)
		density /= layer.Eta
	}
	var others mirror.Planes
	for _, plane := range endless {
		if plane.Axis != sheet.Axis {
			others = append(others, plane)
		}
	}
	s, nodes, interpolate := &Solution{Problem: p}, kernel.Monomials(baffle.Degree), interpolation(baffle.Degree)
	coefficients := make([][]complex128, len(p.AllCases()))
	var elements []panel.Element
	for reflection := range others.Parities() {
		sign := complex(others.Sign(reflection, expr.Jet{}), 0)
		for _, square := range sheet.Squares {
			for _, corners := range halves(square, sheet.Above != (bits.OnesCount(uint(reflection))%2 == 1)) {
				var e panel.Element
				for k, at := range corners {
					e.Shape[k] = sample.FlatCorner(others.Point(reflection, sheet.Place(at)))
				}
				for m := range nodes {
					e.Column = append(e.Column, int32(len(elements)*len(nodes)+m))
				}
				elements = append(elements, e)
				for c := range coefficients {
					own := make([]complex128, len(nodes))
					for n, powers := range nodes {
						value := sign * density * square.At(c, latticePoint(corners, powers))
						for m := range own {
							own[m] += complex(interpolate.At(m, n), 0) * value
						}
					}
					coefficients[c] = append(coefficients[c], own...)
				}
			}
		}
	}
	family := rayleigh{newPanels(layer, elements, len(elements)*len(nodes), !p.Complex, size), sheet.Misses}
	part := zeroPart(Member{0, family}, int(s.Noise())+1)
	for c, own := range coefficients {
		part.Coefficients[c], part.Coefficients[s.Nested(c)] = own, own
	}
	return part
}

// halves are a square's two triangles. They are anticlockwise, unless turned.
func halves(s *baffle.Square, turned bool) [2][3][2]float64 {
	a, b := [2]float64{s.Hi[0], s.Lo[1]}, [2]float64{s.Lo[0], s.Hi[1]}
	if turned {
		a, b = b, a
	}
	return [2][3][2]float64{{s.Lo, a, b}, {s.Hi, b, a}}
}

func latticePoint(corners [3][2]float64, powers [3]int) (at [2]float64) {
	for k, n := range powers {
		share := float64(n) / float64(powers[0]+powers[1]+powers[2])
		at[0], at[1] = at[0]+share*corners[k][0], at[1]+share*corners[k][1]
	}
	return at
}

// interpolation turns a polynomial's values at a triangle's lattice points into the coefficients of its monomials.
func interpolation(degree int) *mat.Dense {
	nodes := kernel.Monomials(degree)
	values := mat.NewDense(len(nodes), len(nodes), nil)
	for n, powers := range nodes {
		at := panel.Values(nil, degree, float64(powers[1])/float64(degree), float64(powers[2])/float64(degree), 1, 0)
		for m := range nodes {
			values.Set(n, m, at[3*m])
		}
	}
	var inverse mat.Dense
	_ = inverse.Inverse(values) // the lattice is unisolvent
	return &inverse
}
