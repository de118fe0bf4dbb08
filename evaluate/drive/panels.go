package drive

import (
	"fmt"
	"math"
	"slices"

	"sfnn/assemble/choose"
	"sfnn/assemble/panel"
	"sfnn/evaluate"
)

// Integrated rows leave a residual at points that says little of the error. So each round on panels is finer than the last
// everywhere, in its degree, its strips and its rules, and the error is taken from the change between the two.
const (
	// If the error falls by ρ in a round, what is left is the change times ρ/(1 − ρ). ρ is taken to lie within these, and
	// to be the second until three rounds have shown it. The estimate has a margin of two besides.
	leastRatio, firstRatio, mostRatio = 0.2, 1.0 / 3, 0.85
	// noDigit is a signal that the estimate's margin turns into 1.
	noDigit = 0.5
	// luckiest is the most that a change may fall in a round before that counts as chance.
	luckiest = 30
	// unsettled is the change of the response to the probe, over its size, beyond which the problem may have no single solution.
	// There the response grows as a power of the degree, by a quarter or more in each round. A tight tolerance holds it to half
	// of unsettled, or to lag times itself.
	unsettled, lag = 0.1, 5
	// The model of the edges may be too low by modelMargin. A round whose field shows it to have been so by surprise is done again, up to mostRepeats times.
	modelMargin, surprise, mostRepeats = 6, 3, 2
	// resolved is a degree with over six unknowns to a wavelength, by which a response has settled if it ever will.
	resolved = 5
)

func (r Round) onPanels() bool { return r.Choice.Panels != nil }

func (r *Refinement) judgePanels(s Step, o *Outcome) (Round, error) {
	_, previous, err := r.roundBefore(s, o)
	if err != nil {
		return Round{}, err
	}
	space, found := r.Setting.Boundary().Space(s.Choice.Panels.Level), evaluate.Compare(o.Solution, previous, r.Setting.Validation)
	cases, probe := found[:len(found)-1], len(found)-1
	round := Round{Choice: s.Choice, Activity: space.Observe(o.Solution.Parts[0].Coefficients[:len(cases)])}
	round.Edges = space.ModelWith(round.Activity)
	for i := 0; i < len(found) && previous != nil; i++ {
		o.Change = append(o.Change, []float64{found[i].Change})
	}
	changes := make([]float64, len(found))
	for i := range o.Change {
		changes[i] = evaluate.Ratio(o.Change[i][0], found[i].Size)
	}
	round.Change, round.Response = slices.Max(changes[:probe]), changes[probe]
	round.Unconfirmed = o.Change == nil || round.Response > min(max(lag*r.Setting.Target(), unsettled/2), unsettled)
	hides := space.Hides(r.Setting.Validation.Features)
	for c, one := range cases {
		signals := evaluate.Signals{Change: noDigit}
		if o.Change != nil {
			share, least := r.leftOver(o.Step.Rounds, round)
			signals.Change = max(changes[c]*share, least/2)
		}
		if hides {
			signals.Hidden = noDigit
		}
		if one.Size > 0 {
			signals.Variation = max(one.Variation/one.Size, 0x1p-53)
		}
		if round.Unconfirmed {
			signals.Noise = max(round.Response, signals.Change)
		}
		a := evaluate.Assessment{Signals: []evaluate.Signals{signals}, NullResidual: 1}
		a.Residuals = evaluate.BoundaryResiduals(o.Solution, c, r.Setting.Validation, one.Size)
		excess, _ := a.Excess(r.Setting.Target(), false)
		r.Assessments, round.Estimate = append(r.Assessments, a), max(round.Estimate, excess*r.Setting.Target())
	}
	return round, nil
}

// leftOver gives the error as a share of the change from the round before, and what it is at least.
func (r *Refinement) leftOver(rounds []Round, round Round) (share, least float64) {
	b, before, ratio, luck := r.Setting.Boundary(), rounds[len(rounds)-1], firstRatio, 1.0
	gained := 0.0 // by the degree before, which may have taken several rounds
	for _, earlier := range rounds {
		if earlier.onPanels() && earlier.repeats(before) {
			gained = max(gained, earlier.Change)
		}
	}
	if gained > 0 {
		ratio, luck = round.Change/gained, max(1, evaluate.Ratio(before.Change/luckiest, round.Change))
	}
	// One change may not show the edges: their error may cancel that of the rules, or lie under that of the waves.
	switch least = round.Edges; {
	case round.repeats(before): // it is finer only along some edges, and measures nothing
		least = max(least, before.Estimate)
	case round.Choice.Panels.Degree <= 1: // these share their strips and their rules
		least = max(least, math.Exp(-b.Space(round.Choice.Panels.Level).Layer.Accuracy)/2)
	case modelMargin*round.Edges > round.Change:
		// New strips make a larger change than the degree alone did. Where they account for it, that is no sign of slowing.
		edges := b.Space(before.Choice.Panels.Level).ModelWith(round.Activity)
		if round.Choice.Panels.Triangles > before.Choice.Panels.Triangles && 2*(edges-round.Edges) > round.Change {
			ratio = min(ratio, firstRatio)
		}
		ratio = max(ratio, round.Edges/edges)
	}
	ratio = min(max(ratio, leastRatio), mostRatio)
	return luck * ratio / (1 - ratio), least
}

func (r Round) repeats(before Round) bool {
	return r.Choice.Panels.Degree == before.Choice.Panels.Degree
}

// nextOfAll is nextRound with panels as a third way, which is taken once: from the start, or when the others falter.
func (r *Refinement) nextOfAll(s Step) (*choose.Choice, Stop) {
	others := *r
	others.Rounds = slices.DeleteFunc(slices.Clone(r.Rounds), Round.onPanels)
	panels := slices.DeleteFunc(slices.Clone(r.Rounds), func(round Round) bool { return !round.onPanels() })
	if s.Choice.Panels != nil {
		next, stop := r.nextPanels(panels)
		n := len(others.Rounds)
		if next == nil && stop.Reason != Done && !s.Settled && n > 0 && !others.Rounds[n-1].onCells() {
			next, _ = others.nextRound(Step{Choice: others.Rounds[n-1].Choice}) // those may still get there
		}
		return next, stop
	}
	if s.Settled && len(panels) > 0 {
		return nil, Stop{Reason: Stalled}
	}
	next, stop := others.nextRound(s)
	if len(panels) == 0 && !s.Settled && (next != nil || stop.Reason != Done) {
		if first, better := r.changeToPanels(next); better {
			return &first, Stop{}
		}
	}
	return next, stop
}

// changeToPanels says whether they promise more than the next round of other columns, which may be none.
func (r *Refinement) changeToPanels(next *choose.Choice) (first choose.Choice, better bool) {
	setting, best, last := r.Setting, r.Rounds[Best(r.Rounds)], r.Rounds[len(r.Rounds)-1]
	if best.Singular || best.Estimate < 10*choose.PanelsReach {
		return first, false
	}
	if next != nil && (setting.Target() < choose.PanelsReach || setting.Cost(*next) < choose.CheapRound || len(r.Rounds) < 2 || onCourse(r.Rounds, setting.Target())) {
		return first, false
	}
	if first, better = setting.FirstPanels(fmt.Sprintf("other columns had reached %.1e", min(best.Estimate, 1))); !better {
		return first, false
	}
	second := setting.OnPanels(setting.Boundary().Next(first.Panels.Level, setting.Target(), ""), "")
	switch {
	case second.Columns() > setting.MaxColumns*second.Parities() || r.overruns(second):
		return first, false
	case next != nil:
		return first, setting.Cost(setting.OnPanels(setting.Covering().Plan(resolved-1, setting.Target(), ""), "")) < choose.CellRounds*setting.Cost(*next)
	}
	return first, r.Budget.Limit > 0 || setting.Cost(second) < max(dearChange, setting.Cost(last.Choice))
}

// again says whether the last round is worth doing once more with other strips, before its error spoils the next one's estimate:
// where a part resonates, each round shows more of how strong the field is.
func again(rounds []Round, tolerance float64) bool {
	n, last := len(rounds), rounds[len(rounds)-1]
	expected := surprise * max(last.Choice.Panels.Target, tolerance)
	switch {
	case n < 2 || last.Choice.Panels.Target == 0 || n > mostRepeats && last.repeats(rounds[n-1-mostRepeats]):
		return false
	case last.repeats(rounds[n-2]):
		return max(last.Edges, last.Change) > expected
	}
	return last.Edges > expected
}

// nextPanels raises the level while that pays.
func (r *Refinement) nextPanels(rounds []Round) (*choose.Choice, Stop) {
	setting, n := r.Setting, len(rounds)
	last := rounds[n-1]
	level, reason := last.Choice.Panels.Level, fmt.Sprintf("the estimate was %.1e", last.Estimate)
	switch {
	case n == 1:
		reason = "the change from the round before measures the error"
	case last.Estimate <= setting.Target():
		return nil, Stop{}
	case level.Degree == panel.Finest, level.Degree >= resolved && last.Response > max(unsettled, rounds[n-2].Response/leastGain):
		return nil, Stop{Reason: Stalled}
	}
	if again(rounds, setting.Target()) {
		level.Target, level.Activity = level.Target/2, last.Activity
		reason = "the field is far stronger at some edges than it had seemed"
	} else {
		level = setting.Boundary().Next(level, setting.Target(), last.Activity)
	}
	next := setting.OnPanels(level, reason)
	switch {
	case next.Columns() > setting.MaxColumns*next.Parities():
		return nil, Stop{Reason: OutOfMemory}
	case r.overruns(next):
		return nil, Stop{Reason: OutOfTime}
	case n < 2 || setting.Cost(next) < dearChange || r.Budget.Limit > 0:
		return &next, Stop{}
	}
	// With no budget, a dear round has to bring the tolerance within sight.
	// The first degrees are erratic, and are given the benefit of the doubt.
	const sight, steady = 3, 3 // rounds, and a degree
	gain, left := 1/leastRatio, min(last.Estimate, last.Change)
	if n > 2 && last.Choice.Panels.Degree >= steady {
		gain, left = rounds[n-2].Change/last.Change, last.Estimate
	}
	if more := math.Log(left/setting.Target()) / math.Log(max(gain, 1/mostRatio)); more > sight {
		growth := float64(next.Columns()) / float64(last.Choice.Columns())
		return nil, Stop{TooSlow, float64(last.Choice.Columns()) * math.Pow(growth, more)}
	}
	return &next, Stop{}
}
