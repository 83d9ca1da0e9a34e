package bus

import (
	"context"
	"crypto/rand"
	"strings"
)

// Knock tells a running copy of a service that a second one was started, so that it
// gives notice of that. It is for a copy that gives up before Run. cfg must be complete.
func Knock(ctx context.Context, cfg Config, name string) {
	l := &loop{cfg: cfg, service: Service{Name: name}, boot: strings.ToLower(rand.Text()[:8])}
	_ = l.claimName(ctx) // the copy may be on another broker
}
