package evaluate

import (
	"cmp"
	"math"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample/collocate"
	"sfnn/sample/features"
)

// Assessment is what can be told of a solution without knowing the answer.
type Assessment struct {
	Signals   []Signals // by field
	Residuals []Residual
	// Culprit is the feature of the data that the error comes from, if it does from one.
	Culprit *Culprit
	// Unexplained is the share of the data, as the rows are scaled, that is left in the residual.
	Unexplained float64
	// Undersampling is the noise field's scaled residual between the fitted points.
	// It is near 1 where they are close enough to hold the basis.
	Undersampling float64
	// NullResidual is the noise field's largest relative residual in the homogeneous
	// problem. Where it is tiny, that field may be added to any solution.
	NullResidual float64
	// Growth is the size of the coefficients over that which the fields would need without cancellation.
	Growth float64
	// Inside has the fields at the validation points inside, or at the first of them, so that they need not be summed again.
	Inside assemble.Values
}

// Signals are views of a field's error, each relative to its size.
type Signals struct {
	// Residual is the error that would explain the worst residual, were it of
	// the basis's own frequencies, or its smooth part. It shows a band that is too narrow.
	Residual float64 `json:"residual"`
	// Nested is the change on leaving out the last columns. It shows too few features.
	Nested float64 `json:"nested"`
	// Noise is the response to a random right-hand side as large as the residual.
	// It shows a resonance, and what the sketch costs.
	Noise float64 `json:"noise"`
	// Rounding is the change on moving each point by the last bit of its coordinates.
	Rounding float64 `json:"rounding"`
	// Balance is what the residuals' integrals would add up to. It is taken where
	// the data are rough or of high contrast, and shows a flux that is lost.
	Balance float64 `json:"balance,omitempty"`
	// Hidden is the harm of the residual on features that are too narrow for the basis.
	Hidden float64 `json:"hidden,omitempty"`
	// Damping is what least squares may have taken off the field, where the columns do not follow a table in a coefficient.
	Damping float64 `json:"damping,omitempty"`
	// Variation is no error, but the field's root mean square about its mean. It is
	// zero, and the whole size counts, for a field that is zero or a solution that is constant.
	Variation float64 `json:"variation,omitempty"`
	// Change is what the change since a coarser round says of the error. Cells have it in place of Nested and Noise. On one cell it is
	// the error of the data on an endless plane.
	Change float64 `json:"change,omitempty"`
	// Zero is set for a field that cannot be told from zero. Its size is then
	// taken from the other fields.
	Zero bool `json:"zero,omitempty"`
}

// Estimate is the estimated relative L2 error.
func (s Signals) Estimate() float64 {
	// The signals' sum is the error's middle value, and the margin puts most errors below the estimate.
	const least, margin, fastest = 1e-15, 2, 30
	// In a basis that converges very fast, the last columns matter far more than what is left.
	nested := min(s.Nested, fastest*(s.Residual+s.Noise))
	smooth := math.Hypot(math.Hypot(s.Residual, nested+s.Change), math.Hypot(s.Noise, max(s.Rounding, least)))
	return min(math.MaxFloat64, margin*math.Hypot(smooth, math.Hypot(s.Balance, s.Hidden+s.Damping)))
}

// OfPlane says whether, on one cell, nearly all of the estimate is that of the data on an endless plane.
func (s Signals) OfPlane() bool {
	return Signals{Change: s.Change}.Estimate() > 0.9*s.Estimate() && s.Change > 0
}

// Estimate is the largest over the fields.
func (a Assessment) Estimate() float64 {
	worst := 0.0
	for _, s := range a.Signals {
		worst = max(worst, s.Estimate())
	}
	return worst
}

const (
	negligible   = 1e-6 // of a field or a residual: below what sound problems in tests/trust give, and above rounding
	slopePoints  = 500  // give a slope's size to a few percent
	undersampled = 100  // times the noise between the points as at them; sound layouts stay below ten
)

// Indistinct is the errors within which a field cannot be told from zero.
const Indistinct = 10

// Assess measures case c of a solution.
func Assess(s *assemble.Solution, c int, validation collocate.Validation) Assessment {
	p := s.Problem.AllCases()[c].Problem
	inside := validation.Inside()
	vectors := jetsOn(s, inside, assemble.Vector(c), s.Noise(), s.Nested(c))
	within, nested := vectors[:2], vectors[2]
	own, noise := newReferenceNorm(s, within[0], validation.Width), newReferenceNorm(s, within[1], validation.Width)
	varying := newVaryingNorm(s, within[0], validation.Width)

	var accounts ledger
	slow := 0.0
	for _, b := range slices.Backward(slices.Concat(validation.Patches, validation.Batches)) {
		jets := within
		if b.Entry != problem.Interior {
			jets = jetsOn(s, b, assemble.Vector(c), s.Noise())
		}
		for index, condition := range p.Conditions(b.Entry) {
			t, a := newTrial(p, condition, b, jets[0]), accounts.of(p, b.Entry, index)
			scales, noisy := t.scales(s), t.apply(jets[1])
			t.asFitted(s, c, b, noisy)
			a.take(p, t, b)
			if len(b.X) > a.gauged && (!b.Graded || a.gauged == 0) {
				a.gauge, a.gauged = newGauge(s, t, scales), len(b.X)
			}
			if b.Entry == problem.Interior {
				slow = max(slow, t.slowPart(s, b.X, validation.Width))
			}
			a.scaled.addScaled(t.residual, scales)
			a.data.addScaled(t.rhs, scales)
			a.noiseScaled.addScaled(noisy, scales)
			for _, r := range noisy {
				a.noiseRaw.add(r)
			}
			// The equations come first, so that their contrast is known on the boundary.
			contrast := accounts.contrast()
			a.size = max(a.size, varying.size(t, jets[0], contrast))
			a.noiseSize = max(a.noiseSize, noise.terms(t)/contrast)
		}
	}
	integrals := newBalance(s, c, validation, accounts, within[1])
	integrals.integrate(validation, &accounts)
	slices.SortStableFunc(accounts, func(a, b *account) int { return a.entry - b.entry })

	assessment := Assessment{Inside: assemble.Values{}}
	var scaled, data, highest float64
	for _, a := range accounts {
		assessment.Residuals = append(assessment.Residuals, a.close())
		scaled, data = max(scaled, a.scaled.rms()), max(data, a.data.rms())
		highest = max(highest, a.scaled.largest)
		assessment.Undersampling = max(assessment.Undersampling, a.noiseScaled.rms())
		assessment.NullResidual = max(assessment.NullResidual, Ratio(a.noiseRaw.rms(), a.noiseSize))
	}
	assessment.Unexplained = Ratio(scaled, data)
	scaled *= spreading(s, c, validation, within)
	if p.Open() && !slices.ContainsFunc(validation.Batches, func(b collocate.Batch) bool { return onObstacle(p, b) }) {
		assessment.NullResidual = 1 // with no obstacle there is nothing to solve for
	}
	for _, part := range slices.DeleteFunc(slices.Clone(s.Parts), assemble.Part.Known) {
		size := own.field[part.Field] / s.DerivativeScale(expr.Jet{Field: part.Field}) * s.Units[part.Field]
		assessment.Growth = max(assessment.Growth, Ratio(rms(part.Coefficients[c]), size))
	}

	change := combine(1, nested, -1, within[0])
	damping := Damping(s, c, validation)
	// No point can tell what such a peak does, so no digit is sure.
	unseen := slices.IndexFunc(validation.Features, func(f collocate.Feature) bool { return f.Kind == features.Unseen })
	for field, jet := range Fields(p) {
		errors := Signals{Residual: max(scaled, slow) * s.DerivativeScale(jet), Nested: rms(change[jet]), Noise: s.Misfit[c] * rms(within[1][jet])}
		assessment.Inside[jet] = within[0][jet]
		size := rms(within[0][jet])
		zero := size < negligible*own.field[field] && size < Indistinct*max(errors.Residual, errors.Nested, errors.Noise)
		if zero {
			size = own.field[field]
		}
		errors.Balance, errors.Hidden = integrals.errors(jet)
		if unseen >= 0 {
			errors.Hidden = max(errors.Hidden, size, math.SmallestNonzeroFloat64)
		}
		assessment.Signals = append(assessment.Signals, Signals{
			Residual: Ratio(errors.Residual, size), Nested: Ratio(errors.Nested, size), Noise: Ratio(errors.Noise, size),
			Rounding: Ratio(rounding(s, c, jet, inside.X), size), Balance: Ratio(errors.Balance, size), Hidden: Ratio(errors.Hidden, size), Zero: zero,
			Damping: damping, Change: Ratio(missed(s, c, validation.Width), size),
		})
		if !zero && size > 0 {
			assessment.Signals[field].Variation = max(variation(within[0][jet])/size, 0x1p-53)
		}
	}
	varies := slices.ContainsFunc(assessment.Signals, func(s Signals) bool { return s.Variation > s.Estimate() })
	if !varies && solvedByConstants(p, validation, varying.means) {
		for field := range assessment.Signals {
			assessment.Signals[field].Variation = 0
		}
	}
	assessment.Culprit = integrals.culprit(slices.MaxFunc(assessment.Signals, func(a, b Signals) int { return cmp.Compare(a.Estimate(), b.Estimate()) }), scaled, highest)
	if unseen >= 0 {
		assessment.Culprit = &Culprit{Feature: validation.Features[unseen], Shortfall: math.Inf(1)}
	}
	return assessment
}

// rounding is how far a field moves with the rounding of x, which data and wavenumbers suffer too.
func rounding(s *assemble.Solution, c int, field expr.Jet, x []problem.Vec) (size float64) {
	x = x[:min(len(x), slopePoints)]
	for axis := range s.Problem.Coordinates {
		slope := field
		slope.Order[axis] = 1
		var n norm
		for i, d := range s.At(x, []expr.Jet{slope}, assemble.Vector(c))[0][slope] {
			n.add(d * complex(0x1p-53*x[i][axis], 0))
		}
		size = math.Hypot(size, n.rms())
	}
	return size
}

// Singular says whether the homogeneous problem has a solution other than zero.
func (a Assessment) Singular() bool { return a.NullResidual < negligible }

// Undersampled says whether the basis can move freely between the fitted points.
func (a Assessment) Undersampled() bool { return a.Undersampling > undersampled }
