package stages

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/rs/zerolog"

	"sfnn/io/durable"
)

// A child tells its parent of a mended file by a log line with these keys.
const mendedKey, causeKey = "mended", "cause"

func logMended(ctx context.Context, err error) {
	if m, ok := errors.AsType[*MendedError](err); ok {
		zerolog.Ctx(ctx).Info().Str(mendedKey, m.Path).AnErr(causeKey, m.Cause).Msg("removed a damaged file")
	}
}

// childLog takes a child's JSON lines into this process's log, and keeps those that say why it failed.
type childLog struct {
	to      *zerolog.Logger
	partial string
	failure string
	mended  *MendedError
	other   []string // the first lines that are not its log: the loader's, or a crash's
}

func (l *childLog) Write(text []byte) (int, error) {
	lines := strings.Split(l.partial+string(text), "\n")
	l.partial = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		l.take(line)
	}
	return len(text), nil
}

func (l *childLog) take(line string) {
	const mostOther = 5
	var fields map[string]any
	if json.Unmarshal([]byte(line), &fields) != nil {
		if line != "" && len(l.other) < mostOther {
			l.other = append(l.other, line)
		}
		return
	}
	pop := func(key string) string {
		text, _ := fields[key].(string)
		delete(fields, key)
		return text
	}
	pop(zerolog.TimestampFieldName)
	level, _ := zerolog.ParseLevel(pop(zerolog.LevelFieldName))
	switch message, path := pop(zerolog.MessageFieldName), pop(mendedKey); {
	case path != "":
		l.mended = &MendedError{&durable.DamagedError{Path: path, Cause: errors.New(pop(causeKey))}}
	case level == zerolog.ErrorLevel:
		l.failure = message
	default:
		l.to.WithLevel(level).Fields(fields).Msg(message)
	}
}
