package stages

import (
	"context"
	"os"
	"time"

	"github.com/rs/zerolog"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/evaluate/diagnosis"
	"sfnn/evaluate/drive"
	"sfnn/io/durable"
	"sfnn/io/progress"
	"sfnn/problem"
	"sfnn/sample"
	"sfnn/sample/collocate"
	"sfnn/stages/device"
	"sfnn/stages/folder"
	"sfnn/stages/launch"
	"sfnn/stages/publish"
	"sfnn/stages/resources"
)

// Version is the program's version. The build sets it.
var Version = "unknown"

// Run is a problem, the folder that it is solved in, and the step that it is at.
type Run struct {
	choose.Setting
	Folder folder.Folder
	Step   drive.Step
	// OpenDevice, if set, gives the device that does the tasks of Factor and Merge.
	OpenDevice func() (device.Device, error)
	// Launcher, if set, starts the ranks of solver.nodes in place of mpiexec.
	Launcher *launch.Launcher

	fingerprint string // of the problem
	laidOut     *layout
	teamSize    int   // of which this process is a rank, or 0
	farm        *farm // while it leads one in evaluate
	opened      time.Time
	planning    time.Duration // that the first step took to choose, which is no task
	planned     bool          // and not yet started, so the folder may have another step
	unborn      bool          // Step is a first one that only Plan has made
	republished bool          // once is enough: damage that comes back means a failing disk
}

// newRun checks what can be checked without touching the folder.
func newRun(p *problem.Problem, dir string) (r *Run, err error) {
	if p.Modes != nil {
		return nil, p.At("modes").Errorf("a search for modes is many solves, and has no stages of its own; use `sfnn run` or `sfnn submit`")
	}
	r = &Run{Setting: choose.Setting{Problem: p, MaxColumns: resources.MaxColumns(p)}, Folder: folder.Folder(dir), fingerprint: p.Fingerprint(), opened: time.Now()}
	if r.Geometry, err = sample.New(p.Domain, p.Coordinates); err != nil {
		return nil, err
	}
	if r.Validation, err = collocate.NewValidation(p, r.Geometry); err != nil {
		return nil, err
	}
	_, err = r.NeedsCells()
	for i, check := 0, assemble.DataCheck(p); i < len(r.Validation.Batches) && err == nil; i++ {
		err = check(r.Validation.Batches[i])
	}
	return r, err
}

// Draft is the run that a problem would be in an empty folder, and the size of its first step. It writes nothing.
func Draft(ctx context.Context, p *problem.Problem, dir string) (*Run, resources.Size, error) {
	r, err := newRun(p, dir)
	if err != nil {
		return nil, resources.Size{}, err
	}
	r.unborn = true
	size, err := r.plan(ctx)
	return r, size, err
}

// Plan makes all checks of Start, and writes nothing. The run can be asked about its step, and started.
func Plan(ctx context.Context, p *problem.Problem, dir string, replace bool) (*Run, error) {
	r, err := newRun(p, dir)
	if err != nil {
		return nil, err
	}
	ours, err := r.Folder.Holds(r.Problem, replace)
	if err != nil {
		return nil, err
	}
	if r.unborn = !ours || r.loadStep() != nil; !r.unborn && r.mayReshard() {
		r.Step.Shards = p.Solver.Shards
	}
	_, err = r.plan(ctx)
	return r, err
}

func (r *Run) plan(ctx context.Context) (size resources.Size, err error) {
	const phases = 2 // the choice, and the sizes
	meter := progress.Start(ctx, "plan", phases, "phases")
	defer meter.Finish()
	if r.planned = true; r.unborn {
		if r.Step, err = r.firstStep(); err != nil {
			return size, err
		}
	}
	meter.Add(1)
	if size, err = resources.Forecast(r.Setting, r.Step); err == nil && r.unborn {
		err = size.RoomIn(string(r.Folder), r.Problem)
	}
	if err != nil {
		return size, err
	}
	for _, warning := range diagnosis.Warnings(r.Setting) {
		zerolog.Ctx(ctx).Warn().Msg(warning)
	}
	if r.unborn {
		r.announce(ctx, size)
		r.planning = time.Since(r.opened)
	}
	return size, nil
}

// Start makes a run folder for a problem, or joins the one that is there. Work
// on another problem is refused, or with replace thrown away.
func Start(ctx context.Context, p *problem.Problem, dir string, replace bool) (*Run, error) {
	r, err := Plan(ctx, p, dir, replace)
	if err != nil {
		return nil, err
	}
	return r, r.Start(ctx, replace)
}

// Start writes the folder of a planned run. Any number of processes may do so at once.
func (r *Run) Start(ctx context.Context, replace bool) error {
	if err := os.MkdirAll(r.Folder.Path(folder.Work), 0o777); err != nil {
		return err
	}
	release, err := durable.Await(ctx, r.Folder.Path(folder.ManifestFile))
	if err != nil {
		return err
	}
	defer release()
	ours, err := r.Folder.Holds(r.Problem, replace)
	if err == nil && !ours {
		err = r.Folder.Clear()
	}
	if err == nil {
		err = r.Folder.WriteManifest(ctx, r.Problem)
	}
	if err == nil {
		err = r.joinStep(ctx)
	}
	if err != nil || !r.mayReshard() {
		return err
	}
	r.Step.Shards = r.Problem.Solver.Shards
	return folder.StepFormat.For(r.Step.HasCells()).Write(r.Folder.Path(folder.StepFile), r.Step)
}

// Open joins the run in a folder.
func Open(dir string) (*Run, error) {
	p, err := folder.Folder(dir).Problem()
	if err != nil {
		return nil, err
	}
	r, err := newRun(p, dir)
	if err != nil {
		return nil, err
	}
	if err := r.loadStep(); !durable.Lost(err) { // Pending reports a lost step, and Next recovers from it
		return r, err
	}
	return r, nil
}

// Results are those of the run, once it is complete.
func (r *Run) Results() publish.Results {
	return publish.Results{Setting: r.Setting, Folder: r.Folder, Step: r.Step}
}
