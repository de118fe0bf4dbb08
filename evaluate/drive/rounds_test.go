package drive

import (
	"cmp"
	"fmt"
	"testing"

	"sfnn/assemble/choose"
	"sfnn/problem"
	"sfnn/tests/posed"
)

// play lets each round reach the next of some estimates, and tells what was chosen and why it ended.
func play(t *testing.T, s choose.Setting, budget Budget, growth float64, estimates ...float64) (log string, stop Stop) {
	t.Helper()
	first, err := FirstRound(s, Budget{})
	if err != nil {
		t.Fatal(err)
	}
	var rounds []Round
	for choice := &first; choice != nil && len(estimates) > 0; estimates = estimates[1:] {
		log += fmt.Sprintf("  %d: %s\n", choice.Columns(), choice.Reason)
		rounds = append(rounds, Round{Choice: *choice, Estimate: estimates[0], Growth: growth, Need: problem.Vec{1, 0.5}})
		choice, stop = NextRound(s, rounds, budget)
	}
	return log, stop
}

func TestRoundsArePinnedAndSayWhyTheyEnd(t *testing.T) {
	const wave = posed.Square + "boundary: [{set: [u = 0]}]\nequations: [laplacian(u) + dx(u) = sin(60*x*y)]\n"
	const corner = posed.L + "boundary: [{set: [u = x*y]}]\nequations: [laplacian(u) + 9*u = 0]\n"
	var text string
	for _, c := range []struct {
		name, text string
		most       int
		budget     Budget
		growth     float64
		estimates  []float64
		want       Reason
	}{
		{"more features", wave, 0, Budget{}, 10, []float64{1e-5, 1e-7, 1e-9}, Done},
		{"a wider band", wave, 0, Budget{}, 1e11, []float64{1e-4, 1e-9}, Done},
		{"no gain", wave, 0, Budget{}, 10, []float64{1e-3, 9e-4, 8e-4, 7e-4}, Stalled},
		{"a slow gain", wave, 0, Budget{}, 10, []float64{1e-3, 4e-4, 2e-4, 1e-4}, TooSlow},
		{"little memory", wave, 750, Budget{}, 10, []float64{1e-3, 1e-4, 1e-5}, OutOfMemory},
		{"little time", wave, 0, Budget{9, 10, cubic}, 10, []float64{1e-3}, OutOfTime},
		{"a given size", wave + "basis: [{features: 900}]", 0, Budget{}, 1e9, []float64{1e-3, 2e-3, 3e-3}, Stalled},
		{"source points", corner, 0, Budget{}, 1e6, []float64{1e-2, 1e-4, 1e-6, 1e-9}, Done},
		{"given source points", corner + "basis: [{features: 90, spectrum: sources}, {features: 40}]", 0, Budget{}, 10, []float64{1e-2}, SizeGiven},
	} {
		s := posed.Setting(t, c.text)
		s.MaxColumns = cmp.Or(c.most, s.MaxColumns)
		log, stop := play(t, s, c.budget, c.growth, c.estimates...)
		if text += c.name + ": " + stop.String() + "\n" + log; stop.Reason != c.want {
			t.Errorf("%s: ended because %q after\n%s", c.name, stop, log)
		}
	}
	posed.Pin(t, "rounds", text)
}

// Only the best so far and the last round have an archive, so the best must be one of those two.
func TestTheBestRoundIsOneThatIsKept(t *testing.T) {
	one := func(estimate float64) Round { return Round{Estimate: estimate} }
	many := func(estimate float64) Round {
		return Round{Estimate: estimate, Choice: choose.Choice{Cells: &choose.Cells{}}}
	}
	for want, rounds := range [][]Round{
		{one(1e-3), many(1e-2), many(2e-3)},
		{one(1e-3), one(1e-4), one(1e-2)},
		{one(1e-3), many(1e-4), many(1e-2)},
		{one(1e-3), many(1e-2), one(1e-2), many(1e-5)},
	} {
		if got := Best(rounds); got != want {
			t.Errorf("the best is %d, and not %d", got, want)
		}
	}
}
