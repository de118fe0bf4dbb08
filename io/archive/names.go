package archive

import (
	"fmt"
	"strings"
	"unicode"
)

// Names makes users' names fit for datasets and files, and keeps them apart.
func Names(names []string) []string {
	safe := make([]string, len(names))
	for i, name := range names {
		safe[i] = strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("()+-^,.", r) && name != "." {
				return r
			}
			return '_'
		}, clip(name))
	}
	return distinct(safe)
}

func clip(name string) string { return strings.ToValidUTF8(name[:min(len(name), 200)], "") }

// distinct numbers the names that repeat an earlier one.
func distinct(names []string) []string {
	seen := map[string]bool{}
	for i, name := range names {
		for n := 2; seen[names[i]]; n++ {
			names[i] = fmt.Sprintf("%s_%d", name, n)
		}
		seen[names[i]] = true
	}
	return names
}
