package problem

import (
	"crypto/sha256"
	"math"
	"slices"

	"sfnn/problem/expr"
	"sfnn/problem/internal/spell"
)

// Modes is the `modes` key: the values of a let at which the problem has a solution with no data.
type Modes struct {
	Let      string
	From, To float64 // of the real part
	Depth    float64 // the largest imaginary part, of either sign, that is searched
}

// Unless the file gives a depth, it reaches these Q at the top of the range. Waves that leave
// have endless modes of low Q, which grow by exp(depth·distance) and say little.
const leastQ, leastOpenQ = 2, 5

// narrowestRange, relative to its ends, leaves room for solves that are not singular.
const narrowestRange = 1e-3

func (l *loader) modes(n *node) {
	if !n.given() {
		return
	}
	let, lets := n.need("let", "k"), l.root.get("let").boundNames()
	m := &Modes{Let: l.word(let), From: l.number(n.need("from", "1")), To: l.number(n.need("to", "10"))}
	scale := max(math.Abs(m.From), math.Abs(m.To))
	switch {
	case !slices.Contains(lets, m.Let):
		let.fail("%s is not a let of this file; %s", m.Let, spell.Choices(m.Let, lets))
	case !(m.To > m.From):
		n.get("to").fail("this must be above `from`, which is %g", m.From)
	case m.To-m.From < narrowestRange*scale:
		n.fail("the range must be at least %g wide, so that some solves lie clear of its modes; close modes are told apart all the same", narrowestRange*scale)
	case !l.Linear:
		n.fail("only a linear problem has modes; write out the equations linearised about the state that is meant")
	}
	if m.Depth = scale / 2 / leastQ; l.Open() {
		m.Depth = scale / 2 / leastOpenQ
	}
	if depth := n.get("depth"); depth.given() {
		if m.Depth = l.number(depth); m.Depth < 0 {
			depth.fail("this is a distance from the real axis, to both sides, and so not negative")
		}
	}
	l.Modes = m
}

// Within is the value at a share of the range.
func (m *Modes) Within(share float64) complex128 { return complex(m.From+share*(m.To-m.From), 0) }

// TypicalShare of the range is no simple fraction, so that no term vanishes there by chance.
const TypicalShare = 0.618034

// modesFingerprint leaves out the data and the let's own value, which play no part, and the depth, which only steers.
func (p *Problem) modesFingerprint() string {
	d := digest{sha256.New()}
	d.put("modes", p.Modes.Let, p.Modes.From, p.Modes.To)
	if typical, err := p.Without(p.Modes.Within(TypicalShare)); err == nil {
		d.put(typical.Fingerprint())
	}
	return d.String()
}

// SameDomain says whether two problems have the same shapes, and the same borders between materials.
func (p *Problem) SameDomain(q *Problem) bool {
	bare := func(p *Problem) string { return (&Problem{Domain: p.Domain, curves: p.curves}).operator() }
	return bare(p) == bare(q) && slices.EqualFunc(p.Media.Tests(), q.Media.Tests(), func(a, b *expr.Expr) bool { return a.Hash() == b.Hash() })
}
