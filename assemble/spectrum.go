package assemble

import (
	"math"

	"sfnn/problem"
)

// drawCosines draws the features of one basis entry.
//
// Phases are uniform over a whole turn and counted from the domain's centre.
// The paper's ρb are as good as that only where ρ is well above 1, which would
// tie the result to the unit of length.
func drawCosines(spec problem.Basis, dim int, origin Vec, k key) *cosines {
	frequency, phase := make([]Vec, spec.Features), make([]Vec, spec.Features)
	if !spec.Even && spec.Spectrum != problem.SpectrumShell {
		next := 0
		random := func() float64 { next++; return k.uniform(next) }
		for i := range frequency {
			frequency[i] = drawFrequency(spec, dim, func() (u Vec) {
				for axis := range dim {
					u[axis] = random()
				}
				return u
			})
			for axis := range dim {
				phase[i][axis] = math.Pi * (2*random() - 1)
			}
		}
		return newCosines(dim, origin, frequency, phase)
	}

	// Each frequency comes with every choice of cosine or sine along the axes,
	// which together span the plane waves of all its mirror images.
	phases := 1 << dim
	even := evenFrequencies(spec, dim, (spec.Features+phases-1)/phases, k)
	for i := range frequency {
		// An inside-out shuffle, so that the last columns are a fair sample.
		j := int(k.split(1).at(uint64(i)) % uint64(i+1))
		frequency[i], phase[i] = frequency[j], phase[j]
		frequency[j] = even[i/phases]
		for axis := range dim {
			phase[j][axis] = -math.Pi / 2 * float64(i>>axis&1)
		}
	}
	return newCosines(dim, origin, frequency, phase)
}

// drawFrequency maps points of the unit cube to the entry's frequency set,
// taking further ones until one falls inside. A feature is the same at ω and
// −ω, so an axis with no carrier needs only its positive half.
func drawFrequency(spec problem.Basis, dim int, next func() Vec) Vec {
	for {
		u := next()
		var w Vec
		radius := 0.0
		for axis := range dim {
			q, center := u[axis], 0.0
			if len(spec.Center) > 0 && spec.Center[axis] != 0 {
				q, center = 2*q-1, spec.Center[axis]
			}
			radius += q * q
			if spec.Spectrum == problem.SpectrumBox {
				q *= math.Sqrt(3)
			}
			w[axis] = center + spec.Scale[axis]*q
		}
		if spec.Spectrum == problem.SpectrumBox || radius <= 1 && radius >= spec.Hollow*spec.Hollow {
			return w
		}
	}
}

func evenFrequencies(spec problem.Basis, dim, count int, k key) []Vec {
	frequency := make([]Vec, count)
	next := kronecker(dim, k.split(2))
	for i := range frequency {
		if spec.Spectrum != problem.SpectrumShell {
			frequency[i] = drawFrequency(spec, dim, next)
			continue
		}
		for axis, q := range onSphere(dim, i, count, k.split(2)) {
			frequency[i][axis] = spec.Scale[axis] * q
			if len(spec.Center) > 0 {
				frequency[i][axis] += spec.Center[axis]
			}
		}
	}
	return frequency
}

// kronecker is the sequence frac(offset + n·α) with α_j = g^−j and g^(dim+1) =
// g + 1, which fills the unit cube evenly however many points are taken.
func kronecker(dim int, k key) func() Vec {
	g := 1.5
	for range 60 {
		g = math.Pow(1+g, 1/float64(dim+1))
	}
	var u, step Vec
	for axis := range dim {
		u[axis], step[axis] = k.uniform(axis), math.Pow(g, -float64(axis+1))
	}
	return func() Vec {
		for axis := range dim {
			u[axis] = fraction(u[axis] + step[axis])
		}
		return u
	}
}

// onSphere is point i of count that cover the unit sphere's positive part evenly.
func onSphere(dim, i, count int, k key) []float64 {
	along := (float64(i) + 0.25 + 0.5*k.uniform(0)) / float64(count)
	turn := func(stream int, step float64) (sin, cos float64) {
		return math.Sincos(math.Pi / 2 * fraction(k.uniform(stream)+float64(i)*step))
	}
	switch dim {
	case 1:
		return []float64{1}
	case 2:
		sin, cos := math.Sincos(math.Pi / 2 * along)
		return []float64{cos, sin}
	case 3:
		sin, cos := turn(1, math.Phi)
		r := math.Sqrt(1 - along*along)
		return []float64{r * cos, r * sin, along}
	}
	sin1, cos1 := turn(1, math.Sqrt2)
	sin2, cos2 := turn(2, math.Sqrt(3))
	r1, r2 := math.Sqrt(along), math.Sqrt(1-along)
	return []float64{r1 * cos1, r1 * sin1, r2 * cos2, r2 * sin2}
}

func fraction(x float64) float64 { return x - math.Floor(x) }
