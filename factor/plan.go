package factor

import "sort"

// Heights of a chunk.
const (
	bestRows   = 4096 // more gain nothing while R is in memory
	diskRows   = 8192 // R is read and written once per chunk, so a slow disk wants tall ones
	decentRows = 512  // with fewer, R in memory is slower than R on disk with a tall chunk
	leastRows  = 64
	rowStep    = 16
	// A team waits for each panel, on which as many threads can work as it has slabs. So its chunks grow to teamRows,
	// as long as one is no more than a quarter of R.
	teamRows = 16384
)

// Plan is how to factor within a memory limit.
type Plan struct {
	ChunkRows int
	// Resident says whether R stays in memory.
	Resident bool
	// Bytes is the peak memory of an update or a merge on the CPU: the chunk, the work space, and R or its block rows in
	// transit. It allows for four threads; each further one needs up to ThreadBytes.
	Bytes int64
}

// NewPlan plans to factor the given number of rows within memory bytes. If that cannot be done it returns false and
// the smallest plan. The plan depends on nothing but the arguments.
func NewPlan(width int, complex bool, rows, memory int64) (Plan, bool) {
	return NewTeamPlan(width, 1, complex, rows, memory)
}

// NewTeamPlan is NewPlan for each of so many ranks.
func NewTeamPlan(width, ranks int, complex bool, rows, memory int64) (Plan, bool) {
	plan := func(resident bool, chunkRows int) Plan {
		chunkRows = int(max(1, min(int64(chunkRows), rows)))
		return Plan{chunkRows, resident, peak(width, ranks, scalarBytes(complex), chunkRows, resident)}
	}
	tallest := func(resident bool, most int) Plan {
		over := sort.Search(most/rowStep, func(i int) bool { return plan(resident, (i+1)*rowStep).Bytes > memory })
		return plan(resident, max(over*rowStep, leastRows))
	}
	best := bestRows
	if ranks > 1 {
		best = min(max(width/8, bestRows), teamRows)
	}
	resident, onDisk := tallest(true, best), tallest(false, max(best, diskRows))
	switch {
	case resident.Bytes <= memory && (resident.ChunkRows >= min(decentRows, onDisk.ChunkRows) || onDisk.Bytes > memory):
		return resident, true
	case onDisk.Bytes <= memory || onDisk.Bytes < resident.Bytes:
		return onDisk, onDisk.Bytes <= memory
	}
	return resident, false
}

// RestBytes bounds what a checkpoint within a chunk holds beyond R.
func (p Plan) RestBytes(width int, complex bool) int64 {
	return int64(p.ChunkRows) * int64(width) * int64(scalarBytes(complex))
}

// StopFlops bounds the work of the steps that a cancelled pass has begun.
func (p Plan) StopFlops(width int, complex bool) float64 {
	flops := maxWindow * 4 * float64(p.ChunkRows) * float64(BlockRows(width)) * float64(width)
	if complex {
		return 4 * flops
	}
	return flops
}

// Bytes is the size of R's triangle.
func Bytes(width int, complex bool) int64 {
	return int64(width) * int64(width+1) / 2 * int64(scalarBytes(complex))
}

func scalarBytes(complex bool) int {
	if complex {
		return sizeOf[complex128]()
	}
	return sizeOf[float64]()
}

func peak(width, ranks, size, chunkRows int, resident bool) int64 {
	const fileBuffers = 1 << 20
	matrix := func(rows, cols int) int64 { return int64(rows) * int64(stride(cols, size)) * int64(size) }
	b := BlockRows(width)
	held := dealt(width, ranks, 0, width) // no rank has more
	panel := matrix(b, b+chunkRows)
	bytes := matrix(chunkRows, held) + maxWindow*panel + int64(maxWindow+2+chunkRows/slabRows)*matrix(b, b) + fileBuffers
	bytes += threadMemory(width, ranks, size, chunkRows).of(plannedThreads, 0)
	if ranks > 1 {
		// MPI's copy of a panel, and a block row on its way to or from a file: dealt and whole, here and in MPI.
		bytes += panel + 2*matrix(b, held) + 2*matrix(ceilDiv(b, ranks), width)
	}
	if !resident {
		return bytes + int64(window(width, chunkRows))*matrix(b, held)
	}
	for first := 0; first < width; first += b {
		bytes += matrix(min(b, width-first), dealt(width, ranks, 0, width-first))
	}
	return bytes + matrix(b, held) // for the other R of a merge
}

// plannedThreads is how many threads a Plan has memory for. It is fixed, so that a plan is the same on any number of cores.
const plannedThreads = 4

// ThreadBytes is the most memory that one thread of an Updater on the CPU needs.
func ThreadBytes(width int, complex bool, chunkRows int) int64 {
	return threadMemory(width, 1, scalarBytes(complex), chunkRows).of(1, 0)
}

// perThread is the memory of a worker's scratch, and of the BLAS's copies of both factors of any thread's product.
type perThread struct{ scratch, packed int64 }

func threadMemory(width, ranks, size, chunkRows int) perThread {
	b := BlockRows(width)
	blockRow := func(cols int) int64 { return int64(b) * int64(stride(cols, size)) * int64(size) }
	tile := blockRow(tileOf(width, ranks) * b)
	return perThread{int64(ceilDiv(chunkRows, slabRows)) * tile, tile/2 + blockRow(min(chunkRows, slabRows))}
}

func (m perThread) of(workers, helpers int) int64 {
	return int64(workers)*m.scratch + int64(workers+helpers)*m.packed
}

// team is the most threads that spare bytes allow, and among them the most workers. Up to slabs threads can share one worker's tile.
func (m perThread) team(threads, mostWorkers, slabs int, spare int64) (workers, helpers int) {
	for n := min(threads, mostWorkers*slabs); n > 1; n-- {
		for w := min(n, mostWorkers); w*slabs >= n; w-- {
			if m.of(w, n-w)-m.of(plannedThreads, 0) <= max(spare, 0) {
				return w, n - w
			}
		}
	}
	return 1, 0
}
