package cells_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sfnn/assemble/cells"
	"sfnn/problem"
	"sfnn/tests/posed"
)

func TestANarrowPeakInSpaceLiesAtAVertex(t *testing.T) {
	const width = 0.01
	for name, peaks := range map[string][]problem.Vec{
		"one":       {{0.41, 0.57, 0.33}},
		"two":       {{0.21, 0.27, 0.33}, {0.74, 0.69, 0.8}},
		"on a wall": {{0.41, 0.57, 0}},
	} {
		source := "0"
		for _, x := range peaks {
			source += fmt.Sprintf(" + exp(-((x - %v)^2 + (y - %v)^2 + (z - %v)^2)/%v^2)", x[0], x[1], x[2], width)
		}
		_, s := first(t, posed.Cube+"equations: [laplacian(u) = "+source+"]\n", 1e-4)
		for _, x := range peaks {
			around, want := 0, 8
			if x[2] == 0 {
				want = 4
			}
			for _, c := range s.Tree.Cells {
				off := 0.0
				for j := range 3 {
					off = max(off, min(math.Abs(c.Lo[j]-x[j]), math.Abs(c.Hi[j]-x[j])))
				}
				if off < width/4 && floats.Distance(c.Lo[:], c.Hi[:], math.Inf(1)) < 3*width {
					around++
				}
			}
			if around != want {
				t.Errorf("%s: %d small cells have a corner at %v, want %d", name, around, x, want)
			}
		}
		if len(s.Tree.Cells) > 400*len(peaks) {
			t.Errorf("%s: it takes %d cells", name, len(s.Tree.Cells))
		}
	}
}

func TestASheetGetsNoRings(t *testing.T) {
	_, s := first(t, posed.Cube+"equations: [laplacian(u) = exp(-((x - 0.41)/0.01)^2)]\n", 1e-4)
	for _, c := range s.Tree.Cells {
		if c.Width(1) < 0.1 || c.Width(2) < 0.1 {
			t.Fatalf("%v is cut along the sheet", c.Box)
		}
	}
}

func TestARippleInAJumpCountsLessWhereMomentsTieTheCells(t *testing.T) {
	for domain, fades := range map[string]bool{posed.Square: false, posed.Cube: true} {
		text := domain + "equations: [laplacian(u) = 1]\ncells: {size: 0.5, degree: 6}\n"
		_, s := first(t, text, 1e-4)
		setting := posed.Setting(t, text+held)
		system, err := cells.NewSystem(s.Space, setting.Geometry, setting.Validation.Inside().X, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		leaf, err := s.Leaf(system, 0, cells.Validation)
		if err != nil {
			t.Fatal(err)
		}
		side := leaf.Sides[0]
		level, ripple := make([]complex128, len(side.X)), make([]complex128, len(side.X))
		for i := range level {
			level[i], ripple[i] = 1, complex(float64(1-2*(i%2)), 0)
		}
		whole := floats.Sum(side.Share)
		if felt := leaf.Felt(side, 0, level) / whole; math.Abs(felt-1) > 1e-9 {
			t.Errorf("%s: %g of a constant jump is felt", domain, felt)
		}
		if felt := leaf.Felt(side, 0, ripple) / whole; felt < 0.9 != fades || felt < 0.01 {
			t.Errorf("%s: %g of a ripple is felt", domain, felt)
		}
	}
}
