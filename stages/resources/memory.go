// Package resources says what memory, disk and time a step takes, and how much of them there is.
package resources

import (
	"cmp"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"sfnn/assemble"
	"sfnn/factor"
	"sfnn/problem"
)

// HeapAllowance is what a stage may hold beyond its plan: points, coefficients and garbage.
const HeapAllowance = 64 << 20

// Plan is how to make an R within the problem's memory, on each of its ranks.
func Plan(p *problem.Problem, width int, rows int64) (factor.Plan, error) {
	return planFor(p, width, p.Solver.Nodes, rows)
}

func planFor(p *problem.Problem, width, ranks int, rows int64) (factor.Plan, error) {
	plan, fits := factor.NewTeamPlan(width, ranks, p.Complex, rows, Memory(p))
	if !fits {
		return plan, p.At("solver.memory").Errorf(
			"%d columns need at least %s of memory with R on disk (%s), and the limit is %s; raise it, or use fewer features",
			width-assemble.Sides(p), ByteSize(plan.Bytes), ByteSize(factor.Bytes(width, p.Complex)), ByteSize(Memory(p)))
	}
	return plan, nil
}

// MaxColumns is the most columns whose R stays in memory, which is as far as refinement goes.
func MaxColumns(p *problem.Problem) int {
	memory := p.Solver.Memory
	if memory == 0 {
		// Not the job's share: that was sized for this step, and the next gets its own.
		memory = rankMemory(p)
	}
	return sort.Search(1<<20, func(columns int) bool {
		width := columns + 1 + assemble.Sides(p)
		plan, fits := factor.NewTeamPlan(width, p.Solver.Nodes, p.Complex, 2*int64(width), memory)
		return !fits || !plan.Resident
	})
}

// Memory is solver.memory, or else what the job or the machine has to spare for one rank.
func Memory(p *problem.Problem) int64 {
	if limit := p.Solver.Memory; limit > 0 {
		return limit
	}
	room := granted(p)
	return min(rankMemory(p), room-room/(threadsShare+1))
}

// Spare is what the process may hold beyond a plan, for the threads that the plan does not allow for.
func Spare(p *problem.Problem, plan factor.Plan) int64 {
	return min(max(rankMemory(p), p.Solver.Memory), granted(p)) - plan.Bytes
}

const (
	// programBytes is the program, its libraries and its heap, with some margin: a small run peaks near 50 MiB.
	programBytes = 150 << 20
	// threadsShare: a plan leaves a twentieth of its size to further threads, however many there are.
	threadsShare = 20
	// contextBytes is an allowance, not a measurement, for the host's side of a CUDA context and cuBLAS.
	contextBytes = 1 << 30
)

// granted is what the limits of the job and of its cgroups leave for matrices.
func granted(p *problem.Problem) int64 {
	limit := min(cmp.Or(jobMemory(), math.MaxInt64), cgroupMemory(os.DirFS("/")))
	if p.Solver.Nodes > 1 {
		limit = max(limit-programBytes, limit/2) / neighbours(p) // the process that starts the ranks is there too
	}
	return max(limit-programBytes-surfaceBytes(p)-deviceBytes(p), limit/2)
}

// surfaceBytes is the problem's surfaces and tables, with their indices.
func surfaceBytes(p *problem.Problem) (bytes int64) {
	for _, data := range p.Document.Files {
		bytes += 12 * int64(len(data))
	}
	return bytes
}

func deviceBytes(p *problem.Problem) int64 {
	if p.Solver.Device == "cuda" {
		return contextBytes
	}
	return 0
}

// cgroupMemory is the least limit of this process's cgroup and those above it, in either version.
func cgroupMemory(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		// A container may have its own group mounted as the root, so a missing level does not end the walk.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if limit := integer(string(text)); limit > 0 {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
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

// leastForRank is allowed however many ranks there are, since the machine that plans for them need not be one that runs them.
const leastForRank = 256 << 20

// rankMemory is one rank's share of the machine.
func rankMemory(p *problem.Problem) int64 {
	return max(machineMemory()/neighbours(p), min(machineMemory(), leastForRank))
}

// neighbours is the most ranks on one node.
func neighbours(p *problem.Problem) int64 { return int64((p.Solver.Nodes-1)/jobNodes(p) + 1) }

// jobNodes is the number of nodes that the ranks are spread over, which outside a job is one.
func jobNodes(p *problem.Problem) int {
	return min(max(int(integer(os.Getenv("SLURM_JOB_NUM_NODES"))), 1), p.Solver.Nodes)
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
