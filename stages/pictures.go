package stages

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"sfnn/assemble"
	"sfnn/evaluate/picture"
	"sfnn/io/archive"
	"sfnn/io/durable"
)

// pictureList names the pictures that sfnn drew, so that it never removes one of the user's.
const pictureList = ".pictures"

// draw writes the pictures. One that fails costs only a warning.
func (r *Run) draw(ctx context.Context, s *assemble.Solution, report *Report) error {
	figures, omitted := picture.Plan(s, r.geometry)
	if omitted > 0 {
		zerolog.Ctx(ctx).Info().Msgf("drawing %d of %d pictures; `sfnn export` draws any other", len(figures), len(figures)+omitted)
	}
	var names []string
	for _, f := range figures {
		names = append(names, f.Name)
	}
	for i, name := range archive.Names(names) {
		names[i] = "solution-" + name + ".png"
	}
	if err := durable.WriteFile(r.path(pictureList), []byte(strings.Join(names, "\n")+"\n")); err != nil {
		report.warn(ctx, "no picture was drawn: %v", err)
		return nil
	}

	failures := make([]error, len(figures))
	var workers errgroup.Group
	workers.SetLimit(min(runtime.GOMAXPROCS(0), 3)) // each holds its figure in memory
	for i, f := range figures {
		workers.Go(func() error {
			failures[i] = guarded(func() error { return f.Draw(ctx, r.path(names[i])) })
			return ctx.Err()
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	for i, name := range names {
		if failures[i] != nil {
			report.warn(ctx, "%s was not drawn: %v", name, failures[i])
		} else {
			report.Pictures = append(report.Pictures, name)
		}
	}
	return nil
}

// guarded makes an error of a panic, with which the plotting library refuses what it cannot draw.
func guarded(draw func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return draw()
}

func (r *Run) removePictures() error {
	list, err := os.ReadFile(r.path(pictureList))
	if err != nil {
		return unlessMissing(err)
	}
	for name := range strings.SplitSeq(string(list), "\n") {
		if name != filepath.Base(name) || filepath.Ext(name) != ".png" {
			continue
		}
		if info, missing := os.Lstat(r.path(name)); missing == nil && !info.IsDir() {
			err = errors.Join(err, durable.Remove(r.path(name)))
		}
		err = errors.Join(err, durable.Sweep(r.path(name)))
	}
	return errors.Join(err, durable.Sweep(r.path(pictureList)), durable.Remove(r.path(pictureList)))
}
