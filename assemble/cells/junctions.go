package cells

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample/collocate"
	"sfnn/sample/partition"
)

// junctions are the points of the plane at which the borders of materials have corners, or meet.
func (c *Cutter) junctions() (found []corner) {
	k := newConductance(c.problem)
	if k == nil {
		return nil
	}
	const mostBoxes, smallest = 1024, 1e-13 // more boxes in a level follow two borders that run together
	level := []partition.Box{c.window}
	for width := 1.0; width > smallest && len(level) <= mostBoxes; width /= 2 {
		var next []partition.Box
		for _, b := range level {
			var r expr.Region
			for j := range 2 { // a little more, lest a junction on a side be seen from neither
				r.X[j] = expr.Interval{Lo: b.Lo[j] - b.Width(j)/16, Hi: b.Hi[j] + b.Width(j)/16}
			}
			if mix := c.problem.Media.Over(r); mix.Meet || mix.Curl > mostCurl {
				for _, half := range b.Halves(0, b.Middle(0)) {
					quarters := half.Halves(1, b.Middle(1))
					next = append(next, quarters[:]...)
				}
			}
		}
		level = next
	}
	for i := 0; i < len(level) && len(level) <= mostBoxes; i++ {
		x := level[i].Centre()
		for j := range 2 {
			x[j] = simplest(x[j], 8*smallest*c.size()[j])
		}
		seen := slices.ContainsFunc(found, func(other corner) bool { return partition.Box{Lo: x, Hi: x}.Gap(other.X, c.size()) < ringRadius })
		if !seen && c.geometry.Within(x) {
			found = append(found, corner{Corner: collocate.Corner{X: x}, alpha: c.exponentAt(x, k)})
		}
	}
	return slices.DeleteFunc(found, func(k corner) bool { return k.alpha >= straight })
}

// simplest is the number of fewest digits near x, which is most likely the one that was typed.
func simplest(x, within float64) float64 {
	for digits := 0; math.Abs(x) > within; digits++ {
		if short, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits, 64), 64); err != nil || math.Abs(short-x) <= within {
			return short
		}
	}
	return 0
}

// ringRadius is the share of the domain at which the materials round a junction are looked at: well above rounding, and below all else.
const ringRadius = 1e-9

// exponentAt bounds the α of r^α at a junction. Kellogg's chequerboard is the worst that a contrast can do, and it takes
// two good conductors that touch only there to go below a slit's ½.
func (c *Cutter) exponentAt(x problem.Vec, k *conductance) float64 {
	const count = 64
	ring := make([]problem.Vec, count)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 1/math.Pi) / count)
		ring[i] = problem.Vec{x[0] + ringRadius*c.size()[0]*cos, x[1] + ringRadius*c.size()[1]*sin}
	}
	sizes := k.at(ring, nil)
	kellogg := func(contrast float64) float64 { return 4 / math.Pi * math.Atan(1/math.Sqrt(contrast)) }
	best := floats.MaxIdx(sizes)
	sizes = slices.Concat(sizes[best:], sizes[:best])
	apart := 1.0 // the most by which some part conducts better than both ways from it to the best
	for i := 1; i < count-1; i++ {
		apart = max(apart, sizes[i]/max(slices.Min(sizes[:i]), slices.Min(sizes[i:])))
	}
	if alpha := min(max(kellogg(sizes[0]/slices.Min(sizes)), atSlit), kellogg(apart)); alpha > 0 {
		return alpha
	}
	return atSlit
}
