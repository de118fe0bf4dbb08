package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
)

func init() { register("data", tenTimesTheTable) }

// tenTimesTheTable times `sfnn check`, which reads a table, searches it for features and chooses the first round.
func tenTimesTheTable(b *bench) error {
	const text = `coordinates: [x, y]
data: [{name: c, file: speed.csv}]
domain: {add: [{box: {min: [0, 0], max: [1, 1]}}]}
equations: [laplacian(u) + (20/c)^2*u = 1]
boundary: [{set: [u = 0]}]
tolerance: 1e-2
`
	file := filepath.Join(b.dir, "speed.yaml")
	var used [2]usage
	for n, size := range [][2]int{{500, 500}, {2000, 1250}} {
		table := []byte("x,y,c\n")
		for i := range size[0] * size[1] {
			x, y := float64(i%size[0])/float64(size[0]-1), float64(i/size[0])/float64(size[1]-1)
			table = fmt.Appendf(table, "%.9g,%.9g,%.6g\n", x, y, 2+math.Sin(40*y+9*x*x)/2)
		}
		err := errors.Join(os.WriteFile(file, []byte(text), 0o666), os.WriteFile(filepath.Join(b.dir, "speed.csv"), table, 0o666))
		if err == nil {
			used[n], err = b.run("sfnn", "check", file)
		}
		if err != nil {
			return err
		}
		b.row(fmt.Sprintf("a CSV table of %d values", size[0]*size[1]), fmt.Sprintf("%.1f s, %s", used[n].seconds, mebibytes(used[n].peak)), "", true)
	}
	slower, larger := used[1].seconds/used[0].seconds, float64(used[1].peak)/float64(used[0].peak)
	b.row("time for ten times the values", fmt.Sprintf("×%.1f", slower), "≤ 10", slower <= 10)
	b.row("memory for ten times the values", fmt.Sprintf("×%.1f", larger), "≤ 10", larger <= 10)
	return nil
}
