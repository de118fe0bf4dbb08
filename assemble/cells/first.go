package cells

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/partition"
)

// Degrees are the highest that refinement gives a cell before it halves it instead, and the highest of all. A cell's
// cost goes as the degree to the power 3d, so they fall with the number of coordinates.
func (c *Cutter) Degrees(n *partition.Node) (usual, most int) {
	most = [...]int{1: 24, 2: 22, 3: 12, 4: 8}[c.dim()] + c.least - 2*leastBeyondOrder
	const room = 3 // for the rounds that confirm
	phase := slices.Max(n.Step[:]) * float64(n.Degree) / beyondWave
	return min(max(c.firstDegree(), degreeFor(phase, c.digits()))+2*room, most-room), most
}

// firstDegree gives about the target on a solution with no feature smaller than a cell.
func (c *Cutter) firstDegree() int {
	most := [...]int{1: 16, 2: 13, 3: 7, 4: 5}[c.dim()]
	// A flux is lost at a steep coefficient unless the cells there are good to the square of its contrast. On a line digits are all but free.
	const atContrast, onLine = 7, 12
	digits := int(math.Round(c.digits()))
	if c.dim() == 1 {
		digits = max(digits, onLine)
	} else if c.steep {
		digits = max(digits, atContrast)
	}
	return min(digits, most-leastBeyondOrder) + c.least - leastBeyondOrder
}

func (c *Cutter) digits() float64 { return max(2, -math.Log10(c.target)) }

// First cuts the domain before anything is solved: along slits, to the waves of the medium, and towards corners and
// narrow data. It gives nil if that takes more than most cells.
func (c *Cutter) First(most int) *partition.Tree {
	given := c.problem.Cells
	root := &partition.Node{}
	root.Lo, root.Hi = c.geometry.Bounds()
	root.Degree = cmp.Or(given.Degree, c.firstDegree())
	c.classify(root)
	var spots []spot
	if !given.Fixed() && byMoments(c.problem, Orders(c.problem)) {
		spots = c.findSpots()
	}
	count := 1
	root.Walk(func(n *partition.Node) bool {
		if n.Degree > 0 && (c.intoRings(n) || c.alongSlit(n) || c.roundSpot(n, spots) || c.toSize(n)) {
			count++
		}
		return count <= most
	})
	if count > most {
		return nil
	}
	// On a single cell a constant that nothing pins is a column of zeros, and would not respond to the probe.
	if root.Halves == nil {
		c.Halve(root, 0)
	}
	if !given.Fixed() {
		c.Reveal(root, 0)
		for _, k := range c.corners {
			c.grade(root, k)
		}
	}
	return c.Finish(root)
}

// alongSlit cuts a cell in a slit's plane, or at its rim.
func (c *Cutter) alongSlit(n *partition.Node) bool {
	for _, p := range c.planes {
		if p.slit && c.touches(p, n) && c.cut(n, p.axis, p.Lo[p.axis]) {
			return true
		}
	}
	return false
}

// toSize halves a cell that is wider than the file allows, than its waves, or than a bend of its boundary.
func (c *Cutter) toSize(n *partition.Node) bool {
	given, core, phase := c.problem.Cells, c.core(n.Box), c.phase(n)
	digits := c.digitsLeft(n, phase)
	var excess problem.Vec
	bent, across := !given.Fixed() && c.bent(n), c.layer.Across(n.Box)
	if n.Layer && c.layer.Guides() { // a mode near its cut-off goes far, and changes slowly on its way
		for j := range phase {
			if across[j] && digits == 0 {
				phase[j] = 0
			}
		}
		digits = c.digits()
	}
	for j := range c.dim() {
		if given.Size > 0 && !across[j] {
			excess[j] = core.Width(j) / given.Size * (1 - 1e-9)
		}
		if (!given.Fixed() || across[j]) && digits > 0 {
			excess[j] = max(excess[j], phase[j]/[...]float64{1: mostPhase, 2: mostPhase, 3: mostPhase / 2, 4: mostPhase / 4}[c.dim()])
		}
		if seen := c.layer.SeenBox(n.Box); bent {
			excess[j] = max(excess[j], 2*seen.Width(j)/slices.Max(widths(seen)))
		}
	}
	if worst := floats.MaxIdx(excess[:]); excess[worst] > 1 && c.Halve(n, worst) || c.alongSides(n, c.window) {
		return true
	}
	if given.Degree == 0 {
		n.Degree = max(c.least, n.Degree-int(c.digits()-digits))
	}
	if given.Degree == 0 && digits > 0 {
		n.Degree = max(n.Degree, c.waveDegree(n, slices.Max(phase[:]), digits))
	}
	return false
}

func widths(b partition.Box) []float64 {
	return []float64{b.Width(0), b.Width(1), b.Width(2), b.Width(3)}
}

// bent says whether a cell has walls that face away from each other, as round a hole, or on both sides of a thin wall.
// One lattice could follow the field round them only with a singularity between.
func (c *Cutter) bent(n *partition.Node) bool {
	const lines, opposite = 6, -0.5
	var walls []sample.Point
	for _, s := range c.geometry.Surfaces() {
		if !n.Whole {
			walls = append(walls, c.geometry.GaussOn(s, n.Lo, n.Hi, lines)...)
		}
	}
	// A sharp re-entrant corner has such walls in every cell that holds it, and grading sees to that.
	extent := c.Extent(c.layer.SeenBox(n.Box))
	if slices.ContainsFunc(c.corners, func(k corner) bool { return n.Gap(k.X, c.size()) < extent && extent < k.room/2 }) || extent < finestBend[c.dim()] {
		return false
	}
	for i, a := range walls {
		for _, b := range walls[:i] {
			var apart problem.Vec
			floats.SubTo(apart[:], b.X[:], a.X[:])
			if floats.Dot(a.Normal[:], b.Normal[:]) < opposite && floats.Dot(apart[:], a.Normal[:]) > 0 && floats.Dot(apart[:], b.Normal[:]) < 0 {
				return true
			}
		}
	}
	return false
}

// finestBend is the share of the domain's width down to which bends are followed before any solve. Along a thin wall the
// cells double with each level for each of its axes.
var finestBend = [...]float64{1: 1, 2: 1.0 / 128, 3: 1.0 / 8, 4: 1.0 / 4}

// grade halves the cells at a corner until their harm should be below the target. Where the field goes as r^α, a cell
// of width h costs (1 − α)·h^2α, and where its given values jump it costs h.
func (c *Cutter) grade(root *partition.Node, k corner) {
	const mostCorners = 64 // more make a curve
	alpha := k.exponent()
	wanted := k.room * math.Pow(c.target/(1-alpha), 1/(2*alpha))
	if k.Step {
		wanted = min(wanted, k.room*c.target)
	} else if alpha == 1 || len(c.corners) > mostCorners {
		return
	}
	root.Walk(func(n *partition.Node) bool {
		if n.Gap(k.X, c.size()) > c.finest(n)[0]/c.size()[0] {
			return false
		}
		if levels := math.Log2(c.Extent(n.Box) / wanted); n.Halves == nil && n.Degree > 0 && levels > 0 {
			// Down to the corner's own room the solution is as large as anywhere.
			if c.Extent(n.Box) > k.room && len(c.Quarter(n, c.square(n))) > 1 {
				return true
			}
			c.Towards(n, k.X, c.All(), int(math.Ceil(levels)))
			return false
		}
		return true
	})
}

// square picks the axes along which a cell is about as wide as it is along any.
func (c *Cutter) square(n *partition.Node) (axes [4]bool) {
	for j, w := range widths(n.Box) {
		axes[j] = w > slices.Max(widths(n.Box))/2
	}
	return axes
}
