package cluster

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"sfnn/problem"
	"sfnn/slurm"
	"sfnn/stages"
	"sfnn/stages/resources"
	"sfnn/stages/task"
)

// flopsPerCore is on the low side.
const flopsPerCore = 5e9

// place is where a kind of job runs, and the most that it can have there.
type place struct {
	slurm.Limits
	partition, gres string
	limit           time.Duration
}

func (s *submission) place(gpu bool) (p place, err error) {
	site := s.ledger.Site
	if p.partition = site.Partition; gpu {
		p.partition, p.gres = cmp.Or(site.GPUPartition, site.Partition), cmp.Or(site.GPUs, "gpu:1")
	}
	var known bool
	if p.Limits, known = s.limits[p.partition]; !known {
		if p.Limits, err = s.where.PartitionLimits(p.partition, site.CPUs); err != nil {
			return p, err
		}
		s.limits[p.partition] = p.Limits
	}
	// Slurm may accept such jobs, and then never start them.
	if p.limit = cmp.Or(site.Limit(), p.DefaultTime); p.MaxTime > 0 && p.limit > p.MaxTime {
		return p, problem.Place{}.Errorf("the time limit %s is above the partition's, %v; lower --time, and long tasks requeue themselves", site.Time, p.MaxTime)
	}
	if p.CPUs > 0 && site.CPUs > p.CPUs {
		return p, problem.Place{}.Errorf("%d cores are more than the partition's nodes have, %d; lower --cpus", site.CPUs, p.CPUs)
	}
	return p, nil
}

// room is the most memory that a job may ask for. A node keeps a little for itself.
func (s *submission) room(p place) int64 {
	const unknown = 64 << 30
	most := cmp.Or(s.ledger.Site.Memory, p.Memory-p.Memory/16, unknown)
	return min(most, cmp.Or(p.Memory, most))
}

// request asks for what a stage needs.
func (s *submission) request(p place, stage task.Stage, needs resources.Needs) slurm.Request {
	const (
		bytesToDisk   = 100e6
		bytesPerCore  = 16 << 20
		secondsToStop = 60
	)
	site := s.ledger.Site
	r := slurm.Request{Partition: p.partition, GRES: p.gres, Site: site, Cluster: s.where, CPUs: cmp.Or(site.CPUs, min(16, cmp.Or(p.CPUs, 16)))}
	seconds, perCore := float64(secondsToStop), int64(bytesPerCore)
	switch stage {
	case task.Factor, task.Merge:
		// A checkpoint may be under way, and the last one reads R from its scratch file and writes it.
		seconds += needs.StopFlops/flopsPerCore/float64(r.CPUs) + 3*float64(needs.R)/bytesToDisk
		perCore = max(perCore, needs.PerCore)
	case task.Sample, task.Solve:
		r.CPUs = min(r.CPUs, 4)
	}
	if r.Warning = time.Duration(seconds) * time.Second; p.limit > 0 {
		r.Warning = min(r.Warning, p.limit/2)
	}
	r.Warning = cmp.Or(site.Warning, r.Warning)
	if countsMemory := p.Memory > 0 || p.CPUs == 0; countsMemory && !site.NoMemory {
		r.Memory = min(needs.Memory[stage]+int64(r.CPUs)*perCore, s.room(p))
	}
	return r
}

func asks(r slurm.Request) string {
	text := fmt.Sprint(r.Memory>>20, "M ", r.GRES)
	if r.Ranks > 1 {
		return fmt.Sprintf("%s on each of %d nodes, for %d ranks", strings.TrimSpace(text), r.Nodes, r.Ranks)
	}
	return text
}

// requests has one for each group.
func (s *submission) requests(run *stages.Run, groups [][]task.Task) (requests []slurm.Request, err error) {
	if len(groups) == 0 {
		return nil, nil
	}
	plain, err := s.place(false)
	if err != nil {
		return nil, err
	}
	factoring, err := s.place(run.Problem.Solver.Device == "cuda")
	if err != nil {
		return nil, err
	}
	needs, err := resources.NeedsOf(run.Setting, run.Step, s.room(factoring))
	if err != nil {
		return nil, err
	}
	places := map[task.Stage]place{task.Factor: factoring, task.Merge: factoring}
	for _, tasks := range groups {
		stage := tasks[0].Stage
		requests = append(requests, s.request(cmp.Or(places[stage], plain), stage, needs))
	}
	return requests, nil
}
