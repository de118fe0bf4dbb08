// Package wait sleeps in a way that a cancellation cuts short.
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
