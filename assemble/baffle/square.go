package baffle

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/features"
	"sfnn/sample/mirror"
)

// Square is a part of a sheet, with each case's data projected on polynomials. That keeps their moments, so even
// across the rim of a piston it errs only within about its own width.
type Square struct {
	Lo, Hi [2]float64

	legendre [][Degree + 1][Degree + 1]complex128 // by case
	// By case: the integral of the data's modulus, and the L2 norms of the errors that stay near and that do not.
	size, near, far []float64
}

func (s *Square) width(axis int) float64 { return s.Hi[axis] - s.Lo[axis] }

func (s *Square) divided(across, along int) (parts []*Square) {
	at := func(i, k int) [2]float64 {
		return [2]float64{s.Lo[0] + s.width(0)*float64(i)/float64(across), s.Lo[1] + s.width(1)*float64(k)/float64(along)}
	}
	for i := range across {
		for k := range along {
			parts = append(parts, &Square{Lo: at(i, k), Hi: at(i+1, k+1)})
		}
	}
	return parts
}

// each visits the products of Legendre's polynomials up to Degree at a place. Each has a mean square of 1.
func (s *Square) each(at [2]float64, visit func(i, k int, value float64)) {
	var p [2][Degree + 1]float64
	for axis := range p {
		t := 2*(at[axis]-s.Lo[axis])/s.width(axis) - 1
		p[axis] = [Degree + 1]float64{1, math.Sqrt(3) * t, math.Sqrt(5) * (3*t*t - 1) / 2, math.Sqrt(7) * t * (5*t*t - 3) / 2}
	}
	for i := range Degree + 1 {
		for k := range Degree + 1 - i {
			visit(i, k, p[0][i]*p[1][k])
		}
	}
}

// At is the polynomial of a case.
func (s *Square) At(c int, at [2]float64) (sum complex128) {
	s.each(at, func(i, k int, value float64) { sum += s.legendre[c][i][k] * complex(value, 0) })
	return sum
}

// fitter makes the squares of a sheet.
type fitter struct {
	*Sheet
	geometry          *sample.Geometry
	matcher           *collocate.Matcher
	surface           int
	wavenumber, depth float64 // |k| and a little more, and the window's size

	entries  []int
	programs map[int]*expr.Program // each case's data, for the entries that are of the plane's kind
	// enclosure bounds the `where` of each entry, and then its data. media are the parts between which those switch.
	enclosure *expr.Enclosure
	media     *expr.Media
	largest   []float64 // of the data seen, by case
}

func newFitter(p *problem.Problem, g *sample.Geometry, plane mirror.Plane, surface int) (*fitter, error) {
	matcher, err := collocate.NewMatcher(p, g)
	medium, _ := p.Helmholtz()
	lo, hi := g.Bounds()
	depth, cases := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2]), p.AllCases()
	f := &fitter{
		Sheet:    &Sheet{Plane: plane, Axes: [2]int{(plane.Axis + 1) % 3, (plane.Axis + 2) % 3}, Misses: make([]float64, len(cases))},
		geometry: g, matcher: matcher, surface: surface, wavenumber: cmplx.Abs(medium.K) + 1/depth, depth: depth,
		entries: collocate.MayHold(p, g.Surfaces()[surface]), programs: map[int]*expr.Program{}, largest: make([]float64, len(cases)),
	}
	var jet expr.Jet
	sign := complex128(1)
	if !f.Soft() {
		jet.Order[plane.Axis], sign = 1, complex(f.Normal()[plane.Axis], 0)
	}
	points := collocate.Batch{}
	for q := range g.Validation(g.Surfaces()[surface], 64, 0) {
		points.X, points.Normal = append(points.X, q.X), append(points.Normal, q.Normal)
	}
	var bounded, all []*expr.Expr
	for _, entry := range f.entries {
		where, data := p.Boundary[entry].Where, slices.Repeat([]*expr.Expr{expr.Const(math.MaxFloat32)}, len(cases))
		if where == nil {
			where = expr.Const(1)
		}
		if soft, known := collocate.Reflects(p.Boundary[entry], points); known && soft == f.Soft() {
			terms := p.Boundary[entry].Set[0].Terms
			lead := terms[slices.IndexFunc(terms, func(t problem.Term) bool { return t.Jet == jet })].Coefficient
			for c, one := range cases {
				data[c] = expr.Div(one.Problem.Boundary[entry].Set[0].RHS, expr.Mul(expr.Const(sign), lead))
			}
			f.programs[entry] = expr.Compile(data...)
		}
		bounded, all = append(append(bounded, where), data...), append(all, data...)
	}
	f.enclosure, f.media = expr.Enclose(3, bounded...), expr.Divide(3, all...)
	return f, err
}

func (f *fitter) input(places [][2]float64) expr.Input {
	in := expr.Input{X: make([]problem.Vec, len(places)), Normal: slices.Repeat([]problem.Vec{f.Normal()}, len(places))}
	for i, at := range places {
		in.X[i] = f.Place(at)
	}
	return in
}

// values are the data at some places, by case.
func (f *fitter) values(places [][2]float64) ([][]complex128, error) {
	in, values := f.input(places), make([][]complex128, len(f.Misses))
	for c := range values {
		values[c] = make([]complex128, len(places))
	}
	entries := f.matcher.EntriesOn(f.surface, in.X, in.Normal)
	for _, entry := range slices.Compact(slices.Sorted(slices.Values(entries))) {
		if f.programs[entry] == nil {
			return nil, errors.New("are not of one kind all over it")
		}
		for c, data := range f.programs[entry].Eval(in) {
			for i, g := range data {
				if entries[i] != entry {
					continue
				}
				if values[c][i] = g; cmplx.IsNaN(g) || cmplx.IsInf(g) {
					return nil, errors.New("are not finite all over it")
				}
			}
		}
	}
	return values, nil
}

// bound is the most that each case's data can be in a square.
func (f *fitter) bound(b expr.Bounds) []float64 {
	most := make([]float64, len(f.Misses))
	for k := range f.entries {
		first := k * (1 + len(most))
		for c := 0; c < len(most) && b.Re[first].Magnitude() != 0; c++ {
			most[c] = max(most[c], min(math.Hypot(b.Re[first+1+c].Magnitude(), b.Im[first+1+c].Magnitude()), math.MaxFloat32))
		}
		if b.Re[first].Lo > 0 {
			break
		}
	}
	return most
}

// reach is the L2 norm over the window of the field of data whose integral is 1, on a patch of some width.
func (f *fitter) reach(width float64) float64 {
	if f.Soft() {
		return math.Sqrt((f.wavenumber*f.wavenumber*f.depth + 1/width) / (2 * math.Pi))
	}
	return math.Sqrt(f.depth / (2 * math.Pi))
}

// take fits squares, and keeps those that may have data.
func (f *fitter) take(squares []*Square) error {
	for _, s := range squares {
		region := features.Region(f.Place(s.Lo), f.Place(s.Hi))
		for axis, n := range f.Normal() {
			region.Normal[axis] = expr.Interval{Lo: n, Hi: n}
		}
		b := f.enclosure.Over(region)
		most := f.bound(b)
		if slices.Max(most) == 0 {
			continue
		}
		if err := f.fit(s, b.Switch != [4]bool{}); err != nil {
			return err
		}
		// Points may have missed all that such a square holds.
		for c := 0; c < len(most) && (b.Folded != [4]bool{} || b.Steep != [4]bool{} || b.Singular != [4]bool{}); c++ {
			s.far[c] = most[c] * s.width(0) * s.width(1) * f.reach(s.width(0))
		}
		if slices.Max(s.size) > 0 || slices.Max(s.far) > 0 {
			f.Squares = append(f.Squares, s)
		}
	}
	return nil
}

// fit projects the data. A coarser rule shows the error of their integral, which is felt everywhere. What the
// polynomials leave varies at a wavenumber κ above their own, and its field dies away as exp(−κz).
func (f *fitter) fit(s *Square, switches bool) error {
	fine, coarse := f.rules(s, switches)
	values, err := f.values(slices.Concat(fine.places, coarse.places))
	if err != nil {
		return err
	}
	area, kappa := s.width(0)*s.width(1), (Degree+1)/max(s.width(0), s.width(1))
	s.legendre = make([][Degree + 1][Degree + 1]complex128, len(values))
	for c, data := range values {
		var size, left float64
		for n, at := range fine.places {
			s.each(at, func(i, k int, value float64) { s.legendre[c][i][k] += data[n] * complex(value*fine.weights[n]/area, 0) })
			size, f.largest[c] = size+fine.weights[n]*cmplx.Abs(data[n]), max(f.largest[c], cmplx.Abs(data[n]))
		}
		for n, at := range fine.places {
			left += fine.weights[n] * math.Pow(cmplx.Abs(data[n]-s.At(c, at)), 2)
		}
		defect := s.legendre[c][0][0] * complex(area, 0)
		for n, weight := range coarse.weights {
			defect -= data[len(fine.places)+n] * complex(weight, 0)
		}
		near := math.Sqrt(left / (2 * kappa))
		if !f.Soft() {
			near /= kappa
		}
		s.size, s.near, s.far = append(s.size, size), append(s.near, near), append(s.far, cmplx.Abs(defect)*f.reach(s.width(0)))
	}
	return nil
}
