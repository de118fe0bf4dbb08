package drive

import (
	"fmt"
	"math"
	"slices"

	"sfnn/assemble/choose"
	"sfnn/problem"
)

// What is called tuned was set by trial on the generated problems of tests/trust.
const (
	mostRounds, mostRetunes           = 20, 8         // a backstop, and what it takes to bracket a scale
	cheapPerAxis                      = 1000          // columns: a round of so many takes under a second
	leastGain, fastGain, unresolved   = 2, 10, 1e-2   // in two rounds or in one, and an estimate at which waves are still missing
	nearRounding                      = 1e-12         // an estimate that further columns seldom better
	mostGrowth, forecastSlack         = 6, 2          // times the columns cost 200 times as much; a forecast is good to a factor of two
	rounding, float64Digits           = 1e-16, 15.5   // of float64, less half a digit for the sums
	leastReached                      = 0.5           // digits, so that a round with none has a rate
	roundingShows, roundingLimits     = 1e-3, 0.01    // the coefficients' rounding over the estimate; tuned
	denser                            = 3             // times the points, at most twice; tuned
	leastStep, stepPerDigit, mostStep = 1.25, 0.04, 2 // growth of the columns: twice the cost, up to eight times; tuned
	widerBy, narrowerBy               = 0.6, -0.4     // of the margins, which about undo each other
)

// NextRound is the choice for another round. If there is none it says why not.
func NextRound(s choose.Setting, rounds []Round, budget Budget) (*choose.Choice, Stop) {
	next, stop := refiner{Planner: choose.Planner{Setting: s}}.next(rounds)
	if next == nil && budget.Limit > 0 {
		next, stop = refiner{Planner: choose.Planner{Setting: s}, patient: true}.next(rounds)
	}
	if next == nil {
		return nil, stop
	}
	return budget.afford(s, rounds, *next)
}

// refiner grows a recipe from how its rounds fared.
type refiner struct {
	choose.Planner
	patient bool // goes on while rounds help, however far off the tolerance is: a budget says what they may cost
}

func (s refiner) next(rounds []Round) (*choose.Choice, Stop) {
	last := rounds[len(rounds)-1]
	best := rounds[Best(rounds)]
	if s.Share = 0; last.Choice.Recipe == nil || last.Singular || best.held() <= s.Target() {
		return nil, Stop{}
	}
	// Sizes go by digits, which a share near 1 does not change.
	if best.Share < 0.5 {
		s.Share = best.Share
	}
	if last.Beyond {
		return nil, Stop{Reason: TooNarrow}
	}
	if last.Change > 0 { // no column bears on the data of an endless plane
		return nil, Stop{Reason: Stalled}
	}
	if next, why, decided := s.nextWithSources(rounds); decided {
		return next, why
	}
	if why := s.hopeless(rounds); why.Reason != Done {
		return nil, why
	}
	recipe, reason := s.improve(rounds)
	next := s.Follow(recipe, fmt.Sprintf("the estimate was %.1e, and %s", last.Estimate, reason))
	if !s.Fits(next.Basis) && !s.Sized() {
		if float64(s.Room(next.Basis)) < choose.ClearlyMore*float64(last.Choice.Columns()) {
			return nil, Stop{Reason: OutOfMemory}
		}
		next = s.Follow(s.Shrunk(recipe), fmt.Sprintf("the estimate was %.1e, and this is all that fits in memory", last.Estimate))
	}
	return &next, Stop{}
}

// hopeless says why further rounds are not worth their cost, if they are not.
func (s refiner) hopeless(rounds []Round) Stop {
	n := len(rounds)
	if s.Sized() {
		if n >= mostRetunes || Best(rounds) < n-2 {
			return Stop{Reason: Stalled}
		}
		return Stop{}
	}
	if n >= 3 && rounds[n-1].Diverged && rounds[n-2].Diverged || n >= mostRounds {
		return Stop{Reason: Stalled}
	}
	if n < 3 {
		return Stop{}
	}
	then, now := rounds[Best(rounds[:n-2])], rounds[Best(rounds)]
	gain, size := then.Estimate/now.Estimate, float64(rounds[n-1].Choice.Columns())
	// Small rounds cost next to nothing, and errors often stay flat until the last wave is resolved.
	cheap := size < cheapPerAxis*float64(s.Dim()+1)
	switch {
	case gain < leastGain && (!cheap || now.Estimate < nearRounding):
		return Stop{Reason: Stalled}
	case cheap || s.patient:
		return Stop{}
	}
	order := math.Log(gain) / math.Log(size/float64(rounds[n-3].Choice.Columns()))
	if wanted := size * math.Pow(now.Estimate/s.Target(), 1/order); wanted > min(mostGrowth*size, forecastSlack*float64(s.Room(rounds[n-1].Choice.Basis))) {
		return Stop{TooSlow, wanted}
	}
	return Stop{}
}

// narrow says whether the band, and not the number of features, is what limits a round.
//
// With more features the error ε falls and the coefficient growth rises as some ε^−γ, until
// rounding in the coefficients, 1e-16·growth, meets it at ε = 10^(−16/(1+γ)).
func (s refiner) narrow(round Round) bool {
	reached := max(leastReached, -math.Log10(round.Estimate))
	gamma := max(0, math.Log10(round.Growth)-1) / reached
	return float64Digits/(1+gamma) < 1-math.Log10(s.Target()) || round.Growth*rounding > roundingLimits*round.Estimate
}

func (s refiner) wantsPoints(round Round) bool {
	return round.Undersampled && round.Choice.Recipe.Density < denser*denser && s.Problem.Points.Count == 0 && len(s.Problem.Points.Grid) == 0
}

func (s refiner) improve(rounds []Round) (choose.Recipe, string) {
	n := len(rounds)
	last := rounds[n-1]
	r := *last.Choice.Recipe
	if s.wantsPoints(last) {
		r.Density *= denser
		return r, "the points were too few"
	}
	sparse := r.Shell || len(r.Bands) > 1 || r.Bands[0].Lo != problem.Vec{}
	slow := n > 1 && last.Estimate > rounds[n-2].Estimate/fastGain || last.Estimate > unresolved
	if s.Sized() {
		return s.retune(rounds, r, sparse)
	}
	short := math.Log10(last.Estimate / s.Target())
	wanted := float64(last.Choice.Columns()) * min(mostStep, leastStep+stepPerDigit*float64(s.Dim()+1)*short)
	reach := func(size float64) func(choose.Recipe) bool {
		return func(r choose.Recipe) bool { return float64(choose.Columns(s.Basis(r))) >= size }
	}
	fuller := func(r choose.Recipe) choose.Recipe {
		return choose.Until(func(t float64) choose.Recipe { d := r; d.Digits *= 1 + t; return d }, reach(wanted))
	}
	scaled := len(s.BareFields()) == 0 && !slices.ContainsFunc(s.Problem.Basis, func(b problem.Basis) bool {
		return len(b.Scale) == 0 && b.Spectrum != problem.SpectrumShell
	})
	switch {
	case scaled:
		return fuller(r), "the scales are given"
	case sparse && (slow && (n > 1 || s.narrow(last)) || len(r.Bands) == 0 && s.narrow(last)):
		return fuller(s.Filled(r)), "the solution has frequencies between the sets"
	case !s.narrow(last) && !slow || len(r.Bands) == 0:
		return fuller(r), "the band wants more features"
	}
	// Some of the growth goes to features, unless rounding shows that there are enough.
	widen := wanted
	if r.Digits < choose.AllDigits && last.Growth*rounding < roundingShows*last.Estimate {
		widen = math.Sqrt(wanted * float64(last.Choice.Columns()))
	}
	wider := choose.Until(func(t float64) choose.Recipe { return r.Widened(t, last.Need) }, reach(widen))
	return fuller(wider), "the band was too narrow"
}

// retune moves the scales of a basis whose size is given, away from the best so far.
func (s refiner) retune(rounds []Round, r choose.Recipe, sparse bool) (choose.Recipe, string) {
	best := rounds[Best(rounds)]
	wider := s.narrow(best)
	if Best(rounds) != len(rounds)-1 {
		// The other way was no better.
		wider = r.Margin[0] < best.Choice.Recipe.Margin[0]
	}
	r = *best.Choice.Recipe
	switch {
	case wider && sparse && len(rounds) == 1:
		return s.Fitted(s.Filled(r)), "the solution may have frequencies between the sets"
	case wider:
		return r.Widened(widerBy, best.Need), "the band may be too narrow"
	}
	return r.Widened(narrowerBy, problem.Vec{1, 1, 1, 1}), "the band may be too wide for so few features"
}
