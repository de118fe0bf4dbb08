package evaluate

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
)

// A basis that cannot follow the coefficients is stiffer than the problem, so
// the noise field then understates what a residual does. These are the figures
// that the conditions' own terms give instead.

// gauge describes a condition by its typical terms.
type gauge struct {
	order int
	// scale is the mean of the rows' scales. In layers that is the reciprocal
	// of the coefficient that they have in series.
	scale float64
	// contrast is the leading coefficient's mean over its harmonic mean.
	contrast float64
	// terms are the medians of what each adds to a scaled row, for a derivative of size 1 beside its field.
	terms  []float64
	orders [][4]int
}

const (
	// gaugePoints are enough for a median.
	gaugePoints = 512
	// outliers is the share of points that a mean leaves out, so that a coefficient may vanish on an axis.
	outliers = 0.05
)

func orderOf(jet expr.Jet) int { return jet.Order[0] + jet.Order[1] + jet.Order[2] + jet.Order[3] }

func newGauge(s *assemble.Solution, t trial, scales []float64) gauge {
	n := min(len(scales), gaugePoints)
	g := gauge{order: t.Order()}
	leading := make([]float64, n)
	for k, term := range t.Terms {
		shares, unit := make([]float64, n), s.DerivativeScale(expr.Jet{Field: term.Field})
		for i, c := range t.coefficients[k][:n] {
			shares[i] = cmplx.Abs(c) * scales[i] * unit
		}
		if orderOf(term.Jet) == g.order {
			derivativeScale := s.DerivativeScale(term.Jet)
			for i, c := range t.coefficients[k][:n] {
				leading[i] = math.Hypot(leading[i], cmplx.Abs(c)*derivativeScale)
			}
		}
		slices.Sort(shares)
		g.terms, g.orders = append(g.terms, shares[n/2]), append(g.orders, term.Order)
	}
	compliance := make([]float64, n)
	for i, a := range leading {
		if a > 0 {
			compliance[i] = 1 / a
		}
	}
	g.scale, g.contrast = clippedMean(slices.Clone(scales[:n])), max(1, clippedMean(leading)*clippedMean(compliance))
	return g
}

func clippedMean(values []float64) (mean float64) {
	slices.Sort(values)
	most := values[int((1-outliers)*float64(len(values)))]
	for _, v := range values {
		mean += min(v, most) / float64(len(values))
	}
	return mean
}

// symbol is the scaled residual of a wave of size 1, with and without the terms that have no derivative.
func (g gauge) symbol(wavenumber problem.Vec) (all, derived float64) {
	for k, size := range g.terms {
		for axis, n := range g.orders[k] {
			size *= math.Pow(wavenumber[axis], float64(n))
		}
		if all += size; g.orders[k] != [4]int{} {
			derived += size
		}
	}
	return all, derived
}

// stiffness is how much the terms with no derivative add to the symbol: (k/ω)² for Helmholtz's equation.
func (g gauge) stiffness(wavenumber problem.Vec) float64 {
	if all, derived := g.symbol(wavenumber); derived > 0 {
		return all / derived
	}
	return 1
}

// response is the field that a scaled residual of 1 makes, if it has that wavenumber.
func (g gauge) response(wavenumber problem.Vec) float64 {
	if all, _ := g.symbol(wavenumber); all > 0 {
		return 1 / all
	}
	return 1
}
