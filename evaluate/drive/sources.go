package drive

import (
	"fmt"
	"math"
	"slices"

	"sfnn/assemble/choose"
)

// All but finest are tuned.
const (
	inVain, farShort, outright         = 30, 300, 3e-3 // factors in the estimate that are no real gain and beyond one more round, and a plain failure
	smoothGain, sourceGain             = 20, 5         // of a round on a smooth solution in the plane, and the least that counts as one
	finest                             = 13            // digits at which clusters are as close to their corners as coordinates allow
	curveGrowth, surfaceGrowth, inStep = 1.4, 1.3, 1.1 // of the digits: to twice the columns, or just to keep up with the cosines
	shallowest, cancelling             = 0.05, 1e4     // of the depth, and the coefficient growth that shows sources to lie too deep
)

// nextWithSources is next where sources are, or should now be, in the basis. It
// goes back to cosines alone if those did as well.
func (s refiner) nextWithSources(rounds []Round) (next *choose.Choice, why Stop, decided bool) {
	if s.Survey() == nil {
		return nil, Stop{}, false
	}
	var plain, mixed []Round
	for _, round := range rounds {
		if round.Choice.Recipe.Sources == nil {
			plain = append(plain, round)
		} else {
			mixed = append(mixed, round)
		}
	}
	cosines, last := s, rounds[len(rounds)-1]
	cosines.CosinesOnly = true
	switch {
	case s.Sized():
		return nil, Stop{Reason: SizeGiven}, true
	case len(mixed) == 0:
		if next, why = cosines.next(plain); next != nil && !s.fallsShort(plain) {
			return next, why, true
		}
		// Cosines that were added in vain are dropped again.
		enough := slices.IndexFunc(plain, func(round Round) bool { return round.Estimate <= inVain*plain[Best(plain)].Estimate })
		r := s.FirstSources(*plain[enough].Choice.Recipe)
		next, why = s.afford(rounds, r, "point sources may reach what cosines do not")
		return next, why, true
	case last.Choice.Recipe.Sources != nil:
		if why = s.sourcesHopeless(mixed); why.Reason == Done {
			r, reason := s.improveSources(mixed)
			next, why = s.afford(rounds, r, reason)
		}
		if next != nil || len(plain) == 0 || mixed[Best(mixed)].Estimate < plain[Best(plain)].Estimate/fastGain {
			return next, why, true
		}
	}
	next, why = cosines.next(plain)
	return next, why, true
}

// fallsShort says whether rounds of cosines look as they do on a solution that is not smooth.
func (s refiner) fallsShort(rounds []Round) bool {
	n := len(rounds)
	last := rounds[n-1]
	if last.Undersampled || last.Estimate < 10*nearRounding {
		return false
	}
	// With a source term the cosines have to stay, and one round can tell a corner
	// from a narrow band only if it fails outright.
	if s.Problem.Forced() {
		return last.Estimate > outright && last.Estimate > inVain*s.Target() || n > 1 && last.Estimate > rounds[n-2].Estimate/[...]float64{2: smoothGain, 3: sourceGain}[s.Dim()] && last.Estimate > sourceGain*s.Target()
	}
	return n > 1 || last.Estimate > farShort*s.Target()
}

// afford is the choice for a recipe, if memory allows a useful one.
func (s refiner) afford(rounds []Round, r choose.Recipe, reason string) (*choose.Choice, Stop) {
	last := rounds[len(rounds)-1]
	thinned := s.Thinned(r)
	next := s.Follow(thinned, fmt.Sprintf("the estimate was %.1e, and %s", last.Estimate, reason))
	if !s.Fits(next.Basis) || thinned.Sources != r.Sources && float64(next.Columns()) < choose.ClearlyMore*float64(last.Choice.Columns()) {
		return nil, Stop{Reason: OutOfMemory}
	}
	return &next, Stop{}
}

// sourcesHopeless also knows that sources, unlike cosines, gain from the first round on if they ever will.
func (s refiner) sourcesHopeless(rounds []Round) Stop {
	n := len(rounds)
	last := rounds[n-1]
	if n > 1 && last.Corner && last.Choice.Recipe.Sources.Digits > finest && last.Estimate > rounds[n-2].Estimate/sourceGain ||
		n > 3 && rounds[Best(rounds)].Estimate > rounds[Best(rounds[:n-3])].Estimate/sourceGain {
		return Stop{Reason: Stalled}
	}
	return s.hopeless(rounds)
}

func (s refiner) improveSources(rounds []Round) (choose.Recipe, string) {
	n := len(rounds)
	last := rounds[n-1]
	r := *last.Choice.Recipe
	if s.wantsPoints(last) {
		return s.improve(rounds)
	}
	slow := n > 1 && last.Estimate > rounds[n-2].Estimate/sourceGain
	reason, sources := "the walls want more sources", *r.Sources
	// Least squares spreads a fault over equation and walls alike, so only a corner shows that the cosines are not to blame.
	cosines := s.Problem.Forced() && len(s.Problem.Basis) == 0 && (!last.Corner || slow)
	if cosines {
		r, reason = s.improveCosines(rounds)
	}
	growth := min(max((1-math.Log10(s.Target()))/max(1, -math.Log10(last.Estimate)), choose.ClearlyMore), [...]float64{2: curveGrowth, 3: surfaceGrowth}[s.Dim()])
	switch {
	case cosines && !slow:
		sources.Digits *= inStep
	case !cosines && sources.Depth > shallowest && s.narrow(last) && last.Growth > cancelling && !last.Corner && (slow || last.Estimate > cancelling*s.Target()):
		// Sources beyond a singularity reach the field only by cancellation.
		sources.Depth /= growth * growth
		sources.Digits *= math.Pow(growth, 1/float64(s.Dim()*s.Dim()))
		reason = "the sources lay too deep"
	default:
		sources.Digits *= growth
	}
	r.Sources = &sources
	return r, reason
}

// improveCosines grows them as if they were alone.
func (s refiner) improveCosines(rounds []Round) (choose.Recipe, string) {
	alone := slices.Clone(rounds)
	for i := range alone {
		c := &alone[i].Choice
		recipe := *c.Recipe
		if c.Basis, recipe.Sources = choose.WithoutSources(c.Basis), nil; len(c.Basis) == 1 {
			recipe = s.Filled(recipe)
		}
		c.Recipe = &recipe
	}
	return s.improve(alone)
}
