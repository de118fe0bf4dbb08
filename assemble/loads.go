package assemble

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/assemble/kernel"
	"sfnn/assemble/panel"
	"sfnn/factor"
	"sfnn/problem/expr"
)

// addLoads makes the right-hand sides of a job's rows, of which there are so many.
func (r *integrated) addLoads(ctx context.Context, chunk Chunk, job kernel.Integrals, elements []*panel.Element, rows int) error {
	sides, share := Sides(r.problem), float64(r.Tested())/float64(len(r.Elements))
	entries := make([]Entry, rows*sides)
	for at := range entries {
		entries[at] = Entry{Row: at / sides, Column: r.Unknowns + at%sides}
	}
	const together = 256 // elements are integrated side by side, and added in order
	for first := 0; first < len(elements); first += together {
		count := min(together, len(elements)-first)
		loads, errs := make([][][]complex128, count), make([]error, count)
		factor.NewCrew().Each(count, func(i int) { loads[i], errs[i] = r.load(elements[first+i]) })
		if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
			return err
		}
		for i, load := range loads {
			for m, values := range load {
				for _, s := range job.RowsOf(first+i, m) {
					for side, z := range values {
						entries[int(s.Unknown)*sides+side].Value += complex(share*s.Weight, 0) * z
					}
				}
			}
		}
	}
	return chunk.Add(entries)
}

// load integrates the right-hand sides, as [monomial][side].
func (r *integrated) load(e *panel.Element) ([][]complex128, error) {
	rule := r.LoadRule(e)
	points, x, normal := pointsOf(e, rule)
	a, sides, err := r.condition(e.Entry, x, normal)
	if err != nil {
		return nil, err
	}
	// The element follows the rim of an entry only roughly, and its data can do better.
	entries := r.Entries(e.Surface, x, normal)
	for _, entry := range slices.Compact(slices.Sorted(slices.Values(entries))) {
		if entry == e.Entry || r.Flux(entry) != r.Flux(e.Entry) {
			continue
		}
		var at []int
		var y, n []Vec
		for i := range x {
			if entries[i] == entry {
				at, y, n = append(at, i), append(y, x[i]), append(n, normal[i])
			}
		}
		b, other, err := r.condition(entry, y, n)
		if err != nil {
			return nil, err
		}
		for k, i := range at {
			for c := 0; c < len(sides) && b[k] == a[i]; c++ {
				sides[c][i] = other[c][k]
			}
		}
	}
	r.subtractFree(r.Flux(e.Entry), a, sides, x, normal)
	sides = append(sides, r.probe(r.Flux(e.Entry), x))
	loads := make([][]complex128, len(e.Column))
	for m := range loads {
		loads[m] = make([]complex128, len(sides))
	}
	var values []float64
	for i, node := range rule {
		values = panel.Values(values[:0], r.Degree, node.U, node.V, node.Weight*points[i].Area, 0)
		for m := range loads {
			for c, side := range sides {
				loads[m][c] += complex(values[3*m], 0) * side[i]
			}
		}
	}
	return loads, nil
}

func (r *integrated) subtractFree(flux bool, a []complex128, sides [][]complex128, x, normal []Vec) {
	jets := []expr.Jet{{}, {Order: [4]int{1}}, {Order: [4]int{0, 1}}, {Order: [4]int{0, 0, 1}}}
	for c := 0; c < len(sides) && len(r.free.Parts) > 0; c++ {
		free := r.free.At(x, jets, Vector(c))[0]
		for i := range x {
			sides[c][i] -= a[i] * free[jets[0]][i]
			for axis := 0; axis < 3 && flux; axis++ {
				sides[c][i] -= complex(normal[i][axis], 0) * free[jets[1+axis]][i]
			}
		}
	}
}

// probe is the data of the last right-hand side: smooth, of no symmetry, and the same in every round.
// Where a problem has no single solution, the response to it does not settle.
func (r *integrated) probe(flux bool, x []Vec) []complex128 {
	values, rate := make([]complex128, len(x)), cmplx.Abs(r.K)+1/r.Size
	size := 1.0
	if flux {
		size = rate
	}
	for i, y := range x {
		sum := 0.5
		for w, wave := range [...]Vec{{0.81, 0.47, -0.35}, {-0.28, 0.83, 0.48}, {0.41, -0.24, 0.88}} {
			sum += math.Cos(rate*(wave[0]*y[0]+wave[1]*y[1]+wave[2]*y[2]) + float64(w+1))
		}
		values[i] = complex(size*sum, 0)
	}
	return values
}
