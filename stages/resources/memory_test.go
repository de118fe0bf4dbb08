package resources

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"sfnn/assemble"
	"sfnn/factor"
	"sfnn/stages/task"
)

func TestTheLimitIsTheLeastOfACgroupAndItsParents(t *testing.T) {
	const v2, v1 = "sys/fs/cgroup/", "sys/fs/cgroup/memory/"
	root := fstest.MapFS{}
	for name, text := range map[string]string{
		v2 + "slurm/memory.max": "9000\n", v2 + "slurm/job_7/memory.max": "4000\n", v2 + "slurm/job_7/step/memory.max": "max\n",
		v2 + "slurm/job_8/memory.max": "1\n", v1 + "memory.limit_in_bytes": "8000\n", v1 + "slurm/job_7/memory.limit_in_bytes": "3000\n",
	} {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	for groups, want := range map[string]int64{
		"0::/slurm/job_7/step\n":                            4000,
		"5:cpu:/slurm/job_8\n4:memory:/slurm/job_7\n0::/\n": 3000,
		"4:memory:/docker/unmounted\n":                      8000,
		"0::/\n":                                            math.MaxInt64,
		"":                                                  math.MaxInt64,
	} {
		root["proc/self/cgroup"] = &fstest.MapFile{Data: []byte(groups)}
		if got := cgroupMemory(root); got != want {
			t.Errorf("%q: got %d, want %d", groups, got, want)
		}
	}
}

func TestAJobHasRoomForThePlanThatItAskedFor(t *testing.T) {
	asked := map[string]int64{}
	for _, device := range []string{"cpu", "cuda"} {
		t.Setenv("SLURM_MEM_PER_NODE", "1000000")
		s, step, size, err := forecast(t, "{device: "+device+"}")
		needs, failed := NeedsOf(s, step, 64<<30)
		if err != nil || failed != nil {
			t.Fatal(err, failed)
		}
		asked[device] = needs.Memory[task.Factor]
		t.Setenv("SLURM_MEM_PER_NODE", fmt.Sprint((asked[device]+16*needs.PerCore)>>20))
		if plan, err := Plan(s.Problem, size.Columns+assemble.Sides(s.Problem), size.Factored); err != nil || plan != size.Plan || Spare(s.Problem, plan) < 16*needs.PerCore {
			t.Errorf("%s: the job plans %+v with %d to spare, and not %+v: %v", device, plan, Spare(s.Problem, plan), size.Plan, err)
		}
	}
	if asked["cuda"]-asked["cpu"] != contextBytes {
		t.Errorf("the jobs ask for %v", asked)
	}
}

func TestAPlanLeavesItsJobRoomForThreads(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "1024")
	s, _, _, err := forecast(t, "{device: cpu}")
	plan, failed := Plan(s.Problem, 30_000, 60_000)
	spare := Spare(s.Problem, plan)
	if err != nil || failed != nil || spare < factor.ThreadBytes(30_000, false, plan.ChunkRows) || plan.Bytes+spare > 1<<30-programBytes {
		t.Errorf("%+v leaves %d: %v, %v", plan, spare, err, failed)
	}
}
