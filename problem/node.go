package problem

import (
	"fmt"
	"slices"
	"strconv"
	"unicode"
)

type kind int

const (
	absent kind = iota
	scalar
	list
	block
)

// node is a value of the file, in any format, with where it stands. Viper
// holds the values, but knows neither lines nor repeated keys.
type node struct {
	kind  kind
	text  string
	items []*node
	keys  []*node // of a block, one for each item
	place Place
	// skip is how many visible characters of the file's scalar come before
	// text, which may be only a piece of it.
	skip int
	path string // viper's key
}

// fail abandons the load. Every way in recovers with bail.Catch.
func (n *node) fail(format string, args ...any) { panic(n.place.Errorf(format, args...)) }

func (n *node) given() bool { return n.kind != absent }

func (n *node) index(key string) int {
	return slices.IndexFunc(n.keys, func(k *node) bool { return k.text == key })
}

// get is the value of a key, or an absent node at the place of its block.
func (n *node) get(key string) *node {
	if i := n.index(key); i >= 0 {
		return n.items[i]
	}
	missing := &node{place: n.place}
	missing.address(dotted(n.path, key), dotted(n.place.Key, key))
	return missing
}

// need is the value of a key that must be there.
func (n *node) need(key, example string) *node {
	v := n.get(key)
	if !v.given() {
		n.fail("%s is missing; add it, as in `%[1]s: %s`", key, example)
	}
	return v
}

func (n *node) put(key string, value *node) {
	n.kind = block
	if i := n.index(key); i >= 0 {
		n.items[i] = value
		return
	}
	n.keys = append(n.keys, &node{kind: scalar, text: key, place: value.place})
	n.items = append(n.items, value)
}

// atMost is the items of a list, within a limit.
func (n *node) atMost(limit int) []*node {
	if len(n.items) > limit {
		n.fail("%d items are above the limit of %d", len(n.items), limit)
	}
	return n.items
}

// piece is text[from:to] of a scalar.
func (n *node) piece(from, to int) *node {
	return &node{kind: scalar, text: n.text[from:to], place: n.place, skip: n.skip + visible(n.text[:from])}
}

// address gives n and all below it their keys, for viper and for messages.
func (n *node) address(path, key string) {
	n.path, n.place.Key = path, key
	for i, item := range n.items {
		if n.kind == block {
			item.address(dotted(path, n.keys[i].text), dotted(key, n.keys[i].text))
		} else {
			item.address(dotted(path, strconv.Itoa(i)), fmt.Sprintf("%s[%d]", key, i))
		}
	}
}

// plain is n as viper takes it. Scalars stay text: any may be an expression.
func (n *node) plain() any {
	switch n.kind {
	case scalar:
		return n.text
	case list:
		items := make([]any, len(n.items))
		for i, item := range n.items {
			items[i] = item.plain()
		}
		return items
	}
	values := map[string]any{}
	for i, item := range n.items {
		if item.given() {
			values[n.keys[i].text] = item.plain()
		}
	}
	return values
}

func dotted(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}

func visible(text string) int {
	count := 0
	for _, r := range text {
		if !unicode.IsSpace(r) {
			count++
		}
	}
	return count
}

// locate is the place of byte offset of n's text. Quotes and folding change
// only the spaces of a scalar, so it counts the other characters.
func (n *node) locate(lines []string, offset int) Place {
	place := n.place
	if place.Line < 1 {
		return place
	}
	left, opening := n.skip+visible(n.text[:min(offset, len(n.text))]), true
	past := visible(n.text[min(offset, len(n.text)):]) == 0 // just after the last character
	if past {
		left--
	}
	for line := place.Line; line <= len(lines) && left >= 0; line++ {
		column := 0
		for _, r := range lines[line-1] {
			column++
			if line == n.place.Line && column < n.place.Column || unicode.IsSpace(r) {
				continue
			}
			if opening && (r == '|' || r == '>') { // the text starts on the next line
				opening = false
				break
			}
			if opening = opening && (r == '"' || r == '\''); opening {
				continue
			}
			if left--; left < 0 {
				place.Line, place.Column = line, column
				if past {
					place.Column++
				}
				break
			}
		}
	}
	return place
}
