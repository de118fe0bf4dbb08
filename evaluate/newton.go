package evaluate

import (
	"math"
	"slices"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/sample/collocate"
)

// NewtonStep is one step of a nonlinear iteration.
type NewtonStep struct {
	// Change is the distance to the linearised problem's solution, relative to the fields.
	Change float64 `json:"change"`
	// Damping is the share of that distance that was taken.
	Damping float64 `json:"damping"`
	// Residual is the nonlinear residual after the step, scaled as the rows are, relative to the fields.
	Residual float64 `json:"residual"`
	// Floor is the change that the basis's own error can explain.
	Floor float64 `json:"floor"`
}

// leg holds both ends of a step at one batch. Jets are linear in the damping,
// so trying another costs no pass over the features.
type leg struct {
	batch      collocate.Batch
	last, next assemble.Values
	scales     [][]float64 // by condition
}

const (
	nearLinear, nearFloor = 2, 5           // factors by which these vary from step to step at convergence
	leastDamping, rounded = 0x1p-50, 1e-15 // a step or a change that is lost in rounding
	highestFloor          = 1e-6           // its square is below any tolerance, so Newton's method has converged there
	steps, noWayDown      = 4, 0x1p-7      // so many steps this short would need hundreds more
)

// Measure compares the solution next of the problem linearised at last with
// last, and halves the step for as long as the residual would grow.
func Measure(last, next *assemble.Solution, validation collocate.Validation) NewtonStep {
	p := next.Problem
	var legs []leg
	var step NewtonStep
	var size, linear float64
	for _, b := range validation.Batches {
		l := leg{batch: b, last: jetsOn(last, b, 0)[0], next: jetsOn(next, b, 0)[0]}
		for _, c := range p.Conditions(b.Entry) {
			t := newTrial(p, c, b, l.last)
			scales, residual := t.scales(next), t.apply(l.next)
			for i := range residual {
				residual[i] = (residual[i] - t.rhs[i]) * complex(scales[i], 0)
			}
			l.scales = append(l.scales, scales)
			linear = math.Hypot(linear, rms(residual))
		}
		legs = append(legs, l)
		if b.Entry != problem.Interior {
			continue
		}
		change, noise := combine(1, l.next, -1, l.last), next.At(b.X, Fields(p), next.Noise())[0]
		for _, jet := range Fields(p) {
			derivativeScale := next.DerivativeScale(jet)
			size = max(size, rms(l.next[jet])/derivativeScale, rms(l.last[jet])/derivativeScale)
			step.Change = max(step.Change, rms(change[jet])/derivativeScale)
			step.Floor = max(step.Floor, next.Misfit[0]*rms(noise[jet])/derivativeScale)
		}
	}
	step.Change, step.Floor = Ratio(step.Change, size), Ratio(step.Floor, size)

	// No step can go below what the linear problem leaves, so being near that is no growth.
	before := merit(p, legs, 0)
	step.Damping = 1
	after := merit(p, legs, 1)
	if !(after <= nearLinear*linear) {
		for !(after < before) && step.Damping > leastDamping {
			step.Damping /= 2
			after = merit(p, legs, step.Damping)
		}
	}
	step.Residual = Ratio(after, size)
	return step
}

func merit(p *problem.Problem, legs []leg, damping float64) float64 {
	sum := 0.0
	for _, l := range legs {
		jets := combine(complex(1-damping, 0), l.last, complex(damping, 0), l.next)
		for index, c := range p.Conditions(l.batch.Entry) {
			var n norm
			n.addScaled(newTrial(p, c, l.batch, jets).residual, l.scales[index])
			sum = math.Hypot(sum, n.rms())
		}
	}
	return sum
}

// Converged says whether further steps could not improve on the last. It looks
// at the fields, since coefficients never settle.
func Converged(history []NewtonStep) bool {
	now := history[len(history)-1]
	if now.Change < rounded {
		return true
	}
	if now.Damping < 1 {
		return false
	}
	// A large floor may be that of a singular first step, and no reason to stop early.
	floor := max(min(now.Floor, highestFloor), rounded/10)
	if len(history) == 1 || history[len(history)-2].Damping < 1 {
		return now.Change <= floor
	}
	// Changes that fall by q a step have change·q/(1 − q) still to go. Those that
	// have stopped falling are the basis's own error, if they are near the floor.
	if q := now.Change / history[len(history)-2].Change; q < 1 {
		return now.Change*q/(1-q) <= floor
	}
	return now.Change <= nearFloor*max(now.Floor, rounded)
}

// Stuck says whether damping has found no way down for several steps.
func Stuck(history []NewtonStep) bool {
	if len(history) < steps {
		return false
	}
	for _, s := range history[len(history)-steps:] {
		if s.Damping > noWayDown {
			return false
		}
	}
	return true
}

// ResidualOf is a solution's nonlinear residual as a step reports it.
func ResidualOf(s *assemble.Solution, validation collocate.Validation) float64 {
	const enough = 1000 // points of each batch, for a figure in the log
	validation.Batches = slices.Clone(validation.Batches)
	for i := range validation.Batches {
		b := &validation.Batches[i]
		b.X = b.X[:min(len(b.X), enough)]
	}
	return Measure(s, s, validation).Residual
}
