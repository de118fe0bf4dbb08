package drive

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sfnn/assemble/cells"
	"sfnn/assemble/choose"
	"sfnn/evaluate/indicator"
	"sfnn/problem"
	"sfnn/sample/partition"
)

const (
	mostCellRounds, patience = 40, 4 // a backstop, and the rounds within which the estimate or the harm must halve
	// A round confirms once the estimate's parts are within these of the target: two more degrees gain twenty times on a
	// cell's own error, and a fifth of the change counts.
	nearLocal, nearGlobal = 20, 4
	mostReduction         = 1e4     // that one round asks of a cell, since its rate is a guess
	usualFall             = 0.3     // of a cut cell's error for each degree, as on a solution that is smooth across it
	slowFall              = 0.7     // at which a cell's degree shows no convergence yet
	mostDegrees           = 5       // that a cell gains in a round
	perLevel, mostLevels  = 1.25, 8 // bits of harm that a halving towards a focus takes off, between a slit's 1 and a corner's 1.3
	comparable            = 0.05    // of the largest tail: an axis with less is not halved
	hiddenHarm            = 4       // times its indicator that a singularity may do
	mostRise              = 6       // times the cost of the last round, for one that is dear: what halving every cell in the plane costs
	mostCost              = 200     // times the last round's, as for one cell
)

// nextCells refines the cells that do most harm, by as much as the estimate asks.
func (r *Refinement) nextCells(tree *partition.Tree, rounds []Round) (*choose.Choice, Stop) {
	setting, found := r.Setting, r.Cells
	last, target, fixed := rounds[len(rounds)-1], setting.Target(), setting.Problem.Cells.Fixed()
	switch {
	case last.Singular, !last.Unconfirmed && last.Estimate <= target:
		return nil, Stop{}
	case fixed && last.Choice.Cells.Confirms:
		return nil, Stop{Reason: SizeGiven}
	}
	if found.Unabsorbed(target) && found.Returned > hiddenHarm*last.Harm {
		return nil, Stop{Reason: Stalled}
	}
	if stop, hopeless := r.cellsHopeless(rounds); hopeless {
		return nil, stop
	}
	if found.levels != nil && last.Choice.Cells.Levels == nil && len(rounds) == 1 && !fixed {
		// The indicators may be rounding, and are no guide yet.
		root := tree.Root.Clone()
		for _, c := range partition.NewTree(tree.Dim, root).Boxes {
			c.Degree++
		}
		next := setting.OnCells(found.cutter.Finish(root), "the fields' means are taken out, which are far above their variation")
		next.Cells.Levels = found.levels
		return r.affordable(next)
	}
	if found.damped && cells.Integrable(setting.Problem) {
		next := setting.OnCells(found.cutter.Integrate(tree.Root.Clone()), "rows at points let the waves fade in so rough a medium, so they are integrated")
		next.Cells.Levels = found.levels
		return r.affordable(next)
	}
	found.global = max(found.global, found.shift)
	worst, degree := 0.0, 1.0
	for i, c := range tree.Cells {
		if !found.cutter.Spent(c) && found.Cells[i].Harm > worst {
			worst, degree = found.Cells[i].Harm, float64(c.Degree)
		}
	}
	// Roughness yields to degrees only as a power of their number.
	nearShift := math.Pow(1+choose.ConfirmingDegrees/degree, 3)
	confirms := fixed || last.Diverged || found.local < nearLocal*target && found.global < nearGlobal*target && found.shift < nearShift*target
	// This round aims at where the next can confirm, and one that confirms at the target.
	reduction := max(found.local/nearLocal/target, math.Sqrt(found.global/target)) * nearGlobal
	allowed := worst / min(max(reduction, nearGlobal), mostReduction)

	reason := fmt.Sprintf("the estimate was %.1e", last.Estimate)
	if confirms {
		reason += ", and all are finer, to confirm it"
	}
	next := setting.OnCells(found.refined(tree, allowed, confirms, fixed), reason)
	// The rates are guesses, and a dear round is not to rest on them alone.
	for most := max(dearChange, mostRise*setting.Cost(last.Choice)); setting.Cost(next) > most && 2*allowed < worst; {
		allowed *= 2
		next = setting.OnCells(found.refined(tree, allowed, confirms, fixed), reason)
	}
	next.Cells.Levels = found.levels
	if next.Cells.Confirms = confirms; next.Cells.Columns == last.Choice.Cells.Columns {
		return nil, Stop{Reason: Stalled}
	}
	return r.affordable(next)
}

// affordable is the next round on cells, if memory and time allow it or the file fixes the cells.
func (r *Refinement) affordable(next choose.Choice) (*choose.Choice, Stop) {
	switch {
	case r.Setting.Problem.Cells.Fixed():
	case !r.Setting.Holds(next.Cells):
		return nil, Stop{Reason: OutOfMemory}
	case r.overruns(next):
		return nil, Stop{Reason: OutOfTime}
	}
	return &next, Stop{}
}

// refined is a partition in which no cell should do more harm than is allowed.
func (f *CellFindings) refined(tree *partition.Tree, allowed float64, confirms, fixed bool) *partition.Tree {
	root := tree.Root.Clone()
	for _, c := range partition.NewTree(tree.Dim, root).Boxes {
		in := slices.MaxFunc(f.Cells[c.Number:][:len(c.Pieces)], func(a, b indicator.Cell) int { return cmp.Compare(a.Harm, b.Harm) })
		least := 0
		if confirms {
			least = choose.ConfirmingDegrees
		}
		if fixed {
			c.Degree += least
		} else {
			refineCell(f.cutter, c, in, in.Harm/allowed, least, tree)
		}
	}
	if !fixed {
		f.cutter.Reveal(root, len(tree.Cells))
	}
	return f.cutter.Finish(root)
}

// refineCell takes a cell's harm down by a factor: by halving it towards a focus, by its degree if its coefficients
// fall fast enough, or else by halving it. Its degree rises by least in any case, as far as it may.
func refineCell(cutter *cells.Cutter, c *partition.Node, in indicator.Cell, factor float64, least int, tree *partition.Tree) {
	dim := tree.Dim
	usual, most := cutter.Degrees(c)
	if dim > 2 {
		least = min(least, 1) // each degree doubles the cost
	}
	degree := c.Degree
	if least > 0 && in.Focus != [4]int{} {
		// Degrees hardly touch a singularity, so its share of the error shows in the change only if it is halved.
		factor *= hiddenHarm
	}
	if c.Degree = max(degree, min(degree+least, most)); !(factor > 1) || cutter.Spent(c) {
		return
	}
	if rough := cutter.Kinked(c); c.Integrated && rough != [4]bool{} && cutter.Exponent(c) == 0 {
		if c.Degree == degree { // two degrees do about as much
			cutter.Quarter(c, rough)
		}
		return
	}
	axes, fall := cutter.All(), usualFall
	if c.Whole && !c.Divided() {
		fall = 0
		for j := range dim {
			if axes[j] = in.Tail[j] >= comparable*slices.Max(in.Tail[:]); axes[j] {
				fall = max(fall, in.Fall[j])
			}
		}
	}
	more := math.Ceil(math.Log(factor) / -math.Log(min(fall, 0.99)))
	smooth := fall < slowFall && float64(degree)+more <= float64(max(usual, c.Degree))
	var x problem.Vec
	focused := true
	for j, end := range in.Focus {
		x[j], focused = c.Middle(j)+float64(end)*c.Width(j)/2, focused && (end != 0 || !axes[j])
	}
	slower := 1.0
	if at, singular := cutter.CornerOf(c); singular && (in.Focus != [4]int{} || cutter.Slowness(c) > 1) {
		x, axes, focused, slower = at, cutter.All(), true, cutter.Slowness(c)
	}
	if focused {
		levels := min(math.Ceil(slower*math.Log2(factor)/perLevel), 1+halvedTowards(tree, c, x, axes), slower*mostLevels)
		cutter.Towards(c, x, axes, int(levels))
		return
	}
	if smooth || degree < usual && fall < usualFall {
		c.Degree = max(c.Degree, min(degree+int(min(more, mostDegrees)), usual))
		return
	}
	// Halving gains a bit for each degree, so a low one is raised as well.
	c.Degree = max(c.Degree, min(degree+1, usual))
	cutter.Quarter(c, axes)
}

// halvedTowards is how often a cell's forebears have been halved towards the same focus. A singularity stays in its corner,
// and may have as many levels again. A front that merely passes through a corner will be elsewhere in the next.
func halvedTowards(tree *partition.Tree, c *partition.Node, x problem.Vec, axes [4]bool) (levels float64) {
	tree.Root.Walk(func(n *partition.Node) bool {
		shared := math.Inf(1)
		for j := range tree.Dim {
			switch {
			case n.Lo[j] > c.Lo[j] || n.Hi[j] < c.Hi[j]:
				return false
			case !axes[j]:
			case min(math.Abs(x[j]-n.Lo[j]), math.Abs(x[j]-n.Hi[j])) < c.Width(j)/4:
				shared = min(shared, math.Log2(n.Width(j)/c.Width(j)))
			default:
				shared = 0
			}
		}
		levels = max(levels, math.Floor(shared))
		return true
	})
	return levels
}

// cellsHopeless says why further rounds are not worth their cost, if they are not.
func (r *Refinement) cellsHopeless(rounds []Round) (stop Stop, hopeless bool) {
	n := len(rounds)
	last := rounds[n-1]
	if n >= mostCellRounds || n > 2 && last.Diverged && rounds[n-2].Diverged && rounds[n-3].Diverged {
		return Stop{Reason: Stalled}, true
	}
	if n <= patience+1 {
		return stop, false
	}
	// The first round has no change in its estimate, and is no measure.
	gain := func(figure func(Round) float64) float64 {
		least := func(rounds []Round) float64 {
			return figure(slices.MinFunc(rounds, func(a, b Round) int { return cmp.Compare(figure(a), figure(b)) }))
		}
		return least(rounds[1:n-patience]) / least(rounds[n-patience:])
	}
	gained := max(gain(func(r Round) float64 { return r.Estimate }), gain(func(r Round) float64 { return r.Harm }))
	cost := r.Setting.Cost(last.Choice)
	// A feature that is being found keeps the estimate up, and costs little.
	if !(gained > leastGain) && (cost > choose.CheapRound/choose.CellRounds || n > 3*patience || last.Estimate < nearRounding*1e2) {
		return Stop{Reason: Stalled}, true
	}
	growth := float64(last.Choice.Cells.Columns) / float64(rounds[n-1-patience].Choice.Cells.Columns)
	wanted := math.Pow(last.Estimate/r.Setting.Target(), math.Log(growth)/math.Log(max(gained, leastGain)))
	return Stop{TooSlow, wanted * float64(last.Choice.Cells.Columns)}, r.Budget.Limit == 0 && cost > choose.CheapRound && wanted*cost > mostCost*choose.CheapRound && wanted > mostGrowth
}
