package indicator

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sfnn/assemble"
	"sfnn/assemble/cells"
	"sfnn/evaluate"
	"sfnn/factor"
	"sfnn/problem"
)

// Cell is what is wrong in one cell, for the case in which it is worst.
type Cell struct {
	// Harm is what it is taken to add to the relative error of the whole solution.
	Harm float64
	// Focus is −1 or 1 along an axis at whose low or high end most of the residual lies, as it does at a singularity or a layer.
	Focus [4]int
	// Tail and Fall are those of its coefficients along each axis. They say nothing of a cell that the boundary cuts.
	Tail, Fall problem.Vec
}

// Indicator is the residual of a solution on points between those that were fitted.
type Indicator struct {
	Cells []Cell
	// Error is the root mean square of each cell's own, by vector and field.
	Error     [][]float64
	Own       [][][]float64 // that error itself, by vector, cell and field
	Residuals [][]evaluate.Residual
	// Returned is the share of the field that comes back from the far end of a layer.
	Returned float64
	Worst    problem.Vec // the middle of the cell that does most harm
}

// focused is the share of a residual in a quarter of a cell that shows a focus. That of a smooth solution has a third in each end.
const focused = 0.6

// atCorner is the error of the whole field, over the residual of a cell at a corner times (1 − α)·width^α. Least
// squares hides that residual in a change of the far field, so the factor is large; measured at a slit's tip and on the L.
const atCorner = 200

// measured is what one cell has found.
type measured struct {
	locals     []local // by vector
	defects    []float64
	tails      [][2]problem.Vec
	neighbours []int // across each side
	units      []float64
	volume     float64
	// reach turns its error into that of the whole field, and corner does so where that is known to be more than a guess.
	reach, corner float64
	// exposed is the response to the probe there. By reciprocity it says how much of a source in the cell the whole field feels.
	exposed float64
	// spread turns a mean residual into the error of a whole domain of its own stiffness.
	spread, stiffness float64
	returned          float64 // see fade
}

func measure(system *cells.System, sampler *cells.Sampler, cutter *cells.Cutter, s *assemble.Solution, vectors []assemble.Vector, scales [][]float64, cell int) (m measured, err error) {
	c, dim := system.Tree.Cells[cell], system.Tree.Dim
	leaf, err := sampler.Leaf(system, cell, cells.Validation)
	if err != nil {
		return m, err
	}
	if len(leaf.Conditions) > 0 && leaf.Conditions[0].Entry == problem.Interior {
		m.volume = floats.Sum(leaf.Conditions[0].Weight)
	}
	if c.Layer { // however large it is, its error counts for no more than that of the whole window
		m.returned, m.volume = fade(leaf, cutter.Layer(), s, vectors, scales), min(m.volume, sampler.Volume())
	}
	fars := make([]cells.Side, len(leaf.Sides))
	for i, side := range leaf.Sides {
		if fars[i], err = system.Side(side.Group, 1-side.Which); err != nil {
			return m, err
		}
		m.neighbours = append(m.neighbours, side.Cells[1-side.Which].Number)
	}
	for field := range s.Problem.Fields {
		m.units = append(m.units, leaf.Unit(field))
	}
	// An error at a point reaches the rest of the domain as the root of its cell's width at worst. A source that the
	// points have missed reaches all of it, and is looked for where that is much more.
	const muchMore = 8
	extent := min(cutter.Extent(c.Box), 1)
	if m.reach = 1; dim > 1 {
		m.reach = math.Sqrt(extent)
	}
	if alpha := cutter.Exponent(c); alpha > 0 {
		m.corner = min(1, atCorner*(1-alpha)*math.Pow(extent, alpha))
	}
	if dim <= 2 && m.volume > 0 && !cutter.Spent(c) {
		for _, z := range leaf.Conditions[0].Table.Sum([4]int{}, s.OnCell(system.Lead(), s.Noise(), cell)) {
			m.exposed = max(m.exposed, cmplx.Abs(z))
		}
	}
	var fitted *cells.Leaf
	spread := leaf.Thinness() * math.Pow(extent, float64(max(dim-2, 0)))
	if m.spread, m.stiffness = spread, leaf.Stiffness(); spread > muchMore*m.reach && !c.Layer {
		if fitted, err = sampler.Leaf(system, cell, cells.Fitted); err != nil {
			return m, err
		}
	}
	for k, v := range vectors {
		tail, fall := spectrum(leaf, s, v)
		m.locals, m.defects, m.tails = append(m.locals, residuals(leaf, s, v)), append(m.defects, 0), append(m.tails, [2]problem.Vec{tail, fall})
		for i, side := range leaf.Sides {
			m.locals[k].jumps = append(m.locals[k].jumps, jump(leaf, side, fars[i], s, v))
		}
		if fitted != nil {
			m.defects[k] = spread * defect(residuals(fitted, s, v), m.locals[k])
		}
	}
	return m, nil
}

// New goes through the cells. system must be linearised at s. scales has the size that each field is judged against, by vector,
// and response is that of the leading field under the probe.
func New(system *cells.System, sampler *cells.Sampler, cutter *cells.Cutter, s *assemble.Solution, vectors []assemble.Vector, scales [][]float64, response float64) (*Indicator, error) {
	tree, orders, lead := system.Tree, cells.Orders(s.Problem), system.Lead()
	all, errs := make([]measured, len(tree.Cells)), make([]error, len(tree.Cells))
	factor.NewCrew().Each(len(all), func(i int) { all[i], errs[i] = measure(system, sampler, cutter, s, vectors, scales, i) })
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	in, volume := &Indicator{Cells: make([]Cell, len(all))}, 0.0
	for i, m := range all {
		if all[i].exposed = min(evaluate.Ratio(m.exposed, response), 1); !tree.Cells[i].Layer {
			volume += m.volume
		}
		in.Returned = max(in.Returned, m.returned)
	}
	for k := range vectors {
		lost := lostFlux(all, k)
		// A jump is the fault of the rougher of its two cells, though the other may be the one that feels it.
		harms := make([]float64, len(all))
		for i, m := range all {
			l := m.locals[k]
			if lost > cutter.Target()*scales[k][lead]/lostMargin {
				m.reach = max(m.reach, m.exposed)
			}
			harms[i] += l.square * m.reach * m.reach
			for side, n := range m.neighbours {
				own := evaluate.Ratio(l.square, l.square+all[n].locals[k].square)
				harms[i], harms[n] = harms[i]+own*l.jumps[side]*m.reach*m.reach/2, harms[n]+(1-own)*l.jumps[side]*m.reach*m.reach/2
			}
		}
		in.Own = append(in.Own, make([][]float64, len(all)))
		squares, books := make([]float64, len(orders)), ledger{}
		for i, m := range all {
			l := m.locals[k]
			square := l.square + floats.Sum(l.jumps)/4
			harm := max(math.Sqrt(harms[i]), m.defects[k], m.corner*math.Sqrt(square)) / scales[k][lead]
			for field, unit := range m.units {
				in.Own[k][i] = append(in.Own[k][i], math.Sqrt(square)*unit)
				squares[field] += square * math.Pow(m.corner*s.Units[field], 2)
				if _, out := leftOut(cutter, orders, tree.Cells[i], field); !out {
					squares[field] += square * unit * unit * m.volume / volume
					harm = max(harm, math.Sqrt(l.square*m.volume/volume)*unit/scales[k][field])
				}
			}
			if !tree.Cells[i].Layer {
				books.add(l.accounts)
			}
			if harm > in.Cells[i].Harm {
				in.Cells[i] = Cell{Harm: harm, Focus: l.focus(), Tail: m.tails[k][0], Fall: m.tails[k][1]}
			}
		}
		in.blameMisfits(all, k, scales[k][lead])
		for field := range squares {
			squares[field] = math.Hypot(math.Sqrt(squares[field]), (lost+in.Returned*scales[k][lead])*s.Units[field]/s.Units[lead])
		}
		in.Error, in.Residuals = append(in.Error, squares), append(in.Residuals, books.close(system, scales[k]))
	}
	worst := 0
	for i, c := range in.Cells {
		if c.Harm > in.Cells[worst].Harm && !cutter.Spent(tree.Cells[i]) {
			worst = i
		}
	}
	for j := range tree.Dim {
		in.Worst[j] = tree.Cells[worst].Middle(j) + float64(in.Cells[worst].Focus[j])*tree.Cells[worst].Width(j)/2
	}
	return in, nil
}

// blameMisfits finds the cells that least squares has spared at the others' cost. It lets less flux through one that follows it badly,
// by about that cell's misfit, and makes up for that with residuals elsewhere. So the harm is no more than those show.
func (in *Indicator) blameMisfits(all []measured, vector int, scale float64) {
	shown := slices.MaxFunc(in.Cells, func(a, b Cell) int { return cmp.Compare(a.Harm, b.Harm) }).Harm
	for i, m := range all {
		in.Cells[i].Harm = max(in.Cells[i].Harm, min(m.locals[vector].misfit/scale/scale, shown))
	}
}

func (l local) focus() (focus [4]int) {
	for j, ends := range l.ends {
		if ends[0] > focused*l.square {
			focus[j] = -1
		} else if ends[1] > focused*l.square {
			focus[j] = 1
		}
	}
	return focus
}
