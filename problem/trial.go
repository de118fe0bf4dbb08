package problem

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"sfnn/problem/expr"
)

// Trial turns a file with `modes` into an ordinary problem: its data are dropped, and these cases take their place.
// It travels as an override, so that a run folder or an archive makes the problem again as it makes any other.
type Trial struct {
	Cases     []TrialCase `json:"cases"`
	Pins      []Pin       `json:"pins,omitempty"`
	Mode      *[2]float64 `json:"mode,omitempty"` // whose shapes the cases are, if they are solved for beside it and with no pins
	Tolerance float64     `json:"tolerance,omitempty"`
	Budget    float64     `json:"budget,omitempty"`  // in seconds, unless the file has one
	Complex   bool        `json:"complex,omitempty"` // even at a real value
}

// TrialCase is one right-hand side. Cases with different values share no factorisation, and serve only to hold shapes.
type TrialCase struct {
	Name    string       `json:"name"`
	Value   [2]float64   `json:"value"` // of the let: real and imaginary parts
	Sources []Source     `json:"sources,omitempty"`
	Pinned  [][2]float64 `json:"pinned,omitempty"` // the value at each pin
}

// Source is the right-hand side of one condition.
type Source struct {
	Entry int    `json:"entry"` // in Boundary, or Interior
	Index int    `json:"index"`
	Text  string `json:"text"`
}

// Pin is a point at which a field is given.
type Pin struct {
	Field int       `json:"field"`
	At    []float64 `json:"at"`
}

const trialKey = "modes.trial="

// Setting is the override.
func (t Trial) Setting() string {
	text, _ := json.Marshal(t) // its numbers are finite
	return trialKey + string(text)
}

// TrialOf reads an override, if it is a trial.
func TrialOf(setting string) (t *Trial, ok bool) {
	text, ok := strings.CutPrefix(setting, trialKey)
	return t, ok && json.Unmarshal([]byte(text), &t) == nil && t != nil && len(t.Cases) > 0
}

// With is the problem of a trial of p.
func (p *Problem) With(t Trial) (*Problem, error) {
	document := p.Document
	document.Overrides = append(slices.Clone(document.Overrides), t.Setting())
	return Load(document)
}

// Without is p with no data, at a value of the let of its `modes`.
func (p *Problem) Without(value complex128) (*Problem, error) {
	return p.With(Trial{Cases: []TrialCase{{Name: "none", Value: [2]float64{real(value), imag(value)}}}})
}

// applyOverrides changes the file by each in turn, and then by the last that is a trial, which it gives.
func applyOverrides(root *node, settings []string) (trial *Trial) {
	for _, setting := range settings {
		if t, ok := TrialOf(setting); ok {
			trial = t
		} else {
			applyOverride(root, setting)
		}
	}
	if trial != nil {
		trial.apply(root)
	}
	return trial
}

// apply writes the trial's cases, pins and tolerance into the file.
func (t *Trial) apply(root *node) {
	set := func(key string, value any) {
		text, _ := json.Marshal(value) // which is YAML
		root.put(key, override{&node{place: root.get("modes").place}, string(text)}.read(grammar.keys[key]))
	}
	let := strings.TrimSpace(root.need("modes", "{let: k, from: 1, to: 10}").get("let").text)
	var cases, pins []map[string]any
	for _, c := range t.Cases {
		text := fmt.Sprintf("%s = %v", let, c.Value[0])
		if c.Value[1] != 0 || t.Complex {
			text += fmt.Sprintf(" + (%v)*i", c.Value[1])
		}
		cases = append(cases, map[string]any{"name": c.Name, "let": []string{text}})
	}
	set("cases", cases)
	if t.Tolerance > 0 {
		set("tolerance", t.Tolerance)
	}
	if t.Budget > 0 && !root.get("solver").get("budget").given() {
		applyOverride(root, fmt.Sprintf("solver.budget=%.0fs", t.Budget))
	}
	for _, pin := range t.Pins {
		field := "u"
		if fields := root.get("fields").items; pin.Field >= 0 && pin.Field < len(fields) {
			field = fields[pin.Field].text
		}
		pins = append(pins, map[string]any{"point": pin.At, "set": []string{field + " = 0"}})
	}
	if own := root.get("boundary").items; pins != nil {
		set("boundary", pins)
		root.get("boundary").items = slices.Concat(own, root.get("boundary").items)
	}
	root.put("modes", &node{})
}

// shapes loads a trial whose cases are at different values, each as a problem of its own.
func (t *Trial) shapes(document Document, fetch func(string) ([]byte, error)) (*Problem, error) {
	var cases []Case
	for _, c := range t.Cases {
		one := document
		one.Overrides = append(slices.Clone(document.Overrides), Trial{Cases: []TrialCase{c}, Complex: t.Complex}.Setting())
		p, err := load(one, fetch)
		if err != nil {
			return nil, err
		}
		cases = append(cases, p.Cases[0])
	}
	parent := *cases[0].Problem
	parent.Document, parent.Cases, parent.severalValues = document, cases, true
	return &parent, nil
}

func (t *Trial) hasSeveralValues() bool {
	return slices.ContainsFunc(t.Cases, func(c TrialCase) bool { return c.Value != t.Cases[0].Value })
}

// inTrial drops the data of a condition, if the problem is a trial.
func (l *loader) inTrial(c Condition) Condition {
	if value, constant := c.RHS.Constant(); l.trial != nil && !(constant && value == 0) {
		l.replaceData(&c, expr.Const(0))
	}
	return c
}

func (l *loader) replaceData(c *Condition, data *expr.Expr) {
	left := expr.Const(0)
	for _, term := range c.Terms {
		jet, err := l.scope.Parse(l.JetName(term.Jet), expr.Fields)
		l.check(l.root, 0, err)
		left = expr.Add(left, expr.Mul(term.Coefficient, jet))
	}
	c.RHS, c.Residual = data, expr.Sub(left, data)
	c.Parts = expr.Parts(c.Residual)
}

// excite gives a trial's case, which has those lets, its own data.
func (l *loader) excite(caseLets *node) {
	if l.trial == nil {
		return
	}
	c := l.trial.Cases[slices.IndexFunc(l.root.get("cases").items, func(n *node) bool { return n.get("let") == caseLets })]
	l.Exact = make([]*expr.Expr, len(l.Fields))
	for i := range l.Equations {
		l.Equations[i].Deltas = nil
	}
	for _, s := range c.Sources {
		if s.Entry < Interior || s.Entry >= len(l.Boundary) || s.Index < 0 || s.Index >= len(l.Conditions(s.Entry)) {
			l.root.fail("a trial has a source for a condition that the file lacks")
		}
		e, err := l.scope.Parse(s.Text, expr.PointSources)
		l.check(l.root, 0, err)
		condition := &l.Conditions(s.Entry)[s.Index]
		smooth, at, strengths := expr.Deltas(e)
		l.replaceData(condition, smooth)
		for i := range at {
			condition.Deltas = append(condition.Deltas, Delta{at[i], strengths[i]})
		}
		slices.SortFunc(condition.Deltas, func(a, b Delta) int { return slices.Compare(a.At[:], b.At[:]) })
	}
	pins := l.Boundary[len(l.root.get("boundary").items)-len(l.trial.Pins):]
	for i, v := range c.Pinned[:min(len(c.Pinned), len(l.trial.Pins))] {
		if !l.Complex {
			v[1] = 0
		}
		l.replaceData(&pins[i].Set[0], expr.Const(complex(v[0], v[1])))
	}
}

// HasSeveralValues says whether the cases are modes of different values, each with an operator of its own.
func (p *Problem) HasSeveralValues() bool { return p.severalValues }

// IsTrial says whether it is one step of a search for modes.
func (p *Problem) IsTrial() bool { return p.trial != nil }
