// Package diagnosis says in words why a solution is not to be trusted, and what looks wrong in a problem.
package diagnosis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/evaluate/drive"
	"sfnn/problem"
)

// UntrustedError says that a solution was written but is not to be trusted.
type UntrustedError struct{ Doubts []string }

func (e *UntrustedError) Error() string {
	return "the solution is not to be trusted: " + strings.Join(e.Doubts, "; ")
}

// The evidence for each cause. All but the second lie between what sound and faulty problems were seen to give.
const (
	unbalanced    = 1e-4  // of the data unmet, in a singular or overdetermined problem
	nearRounding  = 1e-11 // an estimate that float64 seldom betters in a basis this ill-conditioned
	magnification = 30    // noise over residual,
	nearNull      = 1e-3  // and the null-space residual, near a resonance
	beyondSources = 0.3   // of the data unmet: more than a corner leaves to point sources,
	beyondCosines = 1e-2  // and to cosines
)

const findModes = ". To find the resonances, name a let and its range under `modes`"

const tooManyConditions = "There are more conditions than equations of this order can meet. They may contradict each other, so that there is no solution"

// Doubt gives the likely cause, and what to try, if a case is not to be trusted. stop is why refinement ended.
func Doubt(s choose.Setting, o *drive.Outcome, a evaluate.Assessment, stop drive.Stop) string {
	if o.Step.Choice.Panels != nil {
		return doubtOfPanels(s, o, a, stop)
	}
	p, tolerance := s.Problem, s.Tolerance()
	excess, field := a.Excess(tolerance, s.Sized())
	signals := a.Signals[field]
	worst := slices.MaxFunc(a.Residuals, func(a, b evaluate.Residual) int { return cmp.Compare(a.Relative, b.Relative) })
	switch {
	case !o.Converged:
		return noConvergence(o)
	case a.Singular() && a.Culprit != nil && signals.Hidden > tolerance:
		// What the basis cannot see may be just what holds the solution.
	case a.Singular() && a.Unexplained > unbalanced:
		return fmt.Sprintf("the problem has no solution: a field satisfies it with no data at all (a resonance, or a constant that nothing pins), "+
			"and the data do not balance against that field, leaving %s of them unmet. Check that sources and fluxes balance, "+
			"fix a value on some boundary, or move off the resonance. A solution that grows a millionfold across the domain looks the same: "+
			"solve it in shorter pieces"+findModes, Short(a.Unexplained))
	case a.Singular():
		return "the solution is not unique: a field satisfies the equations and boundary conditions with no data at all, and any multiple " +
			"of it may be added. The cause is a resonance, a constant that nothing pins, or a missing condition. Move off the resonance or " +
			"add damping, pin a value with `{point: [...], set: [...]}`, or add the condition" + findModes
	case excess <= 1:
		return ""
	}
	doubt := tooLarge(p.Fields[field], signals.Estimate(), cmp.Or(signals.Variation, 1), tolerance) + ". "
	if signals.OfPlane() {
		return doubt + "The data on an endless plane are integrated no more closely, since they jump or are narrow: ask for a larger `tolerance`"
	}
	if a.Culprit != nil && !a.Undersampled() {
		doubt += blame(p, a.Culprit)
	} else {
		doubt += fmt.Sprintf("The largest residual is in %s, `%s`, worst at %s. %s",
			worst.Where, worst.Condition, worstPoint(p, worst), cause(o.Step, a, signals, s.Overdetermined()))
	}
	if stop.Reason != drive.Done {
		doubt += ". Refinement ended because " + stop.String()
	}
	return doubt
}

func cause(step drive.Step, a evaluate.Assessment, s evaluate.Signals, overdetermined bool) string {
	switch {
	case a.Undersampled():
		return "There are too few points to hold this basis: give more, or leave `points` out"
	case a.Estimate() < nearRounding:
		return "That is near the limit of float64 for this problem: ask for a larger `tolerance`"
	case s.Noise > magnification*s.Residual && a.NullResidual < nearNull:
		return "The problem magnifies small residuals, as it does near a resonance: add damping, or ask for a larger `tolerance`" + findModes
	case overdetermined && a.Unexplained > unbalanced:
		return tooManyConditions
	case !step.Refines():
		return "The basis has too few features, or scales that do not match the solution: leave `basis` out and sfnn chooses them"
	case step.Choice.Recipe.Sources != nil && a.Unexplained < beyondSources:
		return "The solution is probably singular there (a sharp corner or edge, a jump in the data), beyond what point sources resolve"
	case a.Unexplained > beyondCosines:
		return "The solution has a jump, a singularity such as that of a sharp corner, or more waves than the basis can hold"
	}
	return "The solution is probably not smooth there (a corner, a jump in the data, a thin layer), and cosines converge slowly on that"
}

func noConvergence(o *drive.Outcome) string {
	p, history := o.Solution.Problem, o.History()
	changes, residuals := make([]string, len(history)), make([]string, len(history))
	for i, step := range history {
		changes[i], residuals[i] = Short(step.Change), Short(step.Residual)
	}
	advice := "Raise solver.iterations, or give a closer guess under `initial`"
	if o.CutAt > 0 {
		advice = "Another step would overrun solver.budget: raise it, and the run goes on from here"
	}
	if evaluate.Stuck(history) {
		advice = "No step lowers the residual: the problem may have no solution, or may need a closer guess under `initial`"
	}
	return fmt.Sprintf("no convergence in %d %s steps (changes %s; residuals %s). %s",
		len(history), p.Solver.Nonlinear, strings.Join(changes, " "), strings.Join(residuals, " "), advice)
}

func worstPoint(p *problem.Problem, residual evaluate.Residual) string {
	var at problem.Vec
	copy(at[:], residual.Worst)
	return p.FormatPoint(at)
}

// Short writes a figure for a message.
func Short(x float64) string { return strconv.FormatFloat(x, 'e', 1, 64) }
