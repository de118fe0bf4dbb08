package modes

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"sfnn/evaluate/rational"
	"sfnn/factor/blas"
	"sfnn/factor/dense"
	"sfnn/io/durable"
	"sfnn/problem"
	"sfnn/stages/folder"
	"sfnn/stages/publish"
	"sfnn/stages/sweep"
)

// trial is one of the run's, and how it has ended.
type trial struct {
	*problem.Trial
	sweep.Case
	sweep.Outcome
}

func (t trial) value() complex128 { return complex(t.Cases[0].Value[0], t.Cases[0].Value[1]) }

func (t trial) givesShapes() bool { return t.Pins != nil || t.Mode != nil }

// mode is the value whose shapes it gives.
func (t trial) mode() complex128 {
	if t.Mode != nil {
		return complex(t.Mode[0], t.Mode[1])
	}
	return t.value()
}

func pair(z complex128) [2]float64 { return [2]float64{real(z), imag(z)} }

// findings are what all trials so far show.
type findings struct {
	rational.Findings
	trials []trial
	// listeners are those that every response has, and noise is a typical one's error.
	listeners []int
	noise     float64
}

const (
	// A search that needs more responses than so many, and so many for each mode, does not converge.
	spareResponses, responsesPerMode = 80, 6
	mostSets                         = 8
	mostModes                        = 1000 // as many as a problem has cases
)

func (r *Run) readTrials() (trials []trial) {
	s := r.trials()
	for _, c := range s.Cases {
		if t, ok := problem.TrialOf(c.Settings[0]); ok {
			trials = append(trials, trial{t, c, s.Outcome(c)})
		}
	}
	return trials
}

// Round implements sweep.Rounds.
func (r *Run) Round(ctx context.Context) (s *sweep.Sweep, cases []sweep.Case, err error) {
	if report, complete := r.Report(); complete && r.whole(report) {
		return r.trials(), nil, nil
	}
	trials := r.readTrials()
	// If the list was lost, the trials that are added may all be solved already.
	for known := -1; known < len(trials) && !slices.ContainsFunc(trials, func(t trial) bool { return t.Report == nil && t.Status != sweep.BadInput }); {
		if err := r.extend(ctx, trials); err != nil {
			return nil, nil, err
		}
		known, trials = len(trials), r.readTrials()
	}
	for _, t := range trials {
		if t.Status == sweep.Pending {
			cases = append(cases, t.Case)
		}
	}
	return r.trials(), cases, nil
}

func (r *Run) add(label string, t problem.Trial) {
	if l := (sweep.Listed{Label: label, Setting: t.Setting()}); !slices.Contains(r.listed, l) {
		r.listed, r.last = append(r.listed, l), nil
	}
}

// response is the trial of some sources at a value.
func (r *Run) response(z complex128, sources [][]problem.Source) problem.Trial {
	t := problem.Trial{Tolerance: r.search.Noise}
	for k, some := range sources {
		t.Cases = append(t.Cases, problem.TrialCase{Name: fmt.Sprint("source", k+1), Value: pair(z), Sources: some})
	}
	return t
}

// table arranges the responses by value and by set of sources. The sets are read back, and not drawn again, so that they cannot change.
func table(trials []trial) (values []complex128, sets [][][]problem.Source, at map[complex128][]trial) {
	at = map[complex128][]trial{}
	for _, t := range trials {
		if t.givesShapes() {
			continue
		}
		if at[t.value()] == nil {
			values = append(values, t.value())
		}
		if at[t.value()] = append(at[t.value()], t); len(at[t.value()]) > len(sets) {
			sets = append(sets, nil)
			for _, c := range t.Cases {
				sets[len(sets)-1] = append(sets[len(sets)-1], c.Sources)
			}
		}
	}
	return values, sets, at
}

// extend lists the trials that follow from some that have all ended, if any do.
func (r *Run) extend(ctx context.Context, trials []trial) error {
	values, sets, _ := table(trials)
	next, firstSet := r.search.Start(), 0
	if len(values) == 0 {
		sets = append(sets, r.sources(0))
	} else {
		f, err := r.examine(ctx, trials)
		if f == nil {
			return err
		}
		room := spareResponses + responsesPerMode*len(f.Poles) - len(values)
		switch next = f.Next(); {
		case len(f.Poles) > mostModes || r.refused(trials) != nil:
			return nil
		case len(next) > 0 && room > 0:
			next = next[:min(len(next), room)]
		case f.Crowded && len(sets) < mostSets:
			next, firstSet, sets = values, len(sets), append(sets, r.sources(len(sets)))
		default:
			r.addShapes(f)
			return nil
		}
	}
	for set := firstSet; set < len(sets); set++ {
		for _, z := range next {
			r.add(r.Problem.Modes.Let+"="+publish.Number(pair(z), 8), r.response(z, sets[set]))
		}
	}
	return nil
}

// refused is the error of a trial if most are bad input, so that the fault is the problem's.
func (r *Run) refused(trials []trial) error {
	bad := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.Status != sweep.BadInput })
	if 2*len(bad) <= len(trials) {
		return nil
	}
	return problem.Place{}.Errorf("at %v: %s", bad[0].Case, bad[0].Message)
}

// examine fits the responses. It gives nil if the solution of one is lost, which is then pending again.
func (r *Run) examine(ctx context.Context, trials []trial) (*findings, error) {
	if r.last != nil {
		return r.last, nil
	}
	f := &findings{trials: trials}
	if whole, err := r.listen(ctx, trials); !whole {
		return nil, err
	}
	values, sets, at := table(trials)
	for row := range len(r.listeners) * len(r.Problem.Fields) {
		if !slices.ContainsFunc(trials, func(t trial) bool { h := r.heard[t.Name]; return h.Cols > 0 && cmplx.IsNaN(h.At(row, 0)) }) {
			f.listeners = append(f.listeners, row)
		}
	}
	var responses []rational.Response
	var errors [][]float64 // of each column
	for _, z := range values {
		response, parts, estimates := rational.Response{At: z}, []dense.Matrix{}, []float64{}
		for _, t := range at[z] {
			if t.Report != nil {
				parts = append(parts, r.atListeners(f, t))
				for _, c := range t.Cases {
					estimates = append(estimates, t.Report.Cases[c.Name].Worst())
				}
			}
		}
		if len(parts) == len(sets) {
			response.H = dense.Beside(parts...)
		}
		responses, errors = append(responses, response), append(errors, estimates)
	}
	f.noise = level(responses, errors)
	f.Findings, r.last = r.search.Examine(responses), f
	return f, nil
}

// atListeners is a trial's cases at those that every response has.
func (r *Run) atListeners(f *findings, t trial) dense.Matrix {
	h := r.heard[t.Name]
	return dense.Of(len(f.listeners), h.Cols, func(i, j int) complex128 { return h.At(f.listeners[i], j) })
}

// level scales each source so that it gives responses of the same size, sets their noise from their columns' errors, and gives the median of that.
func level(responses []rational.Response, errors [][]float64) float64 {
	sizes := map[int][]float64{}
	for _, r := range responses {
		for j := range r.H.Cols {
			sizes[j] = append(sizes[j], blas.Norm(r.H.Col(j)))
		}
	}
	var noises []float64
	for i, r := range responses {
		for j := range r.H.Cols {
			blas.Scale(complex(1/cmp.Or(rational.Median(sizes[j]), 1), 0), r.H.Col(j))
			r.Noise = math.Hypot(r.Noise, errors[i][j]*blas.Norm(r.H.Col(j)))
		}
		if r.H.Norm() > 0 {
			responses[i].Noise = r.Noise / r.H.Norm()
			noises = append(noises, responses[i].Noise)
		}
	}
	return rational.Median(noises)
}

// listen reads the responses that are new, with each field in its own unit, and says whether the solutions of all trials are whole.
func (r *Run) listen(ctx context.Context, trials []trial) (whole bool, err error) {
	s, whole := r.trials(), true
	for _, t := range trials {
		if _, known := r.heard[t.Name]; known || t.Report == nil {
			continue
		}
		values, solution, err := s.Listen(t.Case, r.listeners)
		if err != nil {
			if durable.Lost(err) {
				err = r.damages.Excuse(ctx, &folder.RecoverableError{DamagedError: &durable.DamagedError{Path: s.Folder(t.Case), Cause: err}})
			}
			if whole = false; err == nil {
				err = s.Reopen(t.Case)
			}
			if err != nil {
				return false, err
			}
			continue
		}
		if r.units == nil {
			r.units = solution.Units
		}
		r.heard[t.Name] = dense.Of(len(r.listeners)*len(r.units), len(values), func(row, c int) complex128 {
			field := row % len(r.units)
			return values[c][field][row/len(r.units)] / complex(r.units[field], 0)
		})
	}
	return whole, ctx.Err()
}
