package problem

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"sfnn/io/text"
	"sfnn/problem/expr"
	"sfnn/problem/internal/bail"
)

var defaults = map[string]string{
	"solver.nonlinear": "newton", "solver.iterations": "50", "solver.device": "cpu", "solver.shards": "1",
	"solver.checkpoint": DefaultCheckpoint.String(), "output.pictures": "true",
}

// loader reads one file. Its methods fail through a node, and do not return.
type loader struct {
	*Problem       // being made
	root           *node
	lines          []string
	values         *viper.Viper
	fetch          func(name string) ([]byte, error)
	conditionCount int
}

func load(source Source, fetch func(string) ([]byte, error)) (_ *Problem, err error) {
	defer bail.Catch[*Error](&err)
	file := Place{File: source.Name}
	if len(source.Text) > maxTextBytes {
		return nil, file.Errorf("%v", tooLarge(maxTextBytes))
	}
	if source.Text, err = text.Decode([]byte(source.Text)); err != nil {
		return nil, file.Errorf("%v", err)
	}
	source.Overrides, source.Files = slices.Clone(source.Overrides), maps.Clone(source.Files)
	read := readYAML
	if strings.EqualFold(filepath.Ext(source.Name), ".toml") {
		read = readTOML
	}
	root := grammar.conform(read(source.Name, unpasted(source.Text)), "")
	if !root.given() {
		return nil, file.Errorf("the file is empty; a problem needs coordinates, domain, equations and boundary")
	}
	for _, setting := range source.Overrides {
		applyOverride(root, setting)
	}
	root.place = file
	root.address("", "")

	l := &loader{root: root, lines: strings.Split(unpasted(source.Text), "\n"), values: viper.New(), fetch: fetch}
	for key, value := range defaults {
		l.values.SetDefault(key, value)
	}
	if err := l.values.MergeConfigMap(root.plain().(map[string]any)); err != nil {
		return nil, file.Errorf("%v", err)
	}
	if len(root.get("cases").items) == 0 {
		return l.build(source, &node{}), nil
	}
	return l.cases(source), nil
}

// build makes the problem in which the lets of one case replace the file's.
func (l *loader) build(source Source, caseLets *node) *Problem {
	// Whether `outgoing` sends out waves is known only once the equation has been read.
	mentionsI := l.mentions(func(item *node) bool { return expr.MentionsI(item.text) })
	outgoing := l.mentions(isOutgoing)
	if p := l.buildAs(source, caseLets, mentionsI || outgoing); mentionsI || !outgoing || p.radiates() {
		return p
	}
	return l.buildAs(l.Source, caseLets, false)
}

func (l *loader) buildAs(source Source, caseLets *node, isComplex bool) *Problem {
	l.Problem = &Problem{Source: source, Complex: isComplex, Linear: true, curves: map[string][32]byte{}}
	l.conditionCount = 0
	l.declare(caseLets)
	l.solver(l.root.get("solver"))
	l.Exact = l.formulas(l.root.get("exact"))
	l.scope.SetExact(l.Exact)
	l.Initial = l.formulas(l.root.get("initial"))
	l.domain(l.root.need("domain", "{add: [{box: {min: [0, 0], max: [1, 1]}}]}"))
	l.equations(l.root.need("equations", "[laplacian(u) = 1]"))
	for _, entry := range l.root.get("boundary").atMost(maxItems) {
		l.Boundary = append(l.Boundary, l.entry(entry))
	}
	l.closeEnds(l.root.get("boundary"))
	l.points(l.root.get("points"))
	l.basis(l.root.get("basis"))
	l.tolerance(l.root.get("tolerance"))
	l.probes(l.root.get("probes"))
	l.output(l.root.get("output"))
	return l.Problem
}

// mentions looks through the expressions. Whether they are complex has to be known
// before any is parsed: it decides what sqrt means.
func (l *loader) mentions(found func(*node) bool) bool {
	lists := []*node{l.root.get("let"), l.root.get("equations"), l.root.get("exact"), l.root.get("initial")}
	for _, entry := range l.root.get("boundary").items {
		lists = append(lists, entry.get("set"))
	}
	for _, c := range l.root.get("cases").items {
		lists = append(lists, c.get("let"))
	}
	return slices.ContainsFunc(lists, func(n *node) bool {
		return slices.ContainsFunc(n.items, found)
	})
}
