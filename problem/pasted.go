package problem

import (
	"regexp"
	"strings"
)

var (
	oddSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ", "\u200b", " ")
	codeFence = regexp.MustCompile("(?m)^```\\w* *$")
)

// unpasted drops what comes along from a web page, and moves nothing.
func unpasted(text string) string { return codeFence.ReplaceAllString(oddSpaces.Replace(text), "") }

var (
	// A pasted dash before `key:` can only mark an item. Just below a key it
	// may as well be a minus sign.
	pastedBullet = regexp.MustCompile(`(?m)^ *([−–—•]) +\{?\w+:`)
	doubtfulDash = regexp.MustCompile(`(?m)^[^#\n]*: *(?:#.*)?\n(?: *(?:#.*)?\n)* *[−–—] `)
	// Typographic quotes count only where YAML would take plain ones.
	pastedQuotes = regexp.MustCompile(`(?m)((?:^|[:\-,\[{]) *)[“„‘]([^“”"\n\\]*?)[”“’]( *(?:$|[:,\]}#]))`)
)

// retyped undoes what a word processor does to dashes and quotes.
func retyped(file, text string) string {
	if m := pastedBullet.FindStringSubmatch(text); m != nil {
		text = regexp.MustCompile(`(?m)^( *)`+m[1]+` `).ReplaceAllString(text, "$1- ")
	}
	if m := doubtfulDash.FindStringIndex(text); m != nil {
		panic(Place{File: file, Line: strings.Count(text[:m[1]], "\n") + 1}.Errorf(
			"this typographic dash may mark a list item or be a minus sign; type `- ` for an item, and a minus with no space after it"))
	}
	for range 2 { // neighbours share the comma between them
		text = pastedQuotes.ReplaceAllString(text, `$1"$2"$3`)
	}
	return text
}
