package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"sfnn/evaluate"
	"sfnn/problem"
	"sfnn/tests/paper"
)

func init() {
	registerStudy("paper", paperProblems)
	registerStudy("seeds", tenSeeds)
	registerStudy("paper-48pi", papersOwnSetting)
	registerStudy("paper-auto", paperUntuned)
}

func figure(x float64) string {
	if x == 0 {
		return "–"
	}
	return fmt.Sprintf("%.2e", x)
}

// paperProblems takes the worst of three seeds, on fitted and fresh points alike.
func paperProblems(b *bench) error {
	b.table("Problem", "Field", "L∞", "Paper's L∞", "L2", "Paper's L2", "Columns", "Seconds")
	total := 0.0
	for _, p := range paper.Problems {
		worst := make([]evaluate.Error, len(p.Figures))
		var columns int
		var seconds float64
		trusted := true
		for seed := 1; seed <= 3; seed++ {
			report, u, err := b.solve(config(p.Name), fmt.Sprint("basis.seed=", seed))
			if err != nil {
				return err
			}
			for i, f := range p.Figures {
				worst[i] = worst[i].Worse(f.In(report))
			}
			columns, seconds, trusted = report.Columns, seconds+u.seconds/3, trusted && u.code == 0
		}
		total += seconds
		for i, f := range p.Figures {
			name, size, took := "`"+p.Name+"`", fmt.Sprint(columns), fmt.Sprintf("%.1f", seconds)
			if i > 0 {
				name, size, took = "", "", ""
			}
			b.line(name, f.Of+b.mark(p.Name+", "+f.Of, trusted && f.Met(worst[i])),
				figure(worst[i].Linf), figure(f.Linf), figure(worst[i].L2), figure(f.L2), size, took)
		}
	}
	fmt.Printf("\nThe twelve take %.0f s together.\n", total)
	return nil
}

func tenSeeds(b *bench) error {
	dir := filepath.Join(b.dir, "seeds")
	if _, err := b.run("sfnn", "sweep", config("helmholtz2d-24pi"), "--vary", "basis.seed=1:10", "--out", dir); err != nil {
		return err
	}
	summary, err := os.Open(filepath.Join(dir, "summary.csv"))
	if err != nil {
		return err
	}
	defer summary.Close()
	rows, err := csv.NewReader(summary).ReadAll()
	at := slices.IndexFunc(rows, func(row []string) bool { return row[0] == "l2_u" })
	if err != nil || at < 0 {
		return errors.Join(errors.New("the sweep's summary has no L2 error"), err)
	}
	for _, c := range []struct {
		column string
		theirs float64
	}{{"mean", paper.SeedsMean}, {"deviation", paper.SeedsDeviation}} {
		ours, err := strconv.ParseFloat(rows[at][slices.Index(rows[0], c.column)], 64)
		if err != nil {
			return err
		}
		b.row(c.column+" of the L2 error over ten seeds", figure(ours), "≤ "+figure(c.theirs), ours <= c.theirs)
	}
	return nil
}

func papersOwnSetting(b *bench) error {
	b.table("10,000 random features at k = 48π", "L∞", "L2", "Estimate", "Seconds")
	for _, scale := range []string{"k", "0.85*k"} {
		report, u, err := b.solve(config("helmholtz2d-48pi"), "basis=[{features: 10000, scale: "+scale+"}]")
		if err != nil {
			return err
		}
		e := report.Errors["u"]
		b.line("scales `"+scale+"`", figure(e.Linf), figure(e.L2), figure(report.Estimate["u"]), fmt.Sprintf("%.0f", u.seconds))
	}
	return nil
}

// untuned are the settings that take `basis` and every `points` out of a file.
func untuned(file string) ([]string, error) {
	p, err := problem.Read(file, nil)
	if err != nil {
		return nil, err
	}
	sets := []string{"basis=null", "points=null", "solver=null"}
	for list, shapes := range map[string][]problem.Shape{"add": p.Domain.Add, "remove": p.Domain.Remove} {
		for i, shape := range shapes {
			if len(shape.Points) > 0 {
				sets = append(sets, fmt.Sprintf("domain.%s.%d.points=null", list, i))
			}
		}
	}
	return sets, nil
}

func paperUntuned(b *bench) error {
	b.table("Problem", "Tolerance", "L2", "Estimate", "Rounds", "Columns", "Seconds")
	for _, p := range paper.Problems {
		sets, err := untuned(config(p.Name))
		if err != nil {
			return err
		}
		report, u, err := b.solve(config(p.Name), append(sets, fmt.Sprint("tolerance=", p.Tolerance()))...)
		if err != nil {
			return err
		}
		l2 := 0.0
		for _, f := range p.Figures {
			l2 = max(l2, f.In(report).L2)
		}
		b.line("`"+p.Name+"`"+b.mark(p.Name, u.code == 0 && l2 > 0 && l2 <= p.Tolerance()), figure(p.Tolerance()), figure(l2),
			figure(slices.Max(slices.Collect(maps.Values(report.Estimate)))), fmt.Sprint(len(report.Rounds)), fmt.Sprint(report.Columns), fmt.Sprintf("%.1f", u.seconds))
	}
	return nil
}
