package diagnosis

import (
	"cmp"

	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/evaluate/drive"
)

// doubtOfPanels is Doubt for a solution on panels.
func doubtOfPanels(s choose.Setting, o *drive.Outcome, a evaluate.Assessment, stop drive.Stop) string {
	signals := a.Signals[0]
	doubt := tooLarge(s.Problem.Fields[0], signals.Estimate(), cmp.Or(signals.Variation, 1), s.Tolerance())
	switch excess, _ := a.Excess(s.Tolerance(), false); {
	case excess <= 1:
		return ""
	case o.Change == nil:
		doubt = "no second round has measured the error of the panels"
	case signals.Noise > 0:
		doubt = "the response to a test forcing does not settle as the panels are refined. The problem is at or near a resonance, " +
			"nothing pins a constant, or the panels are too few for the waves"
	default:
		doubt += ". Panels gain about a digit in each round or two, and less on thin walls: ask for a larger `tolerance`"
	}
	if stop.Reason != drive.Done {
		doubt += ". Refinement ended because " + stop.String()
	}
	return doubt
}
