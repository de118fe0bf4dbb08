// Package modes finds the values of a let at which a problem has a solution with no data.
//
// All it does is ordinary solves, called trials, which it keeps as a sweep in its run folder. First come responses
// to random sources, whose poles are the modes; package rational says where to take each. Then each mode is solved
// for with no data but a pinned value, which gives its shape and shows that it is one. What is left to do follows
// from the trials alone.
//
//	modes.go     the run and its folder
//	sources.go   the random sources, and the listeners
//	round.go     which trials come next
//	shapes.go    the trials that give shapes
//	panels.go    the sources and the shapes of a search on panels
//	conclude.go  the verdict, and the results
package modes

import (
	"context"
	"errors"
	"maps"
	"os"
	"slices"

	"sfnn/assemble/choose"
	"sfnn/assemble/panel"
	"sfnn/evaluate/rational"
	"sfnn/factor/dense"
	"sfnn/io/durable"
	"sfnn/io/sealed"
	"sfnn/problem"
	"sfnn/stages/folder"
	"sfnn/stages/publish"
	"sfnn/stages/sweep"

	"github.com/rs/zerolog"
)

// Run is a problem with `modes`, and its folder.
type Run struct {
	Problem *problem.Problem
	Folder  folder.Folder

	scene
	panels  *panel.Boundary // nil unless the responses are solved on them
	search  rational.Search
	listed  []sweep.Listed
	heard   map[string]dense.Matrix // by case, a column for each source
	units   []float64               // of the fields
	damages folder.Damages
	last    *findings // while no trial has been added since
}

func newRun(p *problem.Problem, dir string) (r *Run, err error) {
	r = &Run{Problem: p, Folder: folder.Folder(dir), heard: map[string]dense.Matrix{}, damages: folder.Damages{}}
	if err := dense.Linked(); err != nil {
		return nil, err
	}
	if r.scene, err = newScene(p); err != nil {
		return nil, err
	}
	if r.panels = r.typical.Boundary(); r.panels != nil {
		r.driven = r.drivenWalls()
	}
	m, tolerance := p.Modes, choose.Setting{Problem: p}.Tolerance()
	// A response a hundredth of the range from a mode gives its value a hundred times better than its own error.
	// Loose responses would hide faint modes, and so are asked for only where the file does.
	const gain, loosest = 100, 1e-4
	r.search = rational.Search{From: m.From, To: m.To, Depth: m.Depth, Tolerance: tolerance, Noise: max(tolerance, min(gain*tolerance, loosest))}
	r.search.Real = !slices.ContainsFunc(r.across, func(at choose.Setting) bool { return at.Problem.Complex })
	if _, err := p.Without(m.Within(problem.TypicalShare) + complex(0, m.To-m.From)/gain); err != nil {
		r.search.OnAxis = true
	}
	return r, nil
}

// Plan checks a search in dir, and writes nothing. Work on another problem is refused, unless replace is set.
func Plan(p *problem.Problem, dir string, replace bool) (*Run, error) {
	r, err := newRun(p, dir)
	if err != nil {
		return nil, err
	}
	ours, err := r.Folder.Holds(p, replace)
	if ours {
		err = r.loadTrials()
	}
	return r, err
}

// Start writes the folder of a planned search.
func (r *Run) Start(ctx context.Context, replace bool) error {
	if r.search.Tolerance < choose.SearchReach && r.typical.Edged() {
		zerolog.Ctx(ctx).Warn().Msgf("the edges of this domain may make a tolerance of %.0e very slow, or out of reach; begin with `tolerance: 1e-2`", r.search.Tolerance)
	}
	if err := os.MkdirAll(string(r.Folder), 0o777); err != nil {
		return err
	}
	release, err := durable.Await(ctx, r.Folder.Path(folder.ManifestFile))
	if err != nil {
		return err
	}
	defer release()
	ours, err := r.Folder.Holds(r.Problem, replace)
	if err == nil && ours {
		err = r.loadTrials() // a job may have added some since the plan
	} else if err == nil {
		if err = r.trials().Start(true); err == nil {
			err = r.Folder.Clear()
		}
	}
	if err != nil {
		return err
	}
	// Jobs read the trials' problem from their own folder.
	return errors.Join(r.Folder.WriteManifest(ctx, r.Problem), r.trials().Keep())
}

// Is says whether dir holds a search for modes.
func Is(dir string) bool {
	if !sweep.Is(folder.Folder(dir).Path(folder.Trials)) {
		return false
	}
	p, err := folder.Folder(dir).Problem()
	return err == nil && p.Modes != nil
}

// Open joins the search in a folder.
func Open(dir string) (*Run, error) {
	p, err := folder.Folder(dir).Problem()
	if err != nil {
		return nil, err
	}
	r, err := newRun(p, dir)
	if err != nil {
		return nil, err
	}
	return r, r.loadTrials()
}

// loadTrials reads the list. If that is lost, the same rounds lead to the same trials, and find them solved.
func (r *Run) loadTrials() error {
	s, err := sweep.Open(r.Folder.Path(folder.Trials))
	if err == nil {
		r.listed = s.Listed
	} else if durable.Lost(err) || !sweep.Is(r.Folder.Path(folder.Trials)) {
		return nil
	}
	return err
}

func (r *Run) trials() *sweep.Sweep {
	// What the user sets of these is meant for the shapes alone.
	document := r.Problem.Document
	document.Overrides = append(slices.Clone(document.Overrides), "output.pictures=false", "output.grid=false")
	return sweep.List(r.Folder.Path(folder.Trials), document, r.listed)
}

// Retry implements sweep.Rounds.
func (r *Run) Retry() error {
	if _, complete := r.Report(); complete {
		return nil
	}
	return r.trials().Retry()
}

func (r *Run) reportID() string {
	d := r.Problem.Document
	id := []any{r.Problem.Fingerprint(), d.Text, d.Overrides}
	if len(r.Problem.Quantities) > 0 { // which may read a table that the operator does not
		for _, name := range slices.Sorted(maps.Keys(d.Files)) {
			id = append(id, sealed.Checksum(d.Files[name]))
		}
	}
	return sealed.Fingerprint(id...)[:16]
}

// Report gives the report of a search that is complete.
func (r *Run) Report() (report *publish.Report, complete bool) {
	return publish.ReportIn(r.Folder, r.reportID())
}

// Dearest is the problem of one trial of a search: the last of the first round, which usually costs most.
func Dearest(p *problem.Problem) (*problem.Problem, error) {
	r, err := newRun(p, "")
	if err != nil {
		return nil, err
	}
	start := r.search.Start()
	return r.Problem.With(r.response(start[len(start)-1], r.sources(0)))
}
