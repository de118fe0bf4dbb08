package problem

import (
	"fmt"
	"math/cmplx"
	"regexp"
	"slices"

	"sfnn/problem/expr"
)

// Names that suggest another meaning than `laplacian` gives them.
var (
	radii  = []string{"r", "R", "rho", "ρ", "radius"}
	angles = []string{"theta", "θ", "phi", "φ", "ϕ"}
	times  = []string{"time", "Time", "T", "tau", "τ"}
)

const (
	leastJump    = 1e-3 // of a coefficient's size: a smaller jump changes a flux by less than material data are known
	jumpHalvings = 36   // leave 1e-11 of the domain, which is far below any layer and above the rounding of coordinates
)

// Warnings says where the equations are valid, but probably not what was meant.
// Coefficients are looked at between the points x, wherever inside holds.
func (p *Problem) Warnings(x []Vec, inside func(Vec) bool) (warnings []string) {
	for i, equation := range p.Equations {
		if at, axis, found := equation.jumpOutsideDerivative(p.Coordinates, x, inside); found && !p.typed[i].Jumps() {
			warnings = append(warnings, fmt.Sprintf("equations[%d], `%s`, has a coefficient that jumps at %s, outside the derivative. "+
				"As written the gradient is continuous there, and not the flux. Between two materials the coefficient belongs inside, as in d%s(a*d%[4]s(u))",
				i, equation.Text, p.FormatPoint(at), p.Coordinates[axis]))
		}
	}
	if warnings = append(warnings, p.doubts...); p.sheets && !p.Layered {
		warnings = append(warnings, "data that jump stand under a derivative, and one cell leaves out the source at the jump; leave out `basis`, `points` and `cells`")
	}
	if slices.ContainsFunc(p.AllCases(), func(c Case) bool { return slices.ContainsFunc(c.Problem.typed, (*expr.Expr).LosesSteps) }) {
		warnings = append(warnings, "a table that jumps, or whose slope does, stands under a derivative, and the sources at its jumps are left out; interpolate it more smoothly")
	}
	for axis := range p.Coordinates {
		if warning := p.misreadCoordinate(axis); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	// K is the root that decays, so its real part is negative if that of the file has Im k < 0.
	if m, ok := p.Helmholtz(); ok && p.mentionsOutgoing() && real(m.K) < 0 {
		warnings = append(warnings, fmt.Sprintf("k = %.4g has Im k < 0. Time goes as exp(−iωt), so this medium amplifies, and `outgoing` gives "+
			"the waves that decay with distance, which travel inwards. For a lossy medium write Im k > 0, and conjugate data that were meant for exp(+iωt)", -m.K))
	}
	return append(warnings, p.misscaledData(x)...)
}

// misreadCoordinate warns of one that `laplacian` takes as a length along a straight axis, against its name.
func (p *Problem) misreadCoordinate(axis int) string {
	name := p.Coordinates[axis]
	// has looks for a term with a derivative of this order along the axis, and no other.
	has := func(order int, such func(coefficient *expr.Expr) bool) bool {
		var wanted [4]int
		wanted[axis] = order
		return slices.ContainsFunc(p.Equations, func(c Condition) bool {
			return slices.ContainsFunc(c.Terms, func(t Term) bool { return t.Order == wanted && such(t.Coefficient) })
		})
	}
	always := func(*expr.Expr) bool { return true }
	curved := func(e *expr.Expr) bool {
		for other, name := range p.Coordinates {
			if e.UsesCoordinate(other) && (slices.Contains(radii, name) || slices.Contains(angles, name)) {
				return true
			}
		}
		return false
	}
	switch {
	case p.Axisymmetric && axis == p.RadialAxis():
		return p.flatEquation()
	case !p.laplacian:
	case slices.Contains(radii, name) && !has(1, curved) && !(has(1, always) && has(2, curved)): // or multiplied through by the radius
		return fmt.Sprintf("`laplacian` is Cartesian, and takes %s as a straight axis. If it is a radius, write `axisymmetric: true` with %[1]s first, "+
			"or add d%[1]s(u)/%[1]s for a cylinder and twice that for a sphere", name)
	case slices.Contains(angles, name) && !has(1, curved) && !has(2, curved):
		return fmt.Sprintf("`laplacian` is Cartesian, and takes %s as a length. If it is an angle, write the operator out, with d%[1]s(d%[1]s(u))/r^2", name)
	case slices.Contains(times, name) && !slices.Contains(p.Coordinates, "t") && (has(2, always) || !has(1, always)):
		return fmt.Sprintf("`laplacian` includes d%s(d%[1]s(u)), since it leaves out only a coordinate named t. If %[1]s is the time, name it t", name)
	}
	return ""
}

// mentionsOutgoing is Open, but holds on a line too, where `outgoing` has become a plain condition.
func (p *Problem) mentionsOutgoing() bool {
	return slices.ContainsFunc(p.Boundary, func(e Entry) bool { return e.Outgoing || len(e.Set) == 1 && e.Set[0].Text == "outgoing" })
}

var laplacianCall = regexp.MustCompile(`laplacian|\bdiv\s*\(`)

// usesLaplacian says whether the equations, or the lets that they may use, have the word or a div(...).
func (l *loader) usesLaplacian() bool {
	return slices.ContainsFunc(slices.Concat(l.root.get("let").items, l.root.get("equations").items), func(n *node) bool {
		return laplacianCall.MatchString(n.text)
	})
}

// jumpOutsideDerivative finds where the coefficient of a second or higher derivative in space jumps along an axis of that derivative.
// Along any other axis, and in terms of lower order, it makes no difference on which side of the derivative it stands.
func (c Condition) jumpOutsideDerivative(coordinates []string, x []Vec, inside func(Vec) bool) (at Vec, axis int, found bool) {
	for _, term := range c.Terms {
		for axis, name := range coordinates {
			if name == "t" || term.Order[axis] == 0 || term.Order[0]+term.Order[1]+term.Order[2]+term.Order[3] < 2 || !term.Coefficient.UsesCoordinate(axis) {
				continue
			}
			if jumps := slices.DeleteFunc(jumpsOf(term.Coefficient, x, axis), func(at Vec) bool { return !inside(at) }); len(jumps) > 0 {
				return jumps[0], axis, true
			}
		}
	}
	return at, 0, false
}

// jumpsOf halves segments along an axis towards the larger change of e, and gives those in which a change remains.
// Values and not the formula decide, since an `if` may be continuous, and abs(x)/x is not.
func jumpsOf(e *expr.Expr, x []Vec, axis int) []Vec {
	program := expr.Compile(e)
	values := func(x []Vec) []complex128 {
		jets := map[expr.Jet][]complex128{}
		for _, jet := range program.Jets() {
			jets[jet] = slices.Repeat([]complex128{0.5}, len(x)) // any value of a field will do
		}
		return program.Eval(expr.Input{X: x, Jets: jets})[0]
	}
	type segment struct {
		ends   [2]float64
		values [2]complex128
		size   float64
	}
	at, segments := slices.Clone(x), make([]segment, len(x))
	for i := range at {
		at[i][axis] = x[(i+1)%len(x)][axis]
	}
	to := values(at)
	for i, from := range values(x) {
		segments[i] = segment{[2]float64{x[i][axis], at[i][axis]}, [2]complex128{from, to[i]}, max(cmplx.Abs(from), cmplx.Abs(to[i]))}
	}
	for range jumpHalvings {
		for i, s := range segments {
			at[i][axis] = (s.ends[0] + s.ends[1]) / 2
		}
		kept := 0
		for i, middle := range values(at) {
			s, side := segments[i], 0
			if cmplx.Abs(middle-s.values[0]) > cmplx.Abs(middle-s.values[1]) {
				side = 1
			}
			s.ends[side], s.values[side] = at[i][axis], middle
			if cmplx.Abs(s.values[1]-s.values[0]) > leastJump*s.size {
				segments[kept], at[kept] = s, at[i]
				kept++
			}
		}
		if segments, at = segments[:kept], at[:kept]; kept == 0 {
			break
		}
	}
	return at
}
