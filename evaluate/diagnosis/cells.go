package diagnosis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sfnn/assemble/choose"
	"sfnn/evaluate"
	"sfnn/evaluate/drive"
	"sfnn/problem"
)

// DoubtOfCells is Doubt for a solution on cells.
func DoubtOfCells(s choose.Setting, o *drive.Outcome, a evaluate.Assessment, found *drive.CellFindings, stop drive.Stop) string {
	p := o.Solution.Problem
	if !o.Converged || a.Singular() {
		return Doubt(s, o, a, stop)
	}
	var doubt string
	excess, field := a.Excess(s.Tolerance(), false)
	switch {
	case excess > 1 && found.Unabsorbed(s.Tolerance()):
		return fmt.Sprintf("%s of the field comes back from the far end of the layer beyond the outgoing window. In a duct or a grating a mode is at its cut-off, "+
			"where the solution is all but unbounded: move off it, or add damping. With no waves, the layer was made for a larger tolerance: run again with --replace", Short(found.Returned))
	case excess > 1:
		signals := a.Signals[field]
		doubt = tooLarge(p.Fields[field], signals.Estimate(), cmp.Or(signals.Variation, 1), s.Tolerance()) + ". The cell that adds most to it is at " + p.FormatPoint(found.Worst)
	case found.Hiding != nil:
		doubt = "the data near " + p.FormatPoint(*found.Hiding) + " vary faster than the cells there can see, so the error may be far above its estimate"
	case found.Unsettled:
		doubt = "the response to a test forcing still grows as the cells are refined, so the error may be far above its estimate. The problem is at " +
			"or near a resonance, or a part of it is all but cut off from the rest"
	case found.Unconfirmed:
		doubt = fmt.Sprintf("no finer solution has confirmed the estimated error %s", Short(a.Estimate()))
	default:
		return ""
	}
	if s.Overdetermined() {
		doubt += ". " + tooManyConditions
	}
	if stop.Reason == drive.SizeGiven {
		doubt += ". Refinement ended because `cells` gives their size and degree"
	} else if stop.Reason != drive.Done {
		doubt += ". Refinement ended because " + stop.String()
	}
	return doubt
}

// Unjudged warns of each field that has no finite norm at some corner.
func Unjudged(p *problem.Problem, found *drive.CellFindings) (warnings []string) {
	for _, field := range slices.Sorted(maps.Keys(found.Singular)) {
		warnings = append(warnings, fmt.Sprintf("%s is unbounded where the conditions change at %s; its estimate leaves out a thousandth of the way from such corners to the next",
			p.Fields[field], p.FormatPoint(found.Singular[field])))
	}
	return warnings
}
