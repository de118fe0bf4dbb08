package collocate

import (
	"fmt"
	"math"
	"slices"

	"sfnn/problem"
	"sfnn/problem/expr"
	"sfnn/sample"
	"sfnn/sample/features"
)

// Rough is a quadrature rule that follows the features of the data, on the
// inside or on one surface under one entry.
type Rough struct {
	Batch
	Zone []*features.Zone // of each point
}

// Feature is a feature of the data inside, where Part is empty, or on a surface.
type Feature struct {
	features.Feature
	Part problem.Part
}

// Describe says in a sentence what the feature is, and where.
func (f Feature) Describe(p *problem.Problem) string {
	if f.Part == (problem.Part{}) {
		return "The data of the equations have " + f.Feature.Describe(p)
	}
	return fmt.Sprintf("The data on %s have %s", Name(f.Part), f.Feature.Describe(p))
}

const (
	// roughPoints go to the zones by size, as many equally, and up to four times as many to those that hold a feature.
	roughPoints = 6000
	// zonePairs of points are enough for a zone in which nothing is hidden.
	zonePairs = 16
	// patchPoints hold an entry that is too small to get that many by area.
	patchPoints = 32
)

// survey finds the features of the data, and puts points on them.
func (v *Validation) survey(p *problem.Problem, g *sample.Geometry, clearance float64) error {
	m, err := NewMatcher(p, g)
	if err != nil {
		return err
	}
	dim, scanners := len(p.Coordinates), map[string]*features.Scanner{}
	for _, s := range g.Surfaces() {
		var data, coefficients []*expr.Expr
		entries := MayHold(p, s)
		for _, i := range entries {
			data, coefficients = append(data, features.Data(p, i)...), append(coefficients, features.Coefficients(p, i)...)
		}
		key := fmt.Sprint(entries)
		if scanners[key] == nil {
			scanners[key] = features.NewScanner(dim, data...)
		}
		found := scanners[key].On(g, s)
		v.RoughOperator = v.RoughOperator || len(found.Zones) > 0 && len(features.NewScanner(dim, coefficients...).On(g, s).Zones) > 0
		if err := v.take(found, s.Part, func(points []sample.Point) ([]Batch, error) { return m.Split(s, points) }); err != nil {
			return err
		}
	}
	v.findPatches()
	deltas := p.Deltas()
	inside := features.NewScanner(dim, features.Data(p, problem.Interior)...).Inside(g)
	v.RoughOperator = v.RoughOperator || len(inside.Zones) > 0 && len(features.NewScanner(dim, features.Coefficients(p, problem.Interior)...).Inside(g).Zones) > 0
	return v.take(inside, problem.Part{}, func(points []sample.Point) ([]Batch, error) {
		b := Batch{Entry: problem.Interior}
		for _, q := range clearOf(deltas, clearance, points) {
			b.X, b.Weight = append(b.X, q.X), append(b.Weight, q.Weight)
		}
		return []Batch{b}, nil
	})
}

func (v *Validation) take(s features.Survey, part problem.Part, match func([]sample.Point) ([]Batch, error)) error {
	for _, f := range s.Features {
		v.Features = append(v.Features, Feature{f, part})
	}
	cores := 0
	for _, zone := range s.Zones {
		if zone.Feature != nil {
			cores++
		}
	}
	for i := range s.Zones {
		zone, share := &s.Zones[i], roughPoints/2/len(s.Zones)
		if zone.Feature != nil {
			share = 2 * roughPoints / cores
		}
		pairs := min(zonePairs, max(1, share)) + int(min(1, zone.Portion())*roughPoints/2)
		points := zone.Points(pairs, uint64(i))
		for k := range points {
			points[k].Weight *= zone.Count
		}
		batches, err := match(points)
		if err != nil {
			return err
		}
		for _, b := range batches {
			at := slices.IndexFunc(v.Rough, func(r Rough) bool { return r.Entry == b.Entry && r.Part == b.Part })
			if at < 0 {
				at, v.Rough = len(v.Rough), append(v.Rough, Rough{Batch: Batch{Entry: b.Entry, Part: b.Part}})
			}
			v.Rough[at].join(b)
			v.Rough[at].Zone = append(v.Rough[at].Zone, slices.Repeat([]*features.Zone{zone}, len(b.X))...)
		}
	}
	return nil
}

func (b *Batch) join(more Batch) {
	b.X, b.Normal, b.Weight = append(b.X, more.X...), append(b.Normal, more.Normal...), append(b.Weight, more.Weight...)
}

// findPatches draws points by area for each entry that has next to none on a surface.
func (v *Validation) findPatches() {
	for _, r := range v.Rough {
		if slices.ContainsFunc(v.Batches, func(b Batch) bool { return b.Entry == r.Entry && b.Part == r.Part && len(b.X) >= patchPoints }) {
			continue
		}
		patch, step := Batch{Entry: r.Entry, Part: r.Part, Graded: true}, 0.0
		for _, w := range r.Weight {
			step += w / patchPoints
		}
		due := step / 2
		for i, w := range r.Weight {
			if due -= w; due < 0 {
				stands := step * math.Ceil(-due/step)
				patch.join(Batch{X: r.X[i : i+1], Normal: r.Normal[i : i+1], Weight: []float64{stands}})
				due += stands
			}
		}
		if len(patch.X) > 0 {
			v.Patches = append(v.Patches, patch)
		}
	}
}

// PatchPoints are the points to fit on the patches: every other one, so that the
// rest are left for validation. A patch gets them if its conditions are of a lower order than
// those round it, as a small contact's are. Any other does little, however high
// its data, and rows of full weight would pull the whole field towards those.
func (v Validation) PatchPoints(p *problem.Problem) (batches []Batch) {
	order := func(entry int) int {
		least := math.MaxInt
		for _, c := range p.Conditions(entry) {
			least = min(least, c.Order())
		}
		return least
	}
	for _, patch := range v.Patches {
		if !slices.ContainsFunc(v.Batches, func(b Batch) bool { return b.Part == patch.Part && order(b.Entry) > order(patch.Entry) }) {
			continue
		}
		b := Batch{Entry: patch.Entry, Part: patch.Part, Graded: true}
		for i := 0; i < len(patch.X); i += 2 {
			b.join(Batch{X: patch.X[i : i+1], Normal: patch.Normal[i : i+1], Weight: patch.Weight[i : i+1]})
		}
		batches = append(batches, b)
	}
	return batches
}
