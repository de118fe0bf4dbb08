package rational

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"sfnn/factor/dense"
)

// system has known modes, with random shapes and couplings, and responses with noise of a stated size.
type system struct {
	random *rand.Rand
	v, w   dense.Matrix
	gain   func(mode int, z complex128) complex128
	noise  float64
}

func newSystem(seed uint64, modes, sources int, noise float64, gain func(int, complex128) complex128) system {
	s := system{random: rand.New(rand.NewPCG(seed, 7)), gain: gain, noise: noise}
	s.v, s.w = dense.Of(200, modes, s.draw), dense.Of(modes, sources, s.draw)
	return s
}

func (s system) draw(int, int) complex128 { return complex(s.random.NormFloat64(), 0) }

func (s system) at(z complex128) Response {
	h := s.v.Times(dense.Of(s.w.Rows, s.w.Cols, func(n, j int) complex128 { return s.gain(n, z) * s.w.At(n, j) }))
	noise := dense.Of(h.Rows, h.Cols, s.draw)
	return Response{z, h.Plus(complex(s.noise/2*h.Norm()/noise.Norm(), 0), noise), s.noise}
}

// resonant has the poles k and −k for each of the values.
func resonant(seed uint64, values []complex128, sources int, noise float64) system {
	return newSystem(seed, len(values), sources, noise, func(n int, z complex128) complex128 { return 1 / (z*z - values[n]*values[n]) })
}

func (s system) search(t *testing.T, search Search) (f Findings, solves int) {
	t.Helper()
	var responses []Response
	for next := search.Start(); len(next) > 0; next = f.Next() {
		for _, z := range next {
			responses = append(responses, s.at(z))
		}
		if f = search.Examine(responses); len(responses) > 40 {
			t.Fatalf("no end in sight: %v", f.Next())
		}
	}
	return f, len(responses)
}

func checkPoles(t *testing.T, s Search, f Findings, values []complex128) {
	t.Helper()
	values = slices.DeleteFunc(slices.Clone(values), func(z complex128) bool { return !s.holds(z, 0, s.Depth) })
	if len(f.Poles) != len(values) || len(f.Open) > 0 || f.Crowded {
		t.Fatalf("%d poles, %d questions, crowded %v; want %d poles", len(f.Poles), len(f.Open), f.Crowded, len(values))
	}
	for i, p := range f.Poles {
		if miss := cmplx.Abs(p.Value - values[i]); miss > p.Estimate || p.Estimate > s.Allowed(p) {
			t.Errorf("pole %v is %v, off by %.1e with an estimate of %.1e", values[i], p.Value, miss, p.Estimate)
		}
	}
}

func TestSearchFindsEveryPoleWithinItsEstimate(t *testing.T) {
	for seed := range uint64(2) {
		random := rand.New(rand.NewPCG(seed, 1))
		damping, noise := []float64{0, 0.1}[seed%2], []float64{1e-7, 1e-4}[seed%2]
		var values []complex128
		for k := 0.5; len(values) < 70; k += 0.8 * random.Float64() {
			values = append(values, complex(k, -damping*k*random.Float64()))
			if random.IntN(6) == 0 {
				values = append(values, values[len(values)-1])
			}
		}
		s := Search{From: 2, To: 5, Depth: 1, Tolerance: noise / 100, Noise: noise, Real: damping == 0}
		f, solves := resonant(seed, values, 6, noise).search(t, s)
		t.Logf("%d poles from %d solves", len(f.Poles), solves)
		checkPoles(t, s, f, values)
	}
}

func TestSearchOnAwkwardPoles(t *testing.T) {
	s := Search{From: 0, To: 5, Depth: 0.5, Tolerance: 1e-8, Noise: 1e-6, Real: true}
	t.Run("close, faint, and of second order", func(t *testing.T) {
		values := []complex128{0, 1, 2, 2 + 1e-6, 3.3, 4, 4, 4, 5.5, 6, 7, 9}
		faint := resonant(1, values, 6, 1e-6)
		for j := range faint.w.Cols {
			faint.w.Col(j)[4] *= 1e-3
		}
		f, _ := faint.search(t, s)
		checkPoles(t, s, f, values)
	})
	t.Run("all of one shape", func(t *testing.T) {
		f, _ := newSystem(1, 1, 2, 1e-14, func(_ int, z complex128) complex128 { return cmplx.Sin(z+1) / cmplx.Cos(z) }).search(t, s)
		checkPoles(t, s, f, []complex128{math.Pi / 2, 3 * math.Pi / 2})
	})
	t.Run("none", func(t *testing.T) {
		f, _ := resonant(1, []complex128{6, 7, 8}, 4, 1e-6).search(t, s)
		checkPoles(t, s, f, nil)
	})
	t.Run("more shapes than sources", func(t *testing.T) {
		if f, _ := resonant(1, []complex128{1, 3, 3, 3, 3, 3, 6}, 4, 1e-6).search(t, s); !f.Crowded {
			t.Errorf("%d poles, and no word of more", len(f.Poles))
		}
	})
	t.Run("too noisy", func(t *testing.T) {
		if f, _ := resonant(1, []complex128{1, 3}, 4, 0.2).search(t, s); len(f.Open) == 0 {
			t.Error("no question is left open")
		}
	})
}

func TestAVaguePoleOffTheAxisIsApproached(t *testing.T) {
	e := examination{Search: Search{From: 1, To: 5, Depth: 0.5, Tolerance: 1e-6}, good: []Response{{At: 4.5}}}
	vague := Pole{Value: 4.8 - 0.65i, Estimate: 0.16}
	q := e.question(vague.Value, &vague)
	if q.Next == nil || cmplx.Abs(*q.Next-vague.Value) > e.apart(vague.Value)/2 {
		t.Fatalf("no response much nearer is asked for: %+v", q)
	}
	e.good, e.asked = append(e.good, Response{At: *q.Next}), nil
	if q = e.question(vague.Value, &vague); q.Next != nil {
		t.Errorf("a response beside it did not help, and another is asked for at %v", *q.Next)
	}
}
