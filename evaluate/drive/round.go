package drive

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/assemble/panel"
	"sfnn/evaluate"
	"sfnn/problem"
)

// Round is a choice and how it fared.
type Round struct {
	Choice   choose.Choice `json:"choice"`
	Estimate float64       `json:"estimate"`
	// Growth is how much larger the coefficients are than the solution needs.
	// Waves outside the band are reached only by cancellation, which raises it.
	Growth float64 `json:"swell"`
	// Need says along which axes the residual varies fastest beside the band, from 0 to 1.
	Need         problem.Vec `json:"need"`
	Undersampled bool        `json:"loose,omitempty"`
	Singular     bool        `json:"singular,omitempty"`
	Diverged     bool        `json:"diverged,omitempty"`
	// Corner is set where the boundary's residual is largest deep within a cluster of sources.
	Corner bool `json:"corner,omitempty"`
	// Share is the part of the tolerance that Estimate has to get below. Zero means all.
	Share float64 `json:"share,omitempty"`
	// Beyond is set where a feature that no basis in memory could follow keeps the estimate above that.
	Beyond bool `json:"beyond,omitempty"`
	// Steps is the length of its nonlinear iteration.
	Steps int `json:"steps,omitempty"`

	// Harm is the root sum of squares of the cells' indicators, and Response the size of the field that the probe gives.
	Harm     float64 `json:"harm,omitempty"`
	Response float64 `json:"response,omitempty"`
	// Change is the relative distance of panels from those of the round before. Their Response is that of the probe's field.
	// On one cell it is set where the data of an endless plane hold the estimate up.
	Change float64 `json:"change,omitempty"`
	// Edges is the error that the model of their edges gives, under the Activity that they have shown.
	Edges    float64        `json:"edges,omitempty"`
	Activity panel.Activity `json:"activity,omitempty"`
	// Unconfirmed is set for cells whose estimate no finer round has borne out.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
}

// held is the estimate as it is held against the tolerance.
func (r Round) held() float64 { return r.Estimate / cmp.Or(r.Share, 1) }

// recordRound sums up the assessments of all cases on one cell.
func recordRound(s choose.Setting, c choose.Choice, solution *assemble.Solution, assessments []evaluate.Assessment, converged bool) Round {
	round, worst, most := Round{Choice: c, Diverged: !converged}, 0, 0.0
	for i, a := range assessments {
		if excess, _ := a.Excess(s.Target(), s.Sized()); excess > most {
			most, worst = excess, i
		}
		round.Estimate = max(round.Estimate, a.Estimate())
		round.Undersampled, round.Singular = round.Undersampled || a.Undersampled(), round.Singular || a.Singular()
	}
	// A round that has no digit right says nothing of the variation.
	if share := round.Estimate / most / s.Target(); share < 1 && round.Estimate < 1 && !s.Sized() {
		round.Share = share
	}
	round.Beyond = most > 1 && beyond(s, c, assessments[worst])
	if !converged {
		round.Estimate, round.Singular = max(round.Estimate, 1), false
	}
	if c.Recipe != nil {
		round.Growth, round.Need = assessments[worst].Growth, need(s, c, solution, worst)
		round.Corner = assessments[worst].WorstAtCorner(solution)
	}
	return round
}

// beyond says whether the estimate is clearly that of a feature which would take
// clearly more columns than fit, even along one axis.
func beyond(s choose.Setting, c choose.Choice, a evaluate.Assessment) bool {
	// A smooth residual that merely passes over a feature gives some tens of itself, as that of a large constant does at first.
	const clearly, overResidual = 10, 100
	if a.Culprit == nil || float64(c.Columns())*a.Culprit.Shortfall < clearly*float64(s.Room(c.Basis)) {
		return false
	}
	return slices.ContainsFunc(a.Signals, func(signals evaluate.Signals) bool {
		allowed := evaluate.Allowed(s.Target(), cmp.Or(signals.Variation, 1), s.Sized())
		return signals.Hidden > max(allowed, overResidual*max(signals.Residual, signals.Noise), signals.Balance/2)
	})
}

// So many points give a norm to 2%, a step of so many radians is still a slope, and a cube keeps growth to the axes in need; tuned.
const needPoints, needStep, needContrast = 3000, 0.3, 3

// need compares the residual's mean frequency along each axis, found from its
// differences over a short step, with the highest in the basis.
func need(s choose.Setting, c choose.Choice, solution *assemble.Solution, worst int) (need problem.Vec) {
	if c.Recipe.Sources != nil && !s.Problem.Forced() {
		return need
	}
	x := s.Validation.Inside().X
	x = x[:min(len(x), needPoints)]
	residual, top := evaluate.ResidualAt(solution, worst, x), choose.Highest(c.Basis)
	largest := 0.0
	for axis := range s.Dim() {
		var step problem.Vec
		step[axis] = needStep / top[axis]
		moved := problem.Shifted(x, step)
		for e, shifted := range evaluate.ResidualAt(solution, worst, moved) {
			var change, size float64
			for i := range x {
				if s.Geometry.Contains(moved[i]) {
					change, size = math.Hypot(change, cmplx.Abs(shifted[i]-residual[e][i])), math.Hypot(size, cmplx.Abs(residual[e][i]))
				}
			}
			if q := change / size; q < math.Inf(1) {
				need[axis] += q
			}
		}
		largest = max(largest, need[axis])
	}
	for axis := range s.Dim() {
		if need[axis] = math.Pow(need[axis]/largest, needContrast); !(need[axis] <= 1) {
			need[axis] = 1
		}
	}
	return need
}

func (r Round) onCells() bool { return r.Choice.Cells != nil }

// Best is the index of the round to keep. One that shows the problem to be singular settles the matter.
// Each round on cells or panels refines the one before, and takes its place. One that has once lost is gone from the folder, and never wins again.
func Best(rounds []Round) int {
	best := 0
	for i, round := range rounds {
		kept := rounds[best]
		supersedes := kept.onCells() && round.onCells() && !round.Diverged || kept.onPanels() && round.onPanels()
		if supersedes || round.Singular || round.held() <= kept.held() {
			best = i
		}
	}
	return best
}
