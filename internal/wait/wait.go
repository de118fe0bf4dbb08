// Package wait sleeps until a cancellation, and gives up on work that does not heed one.
package wait

import (
	"context"
	"time"
)

// For returns after d, or as soon as ctx is done, and gives ctx's error.
func For(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}
