package progress

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
)

// A reading is a meter at one moment.
type reading struct {
	label, unit string
	share, rate float64
	left        time.Duration
}

func (m *Meter) read() reading {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := reading{label: m.label, unit: m.unit}
	if share := m.done / m.total; share > 0 {
		r.share = min(share, 1)
	}
	// Work comes in steps. Timing up to the last one keeps the rate from sagging between them.
	if busy := m.advanced.Sub(m.started).Seconds(); busy > 0 && m.done > m.resumed {
		r.rate = (m.done - m.resumed) / busy
		if seconds := (m.total - m.done) / r.rate; seconds > 0 {
			r.left = time.Duration(min(seconds, 1e9) * float64(time.Second))
		}
	}
	return r
}

func (r reading) percent() int { return int(100 * r.share) }

func (r reading) roundLeft() time.Duration {
	return (r.left + time.Second - 1).Truncate(time.Second)
}

func (r reading) speed() string {
	value, prefix := r.rate, ""
	if value >= 1000 {
		value, prefix = humanize.ComputeSI(value)
	}
	digits := min(max(2-int(math.Floor(math.Log10(value))), 0), 6)
	return fmt.Sprintf("%.*f%s %s/s", digits, value, prefix, r.unit)
}

// bar is at most width characters long.
func (r reading) bar(width int) string {
	head, tail := fmt.Sprintf("%s %3d%% ", r.label, r.percent()), ""
	if r.rate > 0 {
		tail = fmt.Sprintf("%s, %v left", r.speed(), r.roundLeft())
	}
	const tailRoom = 34 // fixed, so that the bar keeps its length as the figures change
	if cells := min(width-utf8.RuneCountInString(head)-tailRoom-3, 40); cells >= 5 {
		full := int(r.share * float64(cells))
		head += "[" + strings.Repeat("=", full) + strings.Repeat(" ", cells-full) + "] "
	}
	return fmt.Sprintf("%.*s", max(width, 0), head+tail)
}
