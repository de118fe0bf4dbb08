package rational

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// examination is one look at the responses.
type examination struct {
	Search
	good    []Response
	windows []*window    // around each of those
	lost    []complex128 // where there is no response, or too noisy a one
	poles   []Pole       // those beyond the range too
	asked   []complex128 // for the next round
}

func (e *examination) add(r Response) {
	if r.H.Norm() > 0 && r.Noise < noisiest {
		e.good = append(e.good, r)
	} else {
		e.lost = append(e.lost, r.At)
	}
}

// closest is the index of the good response that is nearest to z.
func (e *examination) closest(z complex128) (best int) {
	for j, r := range e.good {
		if cmplx.Abs(r.At-z) < cmplx.Abs(e.good[best].At-z) {
			best = j
		}
	}
	return best
}

// apart is the distance from z to the nearest good response, or the width of the range if there is none.
func (e *examination) apart(z complex128) float64 {
	if len(e.good) == 0 {
		return e.To - e.From
	}
	return cmplx.Abs(z - e.good[e.closest(z)].At)
}

func (e *examination) fromPoles(z complex128) float64 {
	least := math.Inf(1)
	for _, p := range e.poles {
		least = min(least, cmplx.Abs(z-p.Value))
	}
	return least
}

// clearest is the one of some places that is farthest from the poles, or the first.
func (e *examination) clearest(places ...complex128) complex128 {
	return slices.MaxFunc(places, func(a, b complex128) int { return cmp.Compare(e.fromPoles(a), e.fromPoles(b)) })
}

// between gives a place in each stretch of the range between two responses on the axis, and one near each end.
func (e *examination) between() (places []complex128) {
	var cuts []float64
	for _, r := range e.good {
		if imag(r.At) == 0 {
			cuts = append(cuts, real(r.At))
		}
	}
	slices.Sort(cuts)
	cuts = slices.Concat([]float64{e.From}, cuts, []float64{e.To})
	for i := 1; i < len(cuts); i++ {
		at := func(share float64) complex128 { return complex(cuts[i-1]+share*(cuts[i]-cuts[i-1]), 0) }
		switch i {
		case 1:
			places = append(places, e.clearest(at(golden), at(0.5)))
		case len(cuts) - 1:
			places = append(places, e.clearest(at(1-golden), at(0.5)))
		default:
			places = append(places, e.clearest(at(0.5), at(golden), at(1-golden)))
		}
	}
	return places
}

// beneath gives places off the axis, in rows down to the depth on both sides, and no closer together than the responses.
func (e *examination) beneath() (places []complex128) {
	if e.Depth == 0 {
		return nil
	}
	step := max(e.Depth/2, (e.To-e.From)/float64(len(e.good)))
	count := math.Ceil((e.To - e.From) / step)
	for _, depth := range []float64{-e.Depth, -e.Depth / 2, e.Depth, e.Depth / 2} {
		for i := 0.0; i < count && (depth < 0 || !e.Real); i++ {
			at := func(share float64) complex128 { return complex(e.From+(e.To-e.From)*(i+share)/count, depth) }
			places = append(places, e.clearest(at(0.5), at(0.1), at(0.9)))
		}
	}
	return places
}

// gaps lists those of some places at which a pole could be hiding, the worst first.
//
// A pole's residue is typically a response times the distance between poles. On the axis one must show whose residue is a
// fixed multiple of the noise, beside that. Going off the axis costs half the digits.
func (e *examination) gaps(among []complex128, poles int) (places []complex128) {
	const aboveNoise, faintOnAxis, faintOff = 30, 0.01, 0.1
	var sizes, noises []float64
	for _, r := range e.good {
		sizes, noises = append(sizes, r.H.Norm()), append(noises, r.Noise)
	}
	typical, faint := Median(sizes)*(e.To-e.From)/float64(poles+1), aboveNoise*max(e.Noise, Median(noises))
	excess := map[complex128]float64{}
	for _, z := range among {
		limit := min(faint, faintOnAxis)
		if imag(z) != 0 {
			limit = min(math.Sqrt(faint), faintOff)
		}
		// Beside a pole of second order all responses are large, and their errors with them.
		near := slices.SortedFunc(slices.Values(e.good), func(a, b Response) int { return cmp.Compare(cmplx.Abs(a.At-z), cmplx.Abs(b.At-z)) })
		here := min(near[0].H.Norm(), near[1].H.Norm()) * e.apart(z) * math.Pow(max(1, e.apart(z)/e.fromPoles(z)), 2)
		if excess[z] = e.windows[e.closest(z)].unexplained(z) / max(typical, here) / limit; !(excess[z] <= 1) {
			places = append(places, z)
		}
	}
	slices.SortStableFunc(places, func(a, b complex128) int { return cmp.Compare(excess[b], excess[a]) })
	return places
}

// Median is the middle one of some values, and zero of none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// question chooses where to take a response that would settle a place, or sharpen a pole.
func (e *examination) question(z complex128, p *Pole) Question {
	q := Question{Near: z, Pole: p}
	if e.OnAxis || p == nil && math.Abs(imag(z)) < e.apart(z)/2 {
		z = complex(real(z), 0)
	}
	if e.Real && imag(z) > 0 {
		z = cmplx.Conj(z)
	}
	const closer, clearOfError = 4, 3
	apart, least := e.apart(z), nearest*e.Scale()
	step := apart / closer
	if p != nil {
		// The error of a pole goes as its distance from the nearest response.
		// One that has been seen only from the axis is approached however vague it is.
		room := clearOfError * p.Estimate
		if imag(z) != 0 && apart >= math.Abs(imag(z)) {
			room = min(room, apart/closer)
		}
		least = max(least, room)
		step = max(apart/2*e.Allowed(*p)/p.Estimate, min(least, step))
	}
	if apart < 2*least || e.OnAxis && apart < math.Abs(imag(q.Near))/closer {
		return q
	}
	if at := slices.IndexFunc(e.asked, func(other complex128) bool { return cmplx.Abs(other-z) <= 1.5*step }); at >= 0 {
		q.Next = &e.asked[at]
		return q
	}
	places := []complex128{z - complex(step, 0), z + complex(step, 0)}
	if p == nil && e.fromPoles(z) > step/2 && z == q.Near && slices.Contains(append(e.between(), e.beneath()...), z) {
		places = []complex128{z}
	}
	places = slices.DeleteFunc(places, func(z complex128) bool {
		return real(z) <= e.From || real(z) >= e.To || slices.ContainsFunc(e.lost, func(lost complex128) bool { return cmplx.Abs(lost-z) < step })
	})
	if len(places) > 0 {
		q.Next = new(e.clearest(places...))
		e.asked = append(e.asked, *q.Next)
	}
	return q
}

// crowded says whether the sources are too few for the poles around p. Within some errors of each
// other, more poles than sources look like fewer.
func (e *examination) crowded(p Pole) bool {
	const errors = 10
	count := 0
	for _, other := range e.poles {
		if cmplx.Abs(other.Value-p.Value) <= errors*min(p.Estimate, other.Estimate)+p.Estimate {
			count++
		}
	}
	return count >= e.good[0].H.Cols
}
