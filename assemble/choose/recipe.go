package choose

import (
	"math"
	"slices"
	"strconv"

	"sfnn/problem"
)

// Recipe is a belief about where a solution's spectrum lies, and how finely to cover it.
type Recipe struct {
	Bands []Band `json:"bands,omitempty"`
	// Shell adds the waves that solve the homogeneous Helmholtz equation.
	Shell bool `json:"shell,omitempty"`
	// Margin widens each band, in radians over half the domain's width. It is
	// what lets a sum of waves bend into a solution that is not one.
	Margin vec `json:"margin"`
	// Digits is the accuracy with which the features reach any wave in the bands.
	Digits float64 `json:"digits"`
	// Density multiplies the numbers of points.
	Density float64 `json:"density"`
	// Sources is nil in a basis of cosines alone.
	Sources *Sources `json:"sources,omitempty"`
}

// Band is a box of frequencies, none negative.
type Band struct {
	Lo vec `json:"lo"`
	Hi vec `json:"hi"`
	// Corner is how far the spectrum reaches towards the corners: 1 if it stays in the inscribed ellipsoid, up to √d.
	Corner float64 `json:"corner"`
}

const (
	ClearlyMore  = 1.15 // times the columns cost half as much again, and fewer do not show
	carrierWorth = 0.6  // of the columns must be saved before a carrier is moved to the edge of a set; tuned
	fewColumns   = 100  // cost nothing that can be measured
	farFromZero  = 1.5  // half widths, beyond which a band and its mirror image have a gap worth leaving; tuned
	forcedShell  = 1.6  // times the digits: the free waves that a forcing sets off in space are of low degree, which a shell reaches last; tuned
	boxMargin    = 0.8  // a box has some margin in its corners already; tuned
)

// hull is the one band from zero that holds them all.
func hull(s Setting, bands []Band) Band {
	h := Band{Corner: 1}
	for _, r := range bands {
		for axis := range s.Dim() {
			h.Hi[axis] = max(h.Hi[axis], r.Hi[axis])
		}
	}
	for _, r := range bands {
		square, largest := 0.0, 0.0
		for axis := range s.Dim() {
			if h.Hi[axis] > 0 {
				q := r.Hi[axis] / h.Hi[axis]
				square, largest = square+q*q, max(largest, q)
			}
		}
		reach := math.Sqrt(square)
		if r.Lo == (vec{}) {
			reach = min(reach, r.Corner*largest)
		}
		h.Corner = max(h.Corner, reach)
	}
	return h
}

// Filled covers the bands and the shell with one band.
func (s Planner) Filled(r Recipe) Recipe {
	bands := slices.Clone(r.Bands)
	if r.Shell {
		ball := Band{Corner: 1}
		for axis := range s.Dim() {
			ball.Hi[axis] = wavenumber(s.Setting)
		}
		bands = append(bands, ball)
	}
	r.Bands, r.Shell = []Band{hull(s.Setting, bands)}, false
	return r
}

// cover gives the entries for a recipe: a set for each band, or one for all if that costs little more.
func (s Planner) cover(r Recipe, like problem.Basis) []problem.Basis {
	whole := []problem.Basis{s.set(s.Filled(r).Bands[0], r, like)}
	if like.Spectrum != "" {
		return whole
	}
	var entries []problem.Basis
	for _, b := range r.Bands {
		entries = append(entries, s.set(b, r, like))
	}
	if r.Shell {
		digits := r.Digits
		if len(r.Bands) > 0 && s.Dim() == 3 {
			digits *= forcedShell
		}
		entries = append(entries, planeWaves(s.Setting, problem.Basis{Fields: like.Fields, Seed: like.Seed}, digits))
	}
	// A carrier sits in the middle of its band, but at the edge of the whole, where features reach it least well.
	worth := ClearlyMore
	if slices.ContainsFunc(entries, func(b problem.Basis) bool { return len(b.Center) > 0 }) {
		worth = carrierWorth
	}
	if len(r.Bands) > 0 && float64(Columns(whole)) < worth*float64(Columns(entries))+fewColumns {
		return whole
	}
	return entries
}

// set is the ellipsoid around a band, or the box if that needs clearly fewer features:
// for the same number, the box's corners cost it some accuracy.
func (s Planner) set(b Band, r Recipe, like problem.Basis) problem.Basis {
	box := problem.Basis{Fields: like.Fields, Seed: like.Seed, Even: true, Spectrum: problem.SpectrumBox}
	ball := box
	ball.Spectrum = problem.SpectrumBall
	center := make([]float64, s.Dim())
	for axis := range s.Dim() {
		margin, half := 2*r.Margin[axis]/s.Validation.Width[axis], b.Hi[axis]
		if band := (b.Hi[axis] - b.Lo[axis]) / 2; b.Lo[axis]+band > farFromZero*(b.Corner*band+margin) {
			center[axis], half = round(b.Lo[axis]+band), band
			box.Center, ball.Center = center, center
		}
		box.Scale = append(box.Scale, round((half+boxMargin*margin)/math.Sqrt(3)))
		ball.Scale = append(ball.Scale, round(b.Corner*half+margin))
	}
	box.Features, ball.Features = featureCount(s.Setting, box, r.Digits), featureCount(s.Setting, ball, r.Digits)
	if like.Spectrum == problem.SpectrumBox || like.Spectrum == "" && ClearlyMore*float64(box.Features) < float64(ball.Features) {
		return box
	}
	return ball
}

// round keeps four digits, so that a choice is easy to read and the same on every machine.
func round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 3, 64), 64)
	return rounded
}
