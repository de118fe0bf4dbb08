// Package progress sets up logging, and shows how long work is getting on.
package progress

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sfnn/internal/wait"
)

const (
	silence       = 2 * time.Second
	barInterval   = 200 * time.Millisecond
	firstLogPause = 10 * time.Second // doubles from line to line, so that a day's log stays short
	lastLogPause  = 5 * time.Minute
)

// Meter shows the share done, the rate and the time left of work that lasts over two seconds:
// as a bar on a terminal, and as occasional log lines elsewhere. It is safe for concurrent use.
type Meter struct {
	label, unit    string
	total, resumed float64
	started        time.Time
	stop           context.CancelFunc
	stopped        chan struct{}

	mu       sync.Mutex
	done     float64
	advanced time.Time // when done last changed
}

// Start begins a meter for total units of work. The caller must call Finish.
func Start(ctx context.Context, label string, total float64, unit string) *Meter {
	return StartAt(ctx, label, 0, total, unit)
}

// StartAt is Start for resumed work. What is done already does not count towards the rate.
func StartAt(ctx context.Context, label string, done, total float64, unit string) *Meter {
	m := &Meter{label: label, unit: unit, total: total, resumed: done, done: done, started: time.Now(), stopped: make(chan struct{})}
	ctx, m.stop = context.WithCancel(ctx)
	go func() {
		defer close(m.stopped)
		if wait.For(ctx, silence) != nil {
			return
		}
		var watcher sync.WaitGroup
		defer watcher.Wait()
		watcher.Go(func() { m.tell(ctx) })
		if screen, _ := ctx.Value(consoleKey{}).(*console); screen != nil {
			m.draw(ctx, screen)
		} else {
			m.log(ctx)
		}
	}()
	return m
}

// Set says how much is done in all.
func (m *Meter) Set(done float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done, m.advanced = done, time.Now()
}

// Add says how much more is done.
func (m *Meter) Add(amount float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done, m.advanced = m.done+amount, time.Now()
}

// Left estimates the time to the end from the mean rate. It is 0 until there is a rate.
func (m *Meter) Left() time.Duration { return m.read().left }

// Finish ends the meter, whether or not the work is complete, and erases its bar.
// It may be called more than once.
func (m *Meter) Finish() {
	m.stop()
	<-m.stopped
}

func (m *Meter) draw(ctx context.Context, screen *console) {
	defer screen.remove(m)
	screen.show(m)
	for wait.For(ctx, barInterval) == nil {
		screen.show(m)
	}
}

func (m *Meter) log(ctx context.Context) {
	for d := firstLogPause; ; d = min(2*d, lastLogPause) {
		r := m.read()
		line := zerolog.Ctx(ctx).Info().Int("percent", r.percent())
		if r.rate > 0 {
			line = line.Str("rate", r.speed()).Stringer("left", r.roundLeft())
		}
		line.Msg(m.label)
		if wait.For(ctx, d) != nil {
			return
		}
	}
}
