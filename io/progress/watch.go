package progress

import (
	"context"
	"fmt"
	"time"

	"sfnn/internal/wait"
)

const watchInterval = 5 * time.Second

type watcherKey struct{}

// Watch returns a context whose meters also tell see how they stand, every few seconds until they finish.
func Watch(ctx context.Context, see func(state string)) context.Context {
	return context.WithValue(ctx, watcherKey{}, see)
}

func (m *Meter) tell(ctx context.Context) {
	see, _ := ctx.Value(watcherKey{}).(func(string))
	for see != nil {
		r := m.read()
		state := fmt.Sprintf("%d%%", r.percent())
		if r.rate > 0 {
			state += fmt.Sprintf(", %s, %v left", r.speed(), r.roundLeft())
		}
		if see(state); wait.For(ctx, watchInterval) != nil {
			return
		}
	}
}
