//go:build slurm

package tests

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sfnn/stages/folder"
)

func TestOnSlurm(t *testing.T) {
	startCluster(t)
	for name, test := range map[string]func(*testing.T){
		"ExampleFromCheckout":   func(t *testing.T) { exampleScript(t, ".") },
		"ExampleInstalled":      func(t *testing.T) { exampleScript(t, "share/sfnn") },
		"WarningInLastTask":     warningInLastTask,
		"TimeLimit":             timeLimit,
		"RequeueForbidden":      requeueForbidden,
		"NoProgress":            noProgress,
		"ScancelAndResubmit":    scancelAndResubmit,
		"NeverDoubles":          neverDoubles,
		"ShardFails":            shardFails,
		"OddFolderAndMergeTree": oddFolderAndMergeTree,
		"DamageIsMended":        damageIsMended,
		"Nonlinear":             nonlinearChain,
		"Refinement":            refinementChain,
		"ShortSteps":            shortSteps,
		"Cells":                 cellsChain,
		"Untrusted":             untrustedChain,
		"GPU":                   onlyFoldingGetsAGPU,
		"Refusals":              refusals,
		"Sweep":                 sweepAsArray,
		"Modes":                 modesInRounds,
		"AdaptiveSweep":         adaptiveSweepInRounds,
		"CabinScript":           cabinScript,
		"TakenOver":             takenOver,
		"Preemption":            preemption,
		"PartitionLimits":       partitionLimits,
		"ScriptOptions":         scriptOptions,
		"SweepRequeues":         sweepRequeues,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

// exampleScript runs the shipped script, shrunk, in a tree that has its configs and scripts under share.
func exampleScript(t *testing.T, share string) {
	top := t.TempDir()
	script := filepath.Join(top, share, "slurm", "helmholtz3d.sh")
	copyTo(t, filepath.Join(bin, "sfnn"), filepath.Join(top, "bin", "sfnn"))
	copyTo(t, config("helmholtz3d"), filepath.Join(top, share, "configs", "helmholtz3d.yaml"))
	copyTo(t, filepath.Join(checkout, "slurm", "helmholtz3d.sh"), script)
	cmd := exec.Command("sbatch", append([]string{script},
		setFlags("k=2", "basis.features=900", "points.grid=[25, 25, 25]", "domain.add.sphere.points=[50, 50]", "output.pictures=false")...)...)
	if cmd.Dir = top; share != "." {
		cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "PATH="+top+"/bin:"+os.Getenv("PATH"))
	}
	finish(t, cmd).wants(0)
	eventually(t, "the jobs have ended", func() bool { return len(jobsIn(t, cmd.Dir)) == 0 })
	dir := filepath.Join(cmd.Dir, "runs", "helmholtz3d")
	sfnn(t, "status", dir).wants(0).prints(`: complete\n`, `factor-1 +done`, `merge-0-1 +done`)
	near(t, "the L2 error", reportOf(t, dir).Errors["u"].L2, 0, 1e-3)
}

func warningInLastTask(t *testing.T) {
	j := newJob(t, steadyWave, longShards...)
	id := queuedAs(j.submit().wants(0), "factor")
	eventually(t, "the last shard has a checkpoint", func() bool { return len(glob(t, j.dir, "work/*-1-1.checkpoint")) > 0 })
	warn(t, id+"_1")
	drain(t, j.dir).prints(`: complete\n`)
	if log := j.logs("factor_1"); !strings.Contains(log, "start=1") || !strings.Contains(log, "factor-1 resumes from its checkpoint") {
		t.Errorf("the last task did not resume, or lost its log:\n%s", log)
	}
	if log := j.logs("factor_0"); strings.Contains(log, "start=2") {
		t.Errorf("the other task was requeued too:\n%s", log)
	}
	j.matches(j.undisturbed())
}

// timeLimit waits for Slurm's own warning.
func timeLimit(t *testing.T) {
	j := newJob(t, steadyWave)
	_, release := j.heldAtFactor("--time=1")
	j.started("factor", 2)
	release()
	drain(t, j.dir).prints(`: complete\n`)
}

func requeueForbidden(t *testing.T) {
	j := newJob(t, steadyWave)
	id, release := j.heldAtFactor()
	slurmSays(t, "scontrol", "update", "job="+id, "requeue=0")
	warn(t, id)
	drain(t, j.dir).prints(`factor-0 +stopped .*could not requeue`, "sfnn submit")
	release()
	j.submit().wants(0)
	drain(t, j.dir).prints(`: complete\n`)
}

func noProgress(t *testing.T) {
	j := newJob(t, steadyWave)
	id, _ := j.heldAtFactor()
	for start := 1; start <= 3; start++ {
		j.waitsAtFactor(start)
		warn(t, id)
	}
	drain(t, j.dir).prints(`factor-0 +failed +no progress in 3 starts`)
}

func scancelAndResubmit(t *testing.T) {
	j := newJob(t, steadyWave, longShards...)
	id := queuedAs(j.submit().wants(0), "factor")
	eventually(t, "the last shard has a checkpoint", func() bool { return len(glob(t, j.dir, "work/*-1-1.checkpoint")) > 0 })
	slurmSays(t, "scancel", id+"_1")
	eventually(t, "the task has left the queue", func() bool { return !strings.Contains(strings.Join(jobsIn(t, j.dir), " "), id+"_1") })
	sfnn(t, "status", j.dir).prints(`sample +done`, `factor-1 +stopped +cancelled`)
	if again := j.submit().wants(0).prints(`queued factor +job \d+\n`, "queued merge"); strings.Contains(again.stdout, "sample") {
		t.Errorf("finished work was queued again:\n%s", again.stdout)
	}
	drain(t, j.dir).prints(`: complete\n`)
	if log := j.logs("factor"); strings.Count(log, "resumes from its checkpoint") != 1 || strings.Contains(log, "start=2") {
		t.Errorf("want one resumption and no requeue:\n%s", log)
	}
	j.submit().wants(0).prints("solution.h5: ok")
}

func neverDoubles(t *testing.T) {
	j := newJob(t, steadyWave, "solver.shards=2")
	var all sync.WaitGroup
	for range 3 {
		all.Go(func() {
			if out, err := command("sfnn", append(j.args("submit"), "--partition=closed")...).CombinedOutput(); err != nil {
				t.Errorf("%v: %s", err, out)
			}
		})
	}
	all.Wait()
	jobs := jobsIn(t, j.dir)
	sfnn(t, "submit", j.dir).wants(0).prints("in the queue already")
	j.submit("--set=k=7").wants(2, "different problem")
	j.submit("--replace").wants(2, "sfnn cancel")
	if now := jobsIn(t, j.dir); len(jobs) != 6 || !slices.Equal(jobs, now) {
		t.Fatalf("the queue had %v and has %v; want the same 6 tasks", jobs, now)
	}
	sfnn(t, "status", j.dir).prints(`: queued`, `factor-1 +queued +job \d+_1`)

	// A copy has the ledger's ids and names, as a folder has after ids are reused, and owns no job.
	twin := filepath.Join(t.TempDir(), "twin")
	must(t, os.CopyFS(twin, os.DirFS(j.dir)))
	sfnn(t, "cancel", twin).wants(0).prints("no jobs")

	// With its ledger damaged, a folder's jobs are replaced and not joined.
	flipByte(t, filepath.Join(j.dir, "slurm", "jobs.json"))
	j.submit("--partition=closed").wants(0)
	sfnn(t, "cancel", j.dir).wants(0).prints("cancelled 6 jobs")
	if left := jobsIn(t, j.dir); len(left) > 0 {
		t.Errorf("cancel left %v", left)
	}
}

func shardFails(t *testing.T) {
	j := newJob(t, steadyWave, "solver.shards=3")
	obstacle := filepath.Join(j.dir, "work", "factor-1.lock")
	j.stage("sfnn-sample").wants(0)
	must(t, os.Mkdir(obstacle, 0o777))
	j.submit().wants(0)
	drain(t, j.dir).prints(`: failed`, `factor-0 +done`, `factor-1 +failed .*is a directory; log: /.*factor_1.log`, `factor-2 +done`, `solve +to do`)
	must(t, os.Remove(obstacle))
	j.submit().wants(0).prints(`queued factor +job \d+\n`)
	drain(t, j.dir).prints(`: complete\n`)
}

func oddFolderAndMergeTree(t *testing.T) {
	j := newJob(t, steadyWave, fmt.Sprint("solver.shards=", maxArray+1), "solver.memory=64MiB")
	top := t.TempDir()
	j.dir = filepath.Join(top, "it's a \"run\" $HOME $(touch x) `touch y`; 100%j *")
	j.submit().wants(0).prints(`factor +job \d+, an array of 4\n.*factor +job \d+\n.*merge +job \d+, an array of 2\n.*merge.*\n.*merge.*\n.*solve`)
	drain(t, j.dir).prints(`: complete\n`)
	if strays, _ := os.ReadDir(top); len(strays) != 1 || len(glob(t, j.dir, "[xy]")) > 0 || !strings.Contains(j.logs("evaluate"), "solution.h5: ok") {
		t.Errorf("the folder's name was not taken as text: %v\n%s", strays, j.logs("evaluate"))
	}
	j.matches(j.undisturbed())
}

func damageIsMended(t *testing.T) {
	j := newJob(t, steadyWave, "solver.shards=2")
	j.stage("sfnn-sample").wants(0)
	j.stage("sfnn-factor").wants(0)
	damaged := glob(t, j.dir, "work/*-1-1.r")[0]
	flipByte(t, damaged)
	j.submit().wants(0)
	drain(t, j.dir).prints(`: complete\n`)
	if log := j.logs("merge"); !strings.Contains(log, damaged+" is damaged") || !strings.Contains(log, "queued factor") {
		t.Errorf("the merge did not name the file and queue its shard:\n%s", log)
	}
}

func nonlinearChain(t *testing.T) {
	j := newJob(t, mildlyNonlinear, "solver.memory=64MiB")
	j.submit("--wait=0").wants(0)
	drain(t, j.dir).prints(`: complete\n`)
	steps := len(reportOf(t, j.dir).Iterations)
	if solves, evaluations := glob(t, j.dir, "slurm/*-solve.log"), glob(t, j.dir, "slurm/*-evaluate.log"); steps < 3 || len(solves) != steps || len(evaluations) != 1 {
		t.Errorf("%d steps took the jobs %v and %v", steps, solves, evaluations)
	}
	j.matches(j.undisturbed())
}

func refinementChain(t *testing.T) {
	j := newJob(t, narrowPeak)
	j.submit("--wait=0").wants(0)
	drain(t, j.dir).prints(`: complete\n`)
	if report := reportOf(t, j.dir); len(report.Rounds) < 2 || report.Errors["u"].L2 > 1e-8 {
		t.Errorf("rounds %v gave the error %g", report.Rounds, report.Errors["u"].L2)
	}
}

// shortSteps has a run find out by itself that its steps are short, and then tells it so beforehand.
func shortSteps(t *testing.T) {
	j := newJob(t, mildlyNonlinear, "solver.memory=64MiB")
	j.submit().wants(0)
	drain(t, j.dir).prints(`: complete\n`)
	if logs := glob(t, j.dir, "slurm/*.log"); len(logs) != 4 || !strings.Contains(j.logs("steps"), "solution.h5: ok") {
		t.Errorf("want sample, factor and solve, and one job for the other steps: %v", logs)
	}
	j.matches(j.undisturbed())

	j = newJob(t, narrowPeak)
	j.submit("--wait=10m", "--partition=closed").wants(0).prints(`^queued steps +job \d+\n$`)
	sfnn(t, "submit", j.dir).wants(0).prints("in the queue already")
	sfnn(t, "status", j.dir).prints(`: queued`, `evaluate +queued +job \d+`)
	slurmSays(t, "scontrol", "update", "job="+strings.Fields(jobsIn(t, j.dir)[0])[0], "partition=main")
	drain(t, j.dir).prints(`: complete\n`)
	if logs, rounds := glob(t, j.dir, "slurm/*.log"), reportOf(t, j.dir).Rounds; len(logs) != 1 || len(rounds) < 2 {
		t.Errorf("the rounds %v took the jobs %v", rounds, logs)
	}
}

// manyCells has 2,048 cells.
const manyCells = noPictures + `coordinates: [x, y]
domain: {add: [{box: {min: [0, 0], max: [2, 1]}}]}
equations: [laplacian(u) = 0]
boundary: [{set: [u = exp(x)*cos(y)]}]
cells: {size: 1/32, degree: 5}
tolerance: 1e-4
`

func cellsChain(t *testing.T) {
	j, random := newJob(t, manyCells, "solver.shards=3", "output.grid=false"), rand.New(rand.NewPCG(2, 4))
	j.submit().wants(0)
	for range 4 {
		eventually(t, "a task is at work", func() bool { return len(folder.Folder(j.dir).Notes()) > 0 || len(glob(t, j.dir, "work/*.r")) > 0 })
		time.Sleep(time.Duration(random.IntN(1500)) * time.Millisecond)
		eventually(t, "the jobs are gone", func() bool {
			jobs := jobsIn(t, j.dir)
			for _, job := range jobs {
				_ = exec.Command("scancel", "--full", "--signal=KILL", strings.Fields(job)[0]).Run() // it may have ended
				_ = exec.Command("scancel", strings.Fields(job)[0]).Run()
			}
			return len(jobs) == 0
		})
		j.submit().wants(0)
	}
	drain(t, j.dir).prints(`: complete\n`, `factor-2 +done +[\d,]+ cells\n`, `merge-0-2 +done +a front of \d+ columns\n`)
	if cells := reportOf(t, j.dir).Cells; cells != 2048 {
		t.Errorf("there are %d cells", cells)
	}
	j.matches(j.with("solver.shards=1").undisturbed())
}

func untrustedChain(t *testing.T) {
	j := newJob(t, steadyWave, "basis.features=10")
	j.submit().wants(0)
	drain(t, j.dir).prints(`complete, but untrusted`, "estimated error")
	j.submit().wants(3)
}

// onlyFoldingGetsAGPU has a stand-in for the GPU's binary that says which device it was given, and fails.
func onlyFoldingGetsAGPU(t *testing.T) {
	j, top := newJob(t, steadyWave, "solver.shards=2", "solver.device=cuda"), t.TempDir()
	copyTo(t, filepath.Join(bin, "sfnn"), filepath.Join(top, "sfnn"))
	submit := func() outcome { return finish(t, exec.Command(filepath.Join(top, "sfnn"), j.args("submit")...)) }
	submit().wants(1, "make cuda")
	must(t, os.WriteFile(filepath.Join(top, "sfnn-factor-cuda"), []byte("#!/bin/sh\necho \"device $CUDA_VISIBLE_DEVICES of $SLURMD_NODENAME\"; exit 1\n"), 0o777))
	submit().wants(0)
	drain(t, j.dir).prints(`sample +done`, `factor-0 +failed .*device 0 of n2`, `factor-1 +failed .*device 0 of n2`)
}

func refusals(t *testing.T) {
	j := newJob(t, steadyWave)
	j.submit("--dry-run").wants(0).prints(`sbatch .*--cpus-per-task=16 `)
	if _, err := os.Stat(j.dir); err == nil {
		t.Error("a dry run made the folder")
	}
	j.submit("--time=2h").wants(2, "above the partition's")
	j.submit("--partition=mian").wants(2, "closed, main")
	j.submit("--cpus=1000").wants(2, "lower --cpus")
	j.submit("--sbatch=--constraint=none").wants(1, "sbatch failed")
	if jobs := jobsIn(t, j.dir); len(jobs) > 0 {
		t.Errorf("refused submissions left %v", jobs)
	}
	j.submit("--modules=no-such-module").wants(0)
	drain(t, j.dir).prints(`sample +failed .*module.*; log: `)
}

func sweepAsArray(t *testing.T) {
	j := newJob(t, planeWave)
	j.sweep("--slurm", "--vary=k=0:5").wants(0).prints("an array of 4", "queued collect")
	drain(t, j.dir).prints(`6 cases, 5 ok, 1 bad input`, `k=0 +bad input`, "sweep.csv has the results")
	checkPlaneWaves(t, j.dir, 1, 6)
	j.sweep("--slurm", "--vary=k=1:7").wants(0).prints("an array of 2")
	drain(t, j.dir).prints(`7 cases, 7 ok`)
	checkPlaneWaves(t, j.dir, 0, 7)
	sfnn(t, "sweep", j.dir, "--slurm").wants(0).prints("7 ok", "mean")
}

func cabinScript(t *testing.T) {
	top := t.TempDir()
	copyTo(t, filepath.Join(bin, "sfnn"), filepath.Join(top, "bin", "sfnn"))
	must(t, os.Symlink(filepath.Join(checkout, "configs"), filepath.Join(top, "configs")))
	cmd := exec.Command("sbatch", filepath.Join(checkout, "slurm", "cabin-sweep.sh"), "--vary", "frequency=50,60")
	cmd.Dir = top
	finish(t, cmd).wants(0)
	eventually(t, "the jobs have ended", func() bool { return len(jobsIn(t, top)) == 0 })
	dir := filepath.Join(top, "runs", "cabin-sweep")
	sfnn(t, "status", dir).wants(0).prints("2 cases, 2 ok")
	read(t, dir, "response.png")
}

// takenOver runs another problem here, in a folder whose jobs have yet to start. They must not take it to the cluster.
func takenOver(t *testing.T) {
	j := newJob(t, steadyWave)
	j.submit("--sbatch=--hold").wants(0)
	j.with("k=6").stage("sfnn-sample").wants(0)
	for _, line := range slices.Backward(jobsIn(t, j.dir)) {
		slurmSays(t, "scontrol", "release", strings.Fields(line)[0])
	}
	drain(t, j.dir).prints(`factor-0 +to do`)
	if log := j.logs("sample"); !strings.Contains(log, "different problem") {
		t.Errorf("the job did not say why it ended:\n%s", log)
	}
}

func sweepRequeues(t *testing.T) {
	j := newJob(t, steadyWave, longShards...)
	id := queuedAs(j.sweep("--slurm", "--vary=k=4").wants(0), "cases")
	eventually(t, "the case has a checkpoint", func() bool { return len(glob(t, j.dir, "cases/*/work/*.checkpoint")) > 0 })
	j.sweep("--slurm", "--vary=k=4").wants(0).prints("in the queue already")
	warn(t, id)
	drain(t, j.dir).prints(`1 ok`, "sweep.csv has the results")
	if log := string(read(t, glob(t, j.dir, "cases/*/case.log")[0])); !strings.Contains(log, "resumes from its checkpoint") {
		t.Errorf("the case did not resume:\n%s", log)
	}
}
