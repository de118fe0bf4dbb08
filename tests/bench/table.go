package main

import (
	"fmt"
	"slices"
	"strings"
)

// table starts a table, whose lines come from b.line.
func (b *bench) table(header ...string) {
	b.inRows = false
	fmt.Println()
	b.line(header...)
	b.line(slices.Repeat([]string{"---"}, len(header))...)
}

func (b *bench) line(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

// row prints one figure beside its target, which is empty if it has none.
func (b *bench) row(what, measured, target string, ok bool) {
	if !b.inRows {
		b.table("What", "Measured", "Target")
		b.inRows = true
	}
	b.line(what, measured, target+b.mark(what, ok))
}

// mark notes a missed target, and gives the words for its cell.
func (b *bench) mark(what string, ok bool) string {
	if ok {
		return ""
	}
	b.missed = append(b.missed, what)
	return " **missed**"
}

func mebibytes(n int64) string { return fmt.Sprintf("%d MiB", n>>20) }
