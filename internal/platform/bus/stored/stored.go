// Package stored runs a service that keeps documents. It is apart from bus, so that other services do not link SQLite.
package stored

import (
	"context"
	"fmt"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
)

// Run runs a service whose actor keeps documents in the data folder, in a file for each robot.
func Run(ctx context.Context, cfg bus.Config, name string, open func(store.Documents) (actor.Actor, error)) error {
	cfg, err := cfg.Complete()
	if err != nil {
		return err
	}
	if cfg.Data == "" {
		return fmt.Errorf("%s needs a data folder", name)
	}
	docs, err := sqlite.OpenFile(store.Path(cfg.Data, name, cfg.Robot))
	if err != nil {
		return err
	}
	defer docs.Close()
	a, err := open(docs)
	if err != nil {
		return err
	}
	return bus.Run(ctx, cfg, bus.Service{Name: name, Actor: a})
}
