package problem

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// keptComma stands in for a comma between parentheses, which YAML would take
// for the end of an item inside [ ] or { }. It is one column wide as well.
const keptComma = '\ue000'

func keepCommas(text string) string {
	runes := []rune(text)
	var commas, open []int // open[i] commas came before the i-th open parenthesis
	for i, r := range runes {
		switch r {
		case '(':
			open = append(open, len(commas))
		case ',':
			commas = append(commas, i)
		case ')':
			if last := len(open) - 1; last >= 0 {
				for _, at := range commas[open[last]:] {
					runes[at] = keptComma
				}
				commas, open = commas[:open[last]], open[:last]
			}
		case '[', ']', '{', '}', ':', '#', '"', '\'':
			commas, open = commas[:0], open[:0]
		}
	}
	return string(runes)
}

var (
	jsonComment   = regexp.MustCompile(`(?m)^[ \t]*//.*`)
	surrogatePair = regexp.MustCompile(`(?i)\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`)
)

// jsonAsYAML replaces the few things that YAML does not take from JSON.
func jsonAsYAML(text string) string {
	return surrogatePair.ReplaceAllStringFunc(strings.ReplaceAll(text, "\t", " "), func(escape string) string {
		var character string
		if escape == `\\` || json.Unmarshal([]byte(`"`+escape+`"`), &character) != nil {
			return escape
		}
		return character
	})
}

// readYAML reads YAML, and JSON as the subset of it that it is.
func readYAML(file, text string) *node {
	if bare := jsonComment.ReplaceAllString(text, ""); strings.HasPrefix(strings.TrimSpace(bare), "{") {
		text = jsonAsYAML(bare)
	} else {
		text = retyped(file, text)
	}
	r := yamlReader{file: file, bangs: bangs(text)}
	root := &node{place: Place{File: file}}
	for decoder := yaml.NewDecoder(strings.NewReader(keepCommas(text))); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return root
		}
		if err != nil {
			panic(yamlError(file, text, err))
		}
		if next := r.convert(document.Content[0], 0); next.given() {
			if root.given() {
				next.fail("a second document starts here; remove the --- above, or keep one problem in a file")
			}
			root = next
		}
	}
}

func yamlError(file, text string, err error) error {
	place, message := Place{File: file}, err.Error()
	if m := yamlMessage.FindStringSubmatch(message); m != nil {
		place.Line, _ = strconv.Atoi(m[1]) // zero where there is none
		message = message[len(m[0]):]
	}
	lines := strings.Split(text, "\n")
	for i := max(place.Line-1, 0); i < min(place.Line+2, len(lines)); i++ {
		if indent := len(lines[i]) - len(strings.TrimLeft(lines[i], " \t")); strings.Contains(lines[i][:indent], "\t") {
			place.Line = i + 1
			return place.Errorf("this line is indented with a tab, which YAML forbids; use spaces")
		}
	}
	return place.Errorf("%s; check the indentation, brackets and quotes from here on, and that each `key:` has a space after it", message)
}

type yamlReader struct {
	file   string
	values int
	bangs  map[[2]int]bool
}

// bangs finds the line and column of each single !. YAML drops one that starts a
// value without a trace, and with it what was meant as a negation.
func bangs(text string) map[[2]int]bool {
	found := map[[2]int]bool{}
	line, column := 1, 0
	for i, r := range text {
		column++
		if r == '\n' {
			line, column = line+1, 0
		} else if r == '!' && !strings.HasPrefix(text[i:], "!!") {
			found[[2]int{line, column}] = true
		}
	}
	return found
}

func (r *yamlReader) convert(y *yaml.Node, depth int) *node {
	n := &node{place: Place{File: r.file, Line: y.Line, Column: y.Column}}
	if r.values++; r.values > maxValues || depth > maxNesting {
		n.fail("the file is above the limit of %d values, or of %d levels of nesting", maxValues, maxNesting)
	}
	if r.bangs[[2]int{y.Line, y.Column}] {
		n.fail("YAML takes this ! for a tag; write `not` for a negation, or put the value in quotes")
	}
	switch y.Kind {
	case yaml.AliasNode:
		return r.convert(y.Alias, depth+1)
	case yaml.SequenceNode:
		n.kind = list
		for _, item := range y.Content {
			n.items = append(n.items, r.convert(item, depth+1))
		}
	case yaml.MappingNode:
		n.kind = block
		for i := 0; i+1 < len(y.Content); i += 2 {
			n.keys = append(n.keys, r.convert(y.Content[i], depth+1))
			n.items = append(n.items, r.convert(y.Content[i+1], depth+1))
		}
	default:
		if y.ShortTag() != "!!null" {
			n.kind, n.text = scalar, strings.ReplaceAll(y.Value, string(keptComma), ",")
		}
	}
	return n
}

var yamlMessage = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
