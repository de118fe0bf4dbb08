//go:build cuda

package selftest

import "sfnn/assemble/kernel"

// vectors are random in the cube of a half width, shifted along the first axis.
func vectors(count, dim int, half, shift float64) [][4]float64 {
	values, out := noise(count*dim), make([][4]float64, count)
	for i := range out {
		for axis := range dim {
			out[i][axis] = half * values[i*dim+axis]
		}
		out[i][0] += shift
	}
	return out
}

func cosines(dim, columns int) *kernel.Columns {
	return kernel.NewCosines(dim, [4]float64{0.1, -0.2, 0.3, 0.4}, vectors(columns, dim, 300, 0), vectors(columns+1, dim, 3, 0))
}

// newJob has random weights and factors, and rows of none to 2·each points.
func newJob(c *kernel.Columns, codes []int64, rows, each, parts int) kernel.Job {
	start := make([]int64, rows+1)
	for row := range rows {
		start[row+1] = start[row] + int64(row%3*each)
	}
	points := int(start[rows])
	return kernel.Job{
		Terms:  kernel.Terms{Columns: c, Codes: codes, Weights: noise(len(codes) * c.Pitch())},
		Points: &kernel.Points{X: vectors(points, c.Dim, 1, 0)}, Start: start,
		Complex: parts == 2, Factors: noise(points * len(codes) * parts),
	}
}

// everyJob reaches each kernel of cosines and sources, and each of its branches.
func everyJob(rows, columns, parts int) (jobs []kernel.Job) {
	for dim := 1; dim <= 4; dim++ {
		sines := int64(1)<<dim - 1
		for _, codes := range [][]int64{{0}, {sines}, {0, 1, sines, sines &^ 1, 5 & sines}} {
			jobs = append(jobs, newJob(cosines(dim, columns), codes, rows, 2, parts))
		}
	}
	codes := []int64{
		kernel.SourceCode([3]int{}, 0, false), kernel.SourceCode([3]int{2, 0, 0}, 2, false),
		kernel.SourceCode([3]int{1, 0, 0}, 2, true), kernel.SourceCode([3]int{0, 1, 1}, 1, true),
	}
	for dim := 1; dim <= 3; dim++ {
		for _, k := range []complex128{0, 0.9, 40 + 1i, 1i} {
			medium := kernel.Helmholtz{K: k, Length: 10, Real: parts == 1}
			sources := kernel.NewSources(dim, medium, vectors(columns, dim, 1, 2.5), vectors(columns+1, dim, 1, 0), randomRows[complex128](1, columns).Data)
			jobs = append(jobs, newJob(sources, codes, rows, 2, parts))
		}
	}
	return jobs
}
