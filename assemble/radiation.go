package assemble

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/assemble/kernel"
	"sfnn/assemble/panel"
	"sfnn/factor"
	"sfnn/problem"
)

// emitter is monopole·g(x − place) + dipole·∇g(x − place).
type emitter struct {
	place    Vec
	monopole complex128
	dipole   [3]complex128
}

// radiating is a family that from far away is a sum of point sources.
type radiating interface {
	emitters(coefficients []complex128) []emitter
}

func newEmitter(place, dipole Vec, monopole, strength complex128) emitter {
	e := emitter{place: place, monopole: strength * monopole}
	for axis := range e.dipole {
		e.dipole[axis] = strength * complex(dipole[axis], 0)
	}
	return e
}

func (s *fundamentals) emitters(coefficients []complex128) (all []emitter) {
	for i, c := range coefficients {
		all = append(all, newEmitter(s.position[i], s.dipole[i], s.monopole[i], c))
	}
	return all
}

func (f *panels) emitters(coefficients []complex128) (all []emitter) {
	var values []float64
	for _, e := range f.elements {
		// Gauss's rule takes a wave with a node for every two radians, beyond those for the density and the digits.
		for _, node := range kernel.TriangleRule(min(kernel.MostOrder, f.Degree+2+int(cmplx.Abs(f.K)*e.Length()/2))) {
			p := e.At(node.U, node.V)
			values = panel.Values(values[:0], f.Degree, node.U, node.V, node.Weight*p.Area, 0)
			var density complex128
			for m, column := range e.Column {
				density += complex(values[3*m], 0) * coefficients[column]
			}
			all = append(all, newEmitter(panel.Vec(p.X), panel.Vec(p.Normal), f.Eta, density))
		}
	}
	return all
}

// FarField gives u∞ in directions of unit length, where u → u∞·exp(ikr)/r^((d−1)/2). It fails for a field that does not fall off so.
func (s *Solution) FarField(directions []Vec, v Vector) (values []complex128, ok bool) {
	medium, _ := s.Problem.Helmholtz()
	if s.Problem.HasSeveralValues() {
		medium, _ = s.Problem.Cases[v].Problem.Helmholtz()
	}
	ik, size := 1i*medium.K, complex(1/(4*math.Pi), 0)
	if len(s.Problem.Coordinates) == 2 {
		size = cmplx.Rect(1, math.Pi/4) / cmplx.Sqrt(8*math.Pi*medium.K)
	}
	var all []emitter
	for _, part := range s.Parts {
		f, radiates := part.Family.(radiating)
		if !radiates || !s.Problem.Open() || medium.K == 0 && len(s.Problem.Coordinates) == 2 {
			return nil, false
		}
		if slices.ContainsFunc(part.Coefficients[v], nonzero) {
			all = append(all, f.emitters(part.Coefficients[v])...)
		}
	}
	values = make([]complex128, len(directions))
	factor.NewCrew().Each(len(directions), func(i int) {
		d := directions[i]
		for _, e := range all {
			along := e.dipole[0]*complex(d[0], 0) + e.dipole[1]*complex(d[1], 0) + e.dipole[2]*complex(d[2], 0)
			values[i] += size * (e.monopole + ik*along) * cmplx.Exp(-ik*complex(r3.Dot(panel.R3(d), panel.R3(e.place)), 0))
		}
	})
	return values, true
}

// Emitters are monopoles and dipoles in a problem's uniform medium, with their strengths in each case.
func Emitters(p *problem.Problem, position, dipole []Vec, monopole []complex128, strengths [][]complex128) Part {
	medium, _ := p.Helmholtz()
	t := fundamentalTraits{Helmholtz: kernel.Helmholtz{K: medium.K, Length: 1, Real: !p.Complex}, dim: len(p.Coordinates)}
	return Part{Member{0, newFundamentals(t, position, dipole, monopole)}, strengths}
}
