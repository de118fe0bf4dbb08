package tests

import (
	"slices"
	"strings"
	"testing"
)

func TestAFileThatIsProbablyNotWhatWasMeantIsWarnedOf(t *testing.T) {
	t.Parallel()
	const rod = "coordinates: [r, z]\ndomain: {add: [{name: wire, box: {min: [0, 0], max: [0.01, 0.03]}}]}\n" +
		"boundary: [{at: wire.rmax, set: [40*dn(u) = 800*(25 - u)]}, {set: [dn(u) = 0]}]\ntolerance: 1e-6\n"
	for name, c := range map[string]struct{ text, warning string }{
		"two layers": {"coordinates: [x, y]\nlet: [\"c = if(y < 0.3, 1.1, 390)\"]\ndomain: {add: [{name: plate, box: {min: [0, 0], max: [2, 1]}}]}\n" +
			"equations: [c*laplacian(u) = 0]\ntolerance: 1e-6\n" +
			"boundary: [{at: plate.ymin, set: [u = 300]}, {at: plate.ymax, set: [c*dn(u) = 150]}, {set: [dn(u) = 0]}]", "y = 0.3, outside the derivative"},
		"a rod":       {rod + "equations: [40*laplacian(u) + 2e6 = 0]", "add dr(u)/r"},
		"a round rod": {rod + "equations: [40*(laplacian(u) + dr(u)/r) + 2e6 = 0]", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sfnn(t, "check", file(t, "p.yaml", c.text)).wants(0, c.warning)
			dir, o := attempt(t, c.text)
			o.wants(0, c.warning)
			warnings := reportOf(t, dir).Warnings
			if c.warning == "" && len(warnings) > 0 ||
				c.warning != "" && !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, c.warning) }) {
				t.Errorf("the report warns %q", warnings)
			}
		})
	}
}

func TestARegionWarnsOfALetThatItSeesFromOutside(t *testing.T) {
	t.Parallel()
	path := file(t, "p.yaml", `
coordinates: [x]
let: [k = 1, rho = 1]
regions: [{where: x > 0.5, let: [rho = 4, k = sqrt(rho)]}]
domain: {add: [{box: {min: [0], max: [1]}}]}
equations: [dx(dx(u)) + k^2*u = rho]
boundary: [{set: [u = 0]}]`)
	sfnn(t, "check", path).wants(0, "put rho above k")
	if o := sfnn(t, "check", path, "--set", "let=[rho = 1, k = 1]").wants(0); strings.Contains(o.stderr, "WRN") {
		t.Error(o.stderr)
	}
}
