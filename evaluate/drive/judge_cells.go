package drive

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/evaluate/indicator"
	"sfnn/problem"
)

// CellFindings are what a round on cells has shown beyond its assessments.
type CellFindings struct {
	*indicator.Indicator
	// Singular has, by field, a corner beside which the field has no finite norm and was not judged.
	Singular map[int]problem.Vec
	// Unsettled is set while the response to the probe still grows.
	Unsettled bool
	// Hiding is the middle of a cell whose points may miss a feature of the data, if there is one.
	Hiding *problem.Vec
	// Unconfirmed is set unless every cell has been refined since the round that the change was measured from.
	Unconfirmed bool

	cutter *cells.Cutter
	// local and global are the estimate's two parts, relative: the cells' own errors, and the best guess at what they do elsewhere,
	// which in least squares goes as their square.
	local, global float64
	// levels are the means of the fields, if some field is mostly its mean.
	levels cells.Levels
	// damped is set if rows at points let a wave fade, and shift is the error that integrated ones leave.
	damped bool
	shift  float64
}

// Unabsorbed says whether more than the target comes back from the far end of a layer, which no cells can mend.
func (f *CellFindings) Unabsorbed(target float64) bool { return f.Returned > target }

const (
	// settled is the most that the response to the probe may grow in a round that confirms. Where the cells cannot follow a
	// field that costs next to nothing, it grows as their error falls, tenfold and more.
	settled = 3
	// singularResponse is a magnification at which rounding alone leaves six digits. A null field that the cells hold exactly gives 1e13 and more.
	singularResponse = 1e10
	// The error is taken as the change times ρ/(1 − ρ), where the harm fell by ρ. Since the indicators may have missed what
	// falls more slowly, the share stays within these.
	leastShare, mostShare = 0.2, 3
	// Rounding is so many last bits of a field's size, through the sums of a cell and a tree of fronts.
	roundingOfCells = 10 * rounding
)

// judgeCells estimates the error from the residual of each cell, and from the change since the round before. The first
// says little of what a cell does to the others, and the second needs no model of that.
func (r *Refinement) judgeCells(s Step, o *Outcome) (round Round, err error) {
	setting, p, solution := r.Setting, r.Setting.Problem, o.Solution
	found := &CellFindings{}
	if found.cutter, err = cells.NewCutter(p, setting.Geometry, setting.Target()); err != nil {
		return round, err
	}
	before, previous, err := r.roundBefore(s, o)
	if err != nil {
		return round, err
	}
	var vectors []assemble.Vector
	for c := range p.AllCases() {
		vectors = append(vectors, assemble.Vector(c))
	}
	norms := indicator.Measure(solution, previous, setting.Geometry, found.cutter, append(vectors, solution.Noise())...)
	if previous != nil {
		o.Change = norms.Change[:len(vectors)]
	}
	space := cells.NewSpace(p, s.Choice.Cells.Tree)
	system, err := cells.NewSystem(space, setting.Geometry, setting.Validation.Inside().X, solution, 0)
	sampler, other := cells.NewSampler(space, setting.Geometry)
	if err = cmp.Or(err, other); err != nil {
		return round, err
	}

	summary := *s.Choice.Cells
	summary.Tree = nil
	round = Round{Choice: choose.Choice{Cells: &summary, Reason: s.Choice.Reason}, Diverged: !o.Converged}
	round.Response = evaluate.Ratio(norms.Size[len(vectors)][system.Lead()], 1)
	found.Unsettled = before != nil && round.Response > settled*before.Response
	found.Unconfirmed = o.Change == nil || !summary.Confirms || found.Unsettled
	found.Singular, found.levels = norms.Singular, levelsOf(p, norms)
	scales := make([][]float64, len(vectors))
	for c := range scales {
		scales[c] = judgedAgainst(norms.Size[c], norms.Variation[c], solution.Units, setting.Target())
	}
	if found.Indicator, err = indicator.New(system, sampler, found.cutter, solution, vectors, scales, round.Response); err != nil {
		return round, err
	}
	for i, c := range space.Tree.Cells {
		if !found.cutter.Spent(c) {
			round.Harm = math.Hypot(round.Harm, evaluate.Ratio(found.Cells[i].Harm, 1))
		}
	}
	share := float64(mostShare)
	if before != nil && round.Harm < before.Harm {
		fall := round.Harm / before.Harm
		if before.Choice.Cells.Integrated { // their error goes as the square of the residual
			fall *= fall
		}
		share = min(fall/(1-fall), mostShare)
	}

	found.Hiding = found.cutter.Hiding(space.Tree, setting.Validation.Features)
	round.Unconfirmed = found.Unconfirmed || found.Hiding != nil
	round.Singular = o.Converged && found.Hiding == nil && (round.Response > singularResponse || keepsGrowing(append(slices.Clone(s.Rounds), round)))
	for c := range vectors {
		a := evaluate.Assessment{Residuals: found.Residuals[c], NullResidual: 1}
		if round.Singular {
			a.NullResidual = 0
		}
		for _, residual := range a.Residuals {
			a.Unexplained = max(a.Unexplained, residual.Relative)
		}
		fading := evaluate.Fading(solution, c, setting.Validation)
		for field := range p.Fields {
			local, change := found.Error[c][field], 0.0
			if o.Change != nil {
				change = o.Change[c][field]
			}
			size, scale := norms.Size[c][field], scales[c][field]
			signals := evaluate.Signals{Rounding: roundingOfCells, Zero: size < scale && size < evaluate.Indistinct*max(local, change)}
			if signals.Zero {
				size = scale
			}
			if !signals.Zero && scale < size {
				signals.Variation = scale / size
			}
			signals.Residual = evaluate.Ratio(local, size) / 2
			if signals.Change = evaluate.Ratio(max(share, leastShare)*change, size) / 2; found.Unconfirmed {
				signals.Change = evaluate.Ratio(max(share, 1)*change, size) / 2
			}
			if signals.Damping = evaluate.Faded(fading) * cmp.Or(signals.Variation, 1); summary.Integrated {
				// What the columns miss scatters, and comes back as a shift of the wavenumber: the residual times the error that it causes.
				signals.Damping = fading * signals.Residual
				found.shift = max(found.shift, 2*signals.Damping*size/scale)
			} else if signals.Damping > max(signals.Residual, setting.Target()*cmp.Or(signals.Variation, 1)) {
				found.damped = true
			}
			a.Signals = append(a.Signals, signals)
			round.Estimate = max(round.Estimate, evaluate.Ratio(signals.Estimate()*size, min(size, scale)))
			found.local, found.global = max(found.local, evaluate.Ratio(local, scale)), max(found.global, evaluate.Ratio(min(share, share*share)*change, scale))
		}
		r.Assessments = append(r.Assessments, a)
	}
	if r.Cells = found; !o.Converged {
		round.Estimate = max(round.Estimate, 1)
	}
	return round, nil
}

// roundBefore gives the round on cells or panels before this one, and its solution if the change from it is still to be measured.
func (r *Refinement) roundBefore(s Step, o *Outcome) (before *Round, solution *assemble.Solution, err error) {
	if rounds := o.Step.Rounds; len(rounds) > 0 && s.Previous != "" {
		before = &rounds[len(rounds)-1]
	}
	if before == nil || o.Change != nil {
		return before, nil, nil
	}
	kept, err := r.Kept(s.Previous)
	if kept == nil {
		return before, nil, err
	}
	return before, kept.Solution, nil
}

// judgedAgainst is each field's variation, but not less than float64 can give the target of, or than the others' share.
func judgedAgainst(sizes, variations, units []float64, target float64) []float64 {
	const negligible = 1e-6 // of the largest field, below which another is judged against that
	largest := 0.0
	for field, size := range sizes {
		largest = max(largest, size/units[field])
	}
	scales := make([]float64, len(sizes))
	for field, size := range sizes {
		if scales[field] = max(variations[field], min(evaluate.Floor/target, 1)*size); size < max(negligible, target)*largest*units[field] {
			scales[field] = largest * units[field]
		}
		scales[field] = max(scales[field], math.SmallestNonzeroFloat64*0x1p200)
	}
	return scales
}

// keepsGrowing says whether the response to the probe has grown in each of the last rounds that confirm, to what
// only a resonance gives: there it is one over the cells' own error.
func keepsGrowing(rounds []Round) bool {
	const times, large = 3, 1e9
	n := len(rounds)
	for i := n - times; i < n; i++ {
		if i < 1 || !rounds[i-1].onCells() || rounds[i].Response < settled*rounds[i-1].Response {
			return false
		}
	}
	return rounds[n-1].Response > large
}

// levelsOf are the means of those fields that would lose two digits or more to them. Nothing is level across a layer or a phase.
func levelsOf(p *problem.Problem, norms indicator.Norms) cells.Levels {
	const mostly = 100
	levels, some := make(cells.Levels, len(p.AllCases())), false
	for c := range levels {
		levels[c] = make([][2]float64, len(p.Fields))
		for field, mean := range norms.Mean[c] {
			if cmplx.Abs(mean) > mostly*norms.Variation[c][field] {
				levels[c][field], some = [2]float64{real(mean), imag(mean)}, true
			}
		}
	}
	if !some || p.Open() || slices.ContainsFunc(p.Boundary, func(e problem.Entry) bool { return e.Phase != 0 }) {
		return nil
	}
	return levels
}
