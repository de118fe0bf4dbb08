package collocate

import (
	"math"
	"math/cmplx"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
)

// station is what holds at one point of a curve.
type station struct {
	sample.Point
	u     float64
	entry int        // or noEntry
	data  complex128 // a blend of the conditions' coefficients and right-hand sides
}

// Corners place source points, so a change to these changes the meaning of stored runs. "Tuned" marks a value with no derivation.
const (
	curveSteps                 = 4096     // along a curve, each of which can show one break; tuned for the cost
	leastStep                  = 2.5e-16  // ends a bisection, just above the rounding of a parameter near 1
	aside                      = 1e-7     // a break's sides are read this far off, past slivers such as `where: y < 1e-9` leaves round a vertex
	leastJump, entryChange     = 1e-4, 10 // the least bend or relative leap that counts (tuned), and more than both can be together
	bendContrast, leapContrast = 2, 50    // how far a step's bend or leap must stand out from its neighbours'; tuned
	isolation                  = 10       // how far a break must stand out from the change just beside it; tuned
	meetGrains, leastHalf      = 8, 1e-3  // ends meet within so many grains, and a smaller half angle is a cusp; tuned
	sameValue                  = 1e-12    // the relative difference that rounding may leave between two formulas for one value
)

// end is where a smooth run of boundary stops.
type end struct {
	station
	away  problem.Vec // along the run
	size  float64     // of the data on its curve
	shape string
	cut   bool
}

// blends gives each entry one expression that jumps wherever any of its data do.
func blends(p *problem.Problem) (programs []*expr.Program) {
	for i := range p.Boundary {
		sum, weight := expr.Const(0), complex128(1)
		for _, c := range p.AllCases() {
			for _, condition := range c.Problem.Conditions(i) {
				data := []*expr.Expr{condition.RHS}
				for _, term := range condition.Terms {
					data = append(data, term.Coefficient)
				}
				for _, e := range data {
					if _, constant := e.Constant(); !constant && len(e.Jets()) == 0 {
						weight *= cmplx.Rect(1, 1)
						sum = expr.Add(sum, expr.Mul(expr.Const(weight), e))
					}
				}
			}
		}
		programs = append(programs, expr.Compile(sum))
	}
	return programs
}

// tracer follows the curves of a boundary.
type tracer struct {
	*Matcher
	blends []*expr.Program
}

func (t tracer) stations(s sample.Surface, us ...float64) []station {
	stations := make([]station, len(us))
	exposed := make([]bool, len(us))
	var in expr.Input
	for i, u := range us {
		stations[i].u, stations[i].entry = u, noEntry
		stations[i].Point, exposed[i] = t.geometry.CurveAt(s, u)
		exposed[i] = exposed[i] && !OnAxis(t.problem, t.geometry, stations[i].Point)
		in.X, in.Normal = append(in.X, stations[i].X), append(in.Normal, stations[i].Normal)
	}
	for e, entry := range t.problem.Boundary {
		if !Covers(entry, s) {
			continue
		}
		var holds []complex128
		if t.where[e] != nil {
			holds = t.where[e].Eval(in)[0]
		}
		for i, value := range t.blends[e].Eval(in)[0] {
			if exposed[i] && stations[i].entry == noEntry && (holds == nil || holds[i] != 0) {
				if stations[i].entry = e; cmplx.Abs(value) < math.Inf(1) {
					stations[i].data = value
				}
			}
		}
	}
	return stations
}

func bend(a, b station) float64 { return math.Hypot(a.Normal[0]-b.Normal[0], a.Normal[1]-b.Normal[1]) }

// bisect closes in on the largest change between two stations, and says whether it is a jump.
func (t tracer) bisect(s sample.Surface, a, b station, change func(a, b station) float64) (before, after station, jump bool) {
	for b.u-a.u > leastStep && change(a, b) > leastJump {
		if middle := t.stations(s, a.u/2+b.u/2)[0]; change(a, middle) > change(middle, b) {
			b = middle
		} else {
			a = middle
		}
	}
	return a, b, change(a, b) > leastJump
}

func (t tracer) ends(s sample.Surface) (ends []end) {
	us := make([]float64, curveSteps+1)
	for i := range us {
		us[i] = min(max(float64(i)/curveSteps, aside), 1-aside)
	}
	all, size := t.stations(s, us...), math.SmallestNonzeroFloat64
	for _, q := range all {
		size = max(size, cmplx.Abs(q.data))
	}
	stop := func(q station, u float64, cut bool) {
		if q.entry == noEntry {
			return
		}
		at, _ := t.geometry.CurveAt(s, u)
		away := problem.Vec{-q.Normal[1], q.Normal[0]}
		if planeDot(away, problem.Vec{q.X[0] - at.X[0], q.X[1] - at.X[1]}) < 0 {
			away = problem.Vec{q.Normal[1], -q.Normal[0]}
		}
		q.X = at.X
		ends = append(ends, end{q, away, size, s.Shape, cut})
	}
	leap := func(a, b station) float64 { return cmplx.Abs(a.data-b.data) / size }
	change := func(a, b station) float64 {
		if a.entry != b.entry {
			return entryChange
		}
		return bend(a, b) + leap(a, b)
	}
	stop(all[0], 0, false)
	for i := range curveSteps {
		before, a, b, after := all[max(i-1, 0)], all[i], all[i+1], all[min(i+2, curveSteps)]
		// Data that are only rounding leap everywhere, and a true jump stands out from its neighbours.
		if a.entry == b.entry && bend(a, b) <= bendContrast*min(bend(before, a), bend(b, after)) && leap(a, b) <= leapContrast*min(leap(before, a), leap(b, after)) {
			continue
		}
		last, next, jump := t.bisect(s, a, b, bend)
		if !jump {
			last, next, jump = t.bisect(s, a, b, change)
		}
		if !jump {
			continue
		}
		u, resumes := last.u, last.u
		// A face in two pieces, as the sides of a cylinder are in the plane, goes on elsewhere.
		if math.Hypot(next.X[0]-last.X[0], next.X[1]-last.X[1]) > t.geometry.Grain() {
			resumes = next.u
		}
		q := t.stations(s, max(u-2*aside, 0), max(u-aside, 0), min(u+aside, 1), min(u+2*aside, 1))
		c := change(q[1], q[2])
		if c > leastJump && change(q[0], q[1])+change(q[2], q[3]) < c/isolation && leap(before, a)+leap(b, after) < isolation*c {
			cut := q[1].entry == noEntry || q[2].entry == noEntry
			stop(q[1], u, cut)
			stop(q[2], resumes, cut)
		}
	}
	stop(all[curveSteps], 1, false)
	return ends
}
