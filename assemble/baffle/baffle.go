// Package baffle takes the data on an endless plane in three coordinates, such as a piston's. Their field is Rayleigh's
// integral, which needs no solve: this package only turns them into polynomials on squares, and says what that costs.
package baffle

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/sample/mirror"
)

const (
	// Degree is that of the polynomials.
	Degree = 3
	// spareSquares, beyond those that the wavelength asks for, take a round piston to about 1e-5. Every value of the field costs them all.
	spareSquares = 700
	// mostSquares bound the work, those with no data included.
	mostSquares = 1 << 17
	// skins is the least width of a square, in the distances at which a point counts as on the plane.
	skins = 64
	// exact is a relative error that no further square improves on, and faint the share of the data that may reach the window's rim.
	exact, faint = 1e-10, 1e-9
)

// Sheet is the data of one plane: u if that is soft, and else dn(u).
type Sheet struct {
	mirror.Plane
	Axes    [2]int // within the plane
	Squares []*Square
	// Misses is the L2 norm over the window of the error in the field, by case.
	Misses []float64
}

// Place is the point of the plane with those coordinates.
func (s *Sheet) Place(at [2]float64) (x problem.Vec) {
	x[s.Axis], x[s.Axes[0]], x[s.Axes[1]] = s.At, at[0], at[1]
	return x
}

// Normal points out of the domain.
func (s *Sheet) Normal() (n problem.Vec) {
	if n[s.Axis] = 1; s.Above {
		n[s.Axis] = -1
	}
	return n
}

// Soft says whether the data are the field's own values.
func (s *Sheet) Soft() bool { return len(s.Flips) > 0 }

// Every stage of a step asks for the sheets.
var last struct {
	sync.Mutex
	problem  *problem.Problem
	geometry *sample.Geometry
	sheets   []*Sheet
	err      error
}

// Of gives a sheet for each endless plane that has data.
func Of(p *problem.Problem, g *sample.Geometry) ([]*Sheet, error) {
	last.Lock()
	defer last.Unlock()
	if last.problem != p || last.geometry != g {
		last.problem, last.geometry = p, g
		last.sheets, last.err = sheets(p, g)
	}
	return last.sheets, last.err
}

func sheets(p *problem.Problem, g *sample.Geometry) (all []*Sheet, err error) {
	endless := collocate.Endless(p, g)
	for _, plane := range endless {
		var faces []int
		for i, s := range g.Surfaces() {
			if points := slices.Collect(g.Validation(s, 8, 0)); !s.Hole && !slices.ContainsFunc(points, func(q sample.Point) bool { return plane.Beyond(q.X) < -g.Grain() }) {
				faces = append(faces, i)
			}
		}
		at := slices.IndexFunc(faces, func(face int) bool { return driver(p, g.Surfaces()[face]) >= 0 })
		if at < 0 {
			continue
		}
		face := g.Surfaces()[faces[at]]
		refuse := func(why error) error {
			return p.Boundary[driver(p, face)].Place.Errorf("outgoing is exact only on the whole outer boundary, or beside endless planes, and the data on %s %v",
				collocate.Name(face.Part), why)
		}
		if len(p.Coordinates) != 3 || len(faces) > 1 || p.Domain.Shape(face.Shape).Kind != problem.Box {
			return nil, refuse(errors.New("need that plane to be the face of one box in three coordinates"))
		}
		f, err := newFitter(p, g, plane, faces[0])
		if err != nil {
			return nil, err
		}
		if err := f.cover(endless); err != nil {
			return nil, refuse(err)
		}
		if len(f.Squares) > 0 {
			all = append(all, f.Sheet)
		}
	}
	return all, nil
}

// driver is the first of them that some case gives data, or −1.
func driver(p *problem.Problem, s sample.Surface) int {
	for _, entry := range collocate.MayHold(p, s) {
		for _, c := range p.AllCases() {
			for _, condition := range c.Problem.Conditions(entry) {
				if value, constant := condition.RHS.Constant(); !constant || value != 0 {
					return entry
				}
			}
		}
	}
	return -1
}

// cover starts from squares of half a wavelength, and quarters the worst again and again.
func (f *fitter) cover(endless mirror.Planes) error {
	lo, hi := f.geometry.Bounds()
	whole := Square{Lo: [2]float64{lo[f.Axes[0]], lo[f.Axes[1]]}, Hi: [2]float64{hi[f.Axes[0]], hi[f.Axes[1]]}}
	side := min(whole.width(0), whole.width(1), math.Pi/f.wavenumber)
	across, along := math.Ceil(whole.width(0)/side), math.Ceil(whole.width(1)/side)
	if across*along > mostSquares {
		return errors.New("lie in a window that is too many wavelengths across; make that smaller, and use `probe --anywhere`")
	}
	if err := f.take(whole.divided(int(across), int(along))); err != nil {
		return err
	}
	for most, made := len(f.Squares)+spareSquares, 0; len(f.Squares) > 0 && len(f.Squares) < most && made < mostSquares; made += 4 {
		worst, harm := f.worst()
		square := f.Squares[worst]
		if harm < exact*exact || square.width(0) < skins*f.geometry.Grain() {
			break
		}
		f.Squares = slices.Delete(f.Squares, worst, worst+1)
		if err := f.take(square.divided(2, 2)); err != nil {
			return err
		}
	}
	for c := range f.Misses {
		var near, far float64
		for _, s := range f.Squares {
			near, far = math.Hypot(near, s.near[c]), far+s.far[c]
		}
		f.Misses[c] = min(math.Hypot(near, far), math.MaxFloat64)
	}
	return f.checkRim(whole, endless)
}

// worst is the square that does most harm to the field of some case, as a share of that field's square.
func (f *fitter) worst() (index int, harm float64) {
	for c := range f.Misses {
		size := math.SmallestNonzeroFloat64
		for _, s := range f.Squares {
			size += s.size[c]
		}
		size = math.Pow(size*f.reach(1/f.wavenumber), 2)
		for i, s := range f.Squares {
			if one := (s.near[c]*s.near[c] + s.far[c]*s.far[c]) / max(size, 1e-300); one > harm {
				index, harm = i, one
			}
		}
	}
	return index, harm
}

// checkRim refuses data that go on beyond the window. They may reach another endless plane.
func (f *fitter) checkRim(whole Square, endless mirror.Planes) error {
	const points = 1024
	var rim [][2]float64
	for axis := range 2 {
		for _, end := range [2]float64{whole.Lo[axis], whole.Hi[axis]} {
			walled := slices.ContainsFunc(endless, func(other mirror.Plane) bool {
				return other.Axis == f.Axes[axis] && math.Abs(other.At-end) <= f.geometry.Grain()
			})
			for i := 0; i < points && !walled; i++ {
				var at [2]float64
				at[axis], at[1-axis] = end, whole.Lo[1-axis]+(float64(i)+0.5)/points*whole.width(1-axis)
				rim = append(rim, at)
			}
		}
	}
	values, err := f.values(rim)
	for c := 0; c < len(values) && err == nil; c++ {
		if slices.ContainsFunc(values[c], func(g complex128) bool { return cmplx.Abs(g) > faint*f.largest[c] }) {
			return errors.New("reach the window's rim. Confine them with `where`, or enlarge the window; put an incident wave and its reflection into the obstacles' conditions")
		}
	}
	return err
}
