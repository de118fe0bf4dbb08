package diagnosis

import (
	"fmt"
	"math"

	"sfnn/evaluate"
	"sfnn/problem"
)

// tooLarge says what the estimate of a field is above. It and the variation are relative to the field's whole size.
func tooLarge(field string, estimate, variation, tolerance float64) string {
	const above = "the estimated error %s is above "
	switch {
	case estimate == math.MaxFloat64:
		return fmt.Sprintf("%s came out as zero, but its conditions are not met", field)
	case estimate > tolerance && estimate > variation:
		return fmt.Sprintf(above+"%s, and above the whole variation of %s", Short(estimate), Short(tolerance), field)
	case estimate > tolerance:
		return fmt.Sprintf(above+"%s", Short(estimate), Short(tolerance))
	case estimate > variation:
		return fmt.Sprintf(above+"the whole variation of %s, which is %s of its size", Short(estimate), field, Short(variation))
	}
	return fmt.Sprintf(above+"%s times the variation of %s, which is %s of its size", Short(estimate), Short(tolerance), field, Short(variation))
}

func blame(p *problem.Problem, c *evaluate.Culprit) string {
	if c.Shortfall > 1 {
		return c.Describe(p) + ", which is too narrow for the basis to follow"
	}
	return c.Describe(p) + ". The solution is not smooth there on the scale of the basis, which converges slowly on that"
}
