package tests

import (
	"slices"
	"strings"
	"testing"
)

// sheet has no source but the one at a jump of f, so that u′ = f − a/2 and u(0.25) = a/8.
const sheet = `
coordinates: [x]
let: [a = 1, "f = if(x < 0.5, a, 0)"]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(dx(u)) = dx(f)]
boundary: [{set: [u = 0]}]
output: {pictures: false}
`

func TestDataThatJumpUnderADerivativeAreASource(t *testing.T) {
	t.Parallel()
	at := func(dir string) []float64 { return probe(t, dir, "x", []float64{0.25})[0] }
	j := newJob(t, sheet)
	j.run().wants(0)
	near(t, "u", at(j.dir)[0], 0.125, 1e-8)
	j.run().wants(0)
	j.with("a=2").run().wants(2, "different problem")
	j.with("a=0").run().wants(2, "different problem")

	near(t, "u in a case after one with no jump", at(solve(t, sheet+"cases: [{let: [a = 0]}, {let: [a = 2]}]"))[1], 0.25, 1e-8)

	path := file(t, "p.yaml", strings.Replace(sheet, "dx(f)", "dx(c)", 1)+"data: [{name: c, file: c.csv, interpolation: nearest}]")
	put(t, strings.Replace(path, "p.yaml", "c.csv", 1), []byte("x,c\n0.25,1\n0.75,0\n"))
	dir := t.TempDir()
	sfnn(t, "run", path, "--out", dir).wants(0)
	near(t, "u from a table", at(dir)[0], 0.125, 1e-8)
	put(t, strings.Replace(path, "p.yaml", "c.csv", 1), []byte(profile(slices.Repeat([]float64{1, 2}, 150)...)))
	sfnn(t, "check", path).wants(0, "the sources at its jumps are left out")

	sfnn(t, "check", j.file, "--set", "cells=1").wants(0, "leaves out the source at the jump")
}
