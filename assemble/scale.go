package assemble

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
)

// scalePoints of each group are enough to tell the size of its coefficients.
const scalePoints = 256

// length is the length that a row would have if its terms did not cancel. It
// needs no pass over the columns, and does not blow up the rounding that is
// left where they do cancel.
func (s *System) length(f *form, values [][]complex128, point int) float64 {
	sum := 0.0
	for t, term := range f.Terms {
		c := values[t][point] * complex(f.scales[t]*s.units[term.Field], 0)
		sum += real(c)*real(c) + imag(c)*imag(c)
	}
	return math.Sqrt(sum)
}

// scale sets the fields' units, the groups' weights and the forms' least lengths.
func (s *System) scale() error {
	samples := map[*form][][]complex128{}
	var forms []*form
	for i, g := range s.groups {
		if g.Points == 0 || len(g.forms) == 0 {
			continue
		}
		x, normal, err := s.points.Read(i, 0, min(g.Points, scalePoints))
		if err != nil {
			return err
		}
		for _, f := range g.forms {
			if samples[f] != nil && len(samples[f][0]) >= len(x) {
				continue
			}
			if samples[f] == nil {
				forms = append(forms, f)
			}
			if samples[f], err = s.coefficients(f, x, normal); err != nil {
				return err
			}
		}
	}
	sizes := make([][]float64, len(forms))
	for i, f := range forms {
		sizes[i] = make([]float64, len(s.problem.Fields))
		for t, term := range f.Terms {
			for _, c := range samples[f][t] {
				sizes[i][term.Field] += cmplx.Abs(c) * f.scales[t] / float64(len(samples[f][t]))
			}
		}
	}
	s.units = Balance(sizes, len(s.problem.Fields))
	for _, f := range forms {
		lengths := make([]float64, len(samples[f][0]))
		for i := range lengths {
			lengths[i] = s.length(f, samples[f], i)
		}
		slices.Sort(lengths)
		const leastLength = 1e-8 // of the median row, below which only rounding is left
		f.least = leastLength * lengths[len(lengths)/2]
	}
	s.weigh()
	return nil
}

// Balance gives each field the unit that brings the fields' shares of every
// condition nearest to one another (Curtis and Reid's least squares on the
// logarithms), so that pascals may stand beside metres per second.
// sizes is [condition][field].
func Balance(sizes [][]float64, fields int) []float64 {
	logUnit := make([]float64, fields)
	const sweeps = 200 // settle the units to well within the factor of two that they are rounded to
	for range sweeps {
		pull, count := make([]float64, fields), make([]float64, fields)
		for _, row := range sizes {
			largest := math.Inf(-1)
			for field, size := range row {
				largest = max(largest, math.Log(size)+logUnit[field])
			}
			var present []int
			mean := 0.0
			for field, size := range row {
				if size > 0 {
					present = append(present, field)
					// A coupling that is next to nothing must not drag the units with it.
					mean += max(math.Log(size)+logUnit[field], largest-maxImbalance)
				}
			}
			for _, field := range present {
				if len(present) > 1 {
					pull[field] += mean/float64(len(present)) - max(math.Log(row[field])+logUnit[field], largest-maxImbalance)
					count[field]++
				}
			}
		}
		for field := range logUnit {
			logUnit[field] += 0.5 * pull[field] / max(count[field], 1)
		}
	}
	units := make([]float64, fields)
	for field := range units {
		units[field] = math.Exp2(math.Round((logUnit[field] - logUnit[0]) / math.Ln2))
	}
	return units
}

// maxImbalance is the most e-folds by which a field's share of a condition counts as below the largest.
const maxImbalance = 4

// weigh raises the rows of a thinly sampled boundary, and of pinned points,
// which the many rows inside would otherwise outvote.
func (s *System) weigh() {
	var inside, around float64
	for i, g := range s.groups {
		if g.Entry == problem.Interior {
			inside += float64(s.layout.groups[i].rows())
		} else {
			around += float64(s.layout.groups[i].rows())
		}
	}
	s.mass = 0
	for i := range s.groups {
		g := &s.groups[i]
		switch {
		case g.Entry == problem.Interior:
			g.weight = 1
		case s.problem.Boundary[g.Entry].Point != nil:
			g.weight = math.Sqrt(max(1, (inside+around)/s.perParity()))
		default:
			g.weight = math.Pow(max(1, inside/max(around, 1)), 0.25)
		}
		s.mass += g.weight * g.weight * float64(s.layout.groups[i].rows())
	}
}

// derivativeScale is the size of a derivative when each of the families' columns has a random
// coefficient. In second derivatives, sources beside cosines count as more of those:
// they satisfy the equation, and their own would only make its rows look short.
func derivativeScale(members []Member, jet expr.Jet) float64 {
	var all, cosine, derived, own float64
	for _, m := range members {
		if m.Field != jet.Field {
			continue
		}
		f, order := m.Family, jet.Order
		all += f.power([4]int{})
		if f.Traits().Trefftz {
			own += f.power(order)
		} else {
			cosine, derived = cosine+f.power([4]int{}), derived+f.power(order)
		}
	}
	if derived == 0 || jet.Order[0]+jet.Order[1]+jet.Order[2]+jet.Order[3] < 2 {
		return math.Sqrt(derived + own)
	}
	return math.Sqrt(derived * (all / cosine))
}

// CornerWeights is the weight of a boundary condition at each point.
func (s *Solution) CornerWeights(entry int, c problem.Condition, x []Vec) []float64 {
	return cornerWeights(s.Problem, s.members(), entry, c, x)
}

func cornerWeights(p *problem.Problem, members []Member, entry int, c problem.Condition, x []Vec) []float64 {
	weights, order := slices.Repeat([]float64{1}, len(x)), 0
	for _, term := range c.Terms {
		order = max(order, term.Order[0]+term.Order[1]+term.Order[2])
	}
	for _, m := range members {
		if entry != problem.Interior && p.Boundary[entry].Point == nil {
			m.Family.lower(weights, x, order, len(c.Terms) > 0)
		}
	}
	return weights
}
