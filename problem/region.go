package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sfnn/problem/expr"
	"sfnn/problem/internal/spell"
)

// region is an item of `regions`. It is nothing but a test, by which its lets become an `if`.
type region struct {
	name string
	test *expr.Expr
	lets *node
}

// flush is the share by which a curved region is made larger, so that it holds a boundary that is its own surface.
const flush = 1e-13

// readRegions needs the lets as they are outside all regions.
func (l *loader) readRegions(n *node) {
	lets, seen := l.root.get("let").boundNames(), map[string]bool{}
	for i, item := range n.atMost(maxItems) {
		r := region{name: l.name(item, "region", i, seen), lets: item.get("let")}
		for j, let := range r.lets.atMost(maxLets) {
			name, _ := l.binding(let)
			if !slices.Contains(lets, name) {
				let.fail("a region replaces lets of the file, and %s is none; give its value outside the regions under `let`, or %s", name, spell.Choices(name, lets))
			}
			if r.lets.bound(name) < j {
				let.fail("%s is given twice; keep one", name)
			}
			for _, other := range r.lets.boundNames() {
				if expr.Mentions(let.text, other) && slices.Index(lets, other) > slices.Index(lets, name) {
					l.doubts = append(l.doubts, fmt.Sprintf("in the region %q, `%s` takes %s as it is outside. For its value within, put %[3]s above %s under the file's `let`", r.name, let.text, other, name))
				}
			}
		}
		where, shaped := item.get("where"), slices.ContainsFunc(shapeKinds, func(k ShapeKind) bool { return item.get(string(k)).given() })
		if !shaped && !where.given() {
			item.fail("a region needs a shape, or `where`, as in {name: lens, ball: {center: %s, radius: 1}, let: [k = 2]}", l.origin())
		}
		if r.test = expr.Const(1); where.given() {
			if r.test = l.parse(where, 0, expr.Test); !r.test.IsTest() && r.test.UsesCoordinates() {
				where.fail("`where` is a comparison, such as x < 0.5")
			}
		}
		if shaped {
			r.test = expr.If(r.test, l.inside(item, l.newShape(item, r.name)), expr.Const(0))
		}
		l.regions = append(l.regions, r)
	}
}

// inRegions gives a let the values that it has in the regions. Those may use its own value outside them.
func (l *loader) inRegions(name string, e *expr.Expr, form expr.Form) *expr.Expr {
	scope := l.scope
	defer func() { l.scope = scope }()
	outside, varies := e, false
	for _, r := range slices.Backward(l.regions) {
		value := outside
		if at := r.lets.bound(name); at >= 0 {
			_, start := l.binding(r.lets.items[at])
			l.scope, varies = scope.Over(l.background, name, outside), true
			value = l.parse(r.lets.items[at], start, form)
		}
		if varies {
			e = expr.If(r.test, value, e)
		}
	}
	return e
}

// regionOver is the test for the regions that a list names, or nil if it names none.
func (l *loader) regionOver(list *node) (e *expr.Expr) {
	named := func(name string) bool {
		return slices.ContainsFunc(list.items, func(n *node) bool { return l.word(n) == name })
	}
	count := 0
	for _, r := range slices.Backward(l.regions) {
		if named(r.name) {
			e, count = expr.If(r.test, expr.Const(1), cmp.Or(e, expr.Const(0))), count+1
		} else if e != nil {
			e = expr.If(r.test, expr.Const(0), e)
		}
		if named(r.name) && slices.ContainsFunc(l.Domain.shapes(), func(s Shape) bool { return s.Name == r.name }) {
			list.fail("%q names both a region and a shape of the domain; rename one", r.name)
		}
	}
	if e != nil && count < len(list.items) {
		list.fail("an integral is over regions or over surfaces, each named once, and not over both")
	}
	return e
}

// inside is the test that holds in a shape.
func (l *loader) inside(item *node, s Shape) *expr.Expr {
	parse := func(text string) *expr.Expr {
		e, err := l.scope.Parse(text, expr.Test)
		if err != nil {
			item.fail("this %s is too intricate for a region: %v", s.Kind, err)
		}
		return e
	}
	// along is direction·(x − from).
	along := func(from, direction Vec) string {
		return l.overAxes(" + ", func(j int, x string) string { return fmt.Sprintf("(%v)*(%s - (%v))", direction[j], x, from[j]) })
	}
	switch s.Kind {
	case Box:
		return parse(l.overAxes(" and ", func(j int, x string) string { return fmt.Sprintf("%v <= %s and %[2]s <= %v", s.Min[j], x, s.Max[j]) }))
	case Ball, Ellipsoid:
		return parse(l.overAxes(" + ", func(j int, x string) string {
			return fmt.Sprintf("((%s - (%v))/%v)^2", x, s.Center[j], max(s.Radius, s.Radii[j]))
		}) + fmt.Sprint(" <= ", 1+flush))
	case Cylinder:
		var axis Vec
		length := floats.Norm(floats.SubTo(axis[:], s.To[:], s.From[:]), 2)
		floats.Scale(1/length, axis[:])
		return parse(l.overAxes(" + ", func(j int, _ string) string {
			var across Vec
			floats.AddScaled(across[:], -axis[j], axis[:])
			across[j]++
			return fmt.Sprintf("((%s)/%v)^2", along(s.From, across), s.Radius)
		}) + fmt.Sprintf(" <= %v and 0 <= %s and %s <= 0", 1+flush, along(s.From, axis), along(s.To, axis)))
	case Polygon:
		return parse(polygonTest(s.Vertices, func(a, b Vec) string {
			if a[0] == b[0] || a[1] == b[1] {
				return along(a, Vec{math.Copysign(1, b[1]-a[1]) * truthOf(a[0] == b[0]), math.Copysign(1, a[0]-b[0]) * truthOf(a[1] == b[1])}) + " <= 0"
			}
			return along(a, Vec{b[1] - a[1], a[0] - b[0]}) + fmt.Sprint(" <= ", flush*math.Pow(math.Hypot(b[0]-a[0], b[1]-a[1]), 2))
		}))
	case Polar:
		x, y := along(s.Center, Vec{1}), along(s.Center, Vec{0, 1})
		angle := parse(fmt.Sprintf("atan2(-(%s), -(%s)) + pi", y, x))
		return expr.AtMost(parse(fmt.Sprintf("sqrt((%s)^2 + (%s)^2)/%v", x, y, 1+flush)), s.radius.Of(angle))
	}
	polyhedron, err := newSolid(s)
	if err != nil {
		item.get(string(s.Kind)).fail("%s: %v", s.File, err)
	}
	return parse(polyhedron.test(polyhedron.facets, func(at, normal Vec) string { return "(" + along(at, normal) + " <= 0)" }))
}

func truthOf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (l *loader) overAxes(between string, term func(axis int, name string) string) string {
	terms := make([]string, len(l.Coordinates))
	for axis, name := range l.Coordinates {
		terms[axis] = term(axis, name)
	}
	return strings.Join(terms, between)
}

// polygonTest joins the half planes to the left of a polygon's edges by `and` and `or`, each once, so that nothing switches but on
// its outline (Dobkin, Guibas, Hershberger and Snoeyink). A chain of edges is split at a vertex on its convex hull.
func polygonTest(vertices []Vec, leftOf func(a, b Vec) string) string {
	var v []Vec
	area, n := 0.0, len(vertices)
	for i, at := range vertices {
		if area += turn(vertices[0], at, vertices[(i+1)%n]); turn(vertices[(i+n-1)%n], at, vertices[(i+1)%n]) != 0 {
			v = append(v, at)
		}
	}
	if area < 0 {
		slices.Reverse(v)
	}
	var chain func(v []Vec) string
	chain = func(v []Vec) string {
		last := len(v) - 1
		if last == 1 {
			return leftOf(v[0], v[1])
		}
		// Its end edges run on for ever, and the split is as far as can be from where they go.
		var away [2]float64
		for _, edge := range [2][2]Vec{{v[0], v[1]}, {v[last], v[last-1]}} {
			dx, dy := edge[1][0]-edge[0][0], edge[1][1]-edge[0][1]
			away[0], away[1] = away[0]+dx/math.Hypot(dx, dy), away[1]+dy/math.Hypot(dx, dy)
		}
		if math.Hypot(away[0], away[1]) < flush {
			if away = [2]float64{v[0][1] - v[1][1], v[1][0] - v[0][0]}; turn(v[0], v[1], v[2]) < 0 {
				away = [2]float64{-away[0], -away[1]}
			}
		}
		at := 1
		for i := 2; i < last; i++ {
			if away[0]*(v[i][0]-v[at][0])+away[1]*(v[i][1]-v[at][1]) > 0 {
				at = i
			}
		}
		joint := map[bool]string{true: " and ", false: " or "}[turn(v[at-1], v[at], v[at+1]) > 0]
		return "(" + chain(v[:at+1]) + joint + chain(v[at:]) + ")"
	}
	order := func(a, b Vec) int { return slices.Compare(a[:], b[:]) }
	first := slices.Index(v, slices.MinFunc(v, order))
	v = slices.Concat(v[first:], v[:first+1])
	far := slices.Index(v, slices.MaxFunc(v, order))
	return chain(v[:far+1]) + " and " + chain(v[far:])
}
