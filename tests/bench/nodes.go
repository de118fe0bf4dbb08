package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize/english"
	"gonum.org/v1/gonum/floats"

	"sfnn/assemble/choose"
	"sfnn/evaluate/drive"
	"sfnn/factor"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/stages/launch"
	"sfnn/stages/resources"
)

func init() { register("nodes", modelOfNodes) }

const modelled = "output: {pictures: false, grid: false}\nequations: [laplacian(u) = 0]\nboundary: [{set: [u = exp(x/8)*cos(y/8)]}]\ntolerance: 1e-2\n"

func oneCell(columns int) string {
	return fmt.Sprintf(modelled+"coordinates: [x, y, z]\ndomain: {add: [{box: {min: [0, 0, 0], max: [1, 1, 1]}}]}\n"+
		"points: {count: %d, boundary: %d}\nbasis: [{features: %d, scale: 3}]\n", 10*columns, 3*columns, columns)
}

// cellsInSpace asks for several nodes, since on one wide fronts stay in memory and are not shared.
func cellsInSpace(x, y, z, degree int) string {
	return fmt.Sprintf(modelled+"coordinates: [x, y, z]\ndomain: {add: [{box: {min: [0, 0, 0], max: [%d, %d, %d]}}]}\n"+
		"cells: {size: 1, degree: %d}\nsolver: {shards: 16, nodes: 2}\n", x, y, z, degree)
}

func cellsInPlane(n int) string {
	return fmt.Sprintf(modelled+"coordinates: [x, y]\ndomain: {add: [{box: {min: [0, 0], max: [1, 1]}}]}\ncells: {size: 1/%d, degree: 12}\n", n)
}

// modelOfNodes holds the model's flops and bytes against those that real ranks count, and then asks it about many nodes. It times nothing.
func modelOfNodes(b *bench) error {
	if err := withMPI(); err != nil {
		return err
	}
	b.table("Run", "Ranks", "Flops counted", "Of the model's", "On the busiest rank", "Of the model's", "Bytes received", "Of the model's")
	// The model has exact counts for a streamed R. It only estimates the flops of leaves and of small fronts.
	if err := b.counted("M = 4,000", oneCell(4000), 0.02); err != nil {
		return err
	}
	if err := b.counted("128 cells in space", cellsInSpace(4, 4, 8, 10), 0.15); err != nil {
		return err
	}
	b.table("Run", "Each node", "1 node", "16 nodes", "64 nodes", "256 nodes", "Memory of each of 64")
	for _, c := range []struct {
		name, text string
		least      float64 // efficiency on 64 nodes, for the runs that take one node over a day
	}{
		{"M = 200,000", oneCell(200_000), 0.7}, {"32³ cells of degree 11", cellsInSpace(32, 32, 32, 11), 0.7},
		{"32³ cells of degree 7", cellsInSpace(32, 32, 32, 7), 0}, {"256² cells of degree 12", cellsInPlane(256), 0},
	} {
		p, size, err := forecast(c.text)
		if err != nil {
			return err
		}
		for _, node := range []factor.Machine{resources.Node(50e9, 1), resources.Node(1e12, 16)} {
			one := size.On(p, node, 1).Seconds
			cells := []string{c.name, fmt.Sprintf("%.0f GFLOP/s, %s", node.Rate/1e9, english.Plural(node.Threads, "core", "")), lasting(one)}
			memory := map[int]int64{}
			for _, nodes := range []int{16, 64, 256} {
				scaling := size.On(p, node, nodes)
				seconds := scaling.Seconds
				memory[nodes] = scaling.Memory
				efficiency := one / seconds / float64(nodes)
				cells = append(cells, fmt.Sprintf("%s, %.0f%%", lasting(seconds), 100*efficiency)+b.mark(c.name+" on 64 nodes", nodes != 64 || efficiency >= c.least))
			}
			b.line(append(cells, resources.ByteSize(memory[64]))...)
		}
	}
	return nil
}

func lasting(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 6000:
		return fmt.Sprintf("%.1f min", seconds/60)
	}
	return fmt.Sprintf("%.1f h", seconds/3600)
}

// forecast sizes a problem that this machine need not have the disk for.
func forecast(text string) (*problem.Problem, resources.Size, error) {
	p, err := problem.Load(problem.Document{Name: "model.yaml", Text: text})
	if err != nil {
		return nil, resources.Size{}, err
	}
	s := choose.Setting{Problem: p, MaxColumns: math.MaxInt32}
	s.Geometry, err = sample.New(p.Domain, p.Coordinates)
	mustSucceed(err)
	s.Validation, err = collocate.NewValidation(p, s.Geometry)
	mustSucceed(err)
	choice, err := s.First()
	mustSucceed(err)
	size, err := resources.Forecast(s, drive.Step{Choice: choice, Shards: p.Solver.Shards})
	return p, size, err
}

func (b *bench) counted(name, text string, margin float64) error {
	p, size, err := forecast(text)
	file := filepath.Join(b.dir, "counted.yaml")
	if err == nil {
		err = os.WriteFile(file, []byte(text), 0o666)
	}
	if err != nil {
		return err
	}
	for _, ranks := range []int{2, 4, 8, 16} {
		dir, l := filepath.Join(b.dir, "counted"), launch.Here(ranks)
		if _, err := b.run("sfnn-sample", file, "--out", dir, "--replace"); err != nil {
			return err
		}
		_, log, err := timed(slices.Concat([]string{"env", "SFNN_COUNT=1"}, l.Env, l.Command, []string{"bin/sfnn-factor-mpi", "--log=json", "--cores=1", dir})...)
		counts := countsIn(log)
		if err != nil || len(counts) != ranks {
			return fmt.Errorf("%d ranks counted %v: %v", ranks, counts, err)
		}
		var flops, most, bytes float64
		for _, c := range counts {
			flops, most, bytes = flops+c.Flops, max(most, c.Flops), bytes+c.Bytes
		}
		model, cells := size.On(p, resources.Node(50e9, 1), ranks), []string{name, fmt.Sprint(ranks)}
		for _, pair := range [][2]float64{{flops, floats.Sum(model.Flops)}, {most, slices.Max(model.Flops)}, {bytes, model.Bytes}} {
			ratio := pair[0] / pair[1]
			cells = append(cells, fmt.Sprintf("%.3g", pair[0]), fmt.Sprintf("%.3f", ratio)+b.mark(fmt.Sprintf("counts of %s on %d ranks", name, ranks), math.Abs(ratio-1) <= margin))
		}
		b.line(cells...)
	}
	return nil
}
