package collocate

import (
	"math"
	"math/cmplx"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/mirror"
)

// MostOff is as much as single precision rounds the vertices of a file, over its size.
const MostOff = 1e-6

const (
	// sameCoefficient is the share by which two may differ: rounding, times the radians that a formula may go through.
	sameCoefficient = 1e-11
	// mostFields bounds the search for those that a mirror turns round, which tries every set of them.
	mostFields = 8
	// firstLook is the points of a batch that rule out most planes.
	firstLook = 16
	// borders between entries or media are found on each batch's surface, each to so many halvings.
	borders, halvings = 64, 30
)

// Mirrors finds the planes, normal to the axes, in which the domain, the equations and the kinds of condition of a linear problem are
// their own image. The right-hand sides play no part, nor does a window on open space. Walls may be off by a share of the domain's size.
func Mirrors(p *problem.Problem, g *sample.Geometry, v Validation, share float64) (planes mirror.Planes) {
	m, err := NewMatcher(p, g)
	if err != nil || !p.Linear || len(p.Fields) > mostFields {
		return nil
	}
	s := symmetry{Matcher: m, slack: g.Slack(share), width: v.Width}
	for _, b := range slices.Concat(v.Batches, v.Patches) {
		s.take(b)
	}
	for _, r := range v.Rough {
		s.take(r.Batch)
	}
	for axis := range p.Coordinates {
		for _, at := range g.Middles(axis, p.Open()) {
			if plane, holds := s.holdsIn(mirror.Plane{Axis: axis, At: at}); holds {
				planes = append(planes, plane)
				break
			}
		}
	}
	return planes
}

// symmetry tests planes at the validation points. Those include some on every feature of the coefficients, however narrow.
type symmetry struct {
	*Matcher
	slack, width problem.Vec
	batches      []Batch
}

func (s *symmetry) surface(part problem.Part) int {
	return slices.IndexFunc(s.geometry.Surfaces(), func(f sample.Surface) bool { return f.Part == part })
}

func (s *symmetry) take(b Batch) {
	varies := slices.ContainsFunc(s.problem.Equations, func(c problem.Condition) bool {
		return slices.ContainsFunc(c.Terms, func(t problem.Term) bool { return t.Coefficient.UsesCoordinates() })
	})
	switch {
	case len(b.X) == 0, s.problem.Open() && b.Normal != nil && !s.geometry.Surfaces()[s.surface(b.Part)].Hole:
	case b.Entry == problem.Interior && !varies:
		s.batches = append(s.batches, leading(b, 1))
	default:
		s.batches = append(s.batches, b)
	}
}

func leading(b Batch, n int) Batch {
	if b.X = b.X[:min(n, len(b.X))]; b.Normal != nil {
		b.Normal = b.Normal[:len(b.X)]
	}
	return b
}

// holdsIn also finds the fields that the plane turns round. The first is taken not to be one, since turning all only swaps the parities.
func (s *symmetry) holdsIn(plane mirror.Plane) (mirror.Plane, bool) {
	for flips := 0; flips < 1<<len(s.problem.Fields); flips += 2 {
		plane.Flips = nil
		for field := range s.problem.Fields {
			if flips>>field&1 == 1 {
				plane.Flips = append(plane.Flips, field)
			}
		}
		planes := mirror.Planes{plane}
		if s.keeps(planes, firstLook) && s.keeps(planes, math.MaxInt) && s.keepsBorders(planes) {
			return plane, s.geometry.KeepsVertices(func(x problem.Vec) problem.Vec { return planes.Point(1, x) }, s.slack, s.problem.Open())
		}
	}
	return plane, false
}

func (s *symmetry) keeps(plane mirror.Planes, points int) bool {
	return !slices.ContainsFunc(s.batches, func(b Batch) bool {
		b = leading(b, points)
		return !s.matches(plane, b, s.Images(b, plane, 1, s.slack))
	})
}

// matches says whether each point of a batch has an image, with conditions of the same kind.
func (s *symmetry) matches(plane mirror.Planes, b Batch, images []Image) bool {
	own, count := s.coefficients(b), 0
	for _, image := range images {
		if count += len(image.X); !s.joinsAlike(plane[0], b.Entry, image.Entry) || !s.sameKind(plane, b.Entry, own, image) {
			return false
		}
	}
	return count == len(b.X)
}

// joinsAlike says whether two entries are the same periodic one, or neither is. A mirror between its faces swaps them, which
// turns a phase round, and also the jump of the deltas' field.
func (s *symmetry) joinsAlike(plane mirror.Plane, entry, image int) bool {
	shift, periodic := s.problem.Period(entry)
	if _, other := s.problem.Period(image); !periodic && !other {
		return true
	}
	return entry == image && (shift[plane.Axis] == 0 || s.problem.Boundary[entry].Phase == 0 && len(s.problem.Deltas()) == 0)
}

// coefficients are those of a batch's conditions, by condition, term and point.
func (s *symmetry) coefficients(b Batch) (values [][][]complex128) {
	for _, c := range s.problem.Conditions(b.Entry) {
		values = append(values, expr.Compile(coefficientsOf(c)...).Eval(expr.Input{X: b.X, Normal: b.Normal}))
	}
	return values
}

func coefficientsOf(conditions ...problem.Condition) (all []*expr.Expr) {
	for _, c := range conditions {
		for _, t := range c.Terms {
			all = append(all, t.Coefficient)
		}
	}
	return all
}

// sameKind says whether each condition of an entry is, at every point, a multiple of one at the image.
func (s *symmetry) sameKind(plane mirror.Planes, entry int, own [][][]complex128, image Image) bool {
	conditions, others := s.problem.Conditions(entry), s.problem.Conditions(image.Entry)
	if len(conditions) != len(others) {
		return false
	}
	values, within := s.coefficients(image.Batch), sameCoefficient*(1+math.Abs(plane[0].At)/s.width[plane[0].Axis])
	for c, condition := range conditions {
		unmatched := make([]int, len(image.X))
		for k := range unmatched {
			unmatched[k] = k
		}
		for o, other := range others {
			pairing := plane.Pair(1, condition.Terms, other.Terms, levelling(condition.Terms, own[c]))
			unmatched = slices.DeleteFunc(unmatched, func(k int) bool {
				_, found := pairing.Factor(own[c], image.Of[k], values[o], k, within)
				return found
			})
		}
		if len(unmatched) > 0 {
			return false
		}
	}
	return true
}

// levelling gives all derivatives of one field and order a scale at which their coefficients are about 1, so that in no units
// does one kind of term hide another. A kind that the condition lacks may not be there at all.
func levelling(terms []problem.Term, values [][]complex128) func(expr.Jet) float64 {
	kind := func(j expr.Jet) [2]int { return [2]int{j.Field, j.Order[0] + j.Order[1] + j.Order[2] + j.Order[3]} }
	sizes := map[[2]int]float64{}
	for t, term := range terms {
		for _, c := range values[t] {
			sizes[kind(term.Jet)] += cmplx.Abs(c) / float64(len(values[t]))
		}
	}
	return func(j expr.Jet) float64 { return 1 / max(sizes[kind(j)], 1e-150) }
}

// keepsBorders tests both sides of the places where the entry changes, or a coefficient switches. One that is a little off
// leaves a sliver, which scattered points would miss.
func (s *symmetry) keepsBorders(plane mirror.Planes) bool {
	p, parts := s.problem, map[problem.Part]*Batch{}
	roots := coefficientsOf(p.Equations...)
	for _, entry := range p.Boundary {
		roots = append(roots, coefficientsOf(entry.Set...)...)
	}
	media := expr.Divide(len(p.Coordinates), roots...)
	if media == nil && !slices.ContainsFunc(p.Boundary, func(e problem.Entry) bool { return e.Where != nil }) {
		return true
	}
	for _, b := range s.batches {
		if b.Normal == nil && b.Entry != problem.Interior {
			continue
		}
		if parts[b.Part] == nil {
			parts[b.Part] = &Batch{Part: b.Part}
		}
		parts[b.Part].join(leading(b, 8*borders))
	}
	for part, b := range parts {
		if !s.keepsBordersOn(plane, s.surface(part), media, *b) {
			return false
		}
	}
	return true
}

// side says what holds at a point.
type side struct {
	entry  int
	medium expr.Medium
}

// sides takes points of a surface, or for −1 of the inside.
func (s *symmetry) sides(surface int, media *expr.Media, b Batch) []side {
	sides := slices.Repeat([]side{{entry: problem.Interior}}, len(b.X))
	if surface >= 0 {
		for i, entry := range s.EntriesOn(surface, b.X, b.Normal) {
			sides[i].entry = entry
		}
	}
	if media != nil {
		for i, medium := range media.At(b.X...) {
			sides[i].medium = medium
		}
	}
	return sides
}

// keepsBordersOn bisects chords between points on different sides. The formulas hold off the surface too.
func (s *symmetry) keepsBordersOn(plane mirror.Planes, surface int, media *expr.Media, b Batch) bool {
	sides, tried := s.sides(surface, media, b), 0
	between := func(i, k int, t float64) Batch {
		at := Batch{X: []problem.Vec{towards(b.X[i], b.X[k], t)}}
		if b.Normal != nil {
			at.Normal = []problem.Vec{towards(b.Normal[i], b.Normal[k], t)}
		}
		return at
	}
	imageOf := func(i int) (other int) {
		if other = -1; surface >= 0 {
			other, _ = s.geometry.SurfaceAt(sample.Point{X: plane.Point(1, b.X[i]), Normal: plane.Direction(1, b.Normal[i])}, s.slack)
		}
		return other
	}
	for n := 0; n < 8*borders && tried < borders; n++ {
		// Fractions of two irrational numbers pair points from all over the batch.
		i, k := int(math.Mod(float64(n)*math.Phi, 1)*float64(len(b.X))), int(math.Mod(float64(n)*math.Sqrt2, 1)*float64(len(b.X)))
		if sides[i] == sides[k] || imageOf(i) != imageOf(k) {
			continue
		}
		tried++
		t, step := 0.0, 1.0
		for range halvings {
			if step /= 2; s.sides(surface, media, between(i, k, t+step))[0] == sides[i] {
				t += step
			}
		}
		for _, at := range []Batch{between(i, k, t-step), between(i, k, t+2*step)} {
			var image Batch
			image.X, image.Normal = reflected(at, plane, 1)
			at.Entry, image.Entry = s.sides(surface, nil, at)[0].entry, s.sides(imageOf(i), nil, image)[0].entry
			if at.Entry != noEntry && image.Entry != noEntry && !s.matches(plane, at, []Image{{image, []int{0}}}) {
				return false
			}
		}
	}
	return true
}

func towards(a, b problem.Vec, t float64) problem.Vec {
	for j := range a {
		a[j] += t * (b[j] - a[j])
	}
	return a
}
