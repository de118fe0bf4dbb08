package problem

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestWarningsOfWhatWasProbablyNotMeant(t *testing.T) {
	const step, held, open = "a = if(y > 1.5, 400, 1.38)", "u = 0", "outgoing"
	random, x := rand.New(rand.NewPCG(1, 2)), make([]Vec, 500)
	for i := range x {
		x[i] = Vec{1 + random.Float64(), 1 + random.Float64()}
	}
	for _, c := range []struct{ coordinates, let, equation, wall, want string }{
		{"x, y", step, "a*laplacian(u) = 0", held, "y = 1.5, outside the derivative"},
		{"x, y", step, "a*(1 + u^2)*laplacian(u) = 1", held, "as in dy(a*dy(u))"},
		{"x, y", "a = 2 + abs(x - 1.3)/(x - 1.3)", "a*dx(dx(u)) + dy(dy(u)) = 0", held, "jumps at x = 1.3,"},
		{"x, y", "a = if((x - 1.5)^2 + (y - 1.5)^2 < 0.01, 1e-9, 2e-9)", "a*laplacian(u) = 1", held, "jumps at"},
		{"x, y", step, "laplacian(u) + a*dy(u) + a*u = a", held, ""},
		{"x, y", step, "a*dx(dx(u)) + dy(dy(u)) = 0", held, ""},
		{"y, t", step, "a*dt(dt(u)) = laplacian(u)", held, ""},
		{"x, y", "a = if(y > 1.5, y, 1.5)", "a*laplacian(u) = 0", held, ""},
		{"x, y", "a = if(y > 3, 400, 1)", "a*laplacian(u) = 0", held, ""},
		{"x, y", "a = sin(90*x) + tanh(1e5*(y - 1.5))", "a*laplacian(u) = 0", held, ""},

		{"r, z", "a = 15", "a*laplacian(u) = -1", held, "add dr(u)/r"},
		{"rho, z", "a = laplacian(u)", "a + 3*drho(u) = -1", held, "add drho(u)/rho"},
		{"r, theta", "a = 1", "laplacian(u) + dr(u)/r = 0", held, "takes theta as a length"},
		{"r, z", "a = 1", "laplacian(u) + dr(u)/r = -1", held, ""},
		{"r, t", "a = 1", "r*dt(u) = r*laplacian(u) + 2*dr(u)", held, ""},
		{"r, z", "a = 1", "dr(dr(u)) + dz(dz(u)) = -1", held, ""},
		{"r, phi", "a = 1", "laplacian(u) + dr(u)/r + (1/r^2 - 1)*dphi(dphi(u)) = 0", held, ""},

		{"x, time", "a = 1", "dtime(u) = laplacian(u)", held, "name it t"},
		{"x, T", "a = 1", "dT(dT(u)) = laplacian(u)", held, "name it t"},
		{"x, tau", "a = 1", "dtau(u) = dx(dx(u))", held, ""},
		{"tau, t", "a = 1", "dt(u) = laplacian(u)", held, ""},

		{"x, y", "k = 5 - 0.1*i", "laplacian(u) + k^2*u = 0", open, "k = (5-0.1i) has Im k < 0"},
		{"x", "k = 5 - 0.1*i", "laplacian(u) + k^2*u = 0", open, "Im k < 0"},
		{"x, y", "k = 5 - 0.1*i", "laplacian(u) + k^2*u = 0", held, ""},
		{"x, y", "k = 5 + 0.1*i", "laplacian(u) + k^2*u = 0", open, ""},
		{"x, y", "k = 5*i", "laplacian(u) + k^2*u = 0", open, ""},
		{"x, y", "k = -5", "laplacian(u) + k^2*u = 0", open, ""},
	} {
		more := strings.Count(c.coordinates, ",")
		p, err := Load(Document{Name: "p.yaml", Text: fmt.Sprintf(
			"coordinates: [%s]\nlet: [%q]\ndomain: {add: [{name: s, box: {min: [1%s], max: [2%s]}}]}\nequations: [%q]\nboundary: [{at: s, set: [%s]}]",
			c.coordinates, c.let, strings.Repeat(", 1", more), strings.Repeat(", 2", more), c.equation, c.wall)})
		if err != nil {
			t.Fatal(c.equation, err)
		}
		got := p.Warnings(x, func(Vec) bool { return true })
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want)) {
			t.Errorf("%s with %s: got %q, want %q", c.equation, c.let, got, c.want)
		}
		if got := p.Warnings(x, func(Vec) bool { return false }); strings.Contains(strings.Join(got, ""), "jumps") {
			t.Errorf("%s: a jump outside the domain gives %q", c.equation, got)
		}
	}
}

func TestABorderBetweenMaterialsIsPartOfTheDomain(t *testing.T) {
	load := func(contrast, border float64) *Problem {
		p, err := Load(Document{Name: "p.yaml", Text: fmt.Sprintf(
			"coordinates: [x]\ndomain: {add: [{box: {min: [0], max: [1]}}]}\nequations: ['dx(if(x < %v, %v, 1)*dx(u)) = 1']\nboundary: [{set: [u = 0]}]", border, contrast)})
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	if p := load(4, 0.5); !p.SameDomain(load(5, 0.5)) || p.SameDomain(load(4, 0.6)) {
		t.Error("the contrast counts, or the border does not")
	}
}
