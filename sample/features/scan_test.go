package features

import (
	"errors"
	"math"
	"testing"

	"sfnn/problem"
	"sfnn/problem/expr"
)

func scanner(t testing.TB, text string) *Scanner {
	t.Helper()
	s := expr.NewScope(expr.MentionsI(text))
	err := errors.Join(s.Coordinate("x"), s.Coordinate("y"))
	e, other := s.Parse(text, expr.Normals)
	if err = errors.Join(err, other); err != nil {
		t.Fatal(err)
	}
	return NewScanner(2, e)
}

// grade cuts and bisects the square ±1 until nothing is hidden, and gives the
// number of boxes and the least side.
func grade(s *Scanner) (boxes int, least float64) {
	least = 2
	var visit func(lo, hi problem.Vec)
	visit = func(lo, hi problem.Vec) {
		f, axis := s.Scan(lo, hi), 0
		if !f.Hidden[0] || f.Hidden[1] && hi[1]-lo[1] > hi[0]-lo[0] {
			axis = 1
		}
		at := (lo[axis] + hi[axis]) / 2
		for other := range 2 {
			if !math.IsNaN(f.Cut[other]) {
				axis, at = other, f.Cut[other]
			}
		}
		if !f.Hidden[axis] || boxes > 2000 || hi[axis]-lo[axis] < 1e-14 {
			boxes, least = boxes+1, min(least, hi[0]-lo[0], hi[1]-lo[1])
			return
		}
		below, above := hi, lo
		below[axis], above[axis] = at, at
		visit(lo, below)
		visit(above, hi)
	}
	visit(problem.Vec{-1, -1}, problem.Vec{1, 1})
	return boxes, least
}

func TestBisectionEndsAtTheWidthOfTheData(t *testing.T) {
	for _, c := range []struct {
		text  string
		boxes int
		width float64
	}{
		{"sin(200*x)*cos(300*y) + x^7", 1, 2},
		{"exp(200*i*(x + y))", 1, 2},
		{"x > -1 and y <= 1", 1, 2},
		{"abs(x)^2 + exp(-(sqrt(x^2 + y^2)/2)^2)", 1, 2},
		{"sin(x)^2 + cos(x)^2", 1, 2},
		{"if(3*x > 1, 2, y) + abs(y - 0.1)", 4, 2.0 / 3},
		{"if(abs(x - 0.3) < 1e-9, 1, 0)", 4, 1e-9},
		{"tanh((x - 0.3)/1e-9)", 50, 1e-9},
		{"1 - tanh((x - 0.3)/1e-9)^2", 50, 1e-9},
		{"1/cosh((y - 0.3)/1e-6)^2", 100, 1e-6},
		{"1/(1 + exp((x - 0.3)/1e-6))", 100, 1e-6},
		{"1e6 + erf((x - 0.3)/1e-6) + atan((y - 0.3)/10)", 50, 1e-6},
		{"1e-20*exp(-((x - 0.3)^2 + (y + 0.2)^2)/1e-18)", 400, 1e-9},
		{"exp(-(x^2 - 0.6*x + 0.09)/1e-8)", 100, 1e-4},
		{"1/((x - 0.3)^2 + y^2 + 1e-12)", 400, 1e-6},
		{"1/(x - 0.3 + 1e-6*i)", 100, 1e-6},
		{"x^10000", 50, 1e-4},
	} {
		if boxes, least := grade(scanner(t, c.text)); boxes > c.boxes || least < c.width/4 || least > 20*c.width {
			t.Errorf("%s: %d boxes down to %g, want at most %d down to about %g", c.text, boxes, least, c.boxes, c.width)
		}
	}
}

func TestCuts(t *testing.T) {
	for text, want := range map[string]float64{"x > 0.3": 0.3, "abs(x - 0.25)": 0.25, "sqrt(abs(x))": 0, "max(exp(x), 2)": math.Ln2, "1/(7*x - 1)": 1.0 / 7} {
		f := scanner(t, text).Scan(problem.Vec{-0.9, -1}, problem.Vec{1, 1})
		if !(math.Abs(f.Cut[0]-want) < 1e-15) || !f.Hidden[0] || f.Hidden[1] || !math.IsNaN(f.Cut[1]) {
			t.Errorf("%s: %+v, want a cut at x = %g", text, f, want)
		}
	}
	if f := scanner(t, "2*(x > y)").Scan(problem.Vec{}, problem.Vec{1, 1}); !f.Hidden[0] || !f.Hidden[1] || !math.IsNaN(f.Cut[0]) || f.Size[0] != 2 {
		t.Errorf("a slanted jump: %+v", f)
	}
}

func TestBranchesThatJoinSmoothlyHideNothing(t *testing.T) {
	s := scanner(t, "(x^2 + y^2)^(1/3)*sin(2/3*if(y < 0, atan2(y, x) + 2*pi, atan2(y, x)))")
	if f := s.Scan(problem.Vec{-1, -0.2}, problem.Vec{-0.5, 0.3}); f.Hidden != [4]bool{} || !math.IsNaN(f.Cut[1]) || f.Size[0] > 2 {
		t.Errorf("across the smooth join: %+v", f)
	}
	if f := s.Scan(problem.Vec{0.5, -0.2}, problem.Vec{1, 0.3}); !f.Hidden[1] || f.Cut[1] != 0 {
		t.Errorf("across the jump: %+v", f)
	}
	if f := s.Scan(problem.Vec{0.5, -0.2}, problem.Vec{1, 0}); f.Hidden != [4]bool{} {
		t.Errorf("beside the jump: %+v", f)
	}
}
