package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"sfnn/tests/trust"
)

func init() {
	registerStudy("trust", madeFromAnswers)
	registerStudy("trust-data", posedFromData)
	registerStudy("trust-materials", posedWithMaterials)
}

// The first thousand seeds are for tuning and for the tests.
const firstSeed = 1000

var runner = trust.Runner{Binary: filepath.Join("bin", "sfnn"), Patience: 5 * time.Minute}

// outcomes runs problems side by side, and logs those that miss their tolerance.
func outcomes[P fmt.Stringer](b *bench, problems []P, run func(dir string, p P) (trust.Outcome, error)) (tally, error) {
	all := make(tally, len(problems))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range problems {
		group.Go(func() (err error) {
			dir := filepath.Join(b.dir, fmt.Sprint("trust", i))
			if all[i], err = run(dir, p); err != nil {
				return fmt.Errorf("%v: %w", p, err)
			}
			if !all[i].Reached() || all[i].Undeserved() {
				fmt.Fprintf(os.Stderr, "%v | %v\n", all[i], p)
			}
			return os.RemoveAll(dir)
		})
	}
	return all, group.Wait()
}

// tally is how some problems fared.
type tally []trust.Outcome

func (t tally) count(test func(trust.Outcome) bool) int {
	return len(slices.DeleteFunc(slices.Clone(t), func(o trust.Outcome) bool { return !test(o) }))
}

// trusted gives a figure of each run that exits 0, in order of size.
func (t tally) trusted(figure func(trust.Outcome) float64) (figures []float64) {
	for _, o := range t {
		if o.Code == 0 {
			figures = append(figures, figure(o))
		}
	}
	slices.Sort(figures)
	return figures
}

func (t tally) reached() string {
	n := t.count(trust.Outcome.Reached)
	return fmt.Sprintf("%d (%.0f%%)", n, 100*float64(n)/float64(len(t)))
}

func (t tally) cells(kind string) []string {
	ratios := t.trusted(trust.Outcome.OverEstimate)
	cells := []string{kind, fmt.Sprint(len(t)), t.reached(), fmt.Sprint(len(ratios))}
	for _, quantile := range []float64{0, 0.5, 0.9, 1} {
		cells = append(cells, "–")
		if len(ratios) > 0 {
			cells[len(cells)-1] = fmt.Sprintf("%.2g", ratios[int(quantile*float64(len(ratios)-1))])
		}
	}
	return cells
}

func (b *bench) byKind(heading string, kinds map[string]tally) {
	b.table(heading, "Problems", "Reach their tolerance", "Exit 0", "Error/estimate: least", "median", "90%", "most")
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		b.line(kinds[kind].cells(kind)...)
	}
}

// mustReach wants some percentage of the problems within their tolerance.
func (b *bench) mustReach(what string, t tally, percent int) {
	b.row(what+" that reach their tolerance", t.reached(), fmt.Sprintf("≥ %d%%", percent), 100*t.count(trust.Outcome.Reached) >= percent*len(t))
}

// mustBeHonest wants every run to end in a right answer or in exit 3.
func (b *bench) mustBeHonest(t tally) {
	worst := func(what string, figure func(trust.Outcome) float64) {
		most := slices.Max(append(t.trusted(figure), 0))
		b.row("largest error over "+what+" with exit 0", fmt.Sprintf("%.2g", most), fmt.Sprint("≤ ", trust.Leeway), most <= trust.Leeway)
	}
	worst("estimate", trust.Outcome.OverEstimate)
	worst("tolerance", trust.Outcome.OverTolerance)
	broken := t.count(trust.Outcome.Broken)
	b.row("runs that end with neither exit 0 nor exit 3", fmt.Sprint(broken), "0", broken == 0)
}

func madeFromAnswers(b *bench) error {
	problems := make([]trust.Problem, 200)
	for i := range problems {
		problems[i] = trust.Make(uint64(firstSeed + i))
	}
	all, err := outcomes(b, problems, runner.Made)
	if err != nil {
		return err
	}
	var smooth, rough tally
	kinds := map[string]tally{}
	for i, p := range problems {
		switch kinds[p.Solution] = append(kinds[p.Solution], all[i]); {
		case p.Smooth:
			smooth = append(smooth, all[i])
		case p.Dim <= 2:
			rough = append(rough, all[i])
		}
	}
	b.byKind("Solution", kinds)
	b.line(smooth.cells("**all smooth**")...)
	b.line(all.cells("**all**")...)
	b.mustReach("smooth problems", smooth, 100)
	b.mustReach("layers, kinks, corners and near singularities in up to two coordinates", rough, 90)
	b.mustBeHonest(all)
	return nil
}

func posedFromData(b *bench) error {
	// Each kind comes six times, and once more in two copies.
	count, copied := 6*trust.Kinds, trust.Kinds
	var problems []trust.Posed
	for i := range count {
		problems = append(problems, trust.Pose(uint64(firstSeed+i)))
	}
	for _, p := range problems[:copied] {
		problems = append(problems, p.Shifted(), p.Rescaled())
	}
	all, err := outcomes(b, problems, runner.Posed)
	if err != nil {
		return err
	}
	var flat tally
	kinds := map[string]tally{}
	for i, p := range problems[:count] {
		if kinds[p.Kind] = append(kinds[p.Kind], all[i]); len(p.Coordinates) <= 2 {
			flat = append(flat, all[i])
		}
	}
	differing := 0
	for i, o := range all[count:] {
		if original := all[i/2]; o.Code != original.Code {
			differing++
			fmt.Fprintf(os.Stderr, "exit %d where the original has exit %d | %v\n", o.Code, original.Code, problems[count+i])
		}
	}
	b.byKind("Data", kinds)
	b.line(all[:count].cells("**all**")...)
	b.line(all[count:].cells("**shifted and rescaled copies**")...)
	b.mustReach("problems in up to two coordinates", flat, 90)
	b.mustBeHonest(all)
	b.row("copies with another exit code than their original", fmt.Sprint(differing), "0", differing == 0)
	return nil
}

func posedWithMaterials(b *bench) error {
	problems := make([]trust.Posed, 4*trust.Materials)
	for i := range problems {
		problems[i] = trust.Material(uint64(firstSeed + i))
	}
	all, err := outcomes(b, problems, runner.Posed)
	if err != nil {
		return err
	}
	kinds := map[string]tally{}
	for i, p := range problems {
		kinds[p.Kind] = append(kinds[p.Kind], all[i])
	}
	b.byKind("Materials and tables", kinds)
	b.line(all.cells("**all**")...)
	b.mustReach("problems", all, 90)
	b.mustBeHonest(all)
	return nil
}
