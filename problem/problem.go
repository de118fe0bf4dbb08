// Package problem turns the text of a problem file into a checked Problem.
package problem

import (
	"time"

	"sfnn/internal/fault"
	"sfnn/problem/expr"
)

// Place is where a value stands in the input.
type Place = fault.Place

// Error is bad input.
type Error = fault.Error

// Vec is a point or a direction. Entries past the last coordinate are zero.
type Vec = [4]float64

// Document is all that a Problem is made from, so a run folder or an archive
// that keeps it can make the Problem again without the user's files.
type Document struct {
	Name      string            `json:"name"`                // the file's name as typed, for messages and the format
	Text      string            `json:"text"`                // decoded to UTF-8
	Overrides []string          `json:"overrides,omitempty"` // KEY=VALUE, in order
	Files     map[string][]byte `json:"-"`                   // files that the text names, by that name
}

// Problem is a checked problem file. It is not changed after loading.
type Problem struct {
	Document    Document
	Coordinates []string
	Fields      []string
	Complex     bool
	// Axisymmetric problems have their equations multiplied through by the radius, and the axis as the last of Boundary.
	Axisymmetric bool
	Linear       bool
	Data         []Data
	Domain       Domain
	Equations    []Condition
	Boundary     []Entry
	Exact        []*expr.Expr // by field; nil where none is given
	Initial      []*expr.Expr // by field; nil where none is given
	Points       Points
	Basis        []Basis
	Cells        Cells
	Tolerance    float64 // zero where none is stated
	Solver       Solver
	Probes       []Probe
	Quantities   []Quantity
	Output       Output
	Modes        *Modes // nil unless the file asks for them
	// Media are the parts between which the equations switch, or nil. Joints are the same on both sides of a border: on a
	// plane normal to each axis, and then on any. Layered is set if they differ from what one smooth field gives.
	Media   *expr.Media
	Joints  [][]Condition
	Layered bool
	// Cases are variants that differ only in their right-hand sides, and so
	// share one factorisation. It is empty where the file has no `cases`.
	Cases []Case

	scope         *expr.Scope         // the file's names
	curves        map[string][32]byte // the hash of each polar shape's radius, by its name
	trial         *Trial              // that this is the problem of
	typed         []*expr.Expr        // the equations, with their derivatives as they are typed
	severalValues bool                // of the let of a search
	doubts        []string            // warnings that the loader has found
	sheets        bool                // data that jump stand under a derivative
	jumps         bool                // a field stands under a derivative with something that jumps
	laplacian     bool                // is used in the equations
}

// Case is one named right-hand side.
type Case struct {
	Name    string
	Problem *Problem
}

// Condition is an equation or a boundary condition.
type Condition struct {
	Text  string
	Place Place
	// Residual is the left side minus the right, without Deltas.
	Residual *expr.Expr
	// Parts add up to Residual; their sizes say what a small residual is.
	Parts []*expr.Expr
	// Σ Terms = RHS is the condition itself if it is linear. If not, it is the
	// Newton or Picard equation for the next iterate, and the jets inside the
	// coefficients and RHS stand for the last one.
	Terms  []Term
	RHS    *expr.Expr
	Deltas []Delta // added to RHS
}

// Term is Coefficient times one derivative of one field.
type Term struct {
	expr.Jet
	Coefficient *expr.Expr
}

// Delta is Strength·δ(x − At).
type Delta struct {
	At       Vec
	Strength complex128
}

// Entry is one item of `boundary`.
type Entry struct {
	Place    Place
	Label    string     // for reports, such as "boundary[2] (hole)"
	At       []Part     // empty means all
	Where    *expr.Expr // nil means everywhere; non-zero where it holds
	Point    *Vec       // a pinned point, in place of At and Where
	Set      []Condition
	Outgoing bool
	// Periodic joins the two opposite box faces in At, the min face first.
	// Each condition of Set is then a single jet, which on the second is exp(i·Phase) times that on the first.
	Periodic bool
	Phase    complex128
	// Axis is set for the entry that takes what no other may: the axis of an axisymmetric problem.
	Axis bool
}

// Part names a shape, or one face or solid of it.
type Part struct {
	Shape string
	Face  string // empty means the whole shape
}

// Domain is the union of Add, intersected with each Keep, minus each Remove. Each of those is followed in its list by the shapes that trim it.
type Domain struct {
	Add, Keep, Remove []Shape
}

// ShapeKind is the key that a shape has in the file.
type ShapeKind string

// The kinds of shape.
const (
	Box       ShapeKind = "box"
	Ball      ShapeKind = "ball"
	Ellipsoid ShapeKind = "ellipsoid"
	Cylinder  ShapeKind = "cylinder"
	Polygon   ShapeKind = "polygon"
	Polar     ShapeKind = "polar"
	STL       ShapeKind = "stl"
	Mesh      ShapeKind = "mesh"
)

// Trim is the key under which a shape stands within a removed one.
type Trim string

// A removed shape is intersected with each of its own `keep`, and loses each of its own `remove`.
const (
	KeepTrim   Trim = "keep"
	RemoveTrim Trim = "remove"
)

// Shape holds the values of one shape; Kind says which are in use.
type Shape struct {
	Name     string // never empty
	Place    Place
	Kind     ShapeKind
	Min, Max Vec     // box
	Center   Vec     // ball, ellipsoid, polar
	Radius   float64 // ball, cylinder
	Radii    Vec     // ellipsoid
	From, To Vec     // cylinder
	Vertices []Vec   // polygon
	// Curve gives r and dr/dθ at each θ of a polar shape.
	Curve  func(theta []float64) (r, slope []float64)
	File   string // stl, mesh: the name, and
	Data   []byte // the file's bytes
	Scale  float64
	Open   bool  // it is a screen of no thickness
	Points []int // for the surface: none, a count, or a grid
	Trim   Trim  // if it only trims a removed shape

	radius *expr.Expr // that Curve evaluates
}

// Points says where to collocate. The zero value leaves the choice to sfnn.
type Points struct {
	Grid     []int `json:"grid,omitempty"`     // over the bounding box, or
	Count    int   `json:"count,omitempty"`    // scattered inside the domain
	Boundary int   `json:"boundary,omitempty"` // over all surfaces that have no `points` of their own
}

// Spectrum is a kind of frequency set, or of column.
type Spectrum string

// The spectra. With q = (ω − Center)/Scale along each axis:
const (
	SpectrumBox     Spectrum = "box"     // |q_j| ≤ √3, the paper's
	SpectrumBall    Spectrum = "ball"    // Hollow ≤ |q| ≤ 1
	SpectrumShell   Spectrum = "shell"   // |q| = 1
	SpectrumSources Spectrum = "sources" // fundamental solutions outside the domain
)

// Basis is one item of `basis`. A field may be in several, and has the columns
// of them all. Zero values are left for sfnn to choose.
type Basis struct {
	Fields   []int     `json:"fields"`   // never empty
	Features int       `json:"features"` // for each field
	Spectrum Spectrum  `json:"spectrum,omitempty"`
	Scale    []float64 `json:"scale,omitempty"`
	Center   []float64 `json:"center,omitempty"`
	Hollow   float64   `json:"hollow,omitempty"`
	Even     bool      `json:"even,omitempty"` // `fill: even`; the default is `fill: random`
	Seed     uint64    `json:"seed"`           // 1 where none is given
	At       []string  `json:"at,omitempty"`   // sources: the shapes that they lie behind
	Offset   float64   `json:"offset,omitempty"`
	Corners  bool      `json:"corners,omitempty"` // sources: `fill: corners`
}

// Cells is the `cells` key. The zero value leaves all to sfnn.
type Cells struct {
	One    bool // which is the default where the file gives a basis or points
	Size   float64
	Degree int
	stated bool
}

// Many says whether the file asks for cells.
func (c Cells) Many() bool { return c.Size > 0 || c.Degree > 0 }

// Fixed says whether it leaves nothing of them to choose.
func (c Cells) Fixed() bool { return c.Size > 0 && c.Degree > 0 }

// DefaultCheckpoint is the time between checkpoints where the file gives none.
const DefaultCheckpoint = 10 * time.Minute

// Solver is the `solver` block.
type Solver struct {
	Method     string        // "sketch", "full", or empty to choose
	Nonlinear  string        // "newton" or "picard"
	Iterations int           // the most nonlinear steps; 50 by default
	Device     string        // "cpu" or "cuda"
	Shards     int           // 1 by default
	Nodes      int           // MPI ranks that share a dense factor; 1 by default
	Memory     int64         // bytes; zero means what the machine or the job has
	Checkpoint time.Duration // 10 minutes by default
	Budget     time.Duration // for the whole run; zero means none
	NoSymmetry bool          // `symmetry: none`
}

// Probe is a named microphone.
type Probe struct {
	Name  string
	At    Vec
	Place Place
}

// Output is the `output` block. Nothing in it changes the solution.
type Output struct {
	Grid     []int   // of the archive's fields; empty to choose
	NoGrid   bool    // `grid: false`
	Pictures bool    // true by default
	Slices   []Slice // planes to draw in three or four coordinates; empty to choose
}

// Slice fixes all coordinates but two, by their indices.
type Slice map[int]float64
