package kernel

/*
#cgo CFLAGS: -Wno-psabi
#include "panels_job.h"

typedef void rows_entry(const panel_job *, const panel_test *, const panel_target *, const double *values, const int *column,
                        index_t columns, double *out, double *scratch);
typedef void field_entry(const panel_job *, int slope, const panel_target *, index_t points, const double *density, index_t vectors,
                         double *out, panel_contact *, double *scratch);
rows_entry sfnn_panel_rows_portable, sfnn_panel_rows_avx2, sfnn_panel_rows_avx512;
field_entry sfnn_panel_field_portable, sfnn_panel_field_avx2, sfnn_panel_field_avx512;

#ifdef __x86_64__
#define FOR_TARGET(name) (target == 2 ? name##_avx512 : target == 1 ? name##_avx2 : name##_portable)
#else
#define FOR_TARGET(name) name##_portable
#endif

static void panel_rows(int target, panel_job j, const panel_tile *tiles, const double *gauss, const panel_test *test, const panel_target *t,
                       const double *values, const int *column, index_t columns, double *out, double *scratch) {
	j.tile = tiles, j.gauss = gauss;
	FOR_TARGET(sfnn_panel_rows)(&j, test, t, values, column, columns, out, scratch);
}

static void panel_field(int target, panel_job j, const panel_tile *tiles, const double *gauss, int slope, const panel_target *t, index_t points,
                        const double *density, index_t vectors, double *out, panel_contact *contacts, double *scratch) {
	j.tile = tiles, j.gauss = gauss;
	FOR_TARGET(sfnn_panel_field)(&j, slope, t, points, density, vectors, out, contacts, scratch);
}
*/
import "C"

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r3"
)

// MostDegree is the highest of a panel's density.
const MostDegree = C.PANEL_DEGREE

const panelTile = C.PANEL_TILE

// padding is the column of the lanes that the last tile has to spare.
const padding = -1

// Layer says what stands on panels, and how well it is integrated.
type Layer struct {
	K, Eta complex128
	Degree int
	// Accuracy is −log of the error of an integral.
	Accuracy float64
	// Touch is a distance that is zero but for rounding. Within Skin a point may lie on the wrong side.
	Touch, Skin float64
}

// Shapes is the number of monomials on a triangle.
func (l Layer) Shapes() int { return (l.Degree + 1) * (l.Degree + 2) / 2 }

// Panel is a triangle as panels.h maps it.
type Panel struct {
	Corners [3][C.PANEL_CORNER]float64
	// It lies within Bulge of the flat triangle through the places X of its corners.
	X      [3]r3.Vec
	Bulge  float64
	Column []int32 // of each monomial
}

func (p Panel) ball() (centre r3.Vec, radius float64) {
	centre = r3.Triangle(p.X).Centroid()
	for _, x := range p.X {
		radius = max(radius, r3.Norm(r3.Sub(x, centre))+p.Bulge)
	}
	return centre, radius
}

func (p Panel) longestSide() (from, side r3.Vec) {
	for k, x := range p.X {
		if e := r3.Sub(p.X[(k+1)%3], x); r3.Norm2(e) > r3.Norm2(side) {
			from, side = x, e
		}
	}
	return from, side
}

// Panels are triangles as their kernel reads them. Neighbours in space should be neighbours in the list.
type Panels struct {
	Layer
	job    C.panel_job
	rules  []float64
	tiles  []C.panel_tile
	column []int32 // [tile][monomial][lane]
}

// NewPanels lays them out.
func NewPanels(l Layer, panels []Panel) *Panels {
	tiles, shapes := (len(panels)+panelTile-1)/panelTile, l.Shapes()
	p := &Panels{Layer: l, rules: rulesFor(l.Degree), tiles: make([]C.panel_tile, tiles), column: slices.Repeat([]int32{padding}, tiles*shapes*panelTile)}
	p.job = C.panel_job{
		degree: C.index_t(l.Degree), tiles: C.index_t(tiles), k: pair(l.K), k2: pair(l.K * l.K), eta: pair(l.Eta),
		accuracy: C.double(l.Accuracy), touch: C.double(l.Touch), skin: C.double(l.Skin),
	}
	for order := range p.job.reach {
		p.job.reach[order] = C.double(l.reach(order))
	}
	for t := range p.tiles {
		some := panels[t*panelTile : min(len(panels), (t+1)*panelTile)]
		l.layOut(&p.tiles[t], some)
		for lane, panel := range some {
			for m, column := range panel.Column {
				p.column[(t*shapes+m)*panelTile+lane] = column
			}
		}
	}
	return p
}

func pair(z complex128) [2]C.double { return [2]C.double{C.double(real(z)), C.double(imag(z))} }

func triple(v r3.Vec) [3]C.double { return [3]C.double{C.double(v.X), C.double(v.Y), C.double(v.Z)} }

func (l Layer) layOut(tile *C.panel_tile, panels []Panel) {
	var middle r3.Vec
	for _, panel := range panels {
		middle = r3.Add(middle, r3.Scale(1/float64(len(panels)), r3.Triangle(panel.X).Centroid()))
	}
	tile.middle, tile.count = triple(middle), C.double(len(panels))
	for lane := range panelTile {
		panel := panels[min(lane, len(panels)-1)] // padding repeats the last
		for c, first := range panel.Corners[0] {
			tile._map[0][c][lane] = C.double(first)
			tile._map[1][c][lane], tile._map[2][c][lane] = C.double(panel.Corners[1][c]-first), C.double(panel.Corners[2][c]-first)
		}
		centre, radius := panel.ball()
		from, edge := panel.longestSide()
		for _, x := range panel.X {
			tile.reach = max(tile.reach, C.double(r3.Norm(r3.Sub(x, middle))+panel.Bulge))
		}
		for c := range 3 {
			tile.centre[c][lane], tile.from[c][lane], tile.edge[c][lane] = triple(centre)[c], triple(from)[c], triple(edge)[c]
		}
		length := r3.Norm(edge)
		girth := r3.Norm(r3.Cross(r3.Sub(panel.X[1], panel.X[0]), r3.Sub(panel.X[2], panel.X[0]))) / length
		tile.radius[lane], tile.girth[lane] = C.double(radius), C.double(girth+panel.Bulge)
		tile.least[lane] = C.double(l.LeastOrder(panel))
		tile.half_length, tile.most = max(tile.half_length, C.double(length/2)), max(tile.most, tile.least[lane])
		if panel.Bulge > 0 {
			tile.curved = 1
		}
	}
}

// LeastOrder is that of a rule for a panel at any distance. It integrates the density times the terms that matter of the Chebyshev series of a wave, (kr/2)ᵐ/m!, and of the bend.
func (l Layer) LeastOrder(p Panel) int {
	_, side := p.longestSide()
	m, halfLength, bulge := 0, r3.Norm(side)/2, p.Bulge
	for term := 1.0; term > math.Exp(-l.Accuracy); term *= cmplx.Abs(l.K) * halfLength / 2 / float64(m) {
		m++
	}
	if bulge > 0 {
		m = max(m, int(l.Accuracy/math.Asinh(halfLength/bulge/2))+1)
	}
	return max(l.Degree/2+1, (m+l.Degree/2+1)/2, 2)
}

// Probe is a point at which panels are evaluated.
type Probe struct {
	X, Normal r3.Vec
	Curl      [2]r3.Vec  // n×∇v·dS is the derivatives of a test function times these
	A         complex128 // multiplies the value
}

func (p *Panels) targets(probes []Probe) []C.panel_target {
	targets := make([]C.panel_target, len(probes))
	for i, t := range probes {
		targets[i] = C.panel_target{
			x: triple(t.X), normal: triple(t.Normal), curl: [2][3]C.double{triple(t.Curl[0]), triple(t.Curl[1])}, a: pair(t.A), a_eta: pair(t.A * p.Eta),
		}
	}
	return targets
}

const panelScratch = 1 << 20 / 8

var scratches = sync.Pool{New: func() any { return new([panelScratch]C.double) }}

func doubles[T any](s []T) *C.double { return (*C.double)(unsafe.Pointer(&s[0])) }

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}

// PanelRows adds to out, as [test function][column], the integrals of each of a test's functions times A·φ, and if it is weak times ∂φ/∂n too.
func (t Target) PanelRows(p *Panels, test Test, out []complex128) {
	job, scratch := p.job, scratches.Get().(*[panelScratch]C.double)
	defer scratches.Put(scratch)
	job.on_surface = 1
	header := p.header(test, 0)
	C.panel_rows(C.int(t), job, &p.tiles[0], doubles(p.rules), &header, &p.targets(test.Points)[0], doubles(test.Values),
		(*C.int)(&p.column[0]), C.index_t(len(out)/p.Shapes()), doubles(out), &scratch[0])
}

// Densities are sets of coefficients as the kernel reads them.
type Densities struct {
	count int
	data  []float64 // [tile][set][monomial][part][lane]
}

// Densities lays out sets that have a coefficient for each column.
func (p *Panels) Densities(sets [][]complex128) Densities {
	shapes := p.Shapes()
	d := Densities{len(sets), make([]float64, 2*len(sets)*len(p.column))}
	p.Each(func(triangle, m int, column int32) {
		for s, set := range sets {
			first := ((triangle/panelTile*len(sets)+s)*shapes+m)*2*panelTile + triangle%panelTile
			d.data[first], d.data[first+panelTile] = real(set[column]), imag(set[column])
		}
	})
	return d
}

// Contact says what a point has come near to.
type Contact struct {
	// Distance is that of the nearest panel, or infinite if none is near for its size.
	Distance float64
	// Away leads off the panels that are within the skin, into the domain.
	Away r3.Vec
}

// PanelField gives A·u, plus the derivative along Normal if slope is set, as [point][density].
func (t Target) PanelField(p *Panels, slope bool, points []Probe, d Densities) ([]complex128, []Contact) {
	scratch := scratches.Get().(*[panelScratch]C.double)
	defer scratches.Put(scratch)
	out, met := make([]complex128, len(points)*d.count), make([]C.panel_contact, len(points))
	for i := range met {
		met[i].distance = C.double(math.Inf(1))
	}
	C.panel_field(C.int(t), p.job, &p.tiles[0], doubles(p.rules), flag(slope), &p.targets(points)[0], C.index_t(len(points)),
		doubles(d.data), C.index_t(d.count), doubles(out), &met[0], &scratch[0])
	contacts := make([]Contact, len(points))
	vector := func(v [3]C.double) r3.Vec { return r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])} }
	for i, m := range met {
		// The two sides of a screen cancel, and the point then stays on its own.
		const cancelled = 0.1 // of a unit normal
		if contacts[i] = (Contact{float64(m.distance), vector(m.away)}); r3.Norm(contacts[i].Away) < cancelled {
			contacts[i].Away = vector(m.side)
		}
	}
	return out, contacts
}
