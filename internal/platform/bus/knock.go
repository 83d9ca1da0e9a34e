package bus

import "context"

// Knock tells a running copy of a service that a second one was started, so that it
// gives notice of that. It is for a copy that gives up before Run. cfg must be complete.
func Knock(ctx context.Context, cfg Config, name string) {
	_ = newLoop(cfg, Service{Name: name}).claimName(ctx) // the copy may be on another broker
}
