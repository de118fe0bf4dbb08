package stages

import (
	"os"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"sfnn/assemble"
	"sfnn/factor"
)

// heapAllowance is what a stage may hold beyond its plan: points, coefficients and garbage.
const heapAllowance = 64 << 20

func (r *Run) planFor(width int, rows int64) (factor.Plan, error) {
	plan, fits := factor.NewPlan(width, r.Problem.Complex, rows, r.memory())
	if !fits {
		return plan, r.Problem.At("solver.memory").Errorf(
			"%d columns need at least %s of memory with R on disk (%s), and the limit is %s; raise it, or use fewer features",
			width-assemble.Sides(r.Problem), byteSize(plan.Bytes), byteSize(factor.Bytes(width, r.Problem.Complex)), byteSize(r.memory()))
	}
	return plan, nil
}

// maxColumns is the most columns whose R stays in memory, which is as far as refinement goes.
func (r *Run) maxColumns() int {
	memory := r.Problem.Solver.Memory
	if memory == 0 {
		// Not the job's share: that was sized for this step, and the next gets its own.
		memory = machineMemory()
	}
	return sort.Search(1<<20, func(columns int) bool {
		width := columns + 1 + assemble.Sides(r.Problem)
		plan, fits := factor.NewPlan(width, r.Problem.Complex, 2*int64(width), memory)
		return !fits || !plan.Resident
	})
}

// memory is solver.memory, or else what the job or the machine has to spare.
func (r *Run) memory() int64 {
	if limit := r.Problem.Solver.Memory; limit > 0 {
		return limit
	}
	const overhead = 150 << 20
	memory := machineMemory()
	if job := jobMemory(); job > 0 {
		memory = min(memory, max(job-overhead, job/2))
	}
	// The first is cgroup 2's limit, and the second cgroup 1's.
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path)
		if limit := integer(string(text)); limit > 0 {
			memory = min(memory, max(limit-overhead, limit/2))
		}
	}
	return memory
}

// machineMemory leaves a quarter to the system. It does not look at what is
// free just now, so that a resumed run has the same plan.
func machineMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 4 << 30
	}
	return int64(info.Totalram) * int64(info.Unit) / 4 * 3
}

func jobMemory() int64 {
	if mib := integer(os.Getenv("SLURM_MEM_PER_NODE")); mib > 0 {
		return mib << 20
	}
	return integer(os.Getenv("SLURM_MEM_PER_CPU")) * integer(os.Getenv("SLURM_CPUS_ON_NODE")) << 20
}

// integer is zero for what is not one.
func integer(text string) int64 {
	n, _ := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	return n
}
