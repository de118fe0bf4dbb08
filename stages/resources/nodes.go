package resources

import (
	"cmp"
	"math"
	"slices"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/factor"
	"sfnn/problem"
)

// The network and the file system that forecasts assume, in bytes a second for each node.
const (
	LinkRate = 10e9
	diskRate = 1e9
)

// Node is the model's machine, where QR runs at rate flops a second on so many threads.
func Node(rate float64, threads int) factor.Machine {
	return factor.Machine{Rate: rate, Threads: threads, Link: LinkRate, Disk: diskRate}
}

// usualNode is what ranks are shared out for. It is fixed, so that all ranks come to the same mapping.
var usualNode = Node(400e9, 16)

// Mapping shares ranks among the tasks of a tree of fronts, of which those that are not pending take no time.
func Mapping(p *problem.Problem, pending func(*factor.Front) bool) *factor.Mapping {
	return &factor.Mapping{Seconds: func(f *factor.Front, ranks int) float64 {
		if f.Numbers == nil || !pending(f) {
			return 0
		}
		return frontCost(p, usualNode, f, ranks).Seconds
	}}
}

func wholeTree(*factor.Front) bool { return true }

// frontCost is that of the one task that makes a front of cells. Only a streamed one is shared.
func frontCost(p *problem.Problem, node factor.Machine, f *factor.Front, ranks int) factor.Cost {
	sides := assemble.Sides(p)
	if f.Streamed() {
		job := factor.Job{Width: f.Columns + sides, ChunkRows: residentFront(p, f, ranks).ChunkRows, Ranks: ranks, Complex: p.Complex}
		return node.Merge(job, f.Children[0].Passes()+sides, f.Children[1].Passes()+sides)
	}
	flops, pivots := 0.0, 0
	for _, g := range f.Own() {
		flops, pivots = flops+g.Flops(), pivots+g.Pivots
	}
	if p.Complex {
		flops *= 4
	}
	return factor.Cost{Seconds: choose.CellsCost(flops, pivots) / node.Rate, Flops: []float64{flops}}
}

// residentFront is the plan of a streamed front with all the memory that it could use.
func residentFront(p *problem.Problem, f *factor.Front, ranks int) factor.Plan {
	width := f.Columns + assemble.Sides(p)
	plan, _ := factor.NewTeamPlan(width, ranks, p.Complex, mostFrontRows(width, ranks), math.MaxInt64)
	return plan
}

// Scaling is the forecast for a step's factor and back-substitution on some nodes, with R in memory.
type Scaling struct {
	Nodes  int
	Memory int64 // of each
	factor.Cost
}

// On forecasts the step for so many nodes.
func (s Size) On(p *problem.Problem, node factor.Machine, nodes int) Scaling {
	if s.root != nil {
		return s.treeOn(p, node, nodes)
	}
	parities := max(s.Parities, 1)
	root := factor.Forest(parities, p.Solver.Shards, s.Columns)
	columns := root.Trees()[0].Columns
	width := columns + assemble.Sides(p)
	plan, _ := factor.NewTeamPlan(width, nodes, p.Complex, s.Factored/int64(parities), math.MaxInt64)
	job := factor.Job{Width: width, ChunkRows: plan.ChunkRows, Ranks: nodes, Complex: p.Complex}
	total := Scaling{nodes, plan.Bytes + HeapAllowance, factor.Cost{Flops: make([]float64, nodes)}}
	rows := func(f *factor.Front) int64 { return s.Factored * int64(f.To-f.From) / int64(root.To) }
	root.Walk(func(f *factor.Front) bool {
		switch {
		case f.Apart:
		case len(f.Children) > 0:
			total.add(node.Merge(job, int(min(rows(f.Children[0]), int64(width))), int(min(rows(f.Children[1]), int64(width)))), 0)
		case f.From%(root.To/parities) == 0 && s.Factored >= s.Made:
			total.add(node.Update(job, columns, rows(f)), 0) // it starts as the ridge
		default:
			total.add(node.Update(job, 0, rows(f)), 0)
		}
		return true
	})
	// Every rank reads every point, and makes its own columns there.
	points := float64(max(s.Made, s.Points))
	total.Seconds += float64(parities)*node.Read(job) + points*(perPoint+float64(cmp.Or(s.perRow, s.Columns))*perFeature/float64(nodes*node.Threads))
	return total
}

func (s Size) treeOn(p *problem.Problem, node factor.Machine, nodes int) Scaling {
	total := Scaling{Nodes: nodes, Memory: s.smallBytes, Cost: factor.Cost{Flops: make([]float64, nodes)}}
	free := make([]float64, nodes) // when each rank has done its tasks so far
	Mapping(p, wholeTree).Walk(s.root, 0, nodes, func(f *factor.Front, rank, ranks int) {
		cost, start := frontCost(p, node, f, ranks), 0.0
		total.add(cost, rank)
		total.Bytes += solvedBytes(p, f, nodes)
		for _, at := range free[rank : rank+ranks] {
			start = max(start, at)
		}
		for i := range ranks {
			free[rank+i] = start + cost.Seconds
		}
		if f.Streamed() {
			total.Memory = max(total.Memory, residentFront(p, f, ranks).Bytes)
		}
	})
	total.Seconds, total.Memory = free[0]+s.solveBytes/node.Disk/float64(nodes), total.Memory+s.vectorBytes+HeapAllowance
	return total
}

// solvedBytes are the unknowns of a task that back-substitution sends: a streamed front's to all ranks, and a shard's to the first.
func solvedBytes(p *problem.Problem, top *factor.Front, nodes int) float64 {
	copies, pivots := 0, 0
	if top.Streamed() {
		copies = nodes - 1
	} else if len(top.Below()) == 0 && top.From%nodes > 0 {
		copies = 1
	}
	for _, f := range top.Own() {
		pivots += f.Pivots
	}
	return float64(int64(copies*pivots*assemble.Sides(p)) * factor.Bytes(1, p.Complex))
}

func (s *Scaling) add(c factor.Cost, rank int) {
	s.Seconds, s.Bytes = s.Seconds+c.Seconds, s.Bytes+c.Bytes
	for i, flops := range c.Flops {
		s.Flops[rank+i] += flops
	}
}

const (
	// worthwhile is the least gain in speed for which twice the nodes count as a help.
	worthwhile = 1.3
	// mostForecast nodes are as far as a forecast goes.
	mostForecast = 1024
)

// Scalings forecasts solver.nodes, and 1, 2, 4… nodes up to the first doubling that does not help. enough is the number before that one.
func (s Size) Scalings(p *problem.Problem, node factor.Machine) (all []Scaling, enough int) {
	on := func(nodes int) Scaling {
		scaling := s.On(p, node, nodes)
		scaling.Seconds += perStep + perLaunch*float64(min(nodes-1, 1))
		return scaling
	}
	for nodes := 1; nodes <= mostForecast; nodes *= 2 {
		if all = append(all, on(nodes)); nodes > 1 && all[len(all)-2].Seconds < worthwhile*all[len(all)-1].Seconds {
			break
		}
		enough = nodes
	}
	if at, found := slices.BinarySearchFunc(all, p.Solver.Nodes, func(s Scaling, nodes int) int { return s.Nodes - nodes }); !found && p.Solver.Nodes <= mostForecast {
		all = slices.Insert(all, at, on(p.Solver.Nodes))
	}
	return all, enough
}
