package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r3"

	"sfnn/assemble"
	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/stages/folder"
	"sfnn/tests/series"
	"sfnn/tests/stlfile"
	"sfnn/tests/trust"
)

func init() {
	registerStudy("panels", func(b *bench) error { return b.onPanels(panelFigures()) })
	registerStudy("trust-panels", func(b *bench) error { return b.onPanels(panelTrials()) })
}

// polyhedron is a problem with edges, and a measure of its error that owes nothing to sfnn.
type polyhedron struct {
	name, text  string
	coordinates string          // if not x, y, z
	surface     [][3][3]float64 // for body.stl
	tolerance   float64
	tflop       float64 // of time, if there is a target
	likeness    bool    // the reference is that of a body which this only approximates, so the estimate is not held to it
	wrong       func(*assemble.Solution) float64
}

func (b *bench) onPanels(problems []polyhedron) error {
	b.table("Problem", "Tolerance", "Columns", "Time", "Tflop of time", "Error", "Estimate", "Target")
	for _, p := range problems {
		file := filepath.Join(b.dir, "panels.yaml")
		text := fmt.Sprintf("coordinates: [%s]\n%s\ntolerance: %g\noutput: {pictures: false, grid: false}\n", cmp.Or(p.coordinates, "x, y, z"), p.text, p.tolerance)
		if err := errors.Join(os.WriteFile(file, []byte(text), 0o666), os.WriteFile(filepath.Join(b.dir, "body.stl"), stlfile.Binary(p.surface), 0o666)); err != nil {
			return err
		}
		report, used, err := b.solve(file)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		solved, err := folder.ReadSolution(filepath.Join(b.dir, "run", "solution.h5"), nil)
		if err != nil {
			return err
		}
		wrong, limit, tflop := p.wrong(solved.Solution), p.tolerance, used.seconds*b.dgemm()/1e12
		if !p.likeness {
			limit = min(limit, trust.Leeway*report.Estimate["u"])
		}
		b.line(p.name, fmt.Sprintf("%.0e", p.tolerance), fmt.Sprint(report.Columns), fmt.Sprintf("%.1f s", used.seconds), fmt.Sprintf("%.2f", tflop),
			fmt.Sprintf("%.1e", wrong), fmt.Sprintf("%.1e", report.Estimate["u"]), fmt.Sprintf("≤ %.0e", p.tolerance)+b.mark(p.name, used.code == 0 && wrong <= limit && (p.tflop == 0 || tflop <= p.tflop)))
	}
	return nil
}

func inOpenSpace(k float64, body, condition string) string {
	return fmt.Sprintf(`let: [k = %v, turned = 0]
domain: {add: [{name: window, box: {min: [-2, -2, -2], max: [2, 2, 2]}}], remove: [{name: body, %s}]}
equations: [laplacian(u) + k^2*u = 0]
boundary: [{at: body, set: ["%s"]}, {at: window, set: [outgoing]}]`, k, body, condition)
}

const cubeBody, squareBody = "box: {min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5]}", "box: {min: [-0.5, -0.5, 0], max: [0.5, 0.5, 0]}"

// The capacitances over 4πε of the unit cube (Helsing and Perfekt) and of the unit square (Read).
const cubeCapacitance, squareCapacitance = 0.660678154, 0.3667874

func conductor(name, body string, capacitance, tolerance float64, surface [][3][3]float64) polyhedron {
	return polyhedron{name: name + ": capacitance", text: inOpenSpace(0, body, "u = 1"), surface: surface, tolerance: tolerance, wrong: func(s *assemble.Solution) float64 {
		far, _ := s.FarField([]problem.Vec{{1}}, 0)
		return math.Abs(real(far[0])/capacitance - 1)
	}}
}

// against measures the error at those of some random points in a box that keep holds for.
func against(want series.Field, lo, size r3.Vec, keep func(r3.Vec) bool) func(*assemble.Solution) float64 {
	return func(s *assemble.Solution) float64 {
		var x []problem.Vec
		for random := rand.New(rand.NewPCG(1, 2)); len(x) < 400; {
			if y := r3.Add(lo, r3.Vec{X: size.X * random.Float64(), Y: size.Y * random.Float64(), Z: size.Z * random.Float64()}); keep(y) {
				x = append(x, problem.Vec{y.X, y.Y, y.Z})
			}
		}
		return relativeError(s.At(x, []expr.Jet{{}}, 0)[0][expr.Jet{}], x, want)
	}
}

func offTheBall(want series.Field) func(*assemble.Solution) float64 {
	return against(want, r3.Vec{X: -2, Y: -2, Z: -2}, r3.Vec{X: 4, Y: 4, Z: 4}, func(x r3.Vec) bool { return r3.Norm(x) > 1.25 })
}

// rigid is a hard body under waves from two directions. Its error is the larger breach of the optical theorem and of reciprocity.
func rigid(name, body string, k, tolerance, tflop float64) polyhedron {
	text := inOpenSpace(k, body, "dn(u + exp(i*k*(0.48*turned*x + (0.6 - 0.24*turned)*y + 0.8*z))) = 0") + "\ncases: [{name: one}, {name: other, let: [turned = 1]}]"
	return polyhedron{name: name + ": energy, reciprocity", text: text, tolerance: tolerance, tflop: tflop, wrong: func(s *assemble.Solution) float64 {
		n := int(k) + 10
		directions, heights, weights := []problem.Vec{{0, 0.6, 0.8}, {-0.48, -0.36, -0.8}}, make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(heights, weights, -1, 1)
		for i := range 2 * n * n {
			z := heights[i/(2*n)]
			round := cmplx.Rect(math.Sqrt(1-z*z), math.Pi*float64(i)/float64(n))
			directions = append(directions, problem.Vec{real(round), imag(round), z})
		}
		far, _ := s.FarField(directions, 0)
		back, _ := s.FarField([]problem.Vec{{0, -0.6, -0.8}}, 1)
		power := 0.0
		for i, u := range far[2:] {
			power += weights[i/(2*n)] * math.Pi / float64(n) * real(u*cmplx.Conj(u))
		}
		return max(math.Abs(4*math.Pi/k*imag(far[0])/power-1), cmplx.Abs(far[1]-back[0])/math.Sqrt(power/(4*math.Pi)))
	}}
}

func panelFigures() []polyhedron {
	problems := []polyhedron{
		conductor("cube", cubeBody, cubeCapacitance, 1e-4, nil),
		conductor("disc of 48 facets", "stl: {file: body.stl, open: true}", 2/math.Pi, 1e-4, stlfile.Disc(48)),
	}
	for _, k := range []float64{3, math.Pi, 2 * math.Pi} {
		problems = append(problems, polyhedron{
			name: fmt.Sprintf("rigid sphere of 1,280 facets, ka = %.3g: Mie", k), text: inOpenSpace(k, "stl: {file: body.stl}", "dn(u + exp(i*k*x)) = 0"),
			surface: stlfile.Sphere(3), tolerance: 3e-3, tflop: 5, likeness: true, wrong: offTheBall(series.Sphere(k, 1, true)),
		})
	}
	return append(problems, rigid("hard cube of three wavelengths", cubeBody, 6*math.Pi, 1e-3, 10),
		inThePlane("hard strip, ka = 5: Mathieu", "box: {min: [-1, 0], max: [1, 0]}", 5, 1e-6, series.HardStrip(5, 1, 1)),
		inThePlane("PAC-MAN at 2 kHz: mode matching", discLessSector, pacManTop, 1e-4, series.DiscLessSector(pacManTop, 1)))
}

// The obstacle of Ziegelwanger and Reiter's benchmark, and its wavenumber at 2 kHz.
const (
	discLessSector = "ball: {center: [0, 0], radius: 1}, remove: [{polygon: {vertices: [[0, 0], [3, -sqrt(3)], [3, sqrt(3)]]}}]"
	pacManTop      = 2 * math.Pi * 2000 / 343.21
)

// inThePlane is a hard body under a wave that runs at an angle of 1.
func inThePlane(name, body string, k, tolerance float64, want series.Field) polyhedron {
	return polyhedron{name: name, coordinates: "x, y", tolerance: tolerance, text: fmt.Sprintf(`let: [k = %v]
domain: {add: [{name: window, box: {min: [-2, -2], max: [2, 2]}}], remove: [{name: body, %s}]}
equations: [laplacian(u) + k^2*u = 0]
boundary: [{at: window, set: [outgoing]}, {set: ["dn(u + exp(i*k*(cos(1)*x + sin(1)*y))) = 0"]}]`, k, body),
		wrong: against(want, r3.Vec{X: -2, Y: -2}, r3.Vec{X: 4, Y: 4}, func(x r3.Vec) bool { return r3.Norm(x) > 1.25 })}
}

// panelTrials are polyhedra and screens at several tolerances.
func panelTrials() (problems []polyhedron) {
	random := rand.New(rand.NewPCG(firstSeed, 0))
	for _, tolerance := range []float64{3e-2, 1e-2, 3e-3, 1e-3} {
		k, wall, angle := complex(1+3*random.Float64(), 0.2), 0.9+0.6*random.Float64(), 0.02+0.3*random.Float64()
		source := r3.Vec{X: 0.5, Y: 0.3 + 0.2*random.Float64(), Z: 0.3}
		problems = append(problems,
			conductor("cube", cubeBody, cubeCapacitance, tolerance, nil), conductor("square", squareBody, squareCapacitance, tolerance, nil),
			rigid("hard square", squareBody, 1+6*random.Float64(), tolerance, 0),
			rigid("hard slab", fmt.Sprintf("box: {min: [-0.6, -0.4, 0], max: [0.6, 0.4, %v]}", 0.01+0.3*random.Float64()), 1+6*random.Float64(), tolerance, 0),
			polyhedron{name: "piston on a sphere: series", tolerance: tolerance, wrong: offTheBall(series.Cap(real(k), 1, angle)),
				text: inOpenSpace(real(k), "ball: {center: [0, 0, 0], radius: 1}", fmt.Sprintf("dn(u) = if(x^2 + y^2 + (z - 1)^2 < (2*sin(%v/2))^2, -1, 0)", angle))},
			polyhedron{name: "room cut off by a screen: modes", tolerance: tolerance, text: fmt.Sprintf(`domain:
  add: [{name: room, box: {min: [0, 0, 0], max: [2, 0.8, 0.7]}}]
  remove: [{name: wall, box: {min: [%v, 0, 0], max: [%[1]v, 0.8, 0.7]}}]
equations: ["laplacian(u) + (%v + 0.2*i)^2*u = -delta(0.5, %v, 0.3)"]
boundary: [{at: all, set: [dn(u) = 0]}]`, wall, real(k), source.Y),
				wrong: against(series.Box(k, [3]float64{wall, 0.8, 0.7}, [3]float64{source.X, source.Y, source.Z}), r3.Vec{}, r3.Vec{X: wall, Y: 0.8, Z: 0.7},
					func(x r3.Vec) bool { return r3.Norm(r3.Sub(x, source)) > 0.2 })},
		)
	}
	return problems
}
