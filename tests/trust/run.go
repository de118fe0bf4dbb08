package trust

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Runner runs problems through an sfnn binary, as a user would.
type Runner struct {
	Binary string
	// Sets are KEY=VALUE settings, after those that keep a run small.
	Sets []string
	// Patience is how long a run may take before it is killed.
	Patience time.Duration
}

// Outcome is how a run ended. Its errors and its estimate are relative to the field's whole size.
type Outcome struct {
	// Code is the exit code, or −1 for a run that was killed.
	Code                       int
	Tolerance, Error, Estimate float64
	// Variation is the share of that size which is left without the field's mean, and to which the tolerance applies.
	Variation float64
	// Floor is the least error that the reference and float64 can show.
	Floor          float64
	Columns, Cells int
	Seconds        float64
	Log            string
}

// Reached is an exit 0 within the tolerance.
func (o Outcome) Reached() bool { return o.Code == 0 && o.Error <= o.allowed() }

func (o Outcome) allowed() float64 { return max(o.Tolerance*o.Variation, o.Floor) }

// OverEstimate and OverTolerance are the error as a multiple of each.
func (o Outcome) OverEstimate() float64  { return o.Error / max(o.Estimate, o.Floor) }
func (o Outcome) OverTolerance() float64 { return o.Error / o.allowed() }

// Leeway is how far an error may lie above the estimate and the tolerance of a run that exits 0.
const Leeway = 10

// Undeserved is an exit 0 with a wrong answer, or with one that is not a number.
func (o Outcome) Undeserved() bool {
	return o.Code == 0 && !(o.OverEstimate() <= Leeway && o.OverTolerance() <= Leeway)
}

// Broken is any end but the two that a well-posed problem may have, 0 and 3.
func (o Outcome) Broken() bool { return o.Code != 0 && o.Code != 3 }

func (o Outcome) String() string {
	verdict := "refused"
	switch {
	case o.Code < 0:
		return fmt.Sprintf("KILLED  after %.0f s", o.Seconds)
	case o.Broken():
		lines := strings.Split(strings.TrimSpace(o.Log), "\n")
		return fmt.Sprintf("BROKEN  exit %d, %s", o.Code, lines[len(lines)-1])
	case o.Undeserved():
		verdict = "WRONG"
	case o.Reached():
		verdict = "reached"
	case o.Code == 0:
		verdict = "near"
	}
	return fmt.Sprintf("%-7s exit %d, tolerance %.0e, error %.1e (%.1e of the variation), estimate %.1e, %d columns, %d cells, %.1f s",
		verdict, o.Code, o.Tolerance, o.Error, o.Error/o.Variation, o.Estimate, o.Columns, max(1, o.Cells), o.Seconds)
}

// solve runs a problem file in dir/run, and takes the error from the report, where `exact` puts it.
func (r Runner) solve(dir, text string) (o Outcome, err error) {
	file, out := filepath.Join(dir, "problem.yaml"), filepath.Join(dir, "run")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return o, err
	}
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		return o, err
	}
	args := []string{"run", file, "--out", out, "--replace"}
	for _, set := range append([]string{"solver.memory=112MiB", "output.pictures=false", "output.grid=false"}, r.Sets...) {
		args = append(args, "--set", set)
	}
	ctx, cancel := context.WithTimeout(context.Background(), r.Patience)
	defer cancel()
	cmd, start := exec.CommandContext(ctx, r.Binary, args...), time.Now()
	log, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		return o, err
	}
	o = Outcome{Code: cmd.ProcessState.ExitCode(), Seconds: time.Since(start).Seconds(), Log: string(log), Variation: 1}
	if o.Broken() {
		return o, nil
	}
	var report struct {
		Tolerance      float64
		Columns, Cells int
		Estimate       struct{ U float64 }
		Errors         struct{ U struct{ L2 float64 } }
	}
	data, err := os.ReadFile(filepath.Join(out, "report.json"))
	if o.Code == 3 && os.IsNotExist(err) { // refused before any solution
		o.Error, o.Estimate = 1, 1
		return o, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &report)
	}
	o.Tolerance, o.Columns, o.Cells, o.Estimate, o.Error = report.Tolerance, report.Columns, report.Cells, report.Estimate.U, report.Errors.U.L2
	return o, err
}

// Made runs a problem that was made from its answer. It leaves its files in dir.
func (r Runner) Made(dir string, p Problem) (Outcome, error) {
	o, err := r.solve(dir, p.Text)
	if err == nil && o.Code == 0 && o.Error == 0 {
		err = errors.New("the report has no error of u")
	}
	return o, err
}

// Posed runs a problem that starts from data, and probes its solution at the check points. It leaves its files in dir.
func (r Runner) Posed(dir string, p Posed) (Outcome, error) {
	if table := p.Table(); table != nil {
		if err := errors.Join(os.MkdirAll(dir, 0o777), os.WriteFile(filepath.Join(dir, TableFile), table, 0o666)); err != nil {
			return Outcome{}, err
		}
	}
	o, err := r.solve(dir, p.Text())
	if o.Tolerance = p.Tolerance; err != nil || o.Columns == 0 && o.Code != 0 {
		return o, err
	}
	s := p.Sample()
	got, err := Probe(r.Binary, filepath.Join(dir, "run"), p.Coordinates, s.Points, "u")
	if err != nil {
		return o, err
	}
	whole, variation := s.sizes()
	o.Error, o.Variation = s.rms(func(i int) complex128 { return got[i] - s.Truth[i] })/whole, variation/whole
	o.Floor = max(roundingFloor, o.Variation*p.accuracy())
	return o, nil
}

// roundingFloor is a few dozen roundings of the whole field.
const roundingFloor = 1e-14

// accuracy is the reference's as a share of the variation, and a hundredth of the least tolerance at its width.
func (p Posed) accuracy() float64 { return max(1e-10, leastToleranceByWidth/100/p.Width) }

// Probe reads a field of the solution in a run folder with `sfnn probe`.
func Probe(binary, run string, coordinates []string, points [][]float64, field string) ([]complex128, error) {
	table := []byte(strings.Join(coordinates, ",") + "\n")
	for _, x := range points {
		for _, c := range x {
			table = append(strconv.AppendFloat(table, c, 'e', -1, 64), ',')
		}
		table[len(table)-1] = '\n'
	}
	file := filepath.Join(run, "check-points.csv")
	if err := os.WriteFile(file, table, 0o666); err != nil {
		return nil, err
	}
	var log bytes.Buffer
	cmd := exec.Command(binary, "probe", filepath.Join(run, "solution.h5"), file)
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", cmd.Args, err, &log)
	}
	rows, err := csv.NewReader(bytes.NewReader(out)).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) != 1+len(points) || !slices.Contains(rows[0], field) && !slices.Contains(rows[0], field+"_re") {
		return nil, fmt.Errorf("%v does not give %s at each of %d points", cmd.Args, field, len(points))
	}
	values := make([]complex128, len(points))
	for column, name := range rows[0] {
		part, wanted := map[string]complex128{field: 1, field + "_re": 1, field + "_im": 1i}[name]
		for i := 0; wanted && i < len(values); i++ {
			v, err := strconv.ParseFloat(rows[1+i][column], 64)
			if err != nil {
				return nil, err
			}
			values[i] += part * complex(v, 0)
		}
	}
	return values, nil
}
