// Package lograte keeps a flood of messages from filling the disk with a flood of log lines.
package lograte

import (
	"sync/atomic"

	"github.com/rs/zerolog"
	"golang.org/x/time/rate"
)

// The limit on the lines of each level from info up.
const (
	Burst     = 50
	PerSecond = 1
)

// Limit returns a logger that leaves out the lines past the limit. The next line counts them as "skipped".
func Limit(log zerolog.Logger) zerolog.Logger {
	type budget struct {
		*rate.Limiter
		skipped atomic.Int64
	}
	budgets := map[zerolog.Level]*budget{}
	for _, level := range []zerolog.Level{zerolog.InfoLevel, zerolog.WarnLevel, zerolog.ErrorLevel} {
		budgets[level] = &budget{Limiter: rate.NewLimiter(PerSecond, Burst)}
	}
	return log.Hook(zerolog.HookFunc(func(e *zerolog.Event, level zerolog.Level, _ string) {
		switch b := budgets[level]; {
		case b == nil:
		case !b.Allow():
			b.skipped.Add(1)
			e.Discard()
		case b.skipped.Load() > 0:
			e.Int64("skipped", b.skipped.Swap(0))
		}
	}))
}
